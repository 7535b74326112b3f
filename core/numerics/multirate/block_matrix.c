#include "numerics/multirate/block_matrix.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/kernels/kernels.h"

sparse_blocks blocks_new(const dense_kernels *kernels, int parts, const int *sizes) {
    return (sparse_blocks){kernels, parts, sizes, NEW(block_column, parts)};
}

void blocks_free(sparse_blocks *all) {
    for (int to = 0; all->columns != NULL && to < all->parts; to++) {
        for (int i = 0; i < all->columns[to].count; i++) {
            free(all->columns[to].blocks[i].by.entries);
        }
        free(all->columns[to].blocks);
    }
    free(all->columns);
    all->columns = NULL;
}

const matrix *block_between(sparse_blocks *all, int from, int to) {
    block_column *column = &all->columns[to];
    for (int i = 0; i < column->count; i++) {
        if (column->blocks[i].from == from) {
            return &column->blocks[i].by;
        }
    }
    matrix_part *added = APPEND(column->blocks, column->count);
    *added = (matrix_part){from, matrix_new(all->sizes[from], all->sizes[to])};
    return &added->by;
}

/* Scales its blocks, and drops those that do not count. */
static void finish_column(block_column *column, double factor, double least) {
    int kept = 0;
    for (int i = 0; i < column->count; i++) {
        const matrix *by = &column->blocks[i].by;
        double largest = 0;
#pragma omp simd reduction(max : largest)
        for (int k = 0; k < by->rows * by->stride; k++) {
            by->entries[k] *= factor;
            largest = MAX(largest, fabs(by->entries[k]));
        }
        if (largest > least) {
            column->blocks[kept++] = column->blocks[i];
        } else {
            free(by->entries);
        }
    }
    column->count = kept;
}

/* factor (earlier + weight) later */
static sparse_blocks compose(const sparse_blocks *earlier, double weight, const sparse_blocks *later, double factor,
                             double least, int threads) {
    sparse_blocks result = blocks_new(later->kernels, later->parts, later->sizes);
#pragma omp parallel for schedule(dynamic, 4) num_threads(threads) if (later->parts > 32)
    for (int to = 0; to < later->parts; to++) {
        flush_denormals();
        for (int i = 0; i < later->columns[to].count; i++) {
            const matrix_part *last = &later->columns[to].blocks[i];
            const matrix *own = block_between(&result, last->from, to);
#pragma omp simd
            for (int k = 0; k < own->rows * own->stride; k++) {
                own->entries[k] += weight * last->by.entries[k];
            }
            for (int k = 0; k < earlier->columns[last->from].count; k++) {
                const matrix_part *first = &earlier->columns[last->from].blocks[k];
                matrix_add_product(later->kernels, &first->by, &last->by, block_between(&result, first->from, to));
            }
        }
        finish_column(&result.columns[to], factor, least);
    }
    return result;
}

/* By Horner's rule: E = (E + 1) A t / k, for k down to 1. */
sparse_blocks blocks_short_change(const sparse_blocks *rates, double time, double least, int threads) {
    sparse_blocks change = blocks_new(rates->kernels, rates->parts, rates->sizes);
    for (int k = SERIES_TERMS; k > 0; k--) {
        const sparse_blocks next = compose(&change, 1, rates, time / k, least, threads);
        blocks_free(&change);
        change = next;
    }
    return change;
}

sparse_blocks blocks_doubled_change(const sparse_blocks *change, double least, int threads) {
    return compose(change, 2, change, 1, least, threads);
}

void blocks_apply(const sparse_blocks *all, int to, const double *const *in, double *out) {
    CLEAR(out, padded(all->sizes[to]));
    for (int i = 0; i < all->columns[to].count; i++) {
        const matrix_part *block = &all->columns[to].blocks[i];
        if (in[block->from] != NULL) {
            all->kernels->multiply(&block->by, 1, &in[block->from], &out, true);
        }
    }
}
