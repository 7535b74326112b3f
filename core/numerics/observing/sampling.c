#include "numerics/observing/sampling.h"

#include "foundation/base/communicator.h"
#include "numerics/observing/zone_sampling.h"

enum { CHUNK = 8 }; /* the most points along an axis that are evaluated together */

/* One group of cells, and the stretch of each one's points that is being evaluated. */
typedef struct {
    const observation *wanted;
    const tile_points *points;
    const point_formulas *formulas;
    bucket group;
    double time, *values;
    int start[MOST_LANES][AXES], count[MOST_LANES][AXES], most[AXES];
    int done[AXES];
    point_grid grid;
    _Alignas(CACHE_LINE) double xi[AXES][CHUNK * MOST_LANES];
} point_chunk;

static void locate_points(const worker *worker, point_chunk *chunk, int lanes) {
    CLEAR(chunk->most, AXES);
    for (int lane = 0; lane < lanes; lane++) {
        for (int axis = 0, rest = chunk->group.cells[MIN(lane, chunk->group.count - 1)]; axis < AXES; axis++) {
            const int *start = &chunk->points->start[axis][rest % worker->view.cells.count[axis]];
            chunk->start[lane][axis] = start[0];
            chunk->count[lane][axis] = start[1] - start[0];
            chunk->most[axis] = MAX(chunk->most[axis], start[1] - start[0]);
            rest /= worker->view.cells.count[axis];
        }
    }
}

static void load_chunk(point_chunk *chunk, int lanes) {
    for (int axis = 0; axis < AXES; axis++) {
        chunk->grid.count[axis] = MIN(CHUNK, chunk->most[axis] - chunk->done[axis]);
        chunk->grid.xi[axis] = chunk->xi[axis];
        for (int i = 0; i < chunk->grid.count[axis]; i++) {
            for (int lane = 0; lane < lanes; lane++) {
                const int within = MIN(chunk->done[axis] + i, chunk->count[lane][axis] - 1);
                chunk->xi[axis][i * lanes + lane] = chunk->points->points[axis][chunk->start[lane][axis] + within].xi;
            }
        }
    }
}

static void place_points(const sampler *sampler, const point_chunk *chunk, const double *centres, const frame *arenas) {
    const int lanes = sampler->hermite->kernels->lanes;
    for (int point = 0; point < arenas->groups; point++) {
        for (int axis = 0, rest = point; axis < AXES; rest /= chunk->grid.count[axis++]) {
            const double *xi = &chunk->xi[axis][(ptrdiff_t)(rest % chunk->grid.count[axis]) * lanes];
            for (int i = axis * lanes, lane = 0; lane < lanes; lane++, i++) {
                arenas->scratch[point * arenas->group_stride + i] =
                    centres[i] + xi[lane] * sampler->part->mesh.spacing[axis];
            }
        }
    }
}

static void deliver(const point_chunk *chunk, const frame *arenas, int lane, int quantity) {
    const int *const size = chunk->points->count, *const start = chunk->start[lane];
    int count[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        count[axis] = MIN(chunk->grid.count[axis], chunk->count[lane][axis] - chunk->done[axis]);
    }
    const bool order = chunk->wanted->quantities[quantity] == ORDER_MAP;
    for (int64_t z = 0; z < count[2]; z++) {
        for (int64_t y = 0; y < count[1]; y++) {
            const double *from = arenas->scratch +
                                 (z * chunk->grid.count[1] + y) * chunk->grid.count[0] * arenas->group_stride +
                                 chunk->formulas->output[quantity] + lane;
            double *to = chunk->values + quantity * chunk->points->volume +
                         ((start[2] + chunk->done[2] + z) * size[1] + start[1] + chunk->done[1] + y) * size[0] +
                         start[0] + chunk->done[0];
            for (int x = 0; x < count[0]; x++) {
                to[x] = order ? MAX(to[x], chunk->group.order) : from[x * arenas->group_stride];
            }
        }
    }
}

static void sample_chunk(const sampler *sampler, worker *worker, point_chunk *chunk, const double *arena,
                         const int32_t *slabs) {
    const int lanes = sampler->hermite->kernels->lanes;
    const slab_shape shape = layout_shape(chunk->wanted->layouts[chunk->group.order]);
    load_chunk(chunk, lanes);
    frame arenas = {.groups = chunk->grid.count[0] * chunk->grid.count[1] * chunk->grid.count[2],
                    .group_stride = tape_stride(&chunk->formulas->tape),
                    .time = chunk->time};
    arenas.scratch = buffer_reserve(&worker->points, arenas.groups * arenas.group_stride);
    double *work = buffer_reserve(&worker->work, (int64_t)lanes * evaluation_work(CHUNK));
    for (int slot = 0; slot < sampler->hermite->table->classes[chunk->group.class_id]->count; slot++) {
        if (chunk->formulas->input[slot] != NO_SLAB) {
            sampler->hermite->kernels->evaluate(arena + slabs[slot], &shape, &chunk->grid,
                                                arenas.scratch + chunk->formulas->input[slot], arenas.group_stride,
                                                work);
        }
    }
    if (chunk->formulas->positional) {
        place_points(sampler, chunk, arena, &arenas);
    }
    for (int first = 0; first < arenas.groups; first += 2 * CHUNK) {
        frame slice = arenas;
        slice.scratch += first * arenas.group_stride;
        slice.groups = MIN(2 * CHUNK, arenas.groups - first);
        tape_play(&chunk->formulas->tape, &slice);
    }
    for (int i = 0; i < chunk->group.count * chunk->wanted->count; i++) {
        deliver(chunk, &arenas, i / chunk->wanted->count, i % chunk->wanted->count);
    }
}

static void sample_group(const sampler *sampler, worker *worker, point_chunk *chunk) {
    const layout *layout = chunk->wanted->layouts[chunk->group.order];
    const slab_shape shape = layout_shape(layout);
    const int variables = sampler->hermite->table->classes[chunk->group.class_id]->count,
              lanes = sampler->hermite->kernels->lanes;
    int32_t slabs[MOST_SLOTS] = {0};
    for (int slot = 0; slot < variables; slot++) {
        slabs[slot] = AXES * lanes + slot * layout->slab;
    }
    double *arena = buffer_reserve(&worker->arena, (int64_t)AXES * lanes + (int64_t)variables * layout->slab);
    interpolate_cells(sampler->hermite, worker, &chunk->group, 0, &shape, slabs, arena);
    if (chunk->formulas->positional) {
        view_place(&worker->view, &chunk->group, 0, lanes, arena);
    }
    locate_points(worker, chunk, lanes);
    for (chunk->done[2] = 0; chunk->done[2] < chunk->most[2]; chunk->done[2] += CHUNK) {
        for (chunk->done[1] = 0; chunk->done[1] < chunk->most[1]; chunk->done[1] += CHUNK) {
            for (chunk->done[0] = 0; chunk->done[0] < chunk->most[0]; chunk->done[0] += CHUNK) {
                sample_chunk(sampler, worker, chunk, arena, slabs);
            }
        }
    }
}

static void select_cells(const worker *worker, const observation *wanted, const tile_points *points, int8_t *orders) {
    int *const *const start = points->start;
    for (int z = 0, cell = 0; z < worker->view.cells.count[2]; z++) {
        for (int y = 0; y < worker->view.cells.count[1]; y++) {
            const bool on_line = start[2][z + 1] > start[2][z] && start[1][y + 1] > start[1][y];
            for (int x = 0; x < worker->view.cells.count[0]; x++, cell++) {
                const int order =
                    wanted->in_quiet_cells ? MAX(worker->view.orders[cell], 0) : worker->view.orders[cell];
                orders[cell] = (int8_t)(on_line && start[0][x + 1] > start[0][x] ? order : QUIET);
            }
        }
    }
}

double *sample_bulk(const sampler *sampler, worker *worker, observation *wanted, const tile_points *points,
                    double time) {
    point_chunk chunk = {wanted, points, .time = time,
                         .values = buffer_reserve(&worker->samples, wanted->count * points->volume)};
    for (int i = 0; i < wanted->count; i++) {
        for (int64_t point = 0; point < points->volume; point++) {
            chunk.values[i * points->volume + point] =
                wanted->quantities[i] == ORDER_MAP ? sampler->hermite->table->problem->method.low : 0;
        }
    }
    int8_t orders[LARGEST_TILE];
    bucket_list sorted;
    select_cells(worker, wanted, points, orders);
    buckets_sort(view_nodes(&worker->view), orders, worker->view.cells.volume, &sorted);
    for (const bucket *alike = sorted.buckets; alike < sorted.buckets + sorted.count; alike++) {
        chunk.formulas = formulas_for(sampler, wanted, alike->class_id);
        for (int first = 0; first < alike->count; first += sampler->hermite->kernels->lanes) {
            chunk.group = bucket_part(alike, first, sampler->hermite->kernels->lanes);
            sample_group(sampler, worker, &chunk);
        }
    }
    return chunk.values;
}

const double *sample_tile(const sampler *sampler, worker *worker, observation *wanted, const tile_points *points,
                          double time) {
    double *values = sample_bulk(sampler, worker, wanted, points, time);
    if (worker->view.mesh->tiles[worker->view.tile].patches[worker->view.target_set].in_zone) {
        sample_zone(sampler, worker, wanted, points, time, values);
    }
    return values;
}

typedef struct {
    const sampler *sampler;
    instant when;
    observation *wanted;
    const sample_grid *grid;
    double *values;
} grid_job;

static void sample_grid_in_tile(worker *worker, int tile_index, void *context) {
    const grid_job *job = context;
    const sampler *sampler = job->sampler;
    const int64_t *const size = job->grid->count;
    tile_points points = points_of_grid(&sampler->part->mesh, tile_index, !job->when.set, job->grid);
    if (points.volume > 0) {
        view_open_cells(&worker->view, &sampler->part->mesh, tile_index, !job->when.set);
        const double *from = sample_tile(sampler, worker, job->wanted, &points, job->when.time);
        for (int line = 0; line < job->wanted->count * points.count[2] * points.count[1]; line++) {
            const int y = line % points.count[1], z = line / points.count[1] % points.count[2];
            const int quantity = line / (points.count[1] * points.count[2]);
            double *to =
                job->values +
                ((quantity * size[2] + points.points[2][z].index) * size[1] + points.points[1][y].index) * size[0];
            for (int x = 0; x < points.count[0]; x++) {
                to[points.points[0][x].index] = *from++ + 0.0; /* no -0, which a sum over processes would lose */
            }
        }
    }
    points_free(&points);
}

void sample_on_grid(sampler *sampler, instant when, const sample_grid *grid, const int *quantities, int count,
                    double *values) {
    grid_job job = {sampler, when, observation_for(sampler, quantities, count), grid, values};
    CLEAR(values, count * grid_volume(grid));
    subdomain_refresh(sampler->part, when.set);
    sampler_prepare(sampler, NULL, when.set);
    thread_pool_run(&sampler->part->pool, sample_grid_in_tile, &job);
    comm_sum(values, count * grid_volume(grid));
}
