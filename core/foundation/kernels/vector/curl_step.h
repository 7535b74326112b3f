/* The step of foundation/kernels/curl_plan.h, for the type `real` of the file that includes this. In single precision a
 * pack holds two groups of cells, each as one part. */
#ifndef HERMAX_FOUNDATION_KERNELS_VECTOR_CURL_STEP_H
#define HERMAX_FOUNDATION_KERNELS_VECTOR_CURL_STEP_H

#include "foundation/kernels/vector/curl_order.h"

enum { PARTS_OF_PACK = sizeof(real) == sizeof(float) ? 2 : 1 };
typedef real pack_part __attribute__((vector_size(LANES * sizeof(real)), may_alias));

typedef struct {
    double *arena, *room; /* its own, and the one in which all groups take turns */
    int part;
    vec size; /* by which its values are divided */
} packed_group;

INLINE pack_part *part_of(const packed_group *group, pack *packs) {
    return (pack_part *)packs + group->part;
}

INLINE double *row_in_slabs(const curl_plan *plan, double *arena, ptrdiff_t y, ptrdiff_t z) {
    return arena + y * plan->stride[1] + z * plan->stride[2];
}

/* A power of two near each cell's largest coefficient, which keeps the cell within the range of single precision. */
static vec size_of(const curl_plan *plan, double *arena) {
    static const int64_t EXPONENT = 0x7ff0000000000000;
    lane_mask most[2] = {(lane_mask)broadcast(0x1p-900), (lane_mask)broadcast(0x1p-900)};
    for (int z = 0; z < plan->extent[2]; z++) {
        for (int v = 0; v < plan->variables; v++) {
            const vec *in = ROW(row_in_slabs(plan, arena, 0, z), plan->input[v]);
            for (int i = 0; i < plan->extent[0] * plan->extent[1]; i += 2) {
                most[0] = larger(most[0], in[i]);
                most[1] = larger(most[1], in[i + 1]);
            }
        }
    }
    return (vec)(larger(most[0], (vec)most[1]) & EXPONENT);
}

/* By the binomial theorem, about the cells' centres. */
static void expand_ramp(const curl_plan *plan, int axis, double tau, const packed_group *group) {
    const damping_ramp *ramp = &plan->ramps[axis];
    const vec depth = ramp->offset + ramp->slope * ROW(group->arena, 0)[axis];
    const double stride = ramp->slope * plan->spacing[axis] * plan->scale[axis][1];
    pack_part *const table = part_of(group, PACKS(group->room, plan->damping[axis]));
    vec powers[LONGEST_ROW];
    powers[ramp->power] = broadcast(-tau * ramp->height);
    for (int j = ramp->power; j > 0; j--) {
        powers[j - 1] = depth * powers[j];
    }
    double binomial = 1;
    for (int j = 0; j <= ramp->power; j++) {
        for (ptrdiff_t n = j; n < plan->extent[axis]; n++) {
            double falling = binomial;
            for (ptrdiff_t i = 0; i < j; i++) {
                falling *= (double)(n - i);
            }
            table[(n * (ramp->power + 1) + j) * PARTS_OF_PACK] =
                __builtin_convertvector(falling * powers[j], pack_part);
        }
        binomial *= stride * (ramp->power - j) / (j + 1);
    }
}

static void copy_in(const curl_plan *plan, const packed_group *group) {
    const ptrdiff_t step = (ptrdiff_t)plan->variables * PARTS_OF_PACK, length = plan->extent[0];
    const vec inverse = 1 / group->size;
    for (int z = 0; z < plan->extent[2]; z++) {
        for (int y = 0; y < plan->extent[1]; y++) {
            double *const slabs = row_in_slabs(plan, group->arena, y, z);
            pack *const row = row_of(plan, group->room, y, z);
            for (int v = 0; v < plan->variables; v++) {
                const vec *in = ROW(slabs, plan->input[v]);
                const vec scale = plan->unit[v] * plan->scale[1][y] * plan->scale[2][z] * inverse;
                pack_part *out = part_of(group, row + v);
                for (ptrdiff_t x = 0; x < length; x += 2, out += 2 * step) {
                    out[0] = __builtin_convertvector(scale * plan->scale[0][x] * in[x], pack_part);
                    out[step] = __builtin_convertvector(scale * plan->scale[0][x + 1] * in[x + 1], pack_part);
                }
                *out = (pack_part){0};
            }
        }
    }
}

/* Only the change is scaled back, so that its rounding does not gather in what stays the same. */
static void copy_out(const curl_plan *plan, const packed_group *group) {
    const ptrdiff_t step = (ptrdiff_t)plan->variables * PARTS_OF_PACK;
    for (int v = 0; v < plan->variables; v++) {
        const vec size = group->size / plan->unit[v];
        const pack_part *sums = part_of(group, PACKS(group->room, plan->sums) + v);
        for (int z = 0; z < plan->kept[2]; z++) {
            for (int y = 0; y < plan->kept[1]; y++) {
                double *const slabs = row_in_slabs(plan, group->arena, y, z);
                const vec scale = plan->unscale[1][y] * plan->unscale[2][z] * size, *in = ROW(slabs, plan->input[v]);
                vec *const out = ROW(slabs, plan->output[v]);
                for (int x = 0; x < plan->kept[0]; x++, sums += step) {
                    out[x] = in[x] + scale * plan->unscale[0][x] * __builtin_convertvector(*sums, vec);
                }
            }
        }
    }
}

/* A level leaves out the coefficients that cannot matter, and the copy has zeros for those. */
static void keep_order(const curl_plan *plan, const packed_group *group, int level, double share) {
    const ptrdiff_t step = (ptrdiff_t)plan->variables * PARTS_OF_PACK;
    for (int v = 0; v < plan->variables; v++) {
        const uint8_t *length = plan->lengths + (ptrdiff_t)level * plan->extent[1] * plan->extent[2];
        for (int z = 0; z < plan->extent[2] && plan->orders[v] != NO_SLAB; z++) {
            for (int y = 0; y < plan->extent[1]; y++, length++) {
                const vec scale = share / plan->unit[v] * plan->unscale[1][y] * plan->unscale[2][z] * group->size;
                const pack_part *in = part_of(group, row_of(plan, group->room, y, z) + v);
                vec *const out = ROW(row_in_slabs(plan, group->arena, y, z), plan->orders[v] + level * plan->slab);
                for (int x = 0; x < plan->extent[0]; x++) {
                    out[x] = x < *length ? scale * plan->unscale[0][x] * __builtin_convertvector(in[x * step], vec)
                                         : (vec){0};
                }
            }
        }
    }
}

static void step_pack(const curl_plan *plan, const step_factors *factors, const packed_group *groups, int count) {
    const curl_shape shape = plan->shape;
    level_kernel *const run =
        level_kernels[shape.dimensions - 1][shape.dimensions == 3 ? shape.form == AS_A_WHOLE : shape.polarisation]
                     [shape.absorbers];
    double *const room = groups->room, share = 1;
    CLEAR(row_of(plan, room, 0, plan->extent[2]), shape.dimensions > 1 ? plan->extent[0] * plan->variables : 0);
    CLEAR(PACKS(room, plan->sums), plan->variables * plan->kept[0] * plan->kept[1] * plan->kept[2]);
    for (ptrdiff_t level = 0; level <= plan->levels; level++) {
        if (level > 0) {
            share /= (double)level;
            run(plan, factors, plan->lengths + level * plan->extent[1] * plan->extent[2], (real)share, room);
        }
        for (int g = 0; g < count && plan->keeps_orders; g++) {
            keep_order(plan, &groups[g], (int)level, share);
        }
    }
}

static void step_curls(const instruction *op, const frame *f) {
    const curl_plan *plan = op->curl;
    step_factors factors;
    find_factors(plan, f->tau, &factors);
    for (int first = 0; first < f->groups; first += PARTS_OF_PACK) {
        const int count = MIN(PARTS_OF_PACK, f->groups - first);
        packed_group groups[PARTS_OF_PACK];
        for (int g = 0; g < count; g++) {
            double *const arena = f->scratch + (first + g) * f->group_stride;
            groups[g] = (packed_group){arena, f->scratch, g, PARTS_OF_PACK > 1 ? size_of(plan, arena) : broadcast(1)};
            for (int axis = 0; axis < 3; axis++) {
                if (plan->shape.absorbers >> axis & 1) {
                    expand_ramp(plan, axis, f->tau, &groups[g]);
                }
            }
            copy_in(plan, &groups[g]);
        }
        step_pack(plan, &factors, groups, count);
        for (int g = 0; g < count; g++) {
            copy_out(plan, &groups[g]);
        }
    }
}

#endif
