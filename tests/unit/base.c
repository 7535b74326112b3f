/* The small tools that several folders share. */
#include <criterion/criterion.h>
#include <math.h>

#include "base/lagrange.h"
#include "base/memory.h"
#include "base/report.h"
#include "base/search.h"

static double cubic(double x) {
    return 2 - x + 0.5 * x * x * x;
}

Test(base, lagranges_polynomials_reproduce_a_cubic) {
    enum { COUNT = 4, FIRST = -1 };
    const double nodes[COUNT] = {0.3, -1, 2, 0.9}, places[] = {0.5, 2, -3}, expected[COUNT] = {2, -1, 0, 0.5};
    for (int k = 0; k < COUNT_OF(places); k++) {
        double weights[COUNT], even_weights[COUNT], sum = 0, even_sum = 0;
        lagrange_weights(COUNT, nodes, places[k], weights);
        lagrange_even_weights(COUNT, FIRST, places[k], even_weights);
        for (int i = 0; i < COUNT; i++) {
            sum += weights[i] * cubic(nodes[i]);
            even_sum += even_weights[i] * cubic(FIRST + i);
        }
        cr_expect_float_eq(sum, cubic(places[k]), 1e-12);
        cr_expect_float_eq(even_sum, cubic(places[k]), 1e-12);
    }
    for (int power = 0; power < COUNT; power++) {
        double coefficients[COUNT], sum = 0;
        for (int i = 0; i < COUNT; i++) {
            lagrange_coefficients(COUNT, nodes, i, coefficients);
            sum += coefficients[power] * cubic(nodes[i]);
        }
        cr_expect_float_eq(sum, expected[power], 1e-12);
    }
}

Test(base, an_item_goes_to_the_part_that_holds_its_middle) {
    const double sums[] = {10, 11, 12, 19, 20, 22, 22};
    const int thirds[] = {0, 2, 3, 6}, groups[] = {0, 1, 4, 6};
    for (int part = 0; part <= 3; part++) {
        cr_expect_eq(split_by_cost((cost_row){sums, NULL, 6}, part, 3), thirds[part]);
    }
    cr_expect_eq(split_by_cost((cost_row){sums, groups, 3}, 1, 2), 2);
    cr_expect_eq(split_by_cost((cost_row){sums, NULL, 0}, 1, 2), 0);
}

Test(base, a_report_has_the_cause_of_its_first_error_whatever_the_words) {
    report inner = {0}, outer = {0}, other = {0};
    report_add(&inner, WARNING, NOWHERE, "first");
    report_error(&inner, LACK_OF_MEMORY, NOWHERE, "too large");
    report_merge(&outer, &inner);
    cr_expect_eq(report_cause(&outer), LACK_OF_MEMORY);
    report_add(&other, ERROR, NOWHERE, "unknown model 'out of memory'");
    report_merge(&other, &inner);
    cr_expect_eq(report_cause(&other), OTHER_CAUSE);
    report_free(&inner);
    report_free(&outer);
    report_free(&other);
}
