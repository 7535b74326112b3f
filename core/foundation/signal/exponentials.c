#include "foundation/signal/exponentials.h"

#include <lapacke.h>
#include <math.h>
#include <stdbool.h>

#include "foundation/base/memory.h"

/* Matrices are stored by columns. */
typedef struct {
    double complex *entries;
    int rows, columns;
} matrix;

static matrix matrix_new(int rows, int columns) {
    return (matrix){NEW(double complex, (int64_t)rows *columns), rows, columns};
}

static double complex *entry(const matrix *a, int row, int column) {
    return &a->entries[(int64_t)column * a->rows + row];
}

/* The left singular vectors above the noise, of the channels' Hankel matrices side by side. A flat run of singular
 * values at the end is noise too. */
static matrix signal_space(const complex_samples *samples, double noise) {
    const int rows = samples->count / 2, shifts = samples->count - rows + 1;
    matrix hankel = matrix_new(rows, shifts * samples->channels);
    for (int column = 0; column < hankel.columns; column++) {
        COPY(entry(&hankel, 0, column),
             samples->values + (int64_t)(column / shifts) * samples->stride + column % shifts, rows);
    }
    double *singular = NEW(double, 2 * (int64_t)rows);
    const bool solved = LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'O', 'N', rows, hankel.columns, hankel.entries, rows, singular,
                                       NULL, 1, NULL, 1, singular + rows) == 0;
    const int most = 3 * rows / 4;
    const double least = fmax(noise * sqrt((double)rows * shifts), 3 * singular[most]);
    hankel.columns = 0;
    while (solved && hankel.columns < most && singular[hankel.columns] > least) {
        hankel.columns++;
    }
    free(singular);
    return hankel;
}

static bool find_ratios(const matrix *space, double complex *ratios) {
    const int rows = space->rows - 1, count = space->columns;
    const matrix upper = matrix_new(rows, count), lower = matrix_new(rows, count);
    for (int column = 0; column < count; column++) {
        COPY(entry(&upper, 0, column), entry(space, 0, column), rows);
        COPY(entry(&lower, 0, column), entry(space, 1, column), rows);
    }
    const bool solved =
        LAPACKE_zgels(LAPACK_COL_MAJOR, 'N', rows, count, count, upper.entries, rows, lower.entries, rows) == 0 &&
        LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', count, lower.entries, rows, ratios, NULL, 1, NULL, 1) == 0;
    free(upper.entries);
    free(lower.entries);
    return solved;
}

/* Fills a column with the powers of a ratio, at a norm of 1, and returns the first one's size. */
static double normalised_powers(double complex ratio, int count, double complex *column) {
    const bool grows = cabs(ratio) > 1;
    double complex power = 1;
    double squares = 0;
    for (int i = 0; i < count; i++) {
        column[grows ? count - 1 - i : i] = power;
        squares += creal(power * conj(power));
        power = grows ? power / ratio : power * ratio;
    }
    for (int i = 0; i < count; i++) {
        column[i] /= sqrt(squares);
    }
    return cabs(column[0]);
}

static bool find_sizes(const complex_samples *samples, const double complex *ratios, exponential_fit *fit) {
    const matrix powers = matrix_new(samples->count, fit->count), data = matrix_new(samples->count, samples->channels);
    for (int k = 0; k < fit->count; k++) {
        fit->terms[k] = (exponential){ratios[k], normalised_powers(ratios[k], powers.rows, entry(&powers, 0, k)), 0};
    }
    for (int channel = 0; channel < data.columns; channel++) {
        COPY(entry(&data, 0, channel), samples->values + (int64_t)channel * samples->stride, data.rows);
    }
    const bool solved = LAPACKE_zgels(LAPACK_COL_MAJOR, 'N', data.rows, fit->count, data.columns, powers.entries,
                                      data.rows, data.entries, data.rows) == 0;
    for (int i = 0; i < data.rows * data.columns; i++) {
        double *norm = i % data.rows < fit->count ? &fit->terms[i % data.rows].norm : &fit->residual;
        *norm = hypot(*norm, cabs(data.entries[i]));
    }
    for (int k = 0; k < fit->count; k++) {
        fit->terms[k].size *= fit->terms[k].norm;
    }
    free(powers.entries);
    free(data.entries);
    return solved;
}

exponential_fit fit_exponentials(const complex_samples *samples, double noise) {
    const matrix space = signal_space(samples, noise);
    exponential_fit fit = {NEW(exponential, space.columns), space.columns, 0};
    double complex *ratios = NEW(double complex, space.columns);
    if (fit.count > 0 && !(find_ratios(&space, ratios) && find_sizes(samples, ratios, &fit))) {
        fit.count = 0;
    }
    free(ratios);
    free(space.entries);
    return fit;
}
