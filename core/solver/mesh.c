#include "solver/mesh.h"

#include <math.h>

/* Large tiles keep the vector lanes full; small meshes get smaller ones, to have enough to share. */
static void choose_tiles(mesh *m) {
    enum { ENOUGH_TILES = 48 };
    static const int sizes[AXES][3][AXES] = {{{512, 1, 1}, {256, 1, 1}, {128, 1, 1}},
                                             {{32, 16, 1}, {16, 16, 1}, {16, 8, 1}},
                                             {{8, 8, 4}, {8, 4, 4}, {4, 4, 4}}};
    double count = 0;
    for (int choice = 0; choice < 3 && count < (choice == 1 ? 16 : 1) * ENOUGH_TILES; choice++) {
        count = 1;
        for (int axis = 0; axis < AXES; axis++) {
            mesh_axis *a = &m->axes[axis];
            a->tile_size = sizes[m->dimensions - 1][choice][axis];
            a->tiles = (int)((a->nodes[PRIMAL] + a->tile_size - 1) / a->tile_size);
            count *= a->tiles;
        }
    }
    m->tile_count = (int)fmin(count, INT32_MAX);
}

mesh mesh_plan(const problem *p, int layer_cells[AXES][2]) {
    mesh m = {.dimensions = p->dimensions};
    for (int axis = 0; axis < AXES; axis++) {
        const extent *e = &p->axes[axis];
        const int64_t cells = e->cells + layer_cells[axis][0] + layer_cells[axis][1];
        m.axes[axis] = (mesh_axis){.low = e->low - layer_cells[axis][0] * extent_spacing(e),
                                   .spacing = extent_spacing(e),
                                   .nodes = {cells + (e->side[0] != PERIODIC), cells},
                                   .side = {e->side[0], e->side[1]}};
    }
    choose_tiles(&m);
    return m;
}

void mesh_allocate(mesh *m) {
    m->tiles = allocate_aligned(m->tile_count, sizeof(tile));
}

void mesh_free(mesh *m) {
    for (int i = 0; i < m->tile_count && m->tiles != NULL; i++) {
        patch_free(&m->tiles[i].patches[PRIMAL]);
        patch_free(&m->tiles[i].patches[DUAL]);
        free(m->tiles[i].spectra);
    }
    free(m->tiles);
}

double mesh_nodes(const mesh *m, int set) {
    return (double)m->axes[0].nodes[set] * (double)m->axes[1].nodes[set] * (double)m->axes[2].nodes[set];
}

void mesh_tile_position(const mesh *m, int tile_index, int position[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        position[axis] = tile_index % m->axes[axis].tiles;
        tile_index /= m->axes[axis].tiles;
    }
}

block mesh_block(const mesh *m, int tile_index, int set) {
    int position[AXES];
    mesh_tile_position(m, tile_index, position);
    block b = {.volume = 1};
    for (int axis = 0; axis < AXES; axis++) {
        const mesh_axis *a = &m->axes[axis];
        b.first[axis] = (int64_t)position[axis] * a->tile_size;
        b.count[axis] = (int)MIN(a->tile_size, a->nodes[set] - b.first[axis]);
        b.volume *= b.count[axis];
    }
    return b;
}

void mesh_node_position(const mesh *m, const block *b, int set, int index, double position[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        const double along = (double)(b->first[axis] + index % b->count[axis]) + 0.5 * set;
        position[axis] = axis < m->dimensions ? m->axes[axis].low + along * m->axes[axis].spacing : 0;
        index /= b->count[axis];
    }
}

origin mesh_origin(const mesh_axis *a, int set, int64_t index) {
    origin from = {0};
    if (index < 0 || index >= a->nodes[set]) {
        const boundary side = a->side[index >= 0];
        if (side == ABSORBING) {
            return (origin){.tile = NO_TILE};
        }
        from.mirrored = side != PERIODIC;
        from.electric = side == PEC;
        index = (index < 0) == from.mirrored ? 0 : a->nodes[set] - 1;
    }
    from.tile = (int)(index / a->tile_size);
    from.index = (int)(index % a->tile_size);
    return from;
}

static int supplier(const mesh_axis *a, int set, int64_t index, int inwards) {
    const int position = mesh_origin(a, set, index).tile;
    return position == NO_TILE ? mesh_origin(a, set, index + inwards).tile : position;
}

int mesh_suppliers(const mesh *m, int tile_index, int target_set, int suppliers[8]) {
    const block b = mesh_block(m, tile_index, target_set);
    int count = b.volume > 0;
    suppliers[0] = 0;
    for (int axis = m->dimensions - 1; axis >= 0; axis--) {
        const mesh_axis *a = &m->axes[axis];
        const int64_t first = b.first[axis] + corner_shift(target_set);
        const int one = supplier(a, !target_set, first, 1), other = supplier(a, !target_set, first + b.count[axis], -1);
        const int second = other == one ? NO_TILE : other;
        for (int i = 0; i < count; i++) {
            if (second != NO_TILE) {
                suppliers[count + i] = suppliers[i] * a->tiles + second;
            }
            suppliers[i] = suppliers[i] * a->tiles + one;
        }
        count *= second != NO_TILE ? 2 : 1;
    }
    return count;
}

static int64_t in_whole_pages(int64_t doubles) {
    const int64_t per_page = PAGE / sizeof(double);
    return (doubles + per_page - 1) / per_page * per_page;
}

static void resize_patch(patch *p, int64_t capacity) {
    double *old = p->data;
    p->capacity = in_whole_pages(capacity);
    p->data = capacity > 0 ? allocate_pages(p->capacity, sizeof(double)) : NULL;
    if (p->data != NULL && p->used > 0) {
        COPY(p->data, old, p->used);
    }
    free(old);
}

void patch_reserve(patch *p, int64_t needed) {
    if (needed > p->capacity) {
        resize_patch(p, p->used > 0 ? needed + needed / 16 : needed);
    }
}

void patch_trim(patch *p) {
    if (in_whole_pages(p->used) < p->capacity - p->capacity / 3) {
        resize_patch(p, p->used + p->used / 16);
    }
}

void patch_free(patch *p) {
    free(p->nodes);
    free(p->capacity > 0 ? p->data : NULL);
    *p = (patch){0};
}
