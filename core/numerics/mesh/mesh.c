#include "numerics/mesh/mesh.h"

#include <math.h>

/* In a small, open box the faces, edges and corners of the absorbers are all classes of their own, and the usual tiles
 * would cut them into scraps that fill no vector. So it gets a few equal tiles, halving the longest side each time. */
static void choose_few_tiles(mesh *mesh) {
    enum { MOST_NODES = LARGEST_TILE / 2 };
    for (int axis = 0; axis < AXES; axis++) {
        mesh->axes[axis].tile_size = (int)mesh->axes[axis].nodes[PRIMAL];
    }
    for (int volume = MOST_NODES; volume >= MOST_NODES;) {
        mesh_axis *longest = mesh->axes;
        for (mesh_axis *line = mesh->axes; line < mesh->axes + AXES; line++) {
            longest = line->tile_size > longest->tile_size ? line : longest;
        }
        longest->tile_size = (longest->tile_size + 1) / 2;
        volume = mesh->axes[0].tile_size * mesh->axes[1].tile_size * mesh->axes[2].tile_size;
    }
    mesh->tile_count = 1;
    for (mesh_axis *line = mesh->axes; line < mesh->axes + AXES; line++) {
        line->tiles = (int)((line->nodes[PRIMAL] + line->tile_size - 1) / line->tile_size);
        mesh->tile_count *= line->tiles;
    }
}

/* Large tiles keep the vector lanes full; small meshes get smaller ones, to have enough to share. */
static void choose_tiles(mesh *mesh) {
    enum { ENOUGH_TILES = 48 };
    static const int sizes[AXES][3][AXES] = {{{512, 1, 1}, {256, 1, 1}, {128, 1, 1}},
                                             {{32, 16, 1}, {16, 16, 1}, {16, 8, 1}},
                                             {{8, 8, 4}, {8, 4, 4}, {4, 4, 4}}};
    double count = 0;
    for (int choice = 0; choice < 3 && count < (choice == 1 ? 16 : 1) * ENOUGH_TILES; choice++) {
        count = 1;
        for (int axis = 0; axis < AXES; axis++) {
            mesh_axis *line = &mesh->axes[axis];
            line->tile_size = sizes[mesh->dimensions - 1][choice][axis];
            line->tiles = (int)((line->nodes[PRIMAL] + line->tile_size - 1) / line->tile_size);
            count *= line->tiles;
        }
    }
    mesh->tile_count = (int)fmin(count, INT32_MAX);
}

mesh mesh_plan(const problem *problem, int absorber_cells[AXES][2]) {
    enum { SMALL_MESH = 4000 };
    mesh planned = {.dimensions = problem->dimensions};
    bool open = false;
    for (int axis = 0; axis < AXES; axis++) {
        const extent *stated = &problem->axes[axis];
        planned.spacing[axis] = extent_spacing(stated);
        const int64_t cells = stated->cells + absorber_cells[axis][0] + absorber_cells[axis][1];
        open |= cells > stated->cells;
        planned.axes[axis] = (mesh_axis){.low = stated->low - absorber_cells[axis][0] * extent_spacing(stated),
                                         .spacing = extent_spacing(stated),
                                         .nodes = {cells + (stated->side[0] != PERIODIC), cells},
                                         .side = {stated->side[0], stated->side[1]}};
    }
    choose_tiles(&planned);
    if (open && problem->dimensions > 1 && mesh_nodes(&planned, PRIMAL) < SMALL_MESH) {
        choose_few_tiles(&planned);
    }
    return planned;
}

void mesh_allocate(mesh *mesh) {
    mesh->tiles = allocate_aligned(mesh->tile_count, sizeof(tile));
    mesh->class_widths = NEW(uint16_t, MOST_CLASSES);
}

void mesh_free(mesh *mesh) {
    for (int i = 0; i < mesh->tile_count && mesh->tiles != NULL; i++) {
        patch_free(&mesh->tiles[i].patches[PRIMAL]);
        patch_free(&mesh->tiles[i].patches[DUAL]);
    }
    free(mesh->tiles);
    free(mesh->class_widths);
}

double mesh_nodes(const mesh *mesh, int set) {
    return (double)mesh->axes[0].nodes[set] * (double)mesh->axes[1].nodes[set] * (double)mesh->axes[2].nodes[set];
}

void mesh_tile_position(const mesh *mesh, int tile_index, int position[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        position[axis] = tile_index % mesh->axes[axis].tiles;
        tile_index /= mesh->axes[axis].tiles;
    }
}

block mesh_block(const mesh *mesh, int tile_index, int set) {
    int position[AXES];
    mesh_tile_position(mesh, tile_index, position);
    block nodes = {.volume = 1};
    for (int axis = 0; axis < AXES; axis++) {
        const mesh_axis *line = &mesh->axes[axis];
        nodes.first[axis] = (int64_t)position[axis] * line->tile_size;
        nodes.count[axis] = (int)MIN(line->tile_size, line->nodes[set] - nodes.first[axis]);
        nodes.volume *= nodes.count[axis];
    }
    return nodes;
}

void mesh_node_position(const mesh *mesh, const block *nodes, int set, int index, double position[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        const double along = (double)(nodes->first[axis] + index % nodes->count[axis]) + 0.5 * set;
        position[axis] = axis < mesh->dimensions ? mesh->axes[axis].low + along * mesh->axes[axis].spacing : 0;
        index /= nodes->count[axis];
    }
}

bool mesh_find_node(const mesh *mesh, int set, const int64_t index[AXES], int *tile_index, int *place) {
    *tile_index = *place = 0;
    for (int axis = mesh->dimensions - 1; axis >= 0; axis--) {
        const mesh_axis *line = &mesh->axes[axis];
        const int64_t count = line->nodes[set],
                      at = line->side[0] == PERIODIC ? (index[axis] % count + count) % count : index[axis];
        if (at < 0 || at >= count) {
            return false;
        }
        *tile_index = *tile_index * line->tiles + (int)(at / line->tile_size);
        *place = *place * (int)MIN(line->tile_size, count - (at - at % line->tile_size)) + (int)(at % line->tile_size);
    }
    return true;
}

origin mesh_origin(const mesh_axis *line, int set, int64_t index) {
    origin from = {0};
    if (index < 0 || index >= line->nodes[set]) {
        const boundary side = line->side[index >= 0];
        if (side == ABSORBING) {
            return (origin){.tile = NO_TILE};
        }
        from.mirrored = side != PERIODIC;
        from.electric = side == PEC;
        index = (index < 0) == from.mirrored ? 0 : line->nodes[set] - 1;
    }
    from.tile = (int)(index / line->tile_size);
    from.index = (int)(index % line->tile_size);
    return from;
}

static int supplier(const mesh_axis *line, int set, int64_t index, int inwards) {
    const int position = mesh_origin(line, set, index).tile;
    return position == NO_TILE ? mesh_origin(line, set, index + inwards).tile : position;
}

int mesh_suppliers(const mesh *mesh, int tile_index, int target_set, int suppliers[8]) {
    const block nodes = mesh_block(mesh, tile_index, target_set);
    int count = nodes.volume > 0;
    suppliers[0] = 0;
    for (int axis = mesh->dimensions - 1; axis >= 0; axis--) {
        const mesh_axis *line = &mesh->axes[axis];
        const int64_t first = nodes.first[axis] + corner_shift(target_set);
        const int one = supplier(line, !target_set, first, 1),
                  other = supplier(line, !target_set, first + nodes.count[axis], -1);
        const int second = other == one ? NO_TILE : other;
        for (int i = 0; i < count; i++) {
            if (second != NO_TILE) {
                suppliers[count + i] = suppliers[i] * line->tiles + second;
            }
            suppliers[i] = suppliers[i] * line->tiles + one;
        }
        count *= second != NO_TILE ? 2 : 1;
    }
    return count;
}

static int64_t in_whole_pages(int64_t doubles) {
    const int64_t per_page = PAGE / sizeof(double);
    return (doubles + per_page - 1) / per_page * per_page;
}

static void resize_patch(patch *patch, int64_t capacity) {
    double *old = patch->data;
    patch->capacity = in_whole_pages(capacity);
    patch->data = capacity > 0 ? allocate_pages(patch->capacity, sizeof(double)) : NULL;
    if (patch->data != NULL && patch->used > 0) {
        COPY(patch->data, old, patch->used);
    }
    free(old);
}

void patch_reserve(patch *patch, int64_t needed) {
    if (needed > patch->capacity) {
        resize_patch(patch, patch->used > 0 ? needed + needed / 16 : needed);
    }
}

void patch_empty(patch *patch, int count) {
    for (int i = 0; i < count; i++) {
        patch->nodes[i].order = QUIET;
    }
    patch->used = 0;
}

void patch_trim(patch *patch) {
    if (in_whole_pages(patch->used) < patch->capacity - patch->capacity / 3) {
        resize_patch(patch, patch->used + patch->used / 16);
    }
}

void patch_rehome(patch *patch) {
    if (patch->capacity > 0) {
        resize_patch(patch, patch->capacity);
    }
}

void patch_free(patch *patch) {
    free(patch->nodes);
    free(patch->capacity > 0 ? patch->data : NULL);
    CLEAR(patch, 1);
}

void mesh_transfer_patch(mesh *mesh, int tile_index, int set, int highest, stream *bytes) {
    patch *patch = &mesh->tiles[tile_index].patches[set];
    const int count = mesh_block(mesh, tile_index, set).volume;
    int64_t size = 0;
    for (node *n = patch->nodes; n < patch->nodes + count; n++) {
        TRANSFER(bytes, n->order);
        bytes->broken |= n->order < QUIET || n->order > highest;
        n->offset = bytes->reading ? (uint32_t)size : n->offset;
        size += bytes->broken ? 0 : record_size(mesh, n->class_id, n->order);
    }
    if (bytes->reading && stream_holds(bytes, size, sizeof(double))) {
        patch_reserve(patch, size);
        patch->used = size;
    }
    for (const node *n = patch->nodes; n < patch->nodes + count && !bytes->broken; n++) {
        if (n->order != QUIET && patch->data != NULL) {
            transfer(bytes, patch->data + n->offset, record_size(mesh, n->class_id, n->order), sizeof(double));
        }
    }
}
