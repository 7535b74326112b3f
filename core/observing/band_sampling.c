#include "observing/band_sampling.h"

#include <omp.h>

#include "base/communicator.h"
#include "edges/band.h"
#include "edges/collocation.h"
#include "problem/conductors.h"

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
    const element *one;
    int count;
    weighted_point points[MOST_POINTS];
    int64_t targets[MOST_POINTS];
} point_batch;

static void load_variables(const point_batch *batch, const point_formulas *formulas, const frame *arenas) {
    const band *edges = batch->sampler->edges;
    const element *one = batch->one;
    const int lanes = edges->kernels->lanes;
    const matrix legendre = legendre_at(&one->modes, batch->points, batch->count);
    double *coefficients = buffer_reserve(&batch->worker->work, edges->stride);
    for (ptrdiff_t slot = 0; slot < one->physics->local->count; slot++) {
        if (formulas->input[slot] == NO_SLAB) {
            continue;
        }
        const double *modes = element_values(edges, one, batch->set) + slot * edges->stride;
        edges->kernels->dense.multiply(&one->modes.to_legendre, 1, &modes, &coefficients, false);
        for (int point = 0; point < batch->count; point++) {
            const double *row = matrix_row(&legendre, point);
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int i = 0; i < legendre.columns; i++) {
                sum += coefficients[i] * row[i];
            }
            arenas->scratch[point / lanes * arenas->group_stride + formulas->input[slot] + point % lanes] = sum;
        }
    }
    free(legendre.entries);
}

/* An element shows as the order m that its degree matches. */
static void flush(point_batch *batch) {
    if (batch->count == 0) {
        return;
    }
    const band *edges = batch->sampler->edges;
    const point_formulas *formulas = formulas_for(batch->sampler, batch->wanted, batch->one->class_id);
    const int lanes = edges->kernels->lanes,
              degree = (uint8_t)edges->states[batch->set].degrees[batch->one - edges->elements];
    const method *how = &edges->problem->method;
    frame arenas = {.groups = (batch->count + lanes - 1) / lanes,
                    .group_stride = tape_stride(&formulas->tape),
                    .time = batch->time};
    arenas.scratch = buffer_reserve(&batch->worker->points, arenas.groups * arenas.group_stride);
    load_variables(batch, formulas, &arenas);
    for (int point = 0; point < batch->count && formulas->positional; point++) {
        double position[AXES];
        element_position(edges->mesh, batch->one, batch->points[point].at, position);
        for (int axis = 0; axis < AXES; axis++) {
            arenas.scratch[point / lanes * arenas.group_stride + (axis * lanes + point % lanes)] = position[axis];
        }
    }
    tape_play(&formulas->tape, &arenas);
    for (int i = 0; i < batch->wanted->count * batch->count; i++) {
        const int quantity = i / batch->count, point = i % batch->count;
        batch->values[quantity * batch->volume + batch->targets[point]] =
            batch->wanted->quantities[quantity] == ORDER_MAP
                ? (degree == edges->degree ? how->high : MIN(MAX(degree / 2, how->low), how->high))
                : arenas.scratch[point / lanes * arenas.group_stride + formulas->output[quantity] + point % lanes];
    }
    batch->count = 0;
}

static void add_point(point_batch *batch, const element *one, const double at[AXES], int64_t target) {
    if (one != batch->one || batch->count == MOST_POINTS) {
        flush(batch);
    }
    batch->one = one;
    COPY(batch->points[batch->count].at, at, AXES);
    batch->targets[batch->count++] = target;
}

/* Beyond a face of the box, a plane wave's field is only the scattered one. So a point on it is taken from within. */
static void keep_in_box(const sampler *sampler, int64_t index[AXES], double at[AXES]) {
    const layers *around = &sampler->hermite->table->system->layers;
    for (int axis = 0; axis < AXES && sampler->hermite->inflow->count > 0; axis++) {
        const int64_t last = sampler->part->mesh.axes[axis].nodes[DUAL] - 1 - around->cells[axis][1];
        const int step = around->cells[axis][0] > 0 && index[axis] < around->cells[axis][0]
                             ? 1
                             : -(around->cells[axis][1] > 0 && index[axis] > last);
        index[axis] += step;
        at[axis] -= step;
        if (step != 0 && band_cell_at(&sampler->edges->cells, index) < 0) {
            index[axis] -= step;
            at[axis] += step;
        }
    }
}

/* All that can be sampled in a perfect conductor starts as 0, which is right but for the map of the media. */
static void mark_conductor(const point_batch *batch, int64_t target) {
    for (int i = 0; i < batch->wanted->count; i++) {
        if (batch->wanted->quantities[i] == INTERFACE_MAP) {
            batch->values[i * batch->volume + target] = conductor_index(batch->sampler->edges->problem);
        }
    }
}

/* A dual cell's points lie in the primal cells around its centre; at a wall, in those on this side of it. */
static void locate_point(point_batch *batch, const int64_t centre[AXES], const double xi[AXES], int64_t target) {
    const band *edges = batch->sampler->edges;
    int64_t index[AXES] = {centre[0], centre[1], centre[2]};
    double at[AXES] = {xi[0], xi[1], xi[2]};
    for (int axis = 0; axis < MIN(edges->mesh->dimensions, AXES) && batch->set == DUAL; axis++) {
        const mesh_axis *line = &edges->mesh->axes[axis];
        const bool below = line->side[0] == PERIODIC
                               ? xi[axis] < 0
                               : centre[axis] > 0 && (xi[axis] < 0 || centre[axis] == line->nodes[DUAL]);
        index[axis] -= below;
        at[axis] += below ? 0.5 : -0.5;
    }
    keep_in_box(batch->sampler, index, at);
    const element *one = band_locate(edges, band_cell_at(&edges->cells, index), at);
    if (one != NULL) {
        add_point(batch, one, at, target);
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
    batch->one = NULL;
    batch->count = 0;
}

void sample_band(const sampler *sampler, worker *worker, observation *wanted, const tile_points *points, double time,
                 double *values) {
    const tile_view *view = &worker->view;
    const node *nodes = view_nodes(view);
    point_batch batch;
    start_batch(&batch, sampler, worker, wanted, !view->target_set, time);
    batch.values = values;
    batch.volume = points->volume;
    for (int cell = 0; cell < view->cells.volume; cell++) {
        if (nodes[cell].role == IN_BAND) {
            sample_cell(&batch, points, &view->cells, cell);
        }
    }
    flush(&batch);
}

static double integrate_element(const sampler *sampler, worker *worker, observation *wanted, const element *one,
                                double time) {
    point_batch batch;
    start_batch(&batch, sampler, worker, wanted, PRIMAL, time);
    batch.values = buffer_reserve(&worker->samples, batch.volume = one->rule.count);
    for (int point = 0; point < one->rule.count; point++) {
        add_point(&batch, one, one->rule.points[point].at, point);
    }
    flush(&batch);
    double sum = 0;
    for (int point = 0; point < one->rule.count; point++) {
        sum += one->rule.points[point].weight * batch.values[point];
    }
    return sum;
}

double integrate_over_band(sampler *sampler, int quantity, double time) {
    const band *edges = sampler->edges;
    if (edges == NULL) {
        return 0;
    }
    thread_pool *pool = &sampler->part->pool;
    observation *wanted = observation_for(sampler, &quantity, 1);
    double *parts = NEW(double, edges->count), total = 0;
    const double start = omp_get_wtime();
#pragma omp parallel for schedule(dynamic) num_threads(pool->threads)
    for (int i = comm_rank(); i < edges->count; i += comm_size()) {
        flush_denormals();
        const element *one = &edges->elements[i];
        parts[i] = one->physics->local->outside
                       ? 0
                       : integrate_element(sampler, pool->workers[omp_get_thread_num()], wanted, one, time);
    }
    pool->parallel_seconds += omp_get_wtime() - start;
    comm_sum(parts, edges->count);
    for (int i = 0; i < edges->count; i++) {
        total += parts[i];
    }
    free(parts);
    return total;
}
