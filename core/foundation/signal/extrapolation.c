#include "foundation/signal/extrapolation.h"

#include <math.h>

#include "foundation/base/dense.h"
#include "foundation/base/memory.h"

enum { MEANS = 26, BLOCKS_PER_MEAN = 6, WEIGHTS = 12 };
static const double NOISE = 1e-12; /* of the squared changes */

/* Smooth, overlapping means over the latest sums, in which the fast swings are gone. */
static double complex *local_means(const double complex *sums, int64_t times, int64_t size) {
    const int64_t block = times / (MEANS - 1 + BLOCKS_PER_MEAN), length = BLOCKS_PER_MEAN * block;
    double complex *means = NEW(double complex, MEANS *size);
    for (int64_t j = 0; j < length; j++) {
        const double weight = pow(sin(M_PI * ((double)j + 0.5) / (double)length), 4) / (0.375 * (double)length);
        for (int64_t i = 0; i < MEANS; i++) {
            const double complex *row = sums + (times - length - (MEANS - 1 - i) * block + j) * size;
            for (int64_t k = 0; k < size; k++) {
                means[i * size + k] += weight * row[k];
            }
        }
    }
    return means;
}

/* With C the changes, the least |C w|^2 + noise |w|^2 for a given sum of w is at a multiple of (C* C + noise)^-1 times
 * ones. That is the least-squares solution of C w = 0 and sqrt(noise) (w - ones) = 0. */
static void find_weights(const double complex *means, int64_t size, double complex weights[WEIGHTS]) {
    const int64_t changes = (MEANS - WEIGHTS) * size, rows = changes + WEIGHTS;
    double complex *matrix = NEW(double complex, rows *WEIGHTS), *right = NEW(double complex, rows), total = 0;
    double squares = 0;
    for (int64_t i = 0; i < WEIGHTS; i++) {
        for (int64_t at = 0; at < changes; at++) {
            const double complex change = means[at + (i + 1) * size] - means[at + i * size];
            matrix[i * rows + at] = change;
            squares += i == 0 || i == WEIGHTS - 1 ? creal(conj(change) * change) : 0;
        }
    }
    for (int64_t i = 0; i < WEIGHTS; i++) {
        matrix[i * rows + changes + i] = sqrt(NOISE * fmax(squares, 1e-280));
        right[changes + i] = matrix[i * rows + changes + i];
    }
    const bool solved = solve_least_squares((int)rows, WEIGHTS, matrix, right);
    for (int i = 0; i < WEIGHTS; i++) {
        weights[i] = solved ? right[i] : i == WEIGHTS - 1; /* With no weights, the latest mean is the best guess. */
    }
    free(matrix);
    free(right);
    for (int i = 0; i < WEIGHTS; i++) {
        total += weights[i];
    }
    for (int i = 0; i < WEIGHTS; i++) {
        weights[i] /= total;
    }
}

void extrapolate_sums(const double complex *sums, int64_t times, int64_t size, double complex *limit) {
    double complex *means = local_means(sums, times, size), weights[WEIGHTS];
    find_weights(means, size, weights);
    CLEAR(limit, size);
    for (int64_t i = 0; i < WEIGHTS; i++) {
        for (int64_t k = 0; k < size; k++) {
            limit[k] += weights[i] * means[(MEANS - WEIGHTS + i) * size + k];
        }
    }
    free(means);
}
