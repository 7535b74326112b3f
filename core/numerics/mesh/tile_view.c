#include "numerics/mesh/tile_view.h"

bool tile_is_quiet(const mesh *mesh, int tile_index, int target_set) {
    int suppliers[8];
    const int count = mesh_suppliers(mesh, tile_index, target_set, suppliers);
    for (int i = 0; i < count; i++) {
        if (mesh->tiles[suppliers[i]].patches[!target_set].used > 0) {
            return false;
        }
    }
    return !mesh->tiles[tile_index].patches[target_set].in_zone;
}

/* The nodes along x that come from one tile, side by side. */
typedef struct {
    origin from;
    int count;
} run;

static int find_runs(const mesh_axis *line, int set, int64_t first, int count, run runs[3]) {
    int found = 0;
    for (int done = 0; done < count; done += runs[found++].count) {
        const int64_t index = first + done;
        const origin from = mesh_origin(line, set, index);
        const bool inside = index >= 0 && index < line->nodes[set];
        runs[found] = (run){
            from, inside ? (int)MIN(MIN(count - done, line->tile_size - from.index), line->nodes[set] - index) : 1};
    }
    return found;
}

static int nodes_in_tile(const mesh_axis *line, int set, int tile_position) {
    return (int)MIN(line->tile_size, line->nodes[set] - (int64_t)tile_position * line->tile_size);
}

static corner *load_run(const mesh *mesh, int set, const origin from[AXES], int count, corner *out) {
    int tile_index = 0, index = 0, mirrored = 0;
    bool beyond = false;
    for (int axis = mesh->dimensions - 1; axis >= 0; axis--) {
        beyond |= from[axis].tile == NO_TILE;
        tile_index = tile_index * mesh->axes[axis].tiles + from[axis].tile;
        index = index * nodes_in_tile(&mesh->axes[axis], set, from[axis].tile) + from[axis].index;
        mirrored |= (from[axis].mirrored | from[axis].electric << AXES) << axis;
    }
    const patch *source_patch = beyond ? NULL : &mesh->tiles[tile_index].patches[set];
    if (source_patch == NULL || source_patch->used == 0) {
        for (int i = 0; i < count; i++) {
            out[i] = (corner){.order = QUIET, .mirrored = (uint8_t)mirrored};
        }
        return out + count;
    }
    const node *const held = source_patch->nodes + index;
    const double *const data = source_patch->data;
    for (int i = 0; i < count; i++) {
        out[i] = (corner){data + held[i].offset, held[i].class_id, held[i].order, (uint8_t)mirrored};
    }
    return out + count;
}

static void load_corners(const mesh *mesh, tile_view *view, const int size[AXES]) {
    const int set = !view->target_set, shift = corner_shift(view->target_set);
    run runs[3];
    const int run_count = find_runs(&mesh->axes[0], set, view->cells.first[0] + shift, size[0], runs);
    corner *next = view->corners;
    for (int z = 0; z < size[2]; z++) {
        origin from[AXES] = {[2] = mesh_origin(&mesh->axes[2], set, view->cells.first[2] + shift + z)};
        for (int y = 0; y < size[1]; y++) {
            from[1] = mesh_origin(&mesh->axes[1], set, view->cells.first[1] + shift + y);
            for (int i = 0; i < run_count; i++) {
                from[0] = runs[i].from;
                next = load_run(mesh, set, from, runs[i].count, next);
            }
        }
    }
}

/* The least order on the face across x that has this lowest corner. Unsigned, QUIET is above every order. */
static inline uint8_t least_on_face(const tile_view *view, int lowest, int corners) {
    uint8_t least = (uint8_t)view->corners[lowest].order;
    for (int c = 2; c < corners; c += 2) {
        least = MIN(least, (uint8_t)view->corners[lowest + view->corner_step[c]].order);
    }
    return least;
}

void view_open_cells(tile_view *view, const mesh *mesh, int tile_index, int target_set) {
    view->mesh = mesh;
    view->tile = tile_index;
    view->target_set = target_set;
    view->cells = mesh_block(mesh, tile_index, target_set);
    if (view->cells.volume == 0) {
        return;
    }
    const int *const count = view->cells.count, corners = 1 << mesh->dimensions;
    const int size[AXES] = {count[0] + 1, count[1] + (mesh->dimensions > 1), count[2] + (mesh->dimensions > 2)};
    load_corners(mesh, view, size);
    for (int c = 0; c < corners; c++) {
        view->corner_step[c] = (c & 1) + size[0] * ((c >> 1 & 1) + size[1] * (c >> 2));
    }
    for (int line = 0, cell = 0; line < count[1] * count[2]; line++) {
        const int start = size[0] * (line % count[1] + size[1] * (line / count[1]));
        uint8_t lower = least_on_face(view, start, corners);
        for (int x = start, end = start + count[0]; x < end; x++, cell++) {
            const uint8_t upper = least_on_face(view, x + 1, corners);
            view->first_corner[cell] = (uint16_t)x;
            view->orders[cell] = (int8_t)MIN(lower, upper);
            lower = upper;
        }
    }
}

bucket view_open_nodes(tile_view *view, const mesh *mesh, int tile_index, int set, uint16_t cells[LARGEST_TILE]) {
    view->mesh = mesh;
    view->tile = tile_index;
    view->target_set = set;
    view->cells = mesh_block(mesh, tile_index, set);
    for (int i = 0; i < view->cells.volume; i++) {
        cells[i] = (uint16_t)i;
    }
    return (bucket){.count = view->cells.volume, .cells = cells};
}

void view_place(const tile_view *view, const bucket *batch, int first, int lanes, double *arena) {
    for (int lane = 0; lane < lanes; lane++) {
        double position[AXES];
        view_position(view, batch->cells[MIN(first + lane, batch->count - 1)], position);
        for (int axis = 0; axis < AXES; axis++) {
            arena[axis * lanes + lane] = position[axis];
        }
    }
}
