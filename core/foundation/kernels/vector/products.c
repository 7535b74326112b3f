/* Truncated products of polynomials. */
#include "foundation/kernels/vector/convolve.h"

/* total = 2 total + the square of the row `a` */
INLINE void finish_square(const int length, const vec *a, vec *restrict total) {
    UNROLLED for (int n = 0; n < length; n++) {
        UNROLLED for (int i = 0; 2 * i < n; i++) {
            total[n] += a[i] * a[n - i];
        }
        total[n] += total[n];
        if (n % 2 == 0) {
            total[n] += a[n / 2] * a[n / 2];
        }
    }
}

INLINE void product_row(const int length, const bool square, const instruction *op, const frame *f, const row *r,
                        double weight) {
    FOR_EACH_GROUP (arena, f) {
        vec total[LONGEST_ROW];
        convolve(length, r, arena + op->in[0], arena + op->in[1], total);
        if (square) {
            finish_square(length, ROW(arena, op->in[0] + r->diagonal.a), total);
        }
        vec *const out = ROW(arena, op->out + r->at);
        const vec *const base = ROW(arena, op->base + r->at);
        if (op->base == NO_SLAB) {
            UNROLLED for (int n = 0; n < length; n++) {
                out[n] = weight * total[n];
            }
        } else {
            UNROLLED for (int n = 0; n < length; n++) {
                out[n] = base[n] + weight * total[n];
            }
        }
    }
}

typedef void row_kernel(const instruction *op, const frame *f, const row *r, double weight);
typedef void row_convolution(const row *r, const double *a, const double *b, vec *restrict total);

#define DEFINE_ROWS(length)                                                                                            \
    static void product_##length(const instruction *op, const frame *f, const row *r, double weight) {                 \
        product_row(length, false, op, f, r, weight);                                                                  \
    }                                                                                                                  \
    static void square_##length(const instruction *op, const frame *f, const row *r, double weight) {                  \
        product_row(length, true, op, f, r, weight);                                                                   \
    }                                                                                                                  \
    static void convolve_##length(const row *r, const double *a, const double *b, vec *restrict total) {               \
        convolve(length, r, a, b, total);                                                                              \
    }
FOR_EACH_LENGTH(DEFINE_ROWS)

#define PRODUCT(length) [length] = product_##length,
#define SQUARE(length) [length] = square_##length,
#define CONVOLVE(length) [length] = convolve_##length,
static row_kernel *const product_rows[] = {FOR_EACH_LENGTH(PRODUCT)};
static row_kernel *const square_rows[] = {FOR_EACH_LENGTH(SQUARE)};
static row_convolution *const convolutions[] = {FOR_EACH_LENGTH(CONVOLVE)};

void FOR_ISA(convolve_row)(const row *r, const double *a, const double *b, vec *restrict total) {
    convolutions[r->length](r, a, b, total);
}

static void product(const instruction *op, const frame *f) {
    for (const row *r = op->rows->rows, *const end = r + op->rows->count; r != end; r++) {
        product_rows[r->length](op, f, r, op->weight[0]);
    }
}

/* A row without a diagonal pair is just twice its pairs. */
static void square(const instruction *op, const frame *f) {
    for (const row *r = op->rows->rows, *const end = r + op->rows->count; r != end; r++) {
        if (r->has_diagonal) {
            square_rows[r->length](op, f, r, op->weight[0]);
        } else {
            product_rows[r->length](op, f, r, 2 * op->weight[0]);
        }
    }
}

/* The factor's `terms` coefficients stay in registers for all the lines. */
INLINE void product_lines(const int length, const int terms, const instruction *op, const frame *f, const row *r) {
    const ptrdiff_t step = op->index;
    FOR_EACH_GROUP (arena, f) {
        vec factor[LONGEST_ROW];
        UNROLLED for (int j = 0; j < terms; j++) {
            factor[j] = op->weight[0] * VEC(arena, op->in[0] + j * step);
        }
        const double *const in = arena + op->in[1], *const base = op->base == NO_SLAB ? NULL : arena + op->base;
        double *const out = arena + op->out;
        for (const row_pair *line = r->pairs, *const end = line + r->pair_count; line != end; line++) {
            const ptrdiff_t start = line->a;
            vec values[LONGEST_ROW];
            UNROLLED for (int n = 0; n < length; n++) {
                values[n] = VEC(in, start + n * step);
                vec total = factor[0] * values[n];
                UNROLLED for (int j = 1; j < terms; j++) {
                    total = j <= n ? total + factor[j] * values[j <= n ? n - j : 0] : total;
                }
                VEC(out, start + n * step) = base != NULL ? VEC(base, start + n * step) + total : total;
            }
        }
    }
}

enum { FEW_TERMS = 5 };

#define DEFINE_LINES(length)                                                                                           \
    static void lines_##length(const instruction *op, const frame *f, const row *r) {                                  \
        if ((length) > FEW_TERMS && op->size < FEW_TERMS) {                                                            \
            product_lines(length, FEW_TERMS, op, f, r);                                                                \
        } else {                                                                                                       \
            product_lines(length, length, op, f, r);                                                                   \
        }                                                                                                              \
    }
FOR_EACH_LENGTH(DEFINE_LINES)

#define LINES(length) [length] = lines_##length,
static void (*const line_kernels[])(const instruction *, const frame *, const row *) = {FOR_EACH_LENGTH(LINES)};

static void product_along(const instruction *op, const frame *f) {
    for (const row *r = op->rows->rows, *const end = r + op->rows->count; r != end; r++) {
        line_kernels[r->length](op, f, r);
    }
}

void FOR_ISA(enter_products)(kernel_set *set) {
    set->product_along = product_along;
    set->product = product;
    set->square = square;
}
