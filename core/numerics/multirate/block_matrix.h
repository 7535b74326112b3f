/* A sparse matrix of dense blocks, and its exponential. It acts on a row vector that comes in parts. */
#ifndef HERMAX_NUMERICS_MULTIRATE_BLOCK_MATRIX_H
#define HERMAX_NUMERICS_MULTIRATE_BLOCK_MATRIX_H

#include "numerics/elements/matrix.h"

typedef struct {
    int from;
    matrix by;
} matrix_part;

/* All that goes to one part of the result. */
typedef struct {
    matrix_part *blocks;
    int count;
} block_column;

typedef struct {
    const dense_kernels *kernels;
    int parts;
    const int *sizes; /* by part */
    block_column *columns;
} sparse_blocks;

sparse_blocks blocks_new(const dense_kernels *kernels, int parts, const int *sizes);
void blocks_free(sparse_blocks *all);
/* The block from one part to another, which starts as zeros. */
const matrix *block_between(sparse_blocks *all, int from, int to);

/* exp(time rates) - 1, by its series, for a time in which nothing turns by more than SHORT_PHASE. Without the 1,
 * doubling the time again and again loses no digits of the slow modes. Blocks whose entries are all below `least` are
 * dropped. */
#define SHORT_PHASE (1.0 / 16)
enum { SERIES_TERMS = 8 };
sparse_blocks blocks_short_change(const sparse_blocks *rates, double time, double least, int threads);
/* The same over twice the time. */
sparse_blocks blocks_doubled_change(const sparse_blocks *change, double least, int threads);

/* One part of the product with a vector, whose parts are NULL where they are zero. It needs room for padded(size). */
void blocks_apply(const sparse_blocks *all, int to, const double *const *in, double *out);

#endif
