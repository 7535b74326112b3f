#include "numerics/observing/zone_sampling.h"

#include <omp.h>

#include "foundation/base/communicator.h"
#include "numerics/elements/review.h"
#include "physics/problem/conductors.h"

enum { MOST_POINTS = 128 };

/* Points in one element, and where each one's values go. */
typedef struct {
    const sampler *sampler;
    worker *worker;
    observation *wanted;
    int set;
    double time;
    double *values; /* [quantity][volume] */
    int64_t volume;
    int element, count;
    weighted_point points[MOST_POINTS];
    int64_t targets[MOST_POINTS];
} point_batch;

static void load_variables(const point_batch *batch, const point_formulas *formulas, const frame *arenas) {
    const zone *dg = batch->sampler->dg;
    const legendre_box *box = element_box(batch->sampler->ghosts, dg, batch->element);
    matrix legendre = {NULL, count_modes(box->dimensions, box->degree), batch->count, padded(batch->count)};
    legendre.entries = buffer_reserve(&batch->worker->work, (int64_t)legendre.rows * legendre.stride);
    dg->kernels->dense.legendre(box, batch->points, false, &legendre);
    for (int slot = 0; slot < dg->elements[batch->element].physics->local->count; slot++) {
        if (formulas->input[slot] != NO_SLAB) {
            double coefficients[MOST_MODES + WIDEST_VECTOR], values[MOST_POINTS];
            element_coefficients(batch->sampler->ghosts, dg, batch->element, batch->set, slot, coefficients);
            dg->kernels->dense.multiply(&legendre, 1, (const double *[]){coefficients}, (double *[]){values}, false);
            dg->kernels->elements[DOUBLE].to_doubles(arenas->scratch + formulas->input[slot], arenas->group_stride,
                                                     values, arenas->groups, 1);
        }
    }
}

/* An element shows as the order m that its degree matches. */
static int order_shown(const zone *dg, const element *one) {
    const method *how = &dg->problem->method;
    return one->degree >= dg->matching_degree ? how->high : MIN(MAX(one->degree / 2, how->low), how->high);
}

static void flush(point_batch *batch) {
    if (batch->count == 0) {
        return;
    }
    const zone *dg = batch->sampler->dg;
    const element *one = &dg->elements[batch->element];
    const point_formulas *formulas = formulas_for(batch->sampler, batch->wanted, one->class_id);
    const int lanes = dg->kernels->lanes;
    frame arenas = {.groups = (batch->count + lanes - 1) / lanes,
                    .group_stride = tape_stride(&formulas->tape),
                    .time = batch->time};
    arenas.scratch = buffer_reserve(&batch->worker->points, arenas.groups * arenas.group_stride);
    load_variables(batch, formulas, &arenas);
    for (int point = 0; point < batch->count && formulas->positional; point++) {
        double position[AXES];
        element_position(&dg->cut, batch->element, batch->points[point].at, position);
        for (int axis = 0; axis < AXES; axis++) {
            arenas.scratch[point / lanes * arenas.group_stride + (axis * lanes + point % lanes)] = position[axis];
        }
    }
    tape_play(&formulas->tape, &arenas);
    for (int i = 0; i < batch->wanted->count * batch->count; i++) {
        const int quantity = i / batch->count, point = i % batch->count;
        batch->values[quantity * batch->volume + batch->targets[point]] =
            batch->wanted->quantities[quantity] == ORDER_MAP
                ? order_shown(dg, one)
                : arenas.scratch[point / lanes * arenas.group_stride + formulas->output[quantity] + point % lanes];
    }
    batch->count = 0;
}

static void add_point(point_batch *batch, int index, const double at[AXES], int64_t target) {
    if (index != batch->element || batch->count == MOST_POINTS) {
        flush(batch);
    }
    batch->element = index;
    COPY(batch->points[batch->count].at, at, AXES);
    batch->targets[batch->count++] = target;
}

/* Beyond a face of the box, a plane wave's field is only the scattered one. So a point on it is taken from within. */
static void keep_in_box(const sampler *sampler, int64_t index[AXES], double at[AXES]) {
    const absorbers *around = &sampler->hermite->table->system->absorbers;
    for (int axis = 0; axis < AXES && sampler->hermite->tfsf->count > 0; axis++) {
        const int64_t last = sampler->part->mesh.axes[axis].nodes[DUAL] - 1 - around->cells[axis][1];
        const int step = around->cells[axis][0] > 0 && index[axis] < around->cells[axis][0]
                             ? 1
                             : -(around->cells[axis][1] > 0 && index[axis] > last);
        index[axis] += step;
        at[axis] -= step;
        if (step != 0 && zone_cell_at(&sampler->dg->cut.cells, index) < 0) {
            index[axis] -= step;
            at[axis] += step;
        }
    }
}

/* All that can be sampled in a perfect conductor starts as 0, which is right but for the map of the media. */
static void mark_conductor(const point_batch *batch, int64_t target) {
    for (int i = 0; i < batch->wanted->count; i++) {
        if (batch->wanted->quantities[i] == INTERFACE_MAP) {
            batch->values[i * batch->volume + target] = conductor_index(batch->sampler->dg->problem);
        }
    }
}

/* A dual cell's points lie in the primal cells around its centre; at a wall, in those on this side of it. */
static void locate_point(point_batch *batch, const int64_t centre[AXES], const double xi[AXES], int64_t target) {
    const zone *dg = batch->sampler->dg;
    int64_t index[AXES] = {centre[0], centre[1], centre[2]};
    double at[AXES] = {xi[0], xi[1], xi[2]};
    for (int axis = 0; axis < MIN(dg->mesh->dimensions, AXES) && batch->set == DUAL; axis++) {
        const mesh_axis *line = &dg->mesh->axes[axis];
        const bool below = line->side[0] == PERIODIC
                               ? xi[axis] < 0
                               : centre[axis] > 0 && (xi[axis] < 0 || centre[axis] == line->nodes[DUAL]);
        index[axis] -= below;
        at[axis] += below ? 0.5 : -0.5;
    }
    keep_in_box(batch->sampler, index, at);
    const int holder = element_holding(&dg->cut, zone_cell_at(&dg->cut.cells, index), at);
    if (holder != IN_CONDUCTOR) {
        add_point(batch, holder, at, target);
    } else {
        mark_conductor(batch, target);
    }
}

static void sample_cell(point_batch *batch, const tile_points *points, const block *cells, int cell) {
    int64_t centre[AXES];
    int first[AXES], count[AXES];
    for (int axis = 0; axis < AXES; cell /= cells->count[axis++]) {
        const int along = cell % cells->count[axis];
        centre[axis] = cells->first[axis] + along;
        first[axis] = points->start[axis][along];
        count[axis] = points->start[axis][along + 1] - first[axis];
    }
    for (int64_t i = 0; i < (int64_t)count[0] * count[1] * count[2]; i++) {
        const int64_t x = first[0] + i % count[0], y = first[1] + i / count[0] % count[1],
                      z = first[2] + i / count[0] / count[1];
        const double xi[AXES] = {points->points[0][x].xi, points->points[1][y].xi, points->points[2][z].xi};
        locate_point(batch, centre, xi, x + points->count[0] * (y + points->count[1] * z));
    }
}

static void start_batch(point_batch *batch, const sampler *sampler, worker *worker, observation *wanted, int set,
                        double time) {
    batch->sampler = sampler;
    batch->worker = worker;
    batch->wanted = wanted;
    batch->set = set;
    batch->time = time;
    batch->element = -1;
    batch->count = 0;
}

void sample_zone(const sampler *sampler, worker *worker, observation *wanted, const tile_points *points, double time,
                 double *values) {
    const tile_view *view = &worker->view;
    const node *nodes = view_nodes(view);
    point_batch batch;
    start_batch(&batch, sampler, worker, wanted, !view->target_set, time);
    batch.values = values;
    batch.volume = points->volume;
    for (int cell = 0; cell < view->cells.volume; cell++) {
        if (nodes[cell].role == IN_ZONE) {
            sample_cell(&batch, points, &view->cells, cell);
        }
    }
    flush(&batch);
}

/* An energy that is not quadratic takes a quadrature. */
static double element_energy(const sampler *sampler, worker *worker, observation *wanted, int index, double time) {
    const element *one = &sampler->dg->elements[index];
    const quadrature_rule *rule = &one->held->rule;
    if (rule->count == 0) {
        return one->physics->local->outside ? 0 : quadratic_energy(sampler->dg, index, PRIMAL);
    }
    point_batch batch;
    start_batch(&batch, sampler, worker, wanted, PRIMAL, time);
    batch.values = buffer_reserve(&worker->samples, batch.volume = rule->count);
    for (int point = 0; point < rule->count; point++) {
        add_point(&batch, index, rule->points[point].at, point);
    }
    flush(&batch);
    double sum = 0;
    for (int point = 0; point < rule->count; point++) {
        sum += rule->points[point].weight * batch.values[point];
    }
    return sum;
}

double energy_in_zone(sampler *sampler, double time) {
    const zone *dg = sampler->dg;
    if (dg == NULL) {
        return 0;
    }
    thread_pool *pool = &sampler->part->pool;
    observation *wanted = observation_for(sampler, (int[]){ENERGY_DENSITY}, 1);
    double *parts = NEW(double, dg->count), total = 0;
    const double start = omp_get_wtime();
#pragma omp parallel for schedule(dynamic, 32) num_threads(pool->threads)
    for (int i = dg->first; i < dg->end; i++) {
        flush_denormals();
        parts[i] = element_energy(sampler, pool->workers[omp_get_thread_num()], wanted, i, time);
    }
    pool->parallel_seconds += omp_get_wtime() - start;
    comm_sum(parts, dg->count);
    for (int i = 0; i < dg->count; i++) {
        total += parts[i];
    }
    free(parts);
    return total;
}
