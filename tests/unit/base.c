/* The small tools that several folders share. */
#include <criterion/criterion.h>
#include <math.h>

#include "foundation/base/dense.h"
#include "foundation/base/memory.h"
#include "foundation/base/report.h"
#include "foundation/base/search.h"
#include "foundation/signal/lagrange.h"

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

Test(base, a_linear_system_is_solved_or_called_singular) {
    double complex matrix[] = {0, 2, I, 1}, right[] = {3 * I, 5};
    cr_assert(solve_dense(2, matrix, right));
    cr_expect_lt(cabs(right[0] - 1) + cabs(right[1] - 3), 1e-15);
    double complex singular[] = {1, 2, 2, 4};
    cr_expect(!solve_dense(2, singular, right) && isnan(creal(right[0])) && isnan(cimag(right[1])));
}

/* Lauchli's matrix, whose normal equations are singular in double precision. */
Test(base, least_squares_keep_their_digits_or_fail) {
    double complex matrix[] = {1, 1e-9, 0, 1, 0, 1e-9}, right[] = {3, 1e-9, 2e-9};
    cr_assert(solve_least_squares(3, 2, matrix, right));
    cr_expect_lt(cabs(right[0] - 1) + cabs(right[1] - 2), 1e-6);
    double complex dependent[] = {1, 2, 3, 0.1, 0.2, 0.3}, zeros[6] = {0};
    cr_expect_not(solve_least_squares(3, 2, dependent, (double complex[]){1, 0, 0}));
    cr_expect_not(solve_least_squares(3, 2, zeros, (double complex[]){1, 0, 0}));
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
