#include "jobs/run/format1/state.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "jobs/run/format1/defaults.h"
#include "numerics/solver/parts.h"
#include "numerics/solver/saving.h"

/* The block of the common state. The peak of each variable follows it. */
typedef struct {
    int64_t variables, tiles;
    double planned_end;
    int64_t half_steps, total, anchor;
    double anchor_time, tau, end, last_tau, permittivity;
    double error_estimate, edge_error, peak_when_lost;
    int32_t warned_of_roughness, warned_of_step;
    double first_tau, budget;
} saved_state;

/* The same nodes, in the tiles of format 1: the largest of three sizes that gave enough of them. */
static mesh saved_mesh(const mesh *present) {
    static const int sizes[AXES][3][AXES] = {{{512, 1, 1}, {256, 1, 1}, {128, 1, 1}},
                                             {{32, 16, 1}, {16, 16, 1}, {16, 8, 1}},
                                             {{8, 8, 4}, {8, 4, 4}, {4, 4, 4}}};
    static const int enough[3] = {768, 48, 0};
    mesh saved = *present;
    saved.tiles = NULL;
    for (int choice = 0; choice == 0 || saved.tile_count < enough[choice - 1]; choice++) {
        saved.tile_count = 1;
        for (int axis = 0; axis < AXES; axis++) {
            mesh_axis *line = &saved.axes[axis];
            line->tile_size = sizes[saved.dimensions - 1][choice][axis];
            line->tiles = (int)((line->nodes[PRIMAL] + line->tile_size - 1) / line->tile_size);
            saved.tile_count *= line->tiles;
        }
    }
    return saved;
}

/* The run keeps its step, unless that is beyond what is now known to be stable in its media. A step allows for a least
 * permittivity that goes as its square. */
static void convert_clock(solver *run, const saved_state *saved) {
    const step_clock planned = run->clock;
    step_clock *clock = &run->clock;
    *clock = (step_clock){saved->half_steps, saved->total, saved->anchor,   saved->anchor_time,
                          saved->tau,        saved->end,   saved->last_tau, 0};
    const bool too_long = planned.permittivity * pow(saved->tau / planned.tau, 2) > run->scheme.permittivity;
    if (!too_long) {
        run->scheme.tau = saved->first_tau;
    } else if (clock->half_steps < clock->total) {
        clock_reschedule(clock, clock->end, planned.tau);
    } else {
        clock->tau = planned.tau;
    }
    clock->permittivity = planned.permittivity * pow(clock->tau / planned.tau, 2);
}

/* What format 1 lacks stays as for a new run: no restarts, a reading in every half step, and no peaks by medium. */
static void convert_common_state(solver *run, stream *bytes) {
    saved_state saved = {0};
    TRANSFER(bytes, saved);
    bytes->broken |= saved.variables != run->system.count || saved.tiles != saved_mesh(&run->part.mesh).tile_count;
    transfer(bytes, run->scales.peaks, run->scales.count, sizeof(double));
    if (!bytes->broken) {
        convert_clock(run, &saved);
        run->health = (run_health){saved.error_estimate, saved.edge_error, saved.peak_when_lost,
                                   saved.warned_of_roughness, saved.warned_of_step};
        run->scheme.budget = saved.budget;
        solver_resume(run, saved.planned_end);
    }
}

typedef struct {
    patch *patch; /* NULL if another rank has it */
    node *node;
} home;

static home find_home(mesh *mesh, int set, const block *nodes, int number) {
    int64_t index[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        index[axis] = nodes->first[axis] + number % nodes->count[axis];
        number /= nodes->count[axis];
    }
    int tile_index = 0, place = 0;
    mesh_find_node(mesh, set, index, &tile_index, &place);
    patch *held = &mesh->tiles[tile_index].patches[set];
    return mesh->tiles[tile_index].owner == comm_rank() ? (home){held, &held->nodes[place]} : (home){0};
}

static void skip_doubles(stream *bytes, int64_t count) {
    bytes->at += stream_holds(bytes, count, sizeof(double)) ? count * (int64_t)sizeof(double) : 0;
}

static void read_record(home at, int8_t order, int64_t size, stream *bytes) {
    at.node->order = order;
    at.node->offset = (uint32_t)at.patch->used;
    if (size > 0) {
        patch_reserve(at.patch, at.patch->used + size);
        transfer(bytes, at.patch->data + at.patch->used, size, sizeof(double));
        at.patch->used += size;
    }
}

/* The orders, and then the records. Only a node's owner knows its class, and so the size of its record. */
static void convert_nodes(solver *run, const block *nodes, stream *bytes) {
    mesh *mesh = &run->part.mesh;
    const int set = clock_set(&run->clock);
    int8_t orders[LARGEST_TILE] = {0};
    double sizes[LARGEST_TILE] = {0};
    transfer(bytes, orders, nodes->volume, sizeof *orders);
    for (int i = 0; i < nodes->volume; i++) {
        const home at = find_home(mesh, set, nodes, i);
        bytes->broken |= orders[i] < QUIET || orders[i] > run->problem->method.high;
        sizes[i] = at.patch != NULL && !bytes->broken ? record_size(mesh, at.node->class_id, orders[i]) : 0;
    }
    comm_sum(sizes, nodes->volume);
    for (int i = 0; i < nodes->volume && !bytes->broken; i++) {
        const home at = find_home(mesh, set, nodes, i);
        if (at.patch != NULL) {
            read_record(at, orders[i], (int64_t)sizes[i], bytes);
        } else {
            skip_doubles(bytes, (int64_t)sizes[i]);
        }
    }
}

/* Where the sums of a point of a flux plane now lie: with the tile of its cell. NULL if another rank has that. */
static double *find_sums(solver *run, int monitor_index, int set, const tile_points *points, int64_t number) {
    const mesh *mesh = &run->part.mesh;
    const sample_grid *grid = &run->problem->monitors[monitor_index].sensors[0].grid;
    int64_t cell[AXES] = {0}, on_grid = 0, stride = 1;
    for (int axis = 0; axis < mesh->dimensions; axis++) {
        const axis_point at = points->points[axis][number % points->count[axis]];
        const mesh_axis *line = &mesh->axes[axis];
        cell[axis] = llround((grid_place(grid, axis, at.index) - line->low) / line->spacing - 0.5 * set - at.xi);
        on_grid += stride * at.index;
        stride *= grid->count[axis];
        number /= points->count[axis];
    }
    int tile_index = 0, place = 0;
    mesh_find_node(mesh, set, cell, &tile_index, &place);
    return sensors_sums_at(run->sensors, tile_index, monitor_index, 0, on_grid);
}

/* Plain Fourier sums, as [point][quantity][real, imaginary][frequency]. */
static void convert_plane(solver *run, int monitor_index, int set, const tile_points *points, stream *bytes) {
    const monitor *plane = &run->problem->monitors[monitor_index];
    const int64_t count = 2 * (int64_t)plane->sensors[0].quantity_count * plane->omega_count;
    double *saved = NEW(double, count);
    for (int64_t point = 0; point < points->volume && !bytes->broken; point++) {
        transfer(bytes, saved, count, sizeof *saved);
        double *sums = find_sums(run, monitor_index, set, points, point);
        for (int64_t i = 0; i < count && sums != NULL; i++) {
            sums[i] += saved[i];
        }
    }
    free(saved);
}

/* Each set of nodes had its own sums, in one half of the rest of the block. Only flux monitors had any. */
static void convert_sums(solver *run, const mesh *saved, int tile_index, stream *bytes) {
    const int64_t half = (bytes->bytes->length - bytes->at) / 2;
    for (int set = 0; set < 2; set++) {
        const int64_t end = bytes->at + half;
        for (int i = 0; i < run->problem->monitor_count; i++) {
            if (run->problem->monitors[i].sensor_count > 0) {
                tile_points points = points_of_grid(saved, tile_index, set, &run->problem->monitors[i].sensors[0].grid);
                convert_plane(run, i, set, &points, bytes);
                points_free(&points);
            }
        }
        bytes->broken |= bytes->at > end;
        bytes->at = end;
    }
}

static void convert_block(void *context, int tile_index, stream *bytes) {
    solver *run = context;
    if (tile_index == COMMON_STATE) {
        convert_common_state(run, bytes);
        return;
    }
    const mesh saved = saved_mesh(&run->part.mesh);
    const block nodes = mesh_block(&saved, tile_index, clock_set(&run->clock));
    convert_nodes(run, &nodes, bytes);
    convert_sums(run, &saved, tile_index, bytes);
}

/* The output lacks the history of the monitors' signals, so it gets the empty one of a new run. */
int load_format1(session *run, checkpoint *found) {
    text_add(&found->head.identity, FORMAT1_LINE);
    stream output = stream_writing(&found->head.output);
    tails_transfer(&run->cut_off, &output);
    const int status = checkpoint_compare(found, &run->scene->identity);
    return status != STATUS_DONE ? status : checkpoint_convert(found, &run->out, run->s, convert_block, run->s);
}
