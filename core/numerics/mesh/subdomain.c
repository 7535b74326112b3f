#include "numerics/mesh/subdomain.h"

#include "foundation/base/communicator.h"
#include "numerics/mesh/partition.h"

enum { FIRST_BALANCE = 4, BALANCE_INTERVAL = 32 };
static const double WORTHWHILE = 0.9; /* of the busiest rank's work, for tiles to be moved */

static void plan_exchange(subdomain *part) {
    tile_list foreign;
    part->arrangement++;
    halo_free(part->halo);
    free(part->own.tiles);
    part->halo = halo_new(&part->mesh, &part->own, &foreign);
    thread_pool_arrange(&part->pool, &part->mesh, &part->own);
    part->hooks.classify(part->hooks.context, &part->own);
    if (foreign.count > 0) {
        part->hooks.classify(part->hooks.context, &foreign);
    }
    free(foreign.tiles);
}

void subdomain_start(subdomain *part, int threads, tile_hooks hooks) {
    mesh_allocate(&part->mesh);
    part->pool = thread_pool_new(threads);
    part->hooks = hooks;
    double *costs = NEW(double, part->mesh.tile_count);
    for (int t = 0; t < part->mesh.tile_count; t++) {
        costs[t] = mesh_block(&part->mesh, t, PRIMAL).volume;
    }
    int *owners = partition_tiles(&part->mesh, costs);
    for (int t = 0; t < part->mesh.tile_count; t++) {
        part->mesh.tiles[t].owner = owners[t];
        if (owners[t] == comm_rank()) {
            part->hooks.adopt(part->hooks.context, t);
        }
    }
    plan_exchange(part);
    free(owners);
    free(costs);
}

void subdomain_free(subdomain *part) {
    halo_free(part->halo);
    free(part->own.tiles);
    thread_pool_free(&part->pool);
    mesh_free(&part->mesh);
}

void subdomain_refresh(subdomain *part, int set) {
    halo_send(part->halo, &part->mesh, set, part->pool.threads);
    halo_receive(part->halo, &part->mesh, set);
}

static void release_tile(subdomain *part, int tile_index) {
    tile *leaving = &part->mesh.tiles[tile_index];
    patch_free(&leaving->patches[PRIMAL]);
    patch_free(&leaving->patches[DUAL]);
    *leaving = (tile){.owner = leaving->owner};
    part->hooks.release(part->hooks.context, tile_index);
}

static void receive_tiles(subdomain *part, const int *owners, text *arrivals) {
    stream *streams = NEW(stream, comm_size());
    for (int peer = 0; peer < comm_size(); peer++) {
        streams[peer] = stream_reading(&arrivals[peer]);
    }
    int *former = NEW(int, part->mesh.tile_count);
    for (int t = 0; t < part->mesh.tile_count; t++) {
        former[t] = part->mesh.tiles[t].owner;
        part->mesh.tiles[t].owner = owners[t];
    }
    plan_exchange(part);
    for (int t = 0; t < part->mesh.tile_count; t++) {
        if (owners[t] == comm_rank() && former[t] != owners[t]) {
            part->hooks.adopt(part->hooks.context, t);
            part->hooks.transfer(part->hooks.context, t, &streams[former[t]]);
        }
    }
    free(former);
    free(streams);
}

static void move_tiles(subdomain *part, const int *owners) {
    const int self = comm_rank(), size = comm_size();
    text *departures = NEW(text, 2 * (int64_t)size), *arrivals = departures + size;
    for (int t = 0; t < part->mesh.tile_count; t++) {
        tile *moving = &part->mesh.tiles[t];
        if (moving->owner == self && owners[t] != self) {
            stream bytes = stream_writing(&departures[owners[t]]);
            part->hooks.transfer(part->hooks.context, t, &bytes);
        }
        if (moving->owner != self || owners[t] != self) {
            release_tile(part, t);
        }
    }
    for (int i = 0; i < 2 * size; i++) {
        if (i % size != self && i < size) {
            comm_send(&departures[i], i);
        } else if (i % size != self) {
            comm_receive(&arrivals[i - size], i - size);
        }
    }
    comm_wait();
    for (int peer = 0; peer < size; peer++) {
        free(departures[peer].data);
    }
    receive_tiles(part, owners, arrivals);
    for (int peer = 0; peer < size; peer++) {
        free(arrivals[peer].data);
    }
    free(departures);
}

void subdomain_balance(subdomain *part, int64_t half_steps) {
    if (comm_size() == 1 || half_steps % BALANCE_INTERVAL != FIRST_BALANCE) {
        return;
    }
    double *costs = NEW(double, part->mesh.tile_count), total = 0;
    for (int t = 0; t < part->mesh.tile_count; t++) {
        costs[t] = part->mesh.tiles[t].cost;
        part->mesh.tiles[t].cost = 0;
    }
    comm_sum(costs, part->mesh.tile_count);
    for (int t = 0; t < part->mesh.tile_count; t++) {
        total += costs[t];
    }
    const double now = busiest_rank(&part->mesh, costs, NULL);
    part->busiest_seconds += now;
    part->mean_seconds += total / comm_size();
    for (int t = 0; t < part->mesh.tile_count; t++) {
        costs[t] += 0.01 * total / part->mesh.tile_count; /* Quiet tiles are shared out too. */
    }
    int *owners = partition_tiles(&part->mesh, costs);
    if (busiest_rank(&part->mesh, costs, owners) < WORTHWHILE * now) {
        move_tiles(part, owners);
    }
    free(owners);
    free(costs);
}
