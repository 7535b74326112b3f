#include "foundation/signal/rational_fit.h"

#include <math.h>

#include "foundation/base/dense.h"
#include "foundation/base/memory.h"

/* Takes out what the first `count` polynomials hold of a vector, and adds it to `shares` unless that is NULL. */
static void project_out(const rational_fit *fit, int count, double complex *vector, double complex *shares) {
    for (int k = 0; k < count; k++) {
        double complex share = 0;
        for (int i = 0; i < FIT_POINTS; i++) {
            share += conj(fit->basis[k][i]) * vector[i];
        }
        for (int i = 0; i < FIT_POINTS; i++) {
            vector[i] -= share * fit->basis[k][i];
        }
        if (shares != NULL) {
            shares[k] += share;
        }
    }
}

/* By Arnoldi's process, which projects twice to stay orthogonal. */
static void find_basis(const double complex points[FIT_POINTS], rational_fit *fit) {
    for (int k = 0; k < NUMERATOR_TERMS; k++) {
        double complex *next = fit->basis[k];
        for (int i = 0; i < FIT_POINTS; i++) {
            next[i] = k > 0 ? points[i] * fit->basis[k - 1][i] : 1;
        }
        project_out(fit, k, next, fit->steps[k]);
        project_out(fit, k, next, fit->steps[k]);
        double norm = 0;
        for (int i = 0; i < FIT_POINTS; i++) {
            norm = hypot(norm, cabs(next[i]));
        }
        for (int i = 0; i < FIT_POINTS; i++) {
            next[i] /= norm;
        }
        fit->steps[k][k] = norm;
    }
}

/* The denominator is the one whose products with the values are most nearly polynomials. */
void fit_rational(const double complex points[FIT_POINTS], const double complex *values, int64_t channels,
                  rational_fit *fit) {
    *fit = (rational_fit){.denominator = {0}};
    COPY(fit->points, points, FIT_POINTS);
    find_basis(points, fit);
    const int64_t rows = channels * FIT_POINTS;
    double complex *misfits = NEW(double complex, (1 + POLES) * rows);
    for (int64_t at = 0; at < (1 + POLES) * rows; at += FIT_POINTS) {
        for (int i = 0; i < FIT_POINTS; i++) {
            misfits[at + i] = (at < rows ? 1 : points[i] * fit->basis[at / rows - 1][i]) * values[at % rows + i];
        }
        project_out(fit, NUMERATOR_TERMS, misfits + at, NULL);
    }
    if (solve_least_squares((int)rows, POLES, misfits + rows, misfits)) {
        COPY(fit->denominator, misfits, POLES);
    }
    free(misfits);
}

void rational_weights(const rational_fit *fit, double complex x, double complex weights[FIT_POINTS]) {
    double complex basis[NUMERATOR_TERMS], denominator = 1;
    for (int k = 0; k < NUMERATOR_TERMS; k++) {
        basis[k] = k > 0 ? x * basis[k - 1] : 1;
        for (int j = 0; j < k; j++) {
            basis[k] -= fit->steps[k][j] * basis[j];
        }
        basis[k] /= fit->steps[k][k];
        denominator -= k < POLES ? x * fit->denominator[k] * basis[k] : 0;
    }
    for (int i = 0; i < FIT_POINTS; i++) {
        double complex share = 0, own_denominator = 1;
        for (int k = 0; k < NUMERATOR_TERMS; k++) {
            share += basis[k] * conj(fit->basis[k][i]);
            own_denominator -= k < POLES ? fit->points[i] * fit->denominator[k] * fit->basis[k][i] : 0;
        }
        weights[i] = share * own_denominator / denominator;
    }
}
