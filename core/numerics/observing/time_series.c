/* The trapezoidal rule is as accurate as the samples where the signal dies away at both ends. Where it
 * does not, or where the step changes, Gregory's end corrections keep it at sixth order. */
#include "numerics/observing/time_series.h"

#include <complex.h>
#include <math.h>

#include "foundation/base/memory.h"

static const double END_WEIGHTS[] = {95.0 / 288, 317.0 / 240, 23.0 / 30, 793.0 / 720, 157.0 / 160};

static double complex transform_stretch(const time_series *samples, int column, double omega, int64_t first,
                                        int64_t last, bool goes_on) {
    enum { FRESH_PHASE = 256, ENDS = COUNT_OF(END_WEIGHTS) };
    const double step = (series_row(samples, last)[0] - series_row(samples, first)[0]) / (double)(last - first);
    const double complex turn = cexp(I * omega * step);
    double complex sum = 0, phase = 1;
    for (int64_t i = first; i <= last; i++) {
        const int64_t from_end = goes_on ? i - first : MIN(i - first, last - i);
        const double weight =
            last - first < 2 * (int64_t)ENDS ? (from_end ? 1 : 0.5) : (from_end < ENDS ? END_WEIGHTS[from_end] : 1);
        phase = (i - first) % FRESH_PHASE == 0 ? cexp(I * omega * series_row(samples, i)[0]) : phase * turn;
        sum += weight * series_row(samples, i)[column] * phase;
    }
    return step * sum;
}

static double step_after(const time_series *samples, int64_t i) {
    return series_row(samples, i + 1)[0] - series_row(samples, i)[0];
}

int64_t start_of_even_steps(const time_series *samples, int64_t last) {
    const double step = step_after(samples, last - 1);
    int64_t first = last - 1;
    while (first > 0 && fabs(step_after(samples, first - 1) - step) <= 1e-6 * step) {
        first--;
    }
    return first;
}

void transform_column(const time_series *samples, int column, double omega, bool goes_on, double result[2]) {
    double complex sum = 0;
    for (int64_t last = samples->rows - 1, first = 0; last > 0; last = first) {
        first = start_of_even_steps(samples, last);
        sum += transform_stretch(samples, column, omega, first, last, goes_on && last == samples->rows - 1);
    }
    result[0] = creal(sum);
    result[1] = cimag(sum);
}
