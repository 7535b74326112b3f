#include "foundation/signal/fourier.h"

#include <math.h>

#include "foundation/base/memory.h"

fourier_plan fourier_plan_new(int64_t size) {
    const fourier_plan plan = {size, NEW(double complex, size)};
    for (int64_t j = 0; j < size; j++) {
        plan.phases[j] = cexp(I * M_PI * (double)j / (double)size);
    }
    return plan;
}

void fourier_plan_free(fourier_plan *plan) {
    free(plan->phases);
}

static void reverse_bits(double complex *values, int64_t size) {
    for (int64_t i = 1, j = 0; i < size; i++) {
        int64_t bit = size / 2;
        for (; j & bit; bit /= 2) {
            j ^= bit;
        }
        j |= bit;
        if (i < j) {
            const double complex kept = values[i];
            values[i] = values[j];
            values[j] = kept;
        }
    }
}

void fourier_transform(const fourier_plan *plan, double complex *values, int sign) {
    reverse_bits(values, plan->size);
    for (int64_t half = 1, stride = plan->size; half < plan->size; half *= 2, stride /= 2) {
        for (double complex *block = values; block < values + plan->size; block += 2 * half) {
            for (int64_t j = 0; j < half; j++) {
                const double c = creal(plan->phases[j * stride]), s = sign * cimag(plan->phases[j * stride]);
                const double re = creal(block[half + j]), im = cimag(block[half + j]);
                const double complex turned = c * re - s * im + I * (c * im + s * re);
                block[half + j] = block[j] - turned;
                block[j] += turned;
            }
        }
    }
}
