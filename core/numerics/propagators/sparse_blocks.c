#include "numerics/propagators/sparse_blocks.h"

#include "foundation/base/memory.h"

static int root_of(const int *parents, int member) {
    while (parents[member] != member) {
        member = parents[member];
    }
    return member;
}

/* Labels each output by the first of those with which it shares inputs, directly or through others. */
static int *find_families(const dense_step *step) {
    int *family = NEW(int, step->outputs), *reader = NEW(int, step->inputs);
    for (int o = 0; o < step->outputs; o++) {
        family[o] = o;
        for (int i = 0; i < step->inputs; i++) {
            if (step->values[(ptrdiff_t)o * step->inputs + i] != 0) {
                const int own = root_of(family, o), other = reader[i] > 0 ? root_of(family, reader[i] - 1) : own;
                family[MAX(own, other)] = MIN(own, other);
                reader[i] = MIN(own, other) + 1;
            }
        }
    }
    for (int o = 0; o < step->outputs; o++) {
        family[o] = root_of(family, o);
    }
    free(reader);
    return family;
}

/* Spare rows repeat the last one. */
static void add_block(block_matrix *matrix, const dense_step *step, const int *rows, int count) {
    matrix_block *block = APPEND(matrix->blocks, matrix->count);
    block->in = NEW(int32_t, step->inputs);
    block->weights = allocate_lines((int64_t)step->inputs * BLOCK_ROWS, sizeof(double));
    for (int i = 0; i < step->inputs; i++) {
        bool needed = false;
        for (int r = 0; r < BLOCK_ROWS; r++) {
            const ptrdiff_t row = rows[MIN(r, count - 1)];
            block->out[r] = step->output_at[row];
            block->weights[block->columns * BLOCK_ROWS + r] = step->values[row * step->inputs + i];
            needed |= step->values[row * step->inputs + i] != 0;
        }
        block->in[block->columns] = step->input_at[i];
        block->columns += needed;
    }
}

/* A coefficient draws only on the higher ones, so rows of neighbouring powers share most of their columns. */
block_matrix cut_into_blocks(const dense_step *step, int variables) {
    block_matrix matrix = {0};
    int *family = find_families(step);
    const int size = step->outputs / variables;
    for (int head = 0; head < step->outputs; head++) {
        int rows[BLOCK_ROWS], count = 0;
        for (int k = 0; k < step->outputs && family[head] == head; k++) {
            rows[count] = k % variables * size + k / variables;
            count += family[rows[count]] == head;
            if (count == BLOCK_ROWS || (count > 0 && k + 1 == step->outputs)) {
                add_block(&matrix, step, rows, count);
                count = 0;
            }
        }
    }
    free(family);
    return matrix;
}

void block_matrix_free(block_matrix *matrix) {
    for (int i = 0; i < matrix->count; i++) {
        free(matrix->blocks[i].in);
        free(matrix->blocks[i].weights);
    }
    free(matrix->blocks);
}
