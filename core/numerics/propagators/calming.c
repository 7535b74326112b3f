/* The projector on the slow modes of A is the mean of z / (z - A) over a circle that parts them from the fast ones. */
#include "numerics/propagators/calming.h"

#include <math.h>

#include "foundation/base/dense.h"
#include "foundation/base/memory.h"
#include "foundation/kernels/kernels.h"

/* As a series in D the projector holds only for waves slower than the fast modes, and a rough polynomial has others.
 * With these limits on the phase of the first fast mode, by order, and on its ratio to the last slow one, the half step
 * stays stable. tools/fits/calming_stability.py checks them. */
static const double LEAST_PHASE[HIGHEST_ORDER + 1] = {3, 3, 3, 3, 3.8, 4.7, 6}, GAP = 2, SHARE = 0.02;
enum { POINTS = 32 };

/* Or 0, if no modes are fast. */
static double parting_radius(linear_rates rates, double least) {
    double *phases = NEW(double, rates.n), radius = 0;
    const bool known = eigenvalue_sizes(rates.n, rates.own, phases);
    for (int i = rates.n - 1; known && i > 0 && phases[i] >= least; i--) {
        radius = phases[i] >= GAP * phases[i - 1] ? fmax(phases[i] / GAP, sqrt(phases[i] * phases[i - 1])) : radius;
    }
    free(phases);
    return radius;
}

/* With R = 1 / (z - own), the term in D^p of 1 / (z - A) is R transport times the one before. */
static void next_term(linear_rates rates, const double complex *resolvent, const double complex *before,
                      double complex *next) {
    const ptrdiff_t n = rates.n;
    CLEAR(next, n * n);
    for (ptrdiff_t e = 0; e < n * n; e++) {
        for (ptrdiff_t i = 0; i < n && rates.transport[e] != 0; i++) {
            const double complex weight = resolvent[i * n + e / n] * rates.transport[e];
            for (ptrdiff_t j = 0; j < n; j++) {
                next[i * n + j] += weight * before[e % n * n + j];
            }
        }
    }
}

/* Adds what z and its conjugate give to the mean. */
static void add_point(linear_rates rates, double complex z, int powers, double *projector) {
    const ptrdiff_t size = (ptrdiff_t)rates.n * rates.n;
    double complex *terms = NEW(double complex, powers *size);
    for (ptrdiff_t e = 0; e < size; e++) {
        terms[e] = (e % (rates.n + 1) == 0 ? z : 0) - rates.own[e];
    }
    invert_dense(rates.n, terms);
    for (int p = 1; p < powers; p++) {
        next_term(rates, terms, terms + (p - 1) * size, terms + p * size);
    }
    for (ptrdiff_t e = 0; e < powers * size; e++) {
        projector[e] += 2 * creal(z * terms[e]) / POINTS;
    }
    free(terms);
}

static void add_product(ptrdiff_t n, double weight, const double *a, const double *restrict b, double *restrict sum) {
    for (ptrdiff_t e = 0; e < n * n; e++) {
        for (ptrdiff_t j = 0; j < n && a[e] != 0; j++) {
            sum[e / n * n + j] += weight * a[e] * b[e % n * n + j];
        }
    }
}

void calm_fast_modes(linear_rates rates, int order, double driven, double *step) {
    const double radius = parting_radius(rates, fmax(LEAST_PHASE[order], driven));
    if (radius == 0) {
        return;
    }
    const int powers = 2 * order + 2;
    const ptrdiff_t size = (ptrdiff_t)rates.n * rates.n;
    double *projector = NEW(double, powers *size), *whole = NEW(double, powers *size);
    for (int i = 0; i < POINTS / 2; i++) {
        add_point(rates, radius * cexp(I * M_PI * (2 * i + 1) / POINTS), powers, projector);
    }
    for (ptrdiff_t e = 0; e < size; e += rates.n + 1) {
        projector[e] -= 1;
    }
    COPY(whole, step, powers * size);
    for (int p = 0; p < powers; p++) {
        for (int q = 0; p + q < powers; q++) {
            add_product(rates.n, SHARE, projector + p * size, whole + q * size, step + (p + q) * size);
        }
    }
    free(projector);
    free(whole);
}
