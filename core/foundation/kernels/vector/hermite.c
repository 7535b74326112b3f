/* Between the nodes' records and the cells' polynomials. */
#include "foundation/base/memory.h"
#include "foundation/kernels/vector/vector.h"

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (lane_mask){__VA_ARGS__})
#endif

/* Exchanges the off-diagonal blocks of `width` lanes between two vectors. */
INLINE void exchange_blocks(const int width, vec *a, vec *b) {
    vec low, high;
#if LANES == 8
    low = width == 1   ? SHUFFLE(*a, *b, 0, 8, 2, 10, 4, 12, 6, 14)
          : width == 2 ? SHUFFLE(*a, *b, 0, 1, 8, 9, 4, 5, 12, 13)
                       : SHUFFLE(*a, *b, 0, 1, 2, 3, 8, 9, 10, 11);
    high = width == 1   ? SHUFFLE(*a, *b, 1, 9, 3, 11, 5, 13, 7, 15)
           : width == 2 ? SHUFFLE(*a, *b, 2, 3, 10, 11, 6, 7, 14, 15)
                        : SHUFFLE(*a, *b, 4, 5, 6, 7, 12, 13, 14, 15);
#elif LANES == 4
    low = width == 1 ? SHUFFLE(*a, *b, 0, 4, 2, 6) : SHUFFLE(*a, *b, 0, 1, 4, 5);
    high = width == 1 ? SHUFFLE(*a, *b, 1, 5, 3, 7) : SHUFFLE(*a, *b, 2, 3, 6, 7);
#else
    (void)width;
    low = (vec){(*a)[0], (*b)[0]};
    high = (vec){(*a)[1], (*b)[1]};
#endif
    *a = low;
    *b = high;
}

INLINE void transpose(vec block[LANES]) {
    UNROLLED for (int level = 0; (1 << level) < LANES; level++) {
        UNROLLED for (int i = 0; i < LANES; i++) {
            if ((i >> level) % 2 == 0) {
                exchange_blocks(1 << level, &block[i], &block[i + (1 << level)]);
            }
        }
    }
}

/* Here and in scatter, the last block steps back over the one before it, so as not to overrun. */
static void gather(const double *const *records, int first, int count, vec *restrict out) {
    if (count < LANES) {
        for (int i = 0; i < count; i++) {
            UNROLLED for (int lane = 0; lane < LANES; lane++) {
                out[i][lane] = records[lane][first + i];
            }
        }
        return;
    }
    for (int next = 0; next < count; next += LANES) {
        const int start = MIN(next, count - LANES);
        vec block[LANES];
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            block[lane] = *(const loose_vec *)(records[lane] + first + start);
        }
        transpose(block);
        UNROLLED for (int i = 0; i < LANES; i++) {
            out[start + i] = block[i];
        }
    }
}

static void scatter(const double *arena, const int32_t *offsets, int count, double *const *records) {
    if (count < LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            for (int i = 0; i < count && records[lane] != NULL; i++) {
                records[lane][i] = arena[offsets[i] + lane];
            }
        }
        return;
    }
    for (int next = 0; next < count; next += LANES) {
        const int start = MIN(next, count - LANES);
        vec block[LANES];
        UNROLLED for (int i = 0; i < LANES; i++) {
            block[i] = VEC(arena, offsets[start + i]);
        }
        transpose(block);
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            if (records[lane] != NULL) {
                *(loose_vec *)(records[lane] + start) = block[lane];
            }
        }
    }
}

/* Interpolates along the middle index of [outer][order + 1][inner], giving [outer][2 order + 2][inner] with `step`
 * vectors between the middle index's values. With `slabs`, each outer index is a variable, and goes to its own. */
typedef struct {
    ptrdiff_t outer, plane_step;
    const int32_t *slabs;
} sweep_shape;

INLINE void sweep_line(const int order, const hermite_matrix *restrict matrix, const vec *left, const vec *right,
                       ptrdiff_t inner, vec *restrict out, ptrdiff_t step) {
    vec data[2][HIGHEST_ORDER + 1];
    UNROLLED for (int k = 0; k <= order; k++) {
        data[k % 2][k] = right[k * inner] + left[k * inner];
        data[1 - k % 2][k] = right[k * inner] - left[k * inner];
    }
    UNROLLED for (int c = 0; c < 2 * order + 2; c++) {
        vec value = matrix->weight[c % 2][c / 2][order] * data[c % 2][order];
        UNROLLED for (int k = order - 1; k >= 0; k--) {
            value += matrix->weight[c % 2][c / 2][k] * data[c % 2][k];
        }
        out[c * step] = value;
    }
}

/* One loop takes all the lines, so that the weights are fetched once. */
INLINE void sweep(const int order, const hermite_matrix *restrict matrix, const sweep_shape *shape,
                  const ptrdiff_t inner, const ptrdiff_t step, const vec *left, const vec *right, vec *restrict out) {
    const ptrdiff_t size = order + 1, outer = shape->outer;
    const int32_t *const slabs = shape->slabs;
    for (ptrdiff_t o = 0, i = 0; o < outer;) {
        const ptrdiff_t from = o * size * inner + i, to = slabs != NULL ? slabs[o] / LANES : o * 2 * size * step;
        sweep_line(order, matrix, left + from, right + from, inner, out + to + i, step);
        i = i + 1 < inner ? i + 1 : 0;
        o += i == 0;
    }
}

typedef void sweep_kernel(const hermite_matrix *restrict matrix, const sweep_shape *shape, const vec *left,
                          const vec *right, vec *restrict out);

/* But for that of a slab's planes, the strides follow from the order. */
#define FOR_EACH_ORDER(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6)
#define DEFINE_SWEEP(axis, order, inner, step)                                                                         \
    static void sweep_##axis##_##order(const hermite_matrix *restrict matrix, const sweep_shape *shape,                \
                                       const vec *left, const vec *right, vec *restrict out) {                         \
        sweep(order, matrix, shape, inner, step, left, right, out);                                                    \
    }
#define DEFINE_SWEEPS(order)                                                                                           \
    DEFINE_SWEEP(x, order, 1, 1)                                                                                       \
    DEFINE_SWEEP(y, order, 2 * (order) + 2, 2 * (order) + 2)                                                           \
    DEFINE_SWEEP(z, order, (2L * (order) + 2) * (2 * (order) + 2), shape->plane_step)
FOR_EACH_ORDER(DEFINE_SWEEPS)

#define SWEEPS(order) {sweep_x_##order, sweep_y_##order, sweep_z_##order},
static sweep_kernel *const sweeps[][3] = {FOR_EACH_ORDER(SWEEPS)};

/* Each sweep joins the blocks of neighbouring corners, halving their number. Its results follow them in `in`. */
static void interpolate_variables(const hermite_matrix *matrix, const slab_shape *shape, int count, vec *in,
                                  const int32_t *slabs, double *arena) {
    const int last = shape->dimensions - 1;
    sweep_shape along = {(ptrdiff_t)count * whole_power_of(shape->order + 1, last), shape->stride[2] / LANES, NULL};
    ptrdiff_t block = along.outer * (shape->order + 1);
    for (int axis = 0; axis < last; axis++, along.outer /= shape->order + 1, block *= 2) {
        vec *const out = in + (block << (shape->dimensions - axis));
        for (ptrdiff_t b = 0; b < 1 << (last - axis); b++) {
            sweeps[shape->order][axis](matrix, &along, in + 2 * b * block, in + (2 * b + 1) * block,
                                       out + 2 * b * block);
        }
        in = out;
    }
    along.slabs = slabs;
    sweeps[shape->order][last](matrix, &along, in, in + block, (vec *)arena);
}

static void interpolate(const hermite_matrix *matrix, const slab_shape *shape, const corner_records *corners,
                        int variables, const int32_t *slabs, double *arena, double *work) {
    const int dimensions = shape->dimensions, size = whole_power_of(shape->order + 1, dimensions);
    const int at_once = interpolation_work(dimensions, shape->order) / MAX(dimensions * size << dimensions, 1);
    for (int first = 0; first < variables; first += at_once) {
        const int count = MIN(at_once, variables - first);
        for (ptrdiff_t c = 0; c < 1 << dimensions; c++) {
            gather(corners->record[c], first * size, count * size, (vec *)work + c * count * size);
        }
        interpolate_variables(matrix, shape, count, (vec *)work, slabs + first, arena);
    }
}

/* Horner's rule at `count` points, for the polynomial with coefficients in[0], in[in_step], ... */
static void horner(const vec *in, ptrdiff_t in_step, int length, const vec *xi, int count, vec *out,
                   ptrdiff_t out_step) {
    for (int first = 0; first < count; first += POINTS_AT_ONCE) {
        vec value[POINTS_AT_ONCE] = {0};
        for (int k = length - 1; k >= 0; k--) {
            UNROLLED for (int p = 0; p < POINTS_AT_ONCE; p++) {
                value[p] = value[p] * xi[first + p] + in[k * in_step];
            }
        }
        UNROLLED for (int p = 0; p < POINTS_AT_ONCE; p++) {
            if (first + p < count) {
                out[(first + p) * out_step] = value[p];
            }
        }
    }
}

static void evaluate(const double *slab, const slab_shape *shape, const point_grid *points, double *out,
                     ptrdiff_t out_stride, double *work) {
    const int length = 2 * shape->order + 2;
    const int rows = shape->dimensions > 1 ? length : 1, planes = shape->dimensions > 2 ? length : 1;
    const ptrdiff_t nx = points->count[0], area = nx * points->count[1], step = out_stride / LANES;
    vec *const lines = (vec *)work, *const sheets = lines + rows * nx;
    for (ptrdiff_t z = 0; z < planes; z++) {
        for (ptrdiff_t y = 0; y < rows; y++) {
            horner(ROW(slab, z * shape->stride[2] + y * shape->stride[1]), 1, length, (const vec *)points->xi[0],
                   points->count[0], rows > 1 ? lines + y * nx : (vec *)out, rows > 1 ? 1 : step);
        }
        for (ptrdiff_t x = 0; x < nx && rows > 1; x++) {
            horner(lines + x, nx, rows, (const vec *)points->xi[1], points->count[1],
                   planes > 1 ? sheets + z * area + x : (vec *)out + x * step, planes > 1 ? nx : nx * step);
        }
    }
    for (ptrdiff_t i = 0; i < area && planes > 1; i++) {
        horner(sheets + i, area, planes, (const vec *)points->xi[2], points->count[2], (vec *)out + i * step,
               area * step);
    }
}

void FOR_ISA(enter_hermite)(kernel_set *set) {
    set->interpolate = interpolate;
    set->scatter = scatter;
    set->evaluate = evaluate;
}
