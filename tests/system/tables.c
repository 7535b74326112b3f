/* What the tables state of their columns, and what follows from it: error bars, units and pictures. */
#include "support/support.h"

SUITE(tables);

static const char *header_of(const char *path) {
    const char *csv = get_file(path).data;
    return format("%.*s", (int)strcspn(csv, "\n"), csv);
}

Test(tables, the_orders_of_a_wave_along_y_are_keys_and_get_no_error_bars) {
    solve("accuracy: 0.1\ndomain: {x: [0, 1.5], y: [-0.3, 0.6], boundary: {x: periodic, y: absorbing}}\nmaterial: air\n"
          "regions: [{shape: box, min: [0, 0], max: [0.6, 0.25], width: 0.15, material: {n: 1.3}}]\n"
          "sources: [{type: plane_wave, direction: +y, omega: {from: 4.5, to: 6.5}}]\n"
          "monitors: [{name: g, type: transmission, omega: [5.5]}]\n",
          "out", AS_IS);
    cr_expect_str_eq(header_of("out/g_orders.csv"), "omega,side,order_x,order_z,efficiency,efficiency_error");
    cr_expect_str_eq(summary_text("out", "/monitors/0/tables/1/columns/2/role"), "key");
    const array shares = read_column("out/g_orders.csv", "efficiency"),
                errors = read_column("out/g_orders.csv", "efficiency_error");
    double missing = 1, allowed = 0;
    for (int64_t i = 0; i < shares.count; i++) {
        missing -= shares.values[i];
        allowed += errors.values[i];
    }
    cr_expect_eq(shares.count, 6);
    EXPECT_BELOW(fabs(missing), fmin(allowed, 0.1), "the power in all orders");
}

Test(tables, the_tables_of_the_first_release_are_drawn) {
    cr_assert_eq(RUN("cp", "-r", in_source("tests/compatibility/format1"), "out").status, 0);
    cr_assert_eq(HERMAX("plot", "out").status, 0);
    EXPECT_TEXT(get_file("out/s.gp").data, "sqrt($2**2+$3**2)) with points pointtype 7 linetype 1 title 'Ez'");
    cr_expect(path_exists("out/f.png") && path_exists("out/p.png"));
}
