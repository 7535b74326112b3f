/* The kernels of foundation/kernels/dense.h. */
#include <math.h>

#include "foundation/kernels/vector/vector.h"

enum {
    LONGEST_LINE = 2 * HIGHEST_ORDER + 2,
    MOST_INPUTS = 4,
    MOST_VECTORS = REGISTERS / 8 + (REGISTERS < 32),
    MOST_WAYS = 4
};

#define LOOSE(base, offset) (*(loose_vec *)((base) + (offset)))

INLINE void add_row(vec sums[MOST_INPUTS][4], const double *const *in, const double *row, ptrdiff_t k, const int inputs,
                    const int vectors) {
    UNROLLED for (int i = 0; i < inputs; i++) {
        UNROLLED for (ptrdiff_t v = 0; v < vectors; v++) {
            sums[i][v] += in[i][k] * LOOSE(row, v * LANES);
        }
    }
}

/* A block of the product that fits in the registers. A small one takes several rows at a time, to hide the latency. */
INLINE void multiply_block(const matrix *by, const double *const *in, double *const *out, ptrdiff_t first, bool adds,
                           const int inputs, const int vectors) {
    const int size = inputs * vectors, ways = size <= 2 ? MOST_WAYS : (size <= 4 ? 2 : 1);
    vec sums[MOST_WAYS][MOST_INPUTS][4];
    UNROLLED for (int i = 0; i < ways * size; i++) {
        sums[i / size][i % size / vectors][i % vectors] =
            adds && i < size ? LOOSE(out[i / vectors], first + (ptrdiff_t)(i % vectors) * LANES) : (vec){0};
    }
    const double *row = by->entries + first;
    const ptrdiff_t stride = by->stride, rows = by->rows;
    ptrdiff_t k = 0;
    for (; k + ways <= rows; k += ways) {
        UNROLLED for (int way = 0; way < ways; way++, row += stride) {
            add_row(sums[way], in, row, k + way, inputs, vectors);
        }
    }
    UNROLLED for (int way = 0; way < ways - 1; way++) {
        if (k + way < rows) {
            add_row(sums[way], in, row + way * stride, k + way, inputs, vectors);
        }
    }
    UNROLLED for (int i = 0; i < size; i++) {
        vec total = sums[0][i / vectors][i % vectors];
        UNROLLED for (int way = 1; way < ways; way++) {
            total += sums[way][i / vectors][i % vectors];
        }
        LOOSE(out[i / vectors], first + (ptrdiff_t)(i % vectors) * LANES) = total;
    }
}

INLINE void multiply_inputs(const matrix *by, const double *const *in, double *const *out, bool adds,
                            const int inputs) {
    ptrdiff_t first = 0, left = (by->columns + LANES - 1) / LANES;
    for (; left >= MOST_VECTORS; left -= MOST_VECTORS, first += (ptrdiff_t)MOST_VECTORS * LANES) {
        multiply_block(by, in, out, first, adds, inputs, MOST_VECTORS);
    }
    if (left == 1) {
        multiply_block(by, in, out, first, adds, inputs, 1);
    } else if (left == 2) {
        multiply_block(by, in, out, first, adds, inputs, 2);
    } else if (left == 3) {
        multiply_block(by, in, out, first, adds, inputs, 3);
    }
}

static void multiply(const matrix *by, int count, const double *const *in, double *const *out, bool adds) {
    for (int done = 0, taken = 0; done < count; done += taken) {
        taken = count - done >= MOST_INPUTS ? MOST_INPUTS : (count - done >= 2 ? 2 : 1);
        if (taken == 1) {
            multiply_inputs(by, in + done, out + done, adds, 1);
        } else if (taken == 2) {
            multiply_inputs(by, in + done, out + done, adds, 2);
        } else {
            multiply_inputs(by, in + done, out + done, adds, MOST_INPUTS);
        }
    }
}

INLINE void contract_lines(const matrix *weights, const vector_lines *lines, double *out, const int length) {
    const ptrdiff_t count = (ptrdiff_t)lines->counts[0] * lines->counts[1];
    for (ptrdiff_t b = 0; b < lines->counts[1]; b++) {
        for (ptrdiff_t a = 0; a < lines->counts[0]; a++, out += LANES) {
            vec line[LONGEST_LINE] = {{0}};
            UNROLLED for (ptrdiff_t k = 0; k < length; k++) {
                line[k] = LOOSE(lines->first, b * lines->steps[1] + a * lines->steps[0] + k * lines->along);
            }
            for (ptrdiff_t row = 0; row < weights->rows; row++) {
                const double *weight = weights->entries + row * weights->stride;
                vec total = weight[0] * line[0];
                UNROLLED for (ptrdiff_t k = 1; k < length; k++) {
                    total += weight[k] * line[k];
                }
                LOOSE(out, row * count * LANES) = total;
            }
        }
    }
}

static void contract(const matrix *weights, const vector_lines *lines, double *out) {
    if (weights->columns == 6) {
        contract_lines(weights, lines, out, 6);
    } else if (weights->columns == 8) {
        contract_lines(weights, lines, out, 8);
    } else {
        contract_lines(weights, lines, out, weights->columns);
    }
}

enum { SQUARE = REGISTERS < 32 ? 3 : 4 };

/* Rows beyond the last are taken as the last. */
INLINE const double *row_or_last(const matrix *of, int row) {
    return of->entries + (ptrdiff_t)(row < of->rows ? row : of->rows - 1) * of->stride;
}

INLINE double lane_sum(vec terms) {
    double halves[LANES];
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        halves[lane] = terms[lane];
    }
    UNROLLED for (int count = LANES / 2; count > 0; count /= 2) {
        UNROLLED for (int lane = 0; lane < count; lane++) {
            halves[lane] += halves[lane + count];
        }
    }
    return halves[0];
}

INLINE void overlap_square(const matrix *a, const matrix *b, const matrix *out, int top, int left, bool mirrored) {
    const double *rows[2][SQUARE];
    vec sums[SQUARE][SQUARE] = {{{0}}};
    UNROLLED for (int i = 0; i < SQUARE; i++) {
        rows[0][i] = row_or_last(a, top + i);
        rows[1][i] = row_or_last(b, left + i);
    }
    for (ptrdiff_t k = 0; k < a->columns; k += LANES) {
        UNROLLED for (int e = 0; e < SQUARE * SQUARE; e++) {
            sums[e / SQUARE][e % SQUARE] += LOOSE(rows[0][e / SQUARE], k) * LOOSE(rows[1][e % SQUARE], k);
        }
    }
    UNROLLED for (int e = 0; e < SQUARE * SQUARE; e++) {
        const ptrdiff_t i = top + e / SQUARE, j = left + e % SQUARE;
        if (i < a->rows && j < b->rows) {
            out->entries[i * out->stride + j] = out->entries[mirrored ? j * out->stride + i : i * out->stride + j] =
                lane_sum(sums[e / SQUARE][e % SQUARE]);
        }
    }
}

static void overlap(const matrix *a, const matrix *b, const matrix *out) {
    const bool symmetric = a->entries == b->entries;
    for (int top = 0; top < a->rows; top += SQUARE) {
        for (int left = symmetric ? top : 0; left < b->rows; left += SQUARE) {
            overlap_square(a, b, out, top, left, symmetric);
        }
    }
}

/* n P_n = (2n - 1) x P_(n-1) - (n - 1) P_(n-2) */
INLINE void legendre_line(vec x, int degree, vec *values) {
    static const double INVERSES[HIGHEST_DEGREE + 1] = {0,        1,        1.0 / 2,  1.0 / 3, 1.0 / 4,
                                                        1.0 / 5,  1.0 / 6,  1.0 / 7,  1.0 / 8, 1.0 / 9,
                                                        1.0 / 10, 1.0 / 11, 1.0 / 12, 1.0 / 13};
    values[1] = x * values[0];
    for (int n = 2; n <= degree; n++) {
        values[n] = (2 - INVERSES[n]) * x * values[n - 1] - (1 - INVERSES[n]) * values[n - 2];
    }
}

static void legendre(const legendre_box *box, const weighted_point *points, bool weighted, const matrix *out) {
    const int dimensions = box->dimensions;
    for (int first = 0; first < out->columns; first += LANES) {
        vec at[3] = {{0}}, along[3][HIGHEST_DEGREE + 1];
        along[0][0] = (vec){0};
        along[1][0] = along[2][0] = broadcast(1);
        for (int lane = 0; lane < LANES && first + lane < out->columns; lane++) {
            UNROLLED for (int axis = 0; axis < 3; axis++) {
                at[axis][lane] = points[first + lane].at[axis] - box->centre[axis];
            }
            along[0][0][lane] = weighted ? sqrt(points[first + lane].weight) : 1;
        }
        for (int i = 0; i < dimensions; i++) {
            legendre_line(box->to_box[i][0] * at[0] + box->to_box[i][1] * at[1] + box->to_box[i][2] * at[2],
                          box->degree, along[i]);
        }
        double *row = out->entries + first;
        for (int total = 0; total <= (dimensions > 0 ? box->degree : 0); total++) {
            for (int z = 0; z <= (dimensions > 2 ? total : 0); z++) {
                for (int y = 0; y <= (dimensions > 1 ? total - z : 0); y++, row += out->stride) {
                    LOOSE(row, 0) = along[0][total - y - z] * along[1][y] * along[2][z];
                }
            }
        }
    }
}

void FOR_ISA(enter_dense)(kernel_set *set) {
    set->dense = (dense_kernels){contract, multiply, overlap, legendre};
}
