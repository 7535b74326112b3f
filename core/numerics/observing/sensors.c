#include "numerics/observing/sensors.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "numerics/observing/pace.h"
#include "numerics/observing/tile_sums.h"

struct sensor_array {
    const problem *problem;
    sampler *sampler;
    channel *channels;
    int channel_count;
    double *values; /* of all points */
    int value_count;
    tile_sums *tiles;
    double *strengths; /* by thread, a page apart, and by monitor; the first thread's end up with the largest */
    double *held;      /* by monitor: its strength when the sensors last read the field */
    bool *in_tile;     /* by tile: some monitor reads it. NULL until the first reading. */
    double time;
    pace readings;
    double emphasis;       /* the pace's factor on the present weight */
    ring_down *ring_downs; /* by monitor */
};

/* No half step is longer than light takes to cross a cell. */
static summing_plan *plan_for(const problem *problem, const monitor *reader) {
    const double crossing = problem_spacing(problem, true) * sqrt(problem->epsilon * problem->mu);
    return summing_plan_new(reader->omega, reader->omega_count, problem->time.start, crossing);
}

static void add_channels(sensor_array *all, const monitor *reader, double *values) {
    if (reader->field_count > 0) {
        sample_grid point = {.count = {1, 1, 1}};
        COPY(point.origin, reader->at, AXES);
        *APPEND(all->channels, all->channel_count) =
            (channel){reader,
                      point,
                      observation_for(all->sampler, reader->fields, reader->field_count),
                      reader->field_count,
                      values,
                      NULL,
                      0};
    }
    for (const sensor *one = reader->sensors; one != NULL && one < reader->sensors + reader->sensor_count; one++) {
        *APPEND(all->channels, all->channel_count) =
            (channel){reader,
                      one->grid,
                      observation_for(all->sampler, one->quantities, one->quantity_count),
                      one->quantity_count,
                      NULL,
                      plan_for(all->problem, reader),
                      channels_before(reader, (int)(one - reader->sensors))};
    }
}

static int values_before(const problem *problem, int monitor_index) {
    int count = 0;
    for (int i = 0; i < monitor_index; i++) {
        count += problem->monitors[i].field_count;
    }
    return count;
}

sensor_array *sensors_new(const problem *problem, sampler *sampler) {
    sensor_array *all = NEW(sensor_array, 1);
    *all = (sensor_array){problem, sampler, .value_count = values_before(problem, problem->monitor_count)};
    all->values = NEW(double, all->value_count);
    all->held = NEW(double, problem->monitor_count);
    all->readings = pace_for(problem);
    all->emphasis = 1;
    all->tiles = NEW(tile_sums, sampler->part->mesh.tile_count);
    all->ring_downs = NEW(ring_down, problem->monitor_count);
    for (int i = 0; i < problem->monitor_count; i++) {
        all->ring_downs[i] = ring_down_new(problem, &problem->monitors[i]);
        add_channels(all, &problem->monitors[i], all->values + values_before(problem, i));
    }
    return all;
}

void sensors_free(sensor_array *all) {
    if (all == NULL) {
        return;
    }
    for (int i = 0; i < all->sampler->part->mesh.tile_count; i++) {
        sensors_release_tile(all, i);
    }
    for (int i = 0; i < all->channel_count; i++) {
        summing_plan_free(all->channels[i].plan);
    }
    for (int i = 0; i < all->problem->monitor_count; i++) {
        free(all->ring_downs[i].values);
    }
    free(all->ring_downs);
    free(all->tiles);
    free(all->strengths);
    free(all->held);
    free(all->in_tile);
    free(all->values);
    free(all->channels);
    free(all);
}

/* Points near the tiles' sides are held twice, and a map's results are gathered beside the sums at the end. */
double sensors_memory(const problem *problem) {
    double sums = 0, ring_downs = 0;
    for (const monitor *reader = problem->monitors; reader < problem->monitors + problem->monitor_count; reader++) {
        summing_plan *plan = plan_for(problem, reader);
        const ring_down kept = ring_down_new(problem, reader);
        ring_downs += ring_down_bytes(&kept);
        for (int i = 0; i < reader->sensor_count; i++) {
            sums += (double)grid_volume(&reader->sensors[i].grid) *
                    (double)(fourier_block_size(plan, reader->sensors[i].quantity_count) + 2);
        }
        summing_plan_free(plan);
    }
    return 2 * sums * sizeof(double) + ring_downs;
}

void sensors_adopt_tile(sensor_array *all, int tile_index) {
    all->tiles[tile_index] = tile_sums_new(&all->sampler->part->mesh, tile_index, all->channels, all->channel_count);
}

void sensors_release_tile(sensor_array *all, int tile_index) {
    tile_sums_free(&all->tiles[tile_index]);
}

void sensors_transfer_tile(sensor_array *all, int tile_index, stream *bytes) {
    transfer(bytes, all->tiles[tile_index].sums, all->tiles[tile_index].count, sizeof(double));
}

void sensors_rehome_tile(sensor_array *all, int tile_index) {
    tile_sums *own = &all->tiles[tile_index];
    if (own->sums != NULL) {
        double *moved = allocate_pages(own->count, sizeof(double));
        COPY(moved, own->sums, own->count);
        free(own->sums);
        own->sums = moved;
    }
}

static double *strengths_of(const sensor_array *all, int thread) {
    return all->strengths + thread * (all->problem->monitor_count + (int64_t)(PAGE / sizeof(double)));
}

void sensors_keep_pace(sensor_array *all, int64_t half_step, int64_t remaining, double tau) {
    all->emphasis = pace_advance(&all->readings, half_step, remaining, tau);
}

void sensors_transfer_pace(sensor_array *all, stream *bytes) {
    TRANSFER(bytes, all->readings);
    transfer(bytes, all->held, all->problem->monitor_count, sizeof(double));
}

void sensors_transfer_ring_downs(sensor_array *all, stream *bytes) {
    for (int i = 0; i < all->problem->monitor_count; i++) {
        ring_down_transfer(&all->ring_downs[i], bytes);
    }
}

const ring_down *sensors_ring_down(const sensor_array *all, int monitor_index) {
    return &all->ring_downs[monitor_index];
}

static bool keeps_reading(const sensor_array *all, ptrdiff_t monitor_index) {
    return all->emphasis != 0 && all->time >= all->ring_downs[monitor_index].start;
}

static bool *find_tiles_read(const sensor_array *all) {
    const int count = all->sampler->part->mesh.tile_count;
    double *shares = NEW(double, count);
    bool *read = NEW(bool, count);
    for (int t = 0; t < count; t++) {
        shares[t] = all->tiles[t].share_count;
    }
    comm_max(shares, count);
    for (int t = 0; t < count; t++) {
        read[t] = shares[t] > 0;
    }
    free(shares);
    return read;
}

void sensors_begin(sensor_array *all, instant when, double weight) {
    const int threads = all->sampler->part->pool.threads, monitors = all->problem->monitor_count;
    if (all->strengths == NULL) {
        all->strengths = NEW(double, threads *(monitors + (int64_t)(PAGE / sizeof(double))));
    }
    for (int thread = 0; thread < threads; thread++) {
        CLEAR(strengths_of(all, thread), monitors);
    }
    CLEAR(all->values, all->value_count);
    all->time = when.time;
    all->in_tile = all->in_tile != NULL ? all->in_tile : find_tiles_read(all);
    if (all->emphasis != 0 || all->value_count > 0) {
        sampler_prepare(all->sampler, all->in_tile, when.set);
    }
    for (int i = 0; i < monitors; i++) {
        if (keeps_reading(all, i)) {
            ring_down_extend(&all->ring_downs[i], when.time, all->emphasis * weight);
        }
    }
    sensors_reweigh(all, weight);
}

void sensors_reweigh(sensor_array *all, double extra_weight) {
    for (int i = 0; i < all->channel_count && all->emphasis != 0; i++) {
        if (all->channels[i].plan != NULL) {
            summing_plan_set(all->channels[i].plan, all->time, all->emphasis * extra_weight);
        }
    }
}

void sensors_end(sensor_array *all) {
    comm_sum(all->values, all->value_count);
    for (int thread = 1; thread < all->sampler->part->pool.threads; thread++) {
        for (int i = 0; i < all->problem->monitor_count; i++) {
            all->strengths[i] = fmax(all->strengths[i], strengths_of(all, thread)[i]);
        }
    }
    comm_max(all->strengths, all->problem->monitor_count);
    for (int i = 0; i < all->problem->monitor_count; i++) {
        const bool read = all->emphasis != 0 || all->problem->monitors[i].sensor_count == 0;
        all->held[i] = read ? all->strengths[i] : all->held[i];
        if (keeps_reading(all, i)) {
            comm_sum(ring_down_latest(&all->ring_downs[i]), all->ring_downs[i].channels);
        }
    }
}

static void raise_to_largest(double *strength, const double *values, int64_t count) {
    double largest = *strength;
    for (int64_t i = 0; i < count; i++) {
        largest = MAX(largest, fabs(values[i]));
    }
    *strength = largest;
}

void sensors_visit(worker *worker, int tile_index, void *sensors) {
    const sensor_array *all = sensors;
    const tile_sums *own = &all->tiles[tile_index];
    const int set = worker->view.target_set;
    for (const share *piece = own->shares; piece != NULL && piece < own->shares + own->share_count; piece++) {
        const channel *source = piece->source;
        if (piece->points[set].volume == 0 || (source->plan != NULL && all->emphasis == 0)) {
            continue;
        }
        const double *values = sample_tile(all->sampler, worker, source->wanted, &piece->points[set], all->time);
        const ptrdiff_t monitor_index = source->monitor - all->problem->monitors;
        raise_to_largest(&strengths_of(all, worker->index)[monitor_index], values,
                         piece->points[set].volume * source->quantity_count);
        for (int k = 0; k < source->quantity_count && source->values != NULL; k++) {
            source->values[k] = values[k] + 0.0; /* no -0, which a sum over ranks would lose */
        }
        if (source->plan != NULL) {
            tile_sums_add(worker, own, piece, set, values);
        }
        if (source->plan != NULL && keeps_reading(all, monitor_index)) {
            share_place_values(piece, set, values,
                               ring_down_latest(&all->ring_downs[monitor_index]) + source->first_kept);
        }
    }
}

typedef struct {
    sensor_array *all;
    int target_set;
} reading;

static void open_and_visit(worker *worker, int tile_index, void *context) {
    const reading *job = context;
    if (job->all->tiles[tile_index].share_count > 0) {
        view_open_cells(&worker->view, &job->all->sampler->part->mesh, tile_index, job->target_set);
        sensors_visit(worker, tile_index, job->all);
    }
}

void sensors_read(sensor_array *all, instant when, double weight) {
    if (all->channel_count > 0) {
        subdomain_refresh(all->sampler->part, when.set);
        all->emphasis = !all->problem->time.foretold; /* Sums that are to be finished must end on an even reading. */
        sensors_begin(all, when, weight);
        thread_pool_run(&all->sampler->part->pool, open_and_visit, &(reading){all, !when.set});
        sensors_end(all);
    }
}

const sampler *sensors_sampler(const sensor_array *all) {
    return all->sampler;
}

const double *sensors_values(const sensor_array *all, int monitor_index) {
    return all->values + values_before(all->problem, monitor_index);
}

double sensors_strength(const sensor_array *all, int monitor_index) {
    return all->held[monitor_index];
}

static const channel *channel_of(const sensor_array *all, int monitor_index, int sensor_index) {
    const channel *source = all->channels;
    while (source->monitor != &all->problem->monitors[monitor_index] || source->values != NULL) {
        source++;
    }
    return source + sensor_index;
}

double *sensors_sums_at(sensor_array *all, int tile_index, int monitor_index, int sensor_index, int64_t point) {
    return tile_sums_at(&all->tiles[tile_index], channel_of(all, monitor_index, sensor_index), point);
}

struct transforms {
    const sensor_array *all;
    const channel *source;
    const continuation *beyond;
    double *values;
};

transforms *transforms_open(const sensor_array *all, int monitor_index, int sensor_index, const continuation *beyond) {
    const channel *source = channel_of(all, monitor_index, sensor_index);
    transforms *open = NEW(transforms, 1);
    *open = (transforms){all, source, beyond, NEW(double, 2 * grid_volume(&source->grid) * source->quantity_count)};
    return open;
}

const double *transforms_at(transforms *sums, int frequency) {
    const channel *source = sums->source;
    const subdomain *part = sums->all->sampler->part;
    const int64_t count = 2 * grid_volume(&source->grid) * source->quantity_count;
    CLEAR(sums->values, count);
    for (int i = 0; i < part->own.count; i++) {
        tile_sums_collect(&sums->all->tiles[part->own.tiles[i]], source, frequency, sums->values);
    }
    comm_sum(sums->values, count);
    if (sums->beyond != NULL) {
        continuation_add(sums->beyond, frequency, source->first_kept, count / 2, sums->values);
    }
    return sums->values;
}

void transforms_close(transforms *sums) {
    free(sums->values);
    free(sums);
}
