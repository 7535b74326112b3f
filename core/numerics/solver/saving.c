#include "numerics/solver/saving.h"

#include <malloc.h>
#include <math.h>

#include "numerics/multirate/saving.h"
#include "numerics/solver/parts.h"

void solver_resume(solver *run, double planned_end) {
    const time_span *span = &run->problem->time;
    show_instant(run, present_instant(run));
    if (planned_end != span->end) {
        clock_reschedule(&run->clock, span->end, run->clock.tau);
        run->scheme.half_steps = (double)run->clock.total;
        run->scheme.budget *= fmin(1, (planned_end - span->start) / (span->end - span->start));
    }
    scales_update(&run->scales, run->problem, &run->system, &run->scheme);
}

/* What restarts have made of the scheme. */
static void transfer_care(solver *run, stream *bytes) {
    scheme *scheme = &run->scheme;
    TRANSFER(bytes, scheme->restarts);
    TRANSFER(bytes, scheme->graded_order);
    TRANSFER(bytes, scheme->cfl);
    TRANSFER(bytes, scheme->half_steps);
    TRANSFER(bytes, run->warned_of_kinks);
    bytes->broken |= scheme->restarts < 0 || scheme->restarts > MOST_RESTARTS || scheme->graded_order < 0 ||
                     scheme->graded_order > scheme->method.high || !(scheme->cfl > 0 && scheme->cfl < 1.1);
}

void solver_transfer_bulk_state(solver *run, stream *bytes) {
    int64_t shape[] = {run->system.count, run->part.mesh.tile_count};
    double planned_end = run->problem->time.end;
    TRANSFER(bytes, shape);
    bytes->broken |= shape[0] != run->system.count || shape[1] != run->part.mesh.tile_count;
    TRANSFER(bytes, planned_end);
    TRANSFER(bytes, run->clock);
    TRANSFER(bytes, run->health);
    TRANSFER(bytes, run->scheme.tau);
    TRANSFER(bytes, run->scheme.budget);
    transfer(bytes, run->scales.peaks, run->scales.count, sizeof(double));
    transfer(bytes, run->scales.in_media, run->scales.peak_count - run->scales.count, sizeof(double));
    transfer_care(run, bytes);
    sensors_transfer_pace(run->sensors, bytes);
    if (bytes->reading && !bytes->broken) {
        solver_resume(run, planned_end);
    }
}

void solver_transfer_state(solver *run, stream *bytes) {
    solver_transfer_bulk_state(run, bytes);
    coupling_transfer(&run->coupling, bytes);
}

void solver_transfer_tile(solver *run, int tile_index, stream *bytes) {
    mesh_transfer_patch(&run->part.mesh, tile_index, clock_set(&run->clock), run->problem->method.high, bytes);
    sensors_transfer_tile(run->sensors, tile_index, bytes);
}

static void rehome_tile(worker *worker, int tile_index, void *context) {
    (void)worker;
    solver *run = context;
    patch_rehome(&run->part.mesh.tiles[tile_index].patches[clock_set(&run->clock)]);
    sensors_rehome_tile(run->sensors, tile_index);
}

/* The first copies lay in the main thread's heap, which the others cannot reuse, so that is trimmed. */
void solver_spread_tiles(solver *run) {
    if (run->part.pool.threads > 1) {
        thread_pool_run_on(&run->part.pool, run->part.own.tiles, run->part.own.count, rehome_tile, run);
        malloc_trim(0);
    }
}

int solver_part_count(const solver *run) {
    return run->part.mesh.tile_count + zone_block_count(run->dg);
}

int solver_part_owner(const solver *run, int part) {
    const int block = part - run->part.mesh.tile_count;
    return block < 0 ? run->part.mesh.tiles[part].owner : owner_of_element(run->dg, block * ELEMENTS_IN_BLOCK);
}

void solver_transfer_part(solver *run, int part, stream *bytes) {
    const int block = part - run->part.mesh.tile_count;
    if (block < 0) {
        solver_transfer_tile(run, part, bytes);
    } else {
        zone_transfer_block(&run->coupling.elements, block, clock_set(&run->clock), bytes);
    }
}
