/* Fourier sums that are finished from their first samples, against the sums of geometric and binomial series. */
#include "foundation/signal/continuation.h"

#include "support/support.h"

TestSuite(continuation, .init = sandbox_enter, .fini = sandbox_leave);

enum { CHANNELS = 2, FREQUENCIES = 41 };
static const double STEP = 0.2, CUT_OFF = 5.5;

typedef struct {
    double (*sample)(int channel, int index);
    double complex (*sum)(int channel, double complex z); /* of all the samples times z^index */
} known_signal;

/* The largest error of the finished sums, over the largest sum. */
static double finishing_error(known_signal signal, int count, int branch_count) {
    double omega[FREQUENCIES], *values = keep(NEW(double, CHANNELS *(int64_t)count)), worst = 0, largest = 0;
    for (int i = 0; i < CHANNELS * count; i++) {
        values[i] = signal.sample(i % CHANNELS, i / CHANNELS);
    }
    for (int k = 0; k < FREQUENCIES; k++) {
        omega[k] = CUT_OFF + (k - 10) * fabs(k - 10.0) / 500;
    }
    continuation *beyond =
        continuation_new(&(recording){values, count, CHANNELS, CHANNELS, 3, STEP},
                         &(spectrum_request){omega, FREQUENCIES, &(double complex){CUT_OFF}, branch_count});
    for (int k = 0; k < FREQUENCIES; k++) {
        for (int channel = 0; channel < CHANNELS; channel++) {
            double rest[2] = {0};
            continuation_add(beyond, k, channel, 1, rest);
            double complex sum = (rest[0] + I * rest[1]) * cexp(-3 * I * omega[k]) / STEP;
            for (int i = 0; i < count; i++) {
                sum += values[i * CHANNELS + channel] * cexp(I * omega[k] * STEP * i);
            }
            const double complex exact = signal.sum(channel, cexp(I * omega[k] * STEP));
            worst = isnan(cabs(sum)) ? INFINITY : fmax(worst, cabs(sum - exact));
            largest = fmax(largest, cabs(exact));
        }
    }
    continuation_free(beyond);
    return largest > 0 ? worst / largest : worst;
}

static double complex mode_ratio(int mode) {
    return cexp(-I * STEP * (double complex[]){5.5 - 1e-3 * I, 5.9 - 0.02 * I, 6.8 - 0.1 * I}[mode]);
}

static double modes_sample(int channel, int index) {
    double sum = 0;
    for (int mode = 0; mode < 3; mode++) {
        sum += 2 * cos(1 + channel * mode) * creal(cpow(mode_ratio(mode), index));
    }
    return sum;
}

static double complex modes_sum(int channel, double complex z) {
    double complex sum = 0;
    for (int mode = 0; mode < 3; mode++) {
        sum += cos(1 + channel * mode) * (1 / (1 - mode_ratio(mode) * z) + 1 / (1 - conj(mode_ratio(mode)) * z));
    }
    return sum;
}

/* The longer recordings are thinned, and their band is split. */
Test(continuation, modes_are_summed_to_their_end) {
    for (int count = 100; count < 10000; count *= 3) {
        EXPECT_BELOW(finishing_error((known_signal){modes_sample, modes_sum}, count, 0), 1e-7, "%d samples", count);
    }
}

enum { ROUND_TRIP = 400 };
static const double ECHO = 0.8;

static double pulse(int channel, int index) {
    const double time = STEP * (index - 100 - channel * ROUND_TRIP / 2.0);
    return exp(-time * time / 8) * cos(6 * time);
}

static double echoes_sample(int channel, int index) {
    return pow(ECHO, floor((double)index / ROUND_TRIP)) * pulse(channel, index % ROUND_TRIP);
}

static double complex echoes_sum(int channel, double complex z) {
    double complex sum = 0;
    for (int i = ROUND_TRIP - 1; i >= 0; i--) {
        sum = sum * z + pulse(channel, i);
    }
    return sum / (1 - ECHO * cpow(z, ROUND_TRIP));
}

Test(continuation, a_train_of_echoes_is_foretold_from_three) {
    EXPECT_BELOW(finishing_error((known_signal){echoes_sample, echoes_sum}, 3 * ROUND_TRIP, 0), 1e-6, "the sums");
}

/* The coefficients of sqrt(1 - x), which fall as index^-3/2. */
static double root_sample(int channel, int index) {
    const double size = index == 0 ? 1 : -exp(lgamma(index - 0.5) - lgamma(index + 1)) / (2 * sqrt(M_PI));
    return 2 * size * cos(CUT_OFF * STEP * index + channel);
}

static double complex root_sum(int channel, double complex z) {
    const double complex turn = cexp(I * CUT_OFF * STEP), phase = cexp(I * (double)channel);
    return csqrt(1 - z / turn) / phase + csqrt(1 - z * turn) * phase;
}

Test(continuation, a_branch_point_is_reached_from_above) {
    const known_signal signal = {root_sample, root_sum};
    EXPECT_BELOW(finishing_error(signal, 600, 1), 1e-5, "the sums");
    cr_expect_gt(finishing_error(signal, 600, 0), 1e-3);
}

static double no_sample(int channel, int index) {
    return 0.0 * channel * index;
}

static double complex no_sum(int channel, double complex z) {
    return 0.0 * channel * z;
}

Test(continuation, silence_goes_on) {
    cr_expect_eq(finishing_error((known_signal){no_sample, no_sum}, FEWEST_TO_CONTINUE, 1), 0);
}
