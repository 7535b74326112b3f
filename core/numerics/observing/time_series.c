/* The trapezoidal rule is as accurate as the samples where the signal dies away at both ends. Where it
 * does not, or where the step changes, Gregory's end corrections keep it at sixth order. */
#include "numerics/observing/time_series.h"

#include <complex.h>
#include <math.h>

#include "foundation/base/memory.h"

static const double END_WEIGHTS[] = {95.0 / 288, 317.0 / 240, 23.0 / 30, 793.0 / 720, 157.0 / 160};

static double complex transform_stretch(const time_series *samples, int column, double omega, int64_t first,
                                        int64_t last) {
    enum { FRESH_PHASE = 256, ENDS = COUNT_OF(END_WEIGHTS) };
    const double step = (series_row(samples, last)[0] - series_row(samples, first)[0]) / (double)(last - first);
    const double complex turn = cexp(I * omega * step);
    double complex sum = 0, phase = 1;
    for (int64_t i = first; i <= last; i++) {
        const int64_t from_end = MIN(i - first, last - i);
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

void transform_column(const time_series *samples, int column, double omega, double result[2]) {
    const int64_t end = samples->rows - 1;
    double complex sum = 0;
    for (int64_t first = 0, last = 0; first < end; first = last) {
        while (last < end &&
               fabs(step_after(samples, last) - step_after(samples, first)) <= 1e-6 * step_after(samples, first)) {
            last++;
        }
        sum += transform_stretch(samples, column, omega, first, last);
    }
    result[0] = creal(sum);
    result[1] = cimag(sum);
}
