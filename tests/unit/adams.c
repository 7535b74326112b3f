/* The elements' Adams methods: their order, and the half disc in which they are stable. */
#include "numerics/elements/adams.h"

#include <complex.h>

#include "support/support.h"

SUITE(adams);

static cycle_history history_of(double growth) {
    cycle_history history = {.done = 40};
    for (int i = 0; i < MOST_PAST_RATES; i++) {
        history.lengths[i] = pow(growth, -i);
    }
    return history;
}

/* The step starts at 0 and has the length 1, so the integral of t^power over it is 1 / (power + 1). */
Test(adams, each_integrates_polynomials_of_its_order) {
    for (int i = 0; i < 3 * COUNT_OF(ADAMS_METHODS); i++) {
        const adams_method *method = &ADAMS_METHODS[i / 3];
        const double growth = ((double[]){1, 0.8, 1.2})[i % 3];
        const cycle_history history = history_of(growth);
        double weights[MOST_PAST_RATES];
        const int count = rate_weights(method, &history, 0, 0, weights);
        for (int power = 0; power < (growth > 1 ? method->starting_order : method->order); power++) {
            double sum = 0, time = 0;
            for (int j = 0; j < count; j++) {
                time -= j > 0 ? history.lengths[j] : 0;
                sum += weights[j] * pow(time, power);
            }
            EXPECT_BELOW(fabs(sum - 1.0 / (power + 1)), 1e-9, "order %d, growth %g, power %d", method->order, growth,
                         power);
        }
    }
}

/* What is left of a solution of u' = z u after many steps, from rough first values. */
static double size_at_last(const adams_method *method, double complex z) {
    const cycle_history history = history_of(1);
    double weights[MOST_PAST_RATES];
    double complex past[MOST_PAST_RATES] = {1};
    rate_weights(method, &history, 0, 0, weights);
    for (int step = 0; step < 20000 && cabs(past[0]) < 1e6; step++) {
        double complex next = past[0];
        for (int j = method->steps - 1; j >= 0; j--) {
            next += z * weights[j] * past[j];
            past[j] = past[MAX(j - 1, 0)];
        }
        past[0] = next;
    }
    return cabs(past[0]);
}

Test(adams, each_is_stable_in_its_half_disc_and_no_further) {
    enum { ANGLES = 16, RADII = 6 };
    for (const adams_method *method = ADAMS_METHODS; method < ADAMS_METHODS + COUNT_OF(ADAMS_METHODS); method++) {
        double inside = 0, beyond = 0;
        for (int i = 0; i <= ANGLES; i++) {
            const double complex tfsf_boundary = method->radius * cexp(I * M_PI / 2 * (1 + (double)i / ANGLES));
            for (int k = 1; k <= RADII; k++) {
                inside = fmax(inside, size_at_last(method, 0.998 * tfsf_boundary * k / RADII));
            }
            beyond = fmax(beyond, size_at_last(method, 1.05 * tfsf_boundary));
        }
        EXPECT_BELOW(inside, 3, "order %d", method->order);
        cr_expect_gt(beyond, 1e5, "order %d", method->order);
    }
}
