#include "numerics/observing/statistics.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/gauss.h"
#include "numerics/elements/review.h"
#include "numerics/observing/zone_sampling.h"

enum { MOST_POINTS = HIGHEST_ORDER + 2 };

/* Each tile has its own sums, which are added in order, whoever found them. */
enum { ENERGY, FREEDOMS, NODES_OF_ORDER, TALLIES = NODES_OF_ORDER + HIGHEST_ORDER + 1 };
enum { DIFFERENCE, EXACT_SIZE };

typedef struct {
    const sampler *sampler;
    double time;
    observation *wanted;
    int pairs; /* of a field and its exact value */
    double xi[MOST_POINTS + 1][MOST_POINTS], weight[MOST_POINTS + 1][MOST_POINTS];
    double (*tallies)[TALLIES];
} tally_job;

/* Leaves out the absorbers, and returns the highest order of what remains. */
static int open_box_cells(const sampler *sampler, worker *worker, int tile_index) {
    view_open_cells(&worker->view, &sampler->part->mesh, tile_index, DUAL);
    const node *nodes = view_nodes(&worker->view);
    int highest = QUIET;
    for (int i = 0; i < worker->view.cells.volume; i++) {
        worker->view.orders[i] =
            (int8_t)(sampler->hermite->table->classes[nodes[i].class_id]->outside ? QUIET : worker->view.orders[i]);
        highest = MAX(highest, worker->view.orders[i]);
    }
    return highest;
}

static double integrate(const tile_points *points, const double *values, const double *weight, int dimensions) {
    double total = 0;
    for (int line = 0; line < points->count[1] * points->count[2]; line++) {
        double sum = 0;
        for (int x = 0; x < points->count[0]; x++) {
            sum += weight[points->points[0][x].index] * *values++;
        }
        sum *= dimensions > 1 ? weight[points->points[1][line % points->count[1]].index] : 1;
        total += sum * (dimensions > 2 ? weight[points->points[2][line / points->count[1]].index] : 1);
    }
    return total;
}

static void count_tile(worker *worker, int tile_index, void *context) {
    const tally_job *job = context;
    const sampler *sampler = job->sampler;
    const patch *patch = &sampler->part->mesh.tiles[tile_index].patches[PRIMAL];
    const int nodes = mesh_block(&sampler->part->mesh, tile_index, PRIMAL).volume;
    double tally[TALLIES] = {[FREEDOMS] = (double)patch->used};
    tally[NODES_OF_ORDER + sampler->hermite->table->problem->method.low] = patch->used > 0 ? 0 : nodes;
    for (int i = 0; i < nodes && patch->used > 0; i++) {
        tally[NODES_OF_ORDER + MAX(patch->nodes[i].order, sampler->hermite->table->problem->method.low)]++;
    }
    const int highest =
        sampler->hermite->table->system->has_energy && !tile_is_quiet(&sampler->part->mesh, tile_index, DUAL)
            ? open_box_cells(sampler, worker, tile_index)
            : QUIET;
    if (highest != QUIET) {
        const int count = highest + (sampler->part->mesh.dimensions == 1 || highest < 2 ? 2 : 1);
        tile_points points = points_in_every_cell(&sampler->part->mesh, &worker->view.cells, job->xi[count], count);
        const double *values = sample_bulk(sampler, worker, job->wanted, &points, job->time);
        tally[ENERGY] = integrate(&points, values, job->weight[count], sampler->part->mesh.dimensions);
        points_free(&points);
    }
    COPY(job->tallies[tile_index], tally, TALLIES);
}

static tally_job tally_tiles(sampler *sampler, double time, tile_job *visit, const int *quantities, int count) {
    tally_job job = {sampler, time, observation_for(sampler, quantities, count), count / 2,
                     .tallies = allocate(sampler->part->mesh.tile_count, sizeof *job.tallies)};
    for (int points = 2; points <= MOST_POINTS; points++) {
        gauss_rule(points, job.xi[points], job.weight[points]);
    }
    subdomain_refresh(sampler->part, PRIMAL);
    thread_pool_run(&sampler->part->pool, visit, &job);
    comm_sum(job.tallies[0], (int64_t)sampler->part->mesh.tile_count * TALLIES);
    return job;
}

field_statistics measure_statistics(sampler *sampler, double time) {
    const tally_job job = tally_tiles(sampler, time, count_tile, (int[]){ENERGY_DENSITY}, 1);
    double total[TALLIES] = {0};
    for (int t = 0; t < sampler->part->mesh.tile_count; t++) {
        for (int i = 0; i < TALLIES; i++) {
            total[i] += job.tallies[t][i];
        }
    }
    free(job.tallies);
    total[ENERGY] += sampler->hermite->table->system->has_energy ? energy_in_zone(sampler, time) : 0;
    double in_zone = zone_freedoms(sampler->dg);
    comm_sum(&in_zone, 1);
    total[FREEDOMS] += in_zone;
    field_statistics found = {sampler->hermite->table->system->has_energy ? total[ENERGY] : NAN, 0, total[FREEDOMS],
                              HIGHEST_ORDER, 0};
    for (int axis = 0; axis < sampler->part->mesh.dimensions; axis++) {
        found.energy *= sampler->part->mesh.spacing[axis];
    }
    for (int m = 0; m <= HIGHEST_ORDER; m++) {
        found.mean_order += m * total[NODES_OF_ORDER + m];
        found.least_order = total[NODES_OF_ORDER + m] > 0 ? MIN(found.least_order, m) : found.least_order;
        found.highest_order = total[NODES_OF_ORDER + m] > 0 ? m : found.highest_order;
    }
    found.mean_order /= mesh_nodes(&sampler->part->mesh, PRIMAL);
    return found;
}

static bool lies_outside(const class_table *table, const worker *worker, const tile_points *points, int64_t point) {
    int cell = 0;
    for (int axis = 0, step = 1; axis < AXES; step *= worker->view.cells.count[axis++]) {
        cell += step * (int)(point % points->count[axis] / (points->count[axis] / worker->view.cells.count[axis]));
        point /= points->count[axis];
    }
    return table->classes[view_nodes(&worker->view)[cell].class_id]->outside;
}

/* Equally spaced points, which include the nodes, where a manufactured solution has its peaks. */
static void compare_tile(worker *worker, int tile_index, void *context) {
    const tally_job *job = context;
    const sampler *sampler = job->sampler;
    const double aside = sampler->dg != NULL ? 1e-6 : 0; /* On a sharp edge the field has two values. */
    const double xi[] = {aside - 0.5, aside - 0.25, aside, aside + 0.25};
    view_open_cells(&worker->view, &sampler->part->mesh, tile_index, DUAL);
    if (worker->view.cells.volume == 0) {
        return;
    }
    tile_points points = points_in_every_cell(&sampler->part->mesh, &worker->view.cells, xi, COUNT_OF(xi));
    const double *values = sample_tile(sampler, worker, job->wanted, &points, job->time);
    double *tally = job->tallies[tile_index];
    for (int64_t point = 0; point < points.volume; point++) {
        const bool counts = sampler->hermite->table->system->absorbers.outside == ZERO ||
                            !lies_outside(sampler->hermite->table, worker, &points, point);
        for (int64_t pair = 0; pair < job->pairs && counts; pair++) {
            const double *found = &values[2 * pair * points.volume + point], exact = found[points.volume];
            tally[DIFFERENCE] = fmax(tally[DIFFERENCE], isnan(exact) ? INFINITY : fabs(*found - exact));
            tally[EXACT_SIZE] = fmax(tally[EXACT_SIZE], fabs(exact));
        }
    }
    points_free(&points);
}

double measure_error(sampler *sampler, double time) {
    int *quantities = NULL, count = 0;
    for (int i = 0; i < sampler->hermite->table->problem->field_count; i++) {
        if (sampler->hermite->table->problem->fields[i].exact != NO_TERM) {
            *APPEND(quantities, count) = i;
            *APPEND(quantities, count) = exact_observable(sampler->hermite->table->problem, i);
        }
    }
    if (count == 0) {
        return NAN;
    }
    sampler_prepare(sampler, NULL, PRIMAL);
    const tally_job job = tally_tiles(sampler, time, compare_tile, quantities, count);
    double difference = 0, size = 0;
    for (int t = 0; t < sampler->part->mesh.tile_count; t++) {
        difference = fmax(difference, job.tallies[t][DIFFERENCE]);
        size = fmax(size, job.tallies[t][EXACT_SIZE]);
    }
    free(job.tallies);
    free(quantities);
    return difference / size;
}
