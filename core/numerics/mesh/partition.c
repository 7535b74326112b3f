#include "numerics/mesh/partition.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/search.h"

typedef struct {
    int64_t key;
    int tile;
} ranked_tile;

static int by_key(const void *a, const void *b) {
    const int64_t first = ((const ranked_tile *)a)->key, second = ((const ranked_tile *)b)->key;
    return (first > second) - (first < second);
}

static void sort_along_longest_side(const mesh *mesh, ranked_tile *tiles, int count) {
    int low[AXES] = {INT32_MAX, INT32_MAX, INT32_MAX}, high[AXES] = {0}, position[AXES], longest = 0;
    for (int i = 0; i < count; i++) {
        mesh_tile_position(mesh, tiles[i].tile, position);
        for (int axis = 0; axis < AXES; axis++) {
            low[axis] = MIN(low[axis], position[axis]);
            high[axis] = MAX(high[axis], position[axis]);
        }
    }
    int64_t length = 0;
    for (int axis = 0; axis < mesh->dimensions; axis++) {
        const int64_t side = ((int64_t)high[axis] - low[axis] + 1) * mesh->axes[axis].tile_size;
        longest = side >= length ? axis : longest;
        length = MAX(length, side);
    }
    for (int i = 0; i < count; i++) {
        mesh_tile_position(mesh, tiles[i].tile, position);
        tiles[i].key = (int64_t)position[longest] * mesh->tile_count + tiles[i].tile;
    }
    qsort(tiles, (size_t)count, sizeof *tiles, by_key);
}

static void bisect(const mesh *mesh, const double *costs, ranked_tile *tiles, int count, int first_rank, int ranks,
                   int *owners) {
    for (int i = 0; i < count; i++) {
        owners[tiles[i].tile] = first_rank;
    }
    if (ranks == 1 || count <= 1) {
        return;
    }
    sort_along_longest_side(mesh, tiles, count);
    const int lower_ranks = ranks / 2;
    double *sums = NEW(double, count + 1);
    for (int i = 0; i < count; i++) {
        sums[i + 1] = sums[i] + costs[tiles[i].tile];
    }
    const int cut = split_by_cost((cost_row){sums, NULL, count}, lower_ranks, ranks);
    free(sums);
    bisect(mesh, costs, tiles, cut, first_rank, lower_ranks, owners);
    bisect(mesh, costs, tiles + cut, count - cut, first_rank + lower_ranks, ranks - lower_ranks, owners);
}

int *partition_tiles(const mesh *mesh, const double *costs) {
    ranked_tile *tiles = NEW(ranked_tile, mesh->tile_count);
    int *owners = NEW(int, mesh->tile_count);
    for (int t = 0; t < mesh->tile_count; t++) {
        tiles[t].tile = t;
    }
    bisect(mesh, costs, tiles, mesh->tile_count, 0, comm_size(), owners);
    free(tiles);
    return owners;
}

double busiest_rank(const mesh *mesh, const double *costs, const int *owners) {
    double *loads = NEW(double, comm_size()), most = 0;
    for (int t = 0; t < mesh->tile_count; t++) {
        const int owner = owners ? owners[t] : mesh->tiles[t].owner;
        loads[owner] += costs[t];
        most = fmax(most, loads[owner]);
    }
    free(loads);
    return most;
}
