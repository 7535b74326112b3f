/* The kernels of foundation/kernels/lanes.h, for the type `real` with WIDTH lanes, which the including file defines. */
#ifndef HERMAX_FOUNDATION_KERNELS_VECTOR_LANES_TEMPLATE_H
#define HERMAX_FOUNDATION_KERNELS_VECTOR_LANES_TEMPLATE_H

#include "foundation/kernels/vector/vector.h"

typedef real reals __attribute__((vector_size(sizeof(vec))));
typedef real few_reals __attribute__((vector_size(LANES * sizeof(real)), aligned(sizeof(real)), may_alias));

#if WIDTH == 16
#define LOWER_HALVES 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define UPPER_HALVES 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#elif WIDTH == 8
#define LOWER_HALVES 0, 8, 1, 9, 2, 10, 3, 11
#define UPPER_HALVES 4, 12, 5, 13, 6, 14, 7, 15
#elif WIDTH == 4
#define LOWER_HALVES 0, 4, 1, 5
#define UPPER_HALVES 2, 6, 3, 7
#else
#define LOWER_HALVES 0, 2
#define UPPER_HALVES 1, 3
#endif

#define AT_BYTE(base, offset) (*(reals *)((char *)(base) + (offset)))

INLINE reals *locate(void *const *areas, lane_place place) {
    return (reals *)areas[place.area] + place.at;
}

INLINE reals entry_at(const void *entries, int32_t offset, const bool shared) {
    return shared ? *(const real *)((const char *)entries + offset) - (reals){0} : AT_BYTE(entries, offset);
}

INLINE void multiply(const lane_operation *op, void *const *areas, const int columns, const int block,
                     const bool shared) {
    reals *in[MOST_OPERANDS], *out[MOST_OPERANDS];
    UNROLLED for (int c = 0; c < columns; c++) {
        in[c] = locate(areas, op->in[c]);
        out[c] = locate(areas, op->out[c]);
    }
    const void *const entries = op->numbers;
    const real factor = (real)op->factor;
    const bool adds = op->adds;
    const int32_t *next = op->pattern;
    for (int left = op->length; left > 0; left--) {
        const int32_t *const rows = next + 1;
        reals sums[ROW_BLOCK][MOST_OPERANDS] = {{{0}}};
        const int32_t *const end = rows + block + (ptrdiff_t)next[0] * (1 + block);
        for (next = rows + block; next < end; next += 1 + block) {
            UNROLLED for (int r = 0; r < block; r++) {
                const reals entry = entry_at(entries, next[1 + r], shared);
                UNROLLED for (int c = 0; c < columns; c++) {
                    sums[r][c] += entry * AT_BYTE(in[c], next[0]);
                }
            }
        }
        UNROLLED for (int r = 0; r < block; r++) {
            const int32_t row = rows[r];
            if (r == 0 || row != NO_ROW) {
                UNROLLED for (int c = 0; c < columns; c++) {
                    AT_BYTE(out[c], row) = adds ? AT_BYTE(out[c], row) + factor * sums[r][c] : factor * sums[r][c];
                }
            }
        }
    }
}

INLINE void add_up(const lane_operation *op, void *const *areas, const int terms) {
    reals *in[MOST_OPERANDS], weights[MOST_OPERANDS], *const out = locate(areas, op->out[0]);
    UNROLLED for (int t = 0; t < terms; t++) {
        in[t] = locate(areas, op->in[t]);
        weights[t] = ((const reals *)op->numbers)[t];
    }
    const bool adds = op->adds;
    const ptrdiff_t stride = op->stride, end = op->length * stride;
    for (ptrdiff_t i = 0; i < end; i += stride) {
        reals total = adds ? out[i] : (reals){0};
        UNROLLED for (int t = 0; t < terms; t++) {
            total += weights[t] * in[t][i];
        }
        out[i] = total;
    }
}

INLINE void operate(const lane_operation *op, void *const *areas, const int count) {
    if (op->pattern == NULL) {
        add_up(op, areas, count);
    } else if (op->block == 1 && op->shared) {
        multiply(op, areas, count, 1, true);
    } else if (op->block == 1) {
        multiply(op, areas, count, 1, false);
    } else if (op->shared) {
        multiply(op, areas, count, ROW_BLOCK, true);
    } else {
        multiply(op, areas, count, ROW_BLOCK, false);
    }
}

static void run(const lane_operation *list, int count, void *const *areas) {
    for (const lane_operation *op = list; op < list + count; op++) {
        if (op->count == 1) {
            operate(op, areas, 1);
        } else if (op->count == 2) {
            operate(op, areas, 2);
        } else if (op->count == 3) {
            operate(op, areas, 3);
        } else if (op->count == MOST_OPERANDS) {
            operate(op, areas, MOST_OPERANDS);
        } else {
            add_up(op, areas, 0);
        }
    }
}

static void blend_records(const record_blend *list, int count, const record_mixture *mixtures, void *const *areas) {
    for (const record_blend *one = list; one < list + count; one++) {
        const record_mixture *mixture = &mixtures[one->mixture];
        reals *const to = locate(areas, one->to);
        for (ptrdiff_t i = 0; i < one->length; i++) {
            reals total = one->adds ? to[i] : (reals){0};
            for (int k = mixture->count - 1; k >= 0; k--) {
                total += (real)mixture->weights[k] * ((const reals *)mixture->versions[k])[one->from + i];
            }
            to[i] = total;
        }
    }
}

/* Interleaving the two halves of the square, log2(WIDTH) times over, transposes it. */
INLINE void transpose(reals square[WIDTH]) {
    UNROLLED for (int done = 1; done < WIDTH; done *= 2) {
        reals mixed[WIDTH];
        UNROLLED for (ptrdiff_t i = 0; i < WIDTH / 2; i++) {
            mixed[2 * i] = __builtin_shufflevector(square[i], square[i + WIDTH / 2], LOWER_HALVES);
            mixed[2 * i + 1] = __builtin_shufflevector(square[i], square[i + WIDTH / 2], UPPER_HALVES);
        }
        UNROLLED for (int i = 0; i < WIDTH; i++) {
            square[i] = mixed[i];
        }
    }
}

static void from_records(const lane_place *records, int count, void *const *areas, void *to) {
    for (reals *out = to; count > 0; count--, records += WIDTH, out += WIDTH) {
        reals square[WIDTH];
        UNROLLED for (int i = 0; i < WIDTH; i++) {
            square[i] = *locate(areas, records[i]);
        }
        transpose(square);
        UNROLLED for (int i = 0; i < WIDTH; i++) {
            out[i] = square[i];
        }
    }
}

static void to_records(const void *from, const lane_place *records, int count, void *const *areas) {
    for (const reals *in = from; count > 0; count--, records += WIDTH, in += WIDTH) {
        reals square[WIDTH];
        UNROLLED for (int i = 0; i < WIDTH; i++) {
            square[i] = in[i];
        }
        transpose(square);
        UNROLLED for (int i = 0; i < WIDTH; i++) {
            *locate(areas, records[i]) = square[i];
        }
    }
}

INLINE void add_versions(const record_mixture *rates, int length, reals *values, const int count) {
    const reals *versions[WIDEST_BATCH];
    real weights[WIDEST_BATCH];
    UNROLLED for (int k = 0; k < count; k++) {
        versions[k] = rates->versions[k];
        weights[k] = (real)rates->weights[k];
    }
    for (ptrdiff_t i = 0; i < length; i++) {
        reals total = {0};
        UNROLLED for (int k = count - 1; k >= 0; k--) {
            total += weights[k] * versions[k][i];
        }
        values[i] += total;
    }
}

static void add_mixture(const record_mixture *rates, int length, void *values) {
    if (rates->count == 7) { /* the usual method's */
        add_versions(rates, length, values, 7);
    } else {
        add_versions(rates, length, values, rates->count);
    }
}

static void from_doubles(void *to, const double *from, ptrdiff_t step, int64_t count, double factor) {
    for (ptrdiff_t i = 0; i < count; i++) {
        ((few_reals *)to)[i] = __builtin_convertvector(factor * *(const loose_vec *)(from + i * step), few_reals);
    }
}

static void to_doubles(double *to, ptrdiff_t step, const void *from, int64_t count, double factor) {
    for (ptrdiff_t i = 0; i < count; i++) {
        *(loose_vec *)(to + i * step) = factor * __builtin_convertvector(((const few_reals *)from)[i], vec);
    }
}

static const lane_kernels LANE_KERNELS = {WIDTH,      run,         blend_records, from_records,
                                          to_records, add_mixture, from_doubles,  to_doubles};

#endif
