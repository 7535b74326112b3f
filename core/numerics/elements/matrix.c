#include "numerics/elements/matrix.h"

#include <math.h>

#include "foundation/base/memory.h"

static int64_t entry_count(const matrix *a) {
    return (int64_t)a->rows * a->stride;
}

matrix matrix_new(int rows, int columns) {
    matrix made = {NULL, rows, columns, padded(columns)};
    made.entries = NEW(double, entry_count(&made));
    return made;
}

matrix matrix_copy(const matrix *a) {
    matrix copy = *a;
    copy.entries = reallocate(NULL, entry_count(a), sizeof(double));
    COPY(copy.entries, a->entries, entry_count(a));
    return copy;
}

matrix matrix_transpose(const matrix *a) {
    const matrix turned = matrix_new(a->columns, a->rows);
    for (int first = 0; first < a->rows; first += WIDEST_VECTOR) {
        for (int j = 0; j < a->columns; j++) {
            for (int i = first; i < MIN(first + WIDEST_VECTOR, a->rows); i++) {
                matrix_row(&turned, j)[i] = matrix_row(a, i)[j];
            }
        }
    }
    return turned;
}

void matrix_add_product(const dense_kernels *kernels, const matrix *a, const matrix *b, const matrix *sum) {
    enum { INPUTS = 12, DEPTH = 96 }; /* A stretch of b stays in the cache for all the rows of a. */
    for (int done = 0; done < b->rows; done += DEPTH) {
        const matrix stretch = matrix_rows(b, done, MIN(DEPTH, b->rows - done));
        for (int first = 0; first < a->rows; first += INPUTS) {
            const int count = MIN(INPUTS, a->rows - first);
            const double *in[INPUTS];
            double *out[INPUTS];
            for (int i = 0; i < count; i++) {
                in[i] = matrix_row(a, first + i) + done;
                out[i] = matrix_row(sum, first + i);
            }
            kernels->multiply(&stretch, count, in, out, true);
        }
    }
}

matrix matrix_product(const dense_kernels *kernels, const matrix *a, const matrix *b) {
    const matrix product = matrix_new(a->rows, b->columns);
    matrix_add_product(kernels, a, b, &product);
    return product;
}

matrix matrix_overlap(const dense_kernels *kernels, const matrix *a, const matrix *b) {
    const matrix product = matrix_new(a->rows, b->rows);
    kernels->overlap(a, b, &product);
    return product;
}

void matrix_scale_columns(const matrix *a, const double *factors) {
    for (int i = 0; i < a->rows; i++) {
        double *restrict row = matrix_row(a, i);
#pragma omp simd
        for (int j = 0; j < a->columns; j++) {
            row[j] *= factors[j];
        }
    }
}

matrix matrix_keep(block_store *store, matrix made) {
    made.entries = store_keep(store, made.entries, entry_count(&made) * (int64_t)sizeof(double));
    return made;
}

/* Adding a number this much larger, and taking it off again, does the rounding. */
static double rounder_for(const matrix *dense, precision kind) {
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int64_t i = 0; i < entry_count(dense); i++) {
        largest = MAX(largest, fabs(dense->entries[i]));
    }
    return largest > 0 && isfinite(largest) ? ldexp(1.5, ilogb(1.1 * largest) + (kind == SINGLE ? 26 : 6)) : 0;
}

const sparse_matrix *sparse_keep(block_store *store, const matrix *dense, precision kind) {
    const double rounder = rounder_for(dense, kind);
    const int64_t most = (int64_t)dense->rows * dense->columns + 1;
    sparse_matrix *made = reallocate(NULL, 1, sizeof *made + (size_t)most * sizeof *made->entries);
    int32_t count = 0;
    for (int i = 0; i < dense->rows; i++) {
        const double *row = matrix_row(dense, i);
        for (int j = 0; j < dense->columns; j++) {
            const double value = (row[j] + rounder) - rounder;
            made->entries[count] = (struct sparse_entry){(uint16_t)i, (uint16_t)j, value};
            count += value != 0;
        }
    }
    *made = (sparse_matrix){dense->rows, dense->columns, count};
    const size_t bytes = sizeof *made + (size_t)count * sizeof *made->entries;
    return store_keep(store, reallocate(made, 1, bytes), (int64_t)bytes);
}

matrix dense_of(const sparse_matrix *sparse) {
    const matrix dense = matrix_new(sparse->rows, sparse->columns);
    for (int i = 0; i < sparse->count; i++) {
        matrix_row(&dense, sparse->entries[i].row)[sparse->entries[i].column] = sparse->entries[i].value;
    }
    return dense;
}
