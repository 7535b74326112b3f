/* What the tables state of their columns, and what follows from it: error bars, units and pictures. */
#include <complex.h>

#include "monitors/discrepancy.h"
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

/* Pairs of quarter-wave layers with a trace of loss, on glass, at the wavelength 1. */
static const char *mirror(int pairs) {
    return format(
        "domain: {x: [-0.5, %g], boundary: absorbing}\nmaterial: air\n"
        "regions: [{shape: box, min: [0], max: [.inf], material: {n: 1.5}}, {shape: layers, start: 0, layers: "
        "[{repeat: %d, layers: [{thickness: 1/12, material: {model: lorentz, eps_inf: 9, omega_0: 0, "
        "omega_p: 0.01, gamma: 1}}, {thickness: 1/6, material: {n: 1.5}}]}]}]\n"
        "sources: [{type: plane_wave, wavelength: 1, duration: 3}]\n"
        "monitors: [{name: m, type: transmission, wavelength: 1}]\n",
        0.25 * pairs + 0.5, pairs);
}

/* R, T and A by characteristic matrices, from the far side. */
static void exact_mirror(int pairs, double shares[3]) {
    const double omega = 2 * M_PI;
    double complex e = 1, h = 1.5;
    for (int i = 0; i < 2 * pairs; i++) {
        const double complex n = i % 2 ? csqrt(9 - 1e-4 / (omega * (omega + I))) : 1.5,
                             phase = omega * n / (i % 2 ? 12 : 6), before = ccos(phase) * e - I * csin(phase) * h / n;
        h = ccos(phase) * h - I * csin(phase) * n * e;
        e = before;
    }
    shares[0] = pow(cabs((e - h) / (e + h)), 2);
    shares[1] = 4 * 1.5 / pow(cabs(e + h), 2);
    shares[2] = 1 - shares[0] - shares[1];
}

static void expect_true_shares(int pairs, double accuracy) {
    double exact[3];
    exact_mirror(pairs, exact);
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    for (int i = 0; i < 3; i++) {
        const double found = read_column("out/m.csv", format("%c", "RTA"[i])).values[0],
                     bar = read_column("out/m.csv", format("%c_error", "RTA"[i])).values[0];
        EXPECT_BELOW(fabs(found - exact[i]), bar, "%c", "RTA"[i]);
        EXPECT_BELOW(bar / exact[i], accuracy, "the error bar of %c", "RTA"[i]);
    }
}

Test(tables, slow_what_a_mirror_transmits_and_absorbs_has_error_bars_of_its_own) {
    solve(mirror(10), "out", AS_IS);
    expect_true_shares(10, 1e-3);
}

Test(tables, a_reflection_that_is_truly_zero_is_not_chased) {
    solve("domain: {x: [-0.5, 1], boundary: absorbing}\nmaterial: air\n"
          "regions: [{shape: box, min: [0], max: [0.25], material: {n: 2}}]\n"
          "sources: [{type: plane_wave, omega: {from: 5, to: 7.5}}]\n"
          "monitors: [{name: m, type: transmission, omega: 2*pi}]\n",
          "out", AS_IS);
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    const double bar = read_column("out/m.csv", "R_error").values[0];
    EXPECT_BELOW(read_column("out/m.csv", "R").values[0], bar, "R of a half-wave layer");
    EXPECT_BELOW(bar, 1e-6, "its error bar");
}

static void expect_lower_bound(outcome result, double exact_omega) {
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    EXPECT_TEXT(result.err, "only a lower bound");
    cr_expect_str_eq(header_of("out/m.csv"),
                     "omega,Q,amplitude,error,omega_error,Q_error,amplitude_error,Q_is_lower_bound");
    EXPECT_BELOW(fabs(read_column("out/m.csv", "omega").values[0] / exact_omega - 1), 1e-3, "omega");
    cr_expect_gt(read_column("out/m.csv", "Q").values[0], 1e3);
    cr_expect(isinf(read_column("out/m.csv", "Q_error").values[0]));
    cr_expect_eq(read_column("out/m.csv", "Q_is_lower_bound").values[0], 1);
}

/* Between walls at 0 and 1, with the index 2 in one half: tan(omega) / 2 = -tan(omega / 2), so tan(omega / 2)^2 = 2. */
Test(tables, a_closed_box_without_loss_has_a_lower_bound_on_q) {
    expect_lower_bound(solve("domain: {x: [0, 1], boundary: pec}\nmaterial: vacuum\n"
                             "regions: [{shape: box, min: [0.5], max: [.inf], material: {n: 2}}]\n"
                             "sources: [{type: current, position: [0.3], amplitude: 1, omega: {from: 1, to: 3}}]\n"
                             "monitors: [{name: m, type: resonances, at: [0.7], fields: [Ez]}]\n",
                             "out", AS_IS),
                       2 * atan(M_SQRT2));
}

/* The slab's even mode has k tan(k d / 2) = kappa. */
Test(tables, slow_a_guided_mode_in_an_open_box_has_a_lower_bound_on_q) {
    double low = 1, high = 2;
    for (int i = 0; i < 50; i++) {
        const double omega = (low + high) / 2, k = sqrt(9 * omega * omega - 9);
        const bool above = k * tan(k / 4) > sqrt(9 - omega * omega);
        high = above ? omega : high;
        low = above ? low : omega;
    }
    expect_lower_bound(
        solve("domain: {x: [-0.25, 0.25], y: [-2.5, 2.5], boundary: {x: bloch, y: absorbing}, wave_vector: [3, 0]}\n"
              "material: air\nregions: [{shape: box, min: [-.inf, -0.25], max: [.inf, 0.25], material: {n: 3}}]\n"
              "sources: [{type: current, position: [0.1, 0.1], polarization: z, amplitude: 1, omega: {from: 1, to: "
              "2.2}}]\n"
              "monitors: [{name: m, type: resonances, at: [-0.11, 0.07], fields: [Ez]}]\n",
              "out", AS_IS),
        low);
}

/* Two modes, of which the first has the Q 100. */
static double difference_of_modes(double coarse_quality, double fine_quality, table_origin origin) {
    column_facts facts[] = {{.name = {"omega"}},
                            {.name = {"Q"}, .is_quality = true, .may_be_infinite = true},
                            {.name = {"flag"}, .role = COLUMN_BOUND}};
    const result_table coarse = {ROWS_OF_MODES, facts, (double[]){1, 99, 0, 2, coarse_quality, 0}, 2, 3},
                       fine = {ROWS_OF_MODES, facts, (double[]){1, 100, 0, 2, fine_quality, 0}, 2, 3};
    return relative_discrepancy(&fine, &coarse, origin, 1e-3);
}

Test(tables, only_a_high_q_that_grows_with_refinement_is_left_unjudged) {
    cr_expect_float_eq(difference_of_modes(1e6, 4e6, OF_A_COARSER_RUN), 0.01, 1e-9, "the other mode still counts");
    cr_expect_float_eq(difference_of_modes(1e6, 4e6, OF_ANOTHER_SAMPLE), 0.75, 1e-9);
    cr_expect_float_eq(difference_of_modes(1e4, 4e4, OF_A_COARSER_RUN), 0.75, 1e-9, "too low");
    cr_expect_float_eq(difference_of_modes(3.6e6, 4e6, OF_A_COARSER_RUN), 0.1, 1e-9, "levelling off");
    cr_expect_float_eq(difference_of_modes(8e6, 4e6, OF_A_COARSER_RUN), 1, 1e-9, "falling");
}
