/* From a dense matrix between offsets of an arena to the blocks of rows that the kernels multiply by. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_SPARSE_BLOCKS_H
#define HERMAX_NUMERICS_PROPAGATORS_SPARSE_BLOCKS_H

#include "foundation/kernels/kernels.h"

typedef struct {
    int inputs, outputs;
    int32_t *input_at;
    const int32_t *output_at;
    double *values; /* [output][input] */
} dense_step;

/* The outputs are those of one variable after another. */
block_matrix cut_into_blocks(const dense_step *step, int variables);
void block_matrix_free(block_matrix *matrix);

#endif
