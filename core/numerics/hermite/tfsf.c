#include "numerics/hermite/tfsf.h"

#include <math.h>

#include "numerics/mesh/sharing.h"
#include "physics/problem/background.h"

static const int64_t UNBOUNDED = INT64_MAX / 4;

static void find_boundary(const problem *problem, const absorbers *around, tfsf_wave *wave) {
    const bool all_round = has_open_flank(problem, wave->source);
    for (int i = 0; i < 2 * AXES; i++) {
        const int axis = i / 2, side = i % 2;
        const bool entry = axis == wave->source->axis && side == (wave->source->heading < 0);
        const bool bounded =
            axis < problem->dimensions && problem->axes[axis].side[side] == ABSORBING && (all_round || entry);
        const int64_t face = 2 * (around->cells[axis][0] + side * problem->axes[axis].cells);
        if (side) {
            wave->high[axis] = bounded ? face : UNBOUNDED;
        } else {
            wave->low[axis] = bounded ? face : -UNBOUNDED;
        }
    }
}

/* A cell's corners reach half a cell into an absorber, and those of a sample on the box's face a whole one. */
static void tabulate_wave(const problem *problem, const equations *system, const mesh *mesh, tfsf_wave *wave,
                          report *messages) {
    const int axis = wave->source->axis;
    const mesh_axis *line = &mesh->axes[axis];
    const bool all_round = has_open_flank(problem, wave->source), rising = wave->source->heading > 0;
    const int64_t last = MIN(all_round || !rising ? wave->high[axis] + 2 : wave->low[axis], 2 * line->nodes[DUAL]);
    wave->first = MAX(all_round || rising ? wave->low[axis] - 2 : wave->high[axis], 0);
    const int count = (int)(last - wave->first + 1);
    station *stations = NEW(station, count);
    for (int i = 0; i < count; i++) {
        const double coordinate = line->low + 0.5 * (double)(wave->first + i) * line->spacing;
        stations[i] =
            (station){coordinate, layer_at(problem, wave->source, coordinate), problem->method.high + 1, true};
    }
    wave->table = incident_table_new(problem, system, wave->source, stations, count, messages);
    wave->now = NEW(double *, count);
    wave->lit = NEW(bool, count);
    for (int i = 0; i < wave->table.count; i++) {
        wave->now[i] = NEW(double, (int64_t)wave->table.records[i].count * wave->table.records[i].orders);
    }
    free(stations);
}

tfsf tfsf_new(const problem *problem, const equations *system, const mesh *mesh, report *messages) {
    tfsf all = {0};
    for (const source *one = problem->sources; one < problem->sources + problem->source_count; one++) {
        if (one->lights_box) {
            tfsf_wave *wave = APPEND(all.waves, all.count);
            wave->source = one;
            find_boundary(problem, &system->absorbers, wave);
            tabulate_wave(problem, system, mesh, wave, messages);
        }
    }
    return all;
}

void tfsf_free(tfsf *all) {
    for (tfsf_wave *wave = all->waves; wave != NULL && wave < all->waves + all->count; wave++) {
        for (int i = 0; i < wave->table.count; i++) {
            free(wave->now[i]);
        }
        free((void *)wave->now);
        free(wave->lit);
        incident_table_free(&wave->table);
    }
    free(all->waves);
}

typedef struct {
    const tfsf_wave *wave;
    incident_instant when;
    int parity; /* of the stations that belong to the set */
} reading;

static void read_stations(int64_t first, int64_t end, void *context) {
    const reading *job = context;
    for (int64_t i = 2 * first + job->parity; i < 2 * end + job->parity; i += 2) {
        job->wave->lit[i] = incident_read(&job->wave->table.records[i], &job->when, job->wave->now[i]);
    }
}

void tfsf_move_to(tfsf *all, int set, double time, thread_pool *pool) {
    all->on = false;
    for (int k = 0; k < all->count; k++) {
        const tfsf_wave *wave = &all->waves[k];
        CLEAR(wave->lit, wave->table.count);
        if (time > wave->table.until) {
            continue;
        }
        reading job = {wave, incident_instant_at(&wave->table, time), (int)((wave->first + set) % 2)};
        share_loop(pool, (wave->table.count + 1 - job.parity) / 2, 6, read_stations, &job);
        for (int i = 0; i < wave->table.count; i++) {
            all->on |= wave->lit[i];
        }
    }
}

static bool reaches_block(const tfsf *all, int dimensions, const block *cells, int set, bool total) {
    for (int k = 0; all->on && k < all->count; k++) {
        bool within = true, apart = false;
        for (int axis = 0; axis < dimensions; axis++) {
            const int64_t low = 2 * cells->first[axis] + set - 1, high = low + 2 * (int64_t)cells->count[axis];
            within &= low >= all->waves[k].low[axis] && high <= all->waves[k].high[axis];
            apart |= high < all->waves[k].low[axis] || low > all->waves[k].high[axis];
        }
        if (!within && (total || !apart)) {
            return true;
        }
    }
    return false;
}

bool tfsf_reaches(const tfsf *all, const tile_view *view, bool total) {
    return reaches_block(all, view->mesh->dimensions, &view->cells, view->target_set, total);
}

bool tfsf_drives(const tfsf *all, const mesh *mesh, int tile_index, int set) {
    if (!all->on) {
        return false;
    }
    const block cells = mesh_block(mesh, tile_index, set);
    return reaches_block(all, mesh->dimensions, &cells, set, false);
}

void tfsf_wake(const tfsf *all, const class_table *table, tile_view *view, int order) {
    for (int cell = 0; cell < view->cells.volume; cell++) {
        if (view->orders[cell] == QUIET && tfsf_corners(all, view, cell, false) != 0 &&
            !table->classes[view_nodes(view)[cell].class_id]->in_conductor) {
            view->orders[cell] = (int8_t)order;
        }
    }
}

static void place_of(const tile_view *view, int cell, int64_t place[AXES]) {
    for (int axis = 0; axis < AXES; cell /= view->cells.count[axis++]) {
        place[axis] = 2 * (view->cells.first[axis] + cell % view->cells.count[axis]) + view->target_set;
    }
}

bool tfsf_is_total(const tfsf_wave *wave, const int64_t place[AXES]) {
    bool total = true;
    for (int axis = 0; axis < AXES; axis++) {
        total &= place[axis] >= wave->low[axis] && place[axis] <= wave->high[axis];
    }
    return total;
}

/* A bit for each corner that holds the total field. */
static unsigned total_corners(const tfsf_wave *wave, const int64_t place[AXES], int dimensions) {
    static const unsigned lower[AXES] = {0x55, 0x33, 0x0f};
    unsigned corners = (1U << (1 << dimensions)) - 1;
    for (int axis = 0; axis < MIN(dimensions, AXES); axis++) {
        const int64_t below = place[axis] - 1, above = place[axis] + 1;
        corners &= (below >= wave->low[axis] && below <= wave->high[axis] ? lower[axis] : 0) |
                   (above >= wave->low[axis] && above <= wave->high[axis] ? ~lower[axis] : 0);
    }
    return corners;
}

static unsigned foreign_corners(const tfsf_wave *wave, const int64_t place[AXES], int dimensions, bool total) {
    const unsigned corners = total_corners(wave, place, dimensions);
    return total || tfsf_is_total(wave, place) ? corners ^ ((1U << (1 << dimensions)) - 1) : corners;
}

unsigned tfsf_corners(const tfsf *all, const tile_view *view, int cell, bool total) {
    int64_t place[AXES];
    place_of(view, cell, place);
    unsigned corners = 0;
    for (int k = 0; k < all->count; k++) {
        corners |= foreign_corners(&all->waves[k], place, view->mesh->dimensions, total);
    }
    return corners;
}

/* The station of the node that a corner's data come from, which beyond a wall is its image; or -1. */
static int station_of(const tfsf_wave *wave, const mesh *mesh, const int64_t place[AXES], int corner_index) {
    const int axis = wave->source->axis;
    const int64_t end = 2 * mesh->axes[axis].nodes[DUAL], along = place[axis] + (corner_index >> axis & 1 ? 1 : -1);
    const int64_t index = (along < 0 ? -along : MIN(along, 2 * end - along)) - wave->first;
    return index >= 0 && index < wave->table.count && wave->lit[index] ? (int)index : -1;
}

void tfsf_change_corner(const tfsf *all, const tile_view *view, int cell, int corner_index, bool total,
                        const cell_class *local, int order, double *record) {
    const int dimensions = view->mesh->dimensions;
    int64_t place[AXES];
    place_of(view, cell, place);
    for (const tfsf_wave *wave = all->waves; wave < all->waves + all->count; wave++) {
        const int index = station_of(wave, view->mesh, place, corner_index);
        if (index < 0 || !(foreign_corners(wave, place, dimensions, total) >> corner_index & 1)) {
            continue;
        }
        const station_record *known = &wave->table.records[index];
        const double sign = total || tfsf_is_total(wave, place) ? 1 : -1;
        const ptrdiff_t size = whole_power_of(order + 1, dimensions),
                        step = whole_power_of(order + 1, wave->source->axis);
        for (int v = 0; v < known->count; v++) {
            const int slot = local->slot[known->variables[v]];
            for (int j = 0; j <= order && slot != ABSENT; j++) {
                record[slot * size + j * step] += sign * wave->now[index][v * known->orders + j];
            }
        }
    }
}
