#include "numerics/hermite/interpolation.h"

interpolator interpolator_new(const class_table *table, const kernel_set *kernels, const tfsf *waves) {
    interpolator made = {.table = table, .kernels = kernels, .tfsf = waves};
    for (int m = 0; m <= HIGHEST_ORDER; m++) {
        made.matrices[m] = hermite_matrix_for(m);
    }
    return made;
}

/* The image of a Taylor coefficient takes the variable's sign, times -1 for each odd power along the axis whose powers
 * lie `step` apart. This multiplies those that change their sign. */
static inline void scale_odd_part(int sign, int step, int side, int size, double factor, double *record) {
    for (int start = 0; start < size; start += step * side) {
        for (int power = sign > 0; power < side; power += 2) {
            for (int i = 0; i < step; i++) {
                record[start + power * step + i] *= factor;
            }
        }
    }
}

static void mirror_record(const variable *unknown, int dimensions, int side, int mirrored, double *record) {
    const int size = whole_power_of(side, dimensions);
    for (int axis = 0, step = 1; axis < dimensions; axis++, step *= side) {
        if (mirrored >> axis & 1) {
            scale_odd_part(unknown->image[mirrored >> (axis + AXES) & 1][axis], step, side, size, -1, record);
        }
    }
}

static inline __attribute__((always_inline)) void cut_lines(const int side, int dimensions, const double *from,
                                                            ptrdiff_t from_side, double *out) {
    for (int z = 0; z < (dimensions > 2 ? side : 1); z++) {
        for (int y = 0; y < (dimensions > 1 ? side : 1); y++, out += side) {
            memcpy(out, from + (z * from_side + y) * from_side, (size_t)side * sizeof *out);
        }
    }
}

/* A line of a known length is copied without a call. */
static inline void cut_record(int dimensions, const double *from, int from_side, int side, double *out) {
    switch (side) {
#define CUT_TO(length)                                                                                                 \
    case length:                                                                                                       \
        cut_lines(length, dimensions, from, from_side, out);                                                           \
        break;
        CUT_TO(1)
        CUT_TO(2)
        CUT_TO(3)
        CUT_TO(4) CUT_TO(5) CUT_TO(6) default : cut_lines(HIGHEST_ORDER + 1, dimensions, from, from_side, out);
    }
}

/* A corner of another class or a higher order, as the cell needs it. */
static void adapt_record(const class_table *table, const corner *node, const bucket *batch, double *out) {
    const cell_class *wanted = table->classes[batch->class_id], *held = table->classes[node->class_id];
    const int dimensions = table->problem->dimensions, side = batch->order + 1;
    const ptrdiff_t size = whole_power_of(side, dimensions), held_size = whole_power_of(node->order + 1, dimensions);
    for (int v = 0, run = 1; v < wanted->count; v += run, out += run * size) {
        const int slot = node->order == QUIET ? ABSENT : held->slot[wanted->variable[v]];
        for (run = 1; v + run < wanted->count; run++) {
            if (node->order != QUIET &&
                held->slot[wanted->variable[v + run]] != (slot == ABSENT ? ABSENT : slot + run)) {
                break;
            }
        }
        if (slot == ABSENT) {
            CLEAR(out, run * size);
        } else if (held_size == size) {
            COPY(out, node->record + slot * size, run * size);
        }
        for (ptrdiff_t i = 0; i < run && slot != ABSENT && held_size != size; i++) {
            cut_record(dimensions, node->record + (slot + i) * held_size, node->order + 1, side, out + i * size);
        }
    }
}

static void mirror_corner(const class_table *table, const corner *node, const bucket *batch, double *record) {
    const cell_class *local = table->classes[batch->class_id];
    const int dimensions = table->problem->dimensions, side = batch->order + 1;
    for (int v = 0; v < local->count && node->mirrored; v++, record += whole_power_of(side, dimensions)) {
        mirror_record(&table->system->variables[local->variable[v]], dimensions, side, node->mirrored, record);
    }
}

static inline bool is_ready(const class_table *table, const corner *node, const bucket *batch) {
    return node->order == batch->order && !node->mirrored &&
           (node->class_id == batch->class_id ||
            table->classes[node->class_id]->slots_like == table->classes[batch->class_id]->slots_like);
}

/* The usual case, in which all the corners are alike and need no change. */
static bool take_records_as_they_are(const class_table *table, const tile_view *view, const bucket *group,
                                     corner_records *records) {
    const corner model = view->corners[view->first_corner[group->cells[0]]];
    const int count = group->count;
    bool alike = is_ready(table, &model, group);
    for (int k = 0; k < 1 << view->mesh->dimensions && alike; k++) {
        const corner *const shifted = view->corners + view->corner_step[k];
        for (int lane = 0; lane < count; lane++) {
            const corner *node = shifted + view->first_corner[group->cells[lane]];
            alike &= (node->class_id == model.class_id) & (node->order == model.order) & (node->mirrored == 0);
            records->record[k][lane] = node->record;
        }
    }
    return alike;
}

/* Each lane's corners, as records of the batch's class and order. A cell shares half of them with the one before it. */
static void find_records(const interpolator *hermite, worker *worker, const bucket *group, bool on_boundary,
                         corner_records *records) {
    const class_table *table = hermite->table;
    const tile_view *view = &worker->view;
    const int lanes = hermite->kernels->lanes, corners = 1 << view->mesh->dimensions,
              size = record_size(view->mesh, group->class_id, group->order);
    double *spare = buffer_reserve(&worker->spare_records, (int64_t)lanes * corners * size);
    const double *zeros = buffer_reserve(&worker->zeros, size);
    const double *latest[1 << AXES] = {NULL};
    unsigned foreign = 0;
    for (int lane = 0, before = -2; lane < group->count; lane++) {
        const int cell = group->cells[lane], lowest = view->first_corner[cell];
        const unsigned foreign_before = foreign;
        foreign = on_boundary ? tfsf_corners(hermite->tfsf, view, cell, hermite->total_field) : 0;
        const unsigned shared = lowest == before + 1 ? 0x55U & ~(foreign | foreign_before >> 1) : 0;
        before = lowest;
        for (int k = 0; k < corners; k++) {
            const corner *node = &view->corners[lowest + view->corner_step[k]];
            if (shared >> k & 1) {
                records->record[k][lane] = latest[k | 1];
            } else if (is_ready(table, node, group) && !(foreign >> k & 1)) {
                records->record[k][lane] = node->record;
            } else if (node->order == QUIET && !(foreign >> k & 1)) {
                records->record[k][lane] = zeros;
            } else {
                adapt_record(table, node, group, spare);
                if (foreign >> k & 1) {
                    tfsf_change_corner(hermite->tfsf, view, cell, k, hermite->total_field,
                                       table->classes[group->class_id], group->order, spare);
                }
                mirror_corner(table, node, group, spare);
                records->record[k][lane] = spare;
                spare += size;
            }
            latest[k] = records->record[k][lane];
        }
    }
}

void interpolate_cells(const interpolator *hermite, worker *worker, const bucket *batch, int first,
                       const slab_shape *shape, const int32_t *slabs, double *arena) {
    const class_table *table = hermite->table;
    const int lanes = hermite->kernels->lanes;
    const bucket group = bucket_part(batch, first, lanes);
    corner_records records;
    const bool on_boundary = tfsf_reaches(hermite->tfsf, &worker->view, hermite->total_field);
    if (on_boundary || !take_records_as_they_are(table, &worker->view, &group, &records)) {
        find_records(hermite, worker, &group, on_boundary, &records);
    }
    for (int lane = group.count; lane < lanes; lane++) {
        for (int k = 0; k < 1 << shape->dimensions; k++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): a group is never empty */
            records.record[k][lane] = records.record[k][lane - 1];
        }
    }
    double *work = buffer_reserve(&worker->work, (int64_t)lanes * interpolation_work(shape->dimensions, batch->order));
    hermite->kernels->interpolate(&hermite->matrices[batch->order], shape, &records,
                                  table->classes[batch->class_id]->count, slabs, arena, work);
}

void symmetrise_record(const class_table *table, const tile_view *view, int cell, const node *centre, double *record) {
    const cell_class *local = table->classes[centre->class_id];
    const int dimensions = table->problem->dimensions, side = centre->order + 1,
              size = whole_power_of(side, dimensions);
    const corner *lowest = &view->corners[view->first_corner[cell]];
    const int walls = lowest->mirrored | lowest[view->corner_step[(1 << dimensions) - 1]].mirrored;
    for (int axis = 0, step = 1; axis < dimensions && walls != 0; axis++, step *= side) {
        for (ptrdiff_t v = 0; v < local->count && (walls >> axis & 1); v++) {
            const variable *unknown = &table->system->variables[local->variable[v]];
            scale_odd_part(unknown->image[walls >> (axis + AXES) & 1][axis], step, side, size, 0, record + v * size);
        }
    }
}
