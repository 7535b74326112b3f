#include "foundation/signal/even_signal.h"

#include <math.h>

#include "foundation/base/memory.h"

/* Horner's rule, for all the frequencies at once. */
void signal_power(const even_signal *signal, int64_t first, int64_t count, const double *weights, const double *omega,
                  int omega_count, double *power) {
    double *work = NEW(double, 4 * (int64_t)omega_count);
    double *restrict cosine = work, *restrict sine = cosine + omega_count;
    double *restrict re = sine + omega_count, *restrict im = re + omega_count;
    for (int k = 0; k < omega_count; k++) {
        cosine[k] = cos(omega[k] * signal->step);
        sine[k] = sin(omega[k] * signal->step);
        power[k] = 0;
    }
    for (int channel = 0; channel < signal->channels; channel++) {
        for (int64_t i = count - 1; i >= 0; i--) {
            const double value =
                signal->step * (weights ? weights[i] : 1) * signal->values[channel * signal->count + first + i];
#pragma omp simd
            for (int k = 0; k < omega_count; k++) {
                const double turned = re[k] * cosine[k] - im[k] * sine[k] + value;
                im[k] = re[k] * sine[k] + im[k] * cosine[k];
                re[k] = turned;
            }
        }
        for (int k = 0; k < omega_count; k++) {
            power[k] += re[k] * re[k] + im[k] * im[k];
            re[k] = im[k] = 0;
        }
    }
    free(work);
}
