/* The thinned Fourier sums against the plain formula. */
#include "numerics/observing/fourier_sums.h"

#include "support/support.h"

TestSuite(fourier_sums, .init = sandbox_enter, .fini = sandbox_leave);

enum { FREQUENCIES = 70, VALUES = 3, READINGS = 4000 };

/* A line in the band, a harmonic a million times as strong, and noise. */
static double reading(int value, int index, double time) {
    return value == 0 ? cos(5.1 * time) : (value == 1 ? 1e6 * cos(15.3 * time) : sin(1e3 * index * index));
}

Test(fourier_sums, any_signal_gives_the_plain_sums) {
    double omega[FREQUENCIES];
    double complex expected[FREQUENCIES][VALUES] = {{0}};
    for (int k = 0; k < FREQUENCIES; k++) {
        omega[k] = 4 + 3 * sqrt(k / (FREQUENCIES - 1.0));
    }
    summing_plan *plan = summing_plan_new(omega, FREQUENCIES, -7, 0.05);
    cr_assert_gt(fourier_block_size(plan, VALUES), (int64_t)2 * FREQUENCIES * VALUES, "the sums are not thinned");
    double *block = keep(NEW(double, fourier_block_size(plan, VALUES))), time = -7;
    for (int i = 0; i < READINGS; i++) {
        const double step = i < 1500 ? 0.05 : 0.031;
        double values[VALUES];
        for (int v = 0; v < VALUES; v++) {
            values[v] = reading(v, i, time);
            for (int k = 0; k < FREQUENCIES; k++) {
                expected[k][v] += step * values[v] * cexp(I * omega[k] * time);
            }
        }
        summing_plan_set(plan, time, step);
        fourier_add(plan, values, VALUES, block);
        time += i == 900 ? 13 : (i == 2500 ? 300 : step); /* quiet spells */
    }
    for (int k = 0; k < FREQUENCIES; k++) {
        double totals[VALUES][2] = {{0}};
        fourier_collect(plan, block, VALUES, k, &(int64_t){0}, VALUES, totals[0]);
        for (int v = 0; v < VALUES; v++) {
            const double scale = (v == 1 ? 1e6 : 1) * 0.04 * READINGS;
            EXPECT_BELOW(cabs(totals[v][0] + I * totals[v][1] - expected[k][v]) / scale, 1e-10, "value %d at %d", v, k);
        }
    }
    summing_plan_free(plan);
}
