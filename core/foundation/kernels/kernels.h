/* Arithmetic on the polynomials of a batch of cells, one cell to a vector lane.
 *
 * A batch is a few groups of cells. Each group has an arena of scratch memory, in which one
 * coefficient is one vector and one polynomial is a slab of them. All offsets count doubles. */
#ifndef HERMAX_FOUNDATION_KERNELS_KERNELS_H
#define HERMAX_FOUNDATION_KERNELS_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "foundation/kernels/dense.h"
#include "foundation/kernels/lanes.h"

enum {
    HIGHEST_ORDER = 6,
    LONGEST_ROW = 16,
    MOST_LANES = 8,
    MOST_VALUE_TERMS = 6,
    MOST_DERIVATIVE_TERMS = 2,
    POINTS_AT_ONCE = 4,
    BLOCK_ROWS = 8,
    NO_SLAB = -1,
};

/* Some of a slab's coefficients. The first `kept` belong to the result of a step. */
typedef struct {
    int count, kept;
    int32_t *at;
    /* Along each axis, the derivative's coefficient is factor times the one at `next`. */
    int32_t *next[3];
    double *factor[3];
} coefficient_list;

/* A row is the coefficients of 1, x, x^2, ... for one power of y, z and t. A row of a product is a
 * sum of truncated convolutions of pairs of rows. */
typedef struct {
    int32_t a, b;
} row_pair;

typedef struct {
    int32_t at;
    int length, degree; /* the degree in y and z */
    int pair_count;
    const row_pair *pairs;
    bool has_diagonal; /* In a square, each pair counts twice, and this one once. */
    row_pair diagonal;
} row;

typedef struct {
    int count;
    row *rows;
} row_table;

typedef struct {
    double *scratch; /* An arena starts with the x, y and z of its cells' centres. */
    int groups;
    ptrdiff_t group_stride;
    double time, tau;      /* the start and length of the step */
    const double *signals; /* Taylor coefficients in (t - time) / tau */
} frame;

typedef struct curl_plan curl_plan;
typedef struct exponential_plan exponential_plan;
typedef struct sweep_limits sweep_limits;
typedef struct instruction instruction;
typedef void kernel(const instruction *op, const frame *f);

struct instruction {
    kernel *run;
    const coefficient_list *list;
    const row_table *rows;
    int32_t out, base; /* base: NO_SLAB, or what a product is added to, or the old running sum */
    int32_t sum;       /* NO_SLAB, or where base + out goes for the kept coefficients */
    int32_t in[MOST_VALUE_TERMS + MOST_DERIVATIVE_TERMS];
    double weight[MOST_VALUE_TERMS + MOST_DERIVATIVE_TERMS];
    uint8_t
        timed[MOST_VALUE_TERMS + MOST_DERIVATIVE_TERMS]; /* the power of tau, up to 2, that multiplies each weight */
    int32_t integral; /* 0, or a second running sum, which gains tau `share` times out */
    double share;
    int axis[MOST_DERIVATIVE_TERMS];
    int index;
    /* A linear system M x = r of `size` equations. */
    int size;
    int32_t matrix[3][3], unknown[3], inverse;
    double (*function)(double), (*partner)(double);
    const curl_plan *curl;
};

/* Where a slab's coefficients lie. */
typedef struct {
    int dimensions, order;
    int32_t stride[3];
} slab_shape;

/* Hermite interpolation, split by parity: coefficient 2j + p of the cell is the sum over k of
 * weight[p][j][k] (right_k + (-1)^(k+p) left_k). */
typedef struct {
    double weight[2][HIGHEST_ORDER + 1][HIGHEST_ORDER + 1];
} hermite_matrix;

/* The records [variable][z][y][x] of each lane's corners; bit 0 of a corner is its side in x. */
typedef struct {
    const double *record[8][MOST_LANES];
} corner_records;

typedef struct {
    int count[3];
    const double *xi[3]; /* vectors, padded to a multiple of POINTS_AT_ONCE */
} point_grid;

typedef struct {
    int count;
    const int32_t *at;
    const double *weight;
} weighted_offsets;

/* Some rows of a sparse matrix, between offsets of an arena: out[r] is the sum of weights[c][r] in[c]. */
typedef struct {
    int32_t out[BLOCK_ROWS], *in;
    double *weights;
    int columns;
} matrix_block;

typedef struct {
    matrix_block *blocks;
    int count;
} block_matrix;

typedef struct {
    const char *name;
    int lanes;

    /* out = sum of weight * in, values first and then derivatives. */
    kernel *linear[MOST_VALUE_TERMS + 1][MOST_DERIVATIVE_TERMS + 1];
    kernel *accumulate; /* sum = base + in[0], on the kept coefficients */
    kernel *frozen;     /* out = in[0] at the centre, times in[1] */
    kernel *choose;     /* out = in[1] where in[0] > 0 at the centre, else in[2] */
    /* Each of these adds to one coefficient: weight[0]; time + tau weight[0]; signal `index`; in[0]. */
    kernel *add_constant, *add_time, *add_signal, *add_vector;

    kernel *product, *square; /* out = base + weight[0] in[0] in[1] */
    /* The same where in[0] varies only along one axis, whose stride is `index`, and has degree `size` or less. Each
     * row stands for the lines of its length along that axis, which start at its pairs' `a`. */
    kernel *product_along;
    kernel *invert;       /* inverse = the inverse of the matrix at the centre */
    kernel *solve;        /* matrix * unknown = in, by forward substitution over the rows */
    kernel *solve_frozen; /* unknown = inverse * in, on the list */

    kernel *apply; /* out = function(in[0]), at the centre only */
    /* out = function(in[0]), given its derivative in[1] with respect to in[0]. With a partner, in[1] =
     * partner(in[0]) is found too, and its derivative is -out. in[2] is spare. */
    kernel *compose;

    /* The step of foundation/kernels/curl_plan.h, in double and in single precision; and that of its free pair `index`.
     */
    kernel *curl, *single_curl, *free_pair;

    void (*apply_matrix)(const block_matrix *matrix, const frame *f);
    /* See foundation/kernels/exponential_plan.h. False if the drives are too strong, and then the outputs are not set.
     */
    bool (*exponential_step)(const exponential_plan *plan, const sweep_limits *limits, const frame *f);

    /* One group's cell polynomials from its corners. `work` holds interpolation_work() vectors. */
    void (*interpolate)(const hermite_matrix *matrix, const slab_shape *shape, const corner_records *corners,
                        int variables, const int32_t *slabs, double *arena, double *work);
    /* records[lane][i] = arena[offsets[i] + lane], for the lanes whose record is not NULL. */
    void (*scatter)(const double *arena, const int32_t *offsets, int count, double *const *records);
    /* A slab's values on a grid, x fastest. `work` holds evaluation_work() vectors. */
    void (*evaluate)(const double *slab, const slab_shape *shape, const point_grid *points, double *out,
                     ptrdiff_t out_stride, double *work);
    /* By cell, the largest weighted |coefficient| over the slabs. A NaN prevails. */
    void (*largest)(const frame *f, const weighted_offsets *slabs, const weighted_offsets *coefficients, double *out);

    dense_kernels dense;
    lane_kernels elements[PRECISIONS];
} kernel_set;

enum { GATHER_CHUNK = 64 };

static inline int whole_power_of(int base, int exponent) {
    return exponent == 0 ? 1 : base * whole_power_of(base, exponent - 1);
}

static inline int interpolation_work(int dimensions, int order) {
    return 3 * whole_power_of(2 * order + 2, dimensions) + (GATHER_CHUNK << dimensions);
}

static inline int evaluation_work(int most_points) {
    const int points = most_points + POINTS_AT_ONCE;
    return LONGEST_ROW * points * (LONGEST_ROW + points);
}

/* The set with this name if the CPU can run it, or the best that it can for NULL; else NULL. */
const kernel_set *kernels_for(const char *name);
/* Makes the calling thread treat denormal numbers, which fill a pulse's tails, as zero. */
void flush_denormals(void);

#endif
