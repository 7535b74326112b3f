#include "numerics/coupling/roles.h"

static void mark_node(mesh *mesh, const bool *wanted, int set, const int64_t index[AXES], node_role role) {
    int tile_index = 0, place = 0;
    if (mesh_find_node(mesh, set, index, &tile_index, &place) && wanted[tile_index]) {
        patch *home = &mesh->tiles[tile_index].patches[set];
        home->nodes[place].role = (uint8_t)MAX(home->nodes[place].role, role);
        home->in_zone |= role == IN_ZONE;
    }
}

/* A cell whose corners are all within the zone has no node of the bulk near it that another cell would not mark. */
static void mark_around(const zone_cells *cells, mesh *mesh, const bool *wanted, const zone_cell *cell) {
    bool borders = false;
    mark_node(mesh, wanted, DUAL, cell->index, IN_ZONE);
    for (int corner = 0; corner < 1 << mesh->dimensions; corner++) {
        const int64_t index[AXES] = {cell->index[0] + (corner & 1), cell->index[1] + (corner >> 1 & 1),
                                     cell->index[2] + (corner >> 2)};
        const bool live = node_is_live(cells, index);
        mark_node(mesh, wanted, PRIMAL, index, live ? BESIDE_ZONE : IN_ZONE);
        borders |= live;
    }
    for (int near = 0; near < whole_power_of(4, mesh->dimensions) && borders; near++) {
        int64_t index[AXES] = {0};
        for (int axis = 0; axis < mesh->dimensions; axis++) {
            index[axis] = cell->index[axis] + (near >> 2 * axis & 3) - 1;
        }
        mark_node(mesh, wanted, PRIMAL, index, BESIDE_ZONE);
        mark_node(mesh, wanted, DUAL, index, BESIDE_ZONE);
    }
}

void mark_zone(const zone *dg, mesh *mesh, const tile_list *tiles) {
    if (dg == NULL) {
        return;
    }
    bool *wanted = NEW(bool, mesh->tile_count);
    for (int i = 0; i < tiles->count; i++) {
        wanted[tiles->tiles[i]] = true;
    }
    for (int i = 0; i < dg->cut.cells.count; i++) {
        mark_around(&dg->cut.cells, mesh, wanted, &dg->cut.cells.cells[i]);
    }
    free(wanted);
}
