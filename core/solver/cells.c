#include "solver/cells.h"

bool tile_is_quiet(const solver *s, int tile_index, int target_set) {
    int suppliers[8];
    const int count = mesh_suppliers(&s->mesh, tile_index, target_set, suppliers);
    for (int i = 0; i < count; i++) {
        if (s->mesh.tiles[suppliers[i]].patches[!target_set].used > 0) {
            return false;
        }
    }
    return true;
}

/* The nodes along x that come from one tile, side by side. */
typedef struct {
    origin from;
    int count;
} run;

static int find_runs(const mesh_axis *a, int set, int64_t first, int count, run runs[3]) {
    int found = 0;
    for (int done = 0; done < count; done += runs[found++].count) {
        const int64_t index = first + done;
        const origin from = mesh_origin(a, set, index);
        const bool inside = index >= 0 && index < a->nodes[set];
        runs[found] =
            (run){from, inside ? (int)MIN(MIN(count - done, a->tile_size - from.index), a->nodes[set] - index) : 1};
    }
    return found;
}

static int nodes_in_tile(const mesh_axis *a, int set, int tile_position) {
    return (int)MIN(a->tile_size, a->nodes[set] - (int64_t)tile_position * a->tile_size);
}

static corner *load_run(const mesh *m, int set, const origin from[AXES], int count, corner *out) {
    int tile_index = 0, index = 0, mirrored = 0;
    bool beyond = false;
    for (int axis = m->dimensions - 1; axis >= 0; axis--) {
        beyond |= from[axis].tile == NO_TILE;
        tile_index = tile_index * m->axes[axis].tiles + from[axis].tile;
        index = index * nodes_in_tile(&m->axes[axis], set, from[axis].tile) + from[axis].index;
        mirrored |= (from[axis].mirrored | from[axis].electric << AXES) << axis;
    }
    const patch *source_patch = beyond ? NULL : &m->tiles[tile_index].patches[set];
    for (int i = 0; i < count; i++) {
        if (source_patch == NULL || source_patch->used == 0) {
            out[i] = (corner){.order = QUIET, .mirrored = (uint8_t)mirrored};
        } else {
            const node n = source_patch->nodes[index + i];
            out[i] = (corner){source_patch->data + n.offset, n.kind, n.order, (uint8_t)mirrored};
        }
    }
    return out + count;
}

static void load_halo(const mesh *m, worker *w, const int size[AXES]) {
    const int set = !w->target_set, shift = corner_shift(w->target_set);
    run runs[3];
    const int run_count = find_runs(&m->axes[0], set, w->cells.first[0] + shift, size[0], runs);
    corner *next = w->halo;
    for (int z = 0; z < size[2]; z++) {
        origin from[AXES] = {[2] = mesh_origin(&m->axes[2], set, w->cells.first[2] + shift + z)};
        for (int y = 0; y < size[1]; y++) {
            from[1] = mesh_origin(&m->axes[1], set, w->cells.first[1] + shift + y);
            for (int i = 0; i < run_count; i++) {
                from[0] = runs[i].from;
                next = load_run(m, set, from, runs[i].count, next);
            }
        }
    }
}

void cells_open(const solver *s, worker *w, int tile_index, int target_set) {
    const mesh *m = &s->mesh;
    w->target_set = target_set;
    w->cells = mesh_block(m, tile_index, target_set);
    if (w->cells.volume == 0) {
        return;
    }
    const int *const count = w->cells.count, corners = 1 << m->dimensions;
    const int size[AXES] = {count[0] + 1, count[1] + (m->dimensions > 1), count[2] + (m->dimensions > 2)};
    load_halo(m, w, size);
    for (int c = 0; c < corners; c++) {
        w->corner_step[c] = (c & 1) + size[0] * ((c >> 1 & 1) + size[1] * (c >> 2));
    }
    for (int line = 0, cell = 0; line < count[1] * count[2]; line++) {
        const int start = size[0] * (line % count[1] + size[1] * (line / count[1]));
        for (int x = 0; x < count[0]; x++, cell++) {
            uint8_t least = (uint8_t)QUIET; /* which, unsigned, is above every order */
            for (int c = 0; c < corners; c++) {
                least = MIN(least, (uint8_t)w->halo[start + x + w->corner_step[c]].order);
            }
            w->first_corner[cell] = (uint16_t)(start + x);
            w->orders[cell] = (int8_t)least;
        }
    }
}

void cells_sort(const node *nodes, const int8_t *orders, int count, sorting *sorted) {
    int16_t home[LARGEST_TILE];
    uint16_t *ends[LARGEST_TILE];
    bucket *const buckets = sorted->buckets;
    int found = 0, b = 0;
    for (int cell = 0; cell < count; cell++) {
        if (orders[cell] == QUIET) {
            continue;
        }
        if (found == 0 || buckets[b].order != orders[cell] || buckets[b].kind != nodes[cell].kind) {
            for (b = 0; b < found && (buckets[b].order != orders[cell] || buckets[b].kind != nodes[cell].kind);) {
                b++;
            }
            if (b == found) {
                buckets[found++] = (bucket){nodes[cell].kind, orders[cell], 0, NULL};
            }
        }
        home[cell] = (int16_t)b;
        buckets[b].count++;
    }
    for (b = 0; b < found; b++) {
        buckets[b].cells = ends[b] = b == 0 ? sorted->cells : ends[b - 1] + buckets[b - 1].count;
    }
    for (int cell = 0; cell < count && found > 0; cell++) {
        if (orders[cell] != QUIET) {
            *ends[home[cell]]++ = (uint16_t)cell;
        }
    }
    sorted->count = found;
}

/* The image of a Taylor coefficient takes the variable's sign, times -1 for each odd power. */
static void mirror_record(const variable *v, int dimensions, int side, int mirrored, double *record) {
    const int size = whole_power_of(side, dimensions);
    for (int axis = 0, step = 1; axis < dimensions; axis++, step *= side) {
        for (int i = 0; i < size && (mirrored >> axis & 1); i++) {
            record[i] *= (i / step % side % 2 ? -1 : 1) * v->image[mirrored >> (axis + AXES) & 1][axis];
        }
    }
}

static void cut_record(int dimensions, const double *from, int from_side, int side, double *out) {
    for (int z = 0; z < (dimensions > 2 ? side : 1); z++) {
        for (int y = 0; y < (dimensions > 1 ? side : 1); y++) {
            const double *line = from + (ptrdiff_t)(z * from_side + y) * from_side;
            for (int x = 0; x < side; x++) {
                *out++ = line[x];
            }
        }
    }
}

/* A corner of another kind or a higher order, or an image, as the cell needs it. */
static void adapt_record(const solver *s, const corner *c, const bucket *batch, double *out) {
    const program *wanted = s->kinds.programs[batch->kind], *held = s->kinds.programs[c->kind];
    const int dimensions = s->mesh.dimensions, side = batch->order + 1;
    const ptrdiff_t size = whole_power_of(side, dimensions), held_size = whole_power_of(c->order + 1, dimensions);
    for (int v = 0; v < wanted->count; v++, out += size) {
        const int slot = c->order == QUIET ? ABSENT : held->slot[wanted->variable[v]];
        if (slot == ABSENT) {
            CLEAR(out, size);
            continue;
        }
        cut_record(dimensions, c->record + slot * held_size, c->order + 1, side, out);
        if (c->mirrored) {
            mirror_record(&s->q.variables[wanted->variable[v]], dimensions, side, c->mirrored, out);
        }
    }
}

void cells_interpolate(const solver *s, worker *w, const bucket *batch, int first, const slab_shape *shape,
                       const int32_t *slabs, double *arena) {
    const int lanes = s->kernels->lanes, corners = 1 << shape->dimensions,
              size = record_size(s, batch->kind, batch->order);
    double *spare = buffer_reserve(&w->spare_records, (int64_t)lanes * corners * size);
    corner_records records;
    for (int lane = 0; lane < lanes; lane++) {
        const corner *lowest = &w->halo[w->first_corner[batch->cells[MIN(first + lane, batch->count - 1)]]];
        for (int k = 0; k < corners; k++) {
            const corner *c = lowest + w->corner_step[k];
            if (c->order == batch->order && c->kind == batch->kind && !c->mirrored) {
                records.record[k][lane] = c->record;
            } else if (first + lane >= batch->count) {
                records.record[k][lane] = lane > 0 ? records.record[k][lane - 1] : NULL;
            } else {
                adapt_record(s, c, batch, spare);
                records.record[k][lane] = spare;
                spare += size;
            }
        }
    }
    double *work = buffer_reserve(&w->work, (int64_t)lanes * interpolation_work(shape->dimensions, batch->order));
    s->kernels->interpolate(&s->matrices[batch->order], shape, &records, s->kinds.programs[batch->kind]->count, slabs,
                            arena, work);
}

void cells_place(const solver *s, const worker *w, const bucket *batch, int first, double *arena) {
    const int lanes = s->kernels->lanes;
    for (int lane = 0; lane < lanes; lane++) {
        double position[AXES];
        mesh_node_position(&s->mesh, &w->cells, w->target_set, batch->cells[MIN(first + lane, batch->count - 1)],
                           position);
        for (int axis = 0; axis < AXES; axis++) {
            arena[axis * lanes + lane] = position[axis];
        }
    }
}

void cells_symmetrise(const solver *s, const worker *w, int cell, const node *n, double *record) {
    const program *pr = s->kinds.programs[n->kind];
    const int dimensions = s->mesh.dimensions, side = n->order + 1, size = whole_power_of(side, dimensions);
    const corner *lowest = &w->halo[w->first_corner[cell]];
    const int walls = lowest->mirrored | lowest[w->corner_step[(1 << dimensions) - 1]].mirrored;
    for (int axis = 0, step = 1; axis < dimensions && walls != 0; axis++, step *= side) {
        for (int i = 0; i < pr->count * size && (walls >> axis & 1); i++) {
            const int8_t sign = s->q.variables[pr->variable[i / size]].image[walls >> (axis + AXES) & 1][axis];
            record[i] = (i % size / step % side % 2 ? -sign : sign) > 0 ? record[i] : 0;
        }
    }
}
