/* Matrices for setting the elements up. Each dense result is new, and the caller frees its entries. */
#ifndef HERMAX_NUMERICS_ELEMENTS_MATRIX_H
#define HERMAX_NUMERICS_ELEMENTS_MATRIX_H

#include "foundation/base/store.h"
#include "foundation/kernels/dense.h"
#include "foundation/kernels/lanes.h"

matrix matrix_new(int rows, int columns);
matrix matrix_copy(const matrix *a);
matrix matrix_transpose(const matrix *a);
matrix matrix_product(const dense_kernels *kernels, const matrix *a, const matrix *b);
void matrix_add_product(const dense_kernels *kernels, const matrix *a, const matrix *b, const matrix *sum);
/* a times the transpose of b. */
matrix matrix_overlap(const dense_kernels *kernels, const matrix *a, const matrix *b);
/* Multiplies each column by its factor. */
void matrix_scale_columns(const matrix *a, const double *factors);

static inline double *matrix_row(const matrix *a, int row) {
    return a->entries + (int64_t)row * a->stride;
}

/* Some of its rows, which share its entries. */
static inline matrix matrix_rows(const matrix *a, int first, int count) {
    return (matrix){matrix_row(a, first), count, a->columns, a->stride};
}

/* Takes the matrix, and returns an equal one that the store owns. */
matrix matrix_keep(block_store *store, matrix made);

/* It takes a row vector of `rows` numbers to one of `columns`. */
typedef struct {
    int32_t rows, columns, count;
    struct __attribute__((packed)) sparse_entry {
        uint16_t row, column;
        double value;
    } entries[];
} sparse_matrix;

/* Rounds a matrix to what a precision holds of its largest entry. That clears the entries which are only round-off,
 * and makes the matrices of like elements equal, so that the store keeps them once. */
const sparse_matrix *sparse_keep(block_store *store, const matrix *dense, precision kind);
matrix dense_of(const sparse_matrix *sparse);

#endif
