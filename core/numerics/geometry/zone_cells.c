#include "numerics/geometry/zone_cells.h"

#include <math.h>

#include "foundation/expression/algebra.h"
#include "foundation/kernels/kernels.h"
#include "physics/problem/conductors.h"

static int64_t cells_along(const mesh *mesh, int axis) {
    return mesh->axes[axis].nodes[DUAL];
}

static bool wrap(const mesh *mesh, int64_t index[AXES]) {
    bool inside = true;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t count = cells_along(mesh, axis);
        if (mesh->axes[axis].side[0] == PERIODIC && (index[axis] < 0 || index[axis] >= count)) {
            index[axis] = (index[axis] % count + count) % count;
        }
        inside &= index[axis] >= 0 && index[axis] < count;
    }
    return inside;
}

static int64_t key_of(const mesh *mesh, const int64_t index[AXES]) {
    return index[0] + cells_along(mesh, 0) * (index[1] + cells_along(mesh, 1) * index[2]);
}

static int by_key(const void *a, const void *b) {
    const int64_t first = ((const zone_cell *)a)->key, second = ((const zone_cell *)b)->key;
    return (first > second) - (first < second);
}

int zone_cell_at(const zone_cells *all, int64_t index[AXES]) {
    if (!wrap(all->mesh, index)) {
        return BEYOND_MESH;
    }
    const zone_cell wanted = {.key = key_of(all->mesh, index)};
    const zone_cell *found =
        all->count > 0 ? bsearch(&wanted, all->cells, (size_t)all->count, sizeof wanted, by_key) : NULL;
    return found ? (int)(found - all->cells) : IN_BULK;
}

static void cell_around(const int64_t node[AXES], int corner, int64_t index[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        index[axis] = node[axis] - (corner >> axis & 1);
    }
}

bool node_is_live(const zone_cells *all, const int64_t node[AXES]) {
    bool live = false;
    for (int corner = 0; corner < 1 << all->mesh->dimensions && !live; corner++) {
        int64_t index[AXES];
        cell_around(node, corner, index);
        live = zone_cell_at(all, index) == IN_BULK;
    }
    return live;
}

static void add_cell(zone_cells *all, int64_t index[AXES]) {
    if (wrap(all->mesh, index)) {
        *APPEND(all->cells, all->count) = (zone_cell){{index[0], index[1], index[2]}, .key = key_of(all->mesh, index)};
    }
}

static double common_label(double a, double b) {
    return a == b ? a : NAN;
}

/* Intervals overestimate less on smaller boxes, so a doubtful box is looked at in parts. */
static double label_in_parts(const filling *fill, const interval box[AXES], int splits) {
    double label = filling_of_box(fill, box);
    if (!isnan(label) || splits == 0) {
        return label;
    }
    for (int corner = 0; corner < 1 << fill->mesh->dimensions && (corner == 0 || !isnan(label)); corner++) {
        interval part[AXES];
        for (int axis = 0; axis < AXES; axis++) {
            const double middle = (box[axis].low + box[axis].high) / 2;
            part[axis] = corner >> axis & 1 ? (interval){middle, box[axis].high} : (interval){box[axis].low, middle};
        }
        const double own = label_in_parts(fill, part, splits - 1);
        label = corner == 0 ? own : common_label(label, own);
    }
    return label;
}

typedef struct {
    int64_t first[AXES], end[AXES];
} node_range;

/* What lies within reach of these nodes. On a periodic axis, some of that may lie at the other end. */
static double label_around(const filling *fill, const node_range *nodes, double reach, int splits) {
    const mesh *mesh = fill->mesh;
    double label = 0;
    for (int image = 0; image < 27 && !isnan(label); image++) {
        interval box[AXES];
        bool exists = true;
        for (int axis = 0, rest = image; axis < AXES; axis++, rest /= 3) {
            const double cells = (double)cells_along(mesh, axis), shift = rest % 3 == 2 ? -cells : rest % 3 * cells;
            box[axis].low = fmax((double)nodes->first[axis] - reach + shift, 0);
            box[axis].high = fmin((double)nodes->end[axis] - 1 + reach + shift, cells);
            exists &= box[axis].low < box[axis].high &&
                      (shift == 0 || (axis < mesh->dimensions && mesh->axes[axis].side[0] == PERIODIC));
        }
        const double own = exists ? label_in_parts(fill, box, splits) : label;
        label = image == 0 ? own : common_label(label, own);
    }
    return label;
}

typedef struct {
    const problem *problem;
    filling fill;
    const double *reach;
    const detail_set *details;
    double farthest, most;
    int threads;
    report *messages;
} cell_finder;

static bool is_near_edge(const cell_finder *finder, const node_range *node) {
    enum { SPLITS = 2 };
    const double label = label_around(&finder->fill, node, 0.5, SPLITS);
    if (isnan(label) || finder->reach == NULL) {
        return isnan(label);
    }
    const double reach = finder->reach[medium_of_label(finder->problem, label) - finder->problem->media];
    return reach > 0.5 && isnan(label_around(&finder->fill, node, reach, SPLITS));
}

/* Halves the range until it is clear of edges, so that the work grows with their area. */
static void search_nodes(zone_cells *all, const cell_finder *finder, node_range nodes) {
    int longest = 0;
    for (int axis = 0; axis < AXES; axis++) {
        longest = nodes.end[axis] - nodes.first[axis] > nodes.end[longest] - nodes.first[longest] ? axis : longest;
    }
    if (all->count > finder->most || !isnan(label_around(&finder->fill, &nodes, finder->farthest, 0))) {
        return;
    }
    if (nodes.end[longest] - nodes.first[longest] > 1) {
        node_range upper = nodes;
        nodes.end[longest] = upper.first[longest] = (nodes.first[longest] + nodes.end[longest]) / 2;
        search_nodes(all, finder, nodes);
        search_nodes(all, finder, upper);
    } else if (is_near_edge(finder, &nodes)) {
        for (int corner = 0; corner < 1 << all->mesh->dimensions; corner++) {
            int64_t index[AXES];
            cell_around(nodes.first, corner, index);
            add_cell(all, index);
        }
    }
}

static void sort_cells(zone_cells *all) {
    if (all->count > 0) {
        qsort(all->cells, (size_t)all->count, sizeof *all->cells, by_key);
    }
    int kept = 0;
    for (int i = 0; i < all->count; i++) {
        if (kept == 0 || all->cells[i].key != all->cells[kept - 1].key) {
            all->cells[kept++] = all->cells[i];
        }
    }
    all->count = kept;
}

static void take_cells(zone_cells *all, zone_cells *more) {
    for (int i = 0; i < more->count; i++) {
        *APPEND(all->cells, all->count) = more->cells[i];
    }
    free(more->cells);
}

/* In slabs, for the threads to share. False if there are too many cells. */
static bool search_mesh(zone_cells *all, const cell_finder *finder) {
    enum { SLABS = 16 };
    const mesh_axis *axes = all->mesh->axes;
    const int across = all->mesh->dimensions - 1;
    double listed = 0;
#pragma omp parallel for schedule(dynamic) num_threads(finder->threads) if (across > 0)
    for (int slab = 0; slab < SLABS; slab++) {
        node_range nodes = {{0}, {axes[0].nodes[PRIMAL], axes[1].nodes[PRIMAL], axes[2].nodes[PRIMAL]}};
        nodes.first[across] = nodes.end[across] * slab / SLABS;
        nodes.end[across] = nodes.end[across] * (slab + 1) / SLABS;
        zone_cells own = {.mesh = all->mesh};
        if (nodes.first[across] < nodes.end[across]) {
            search_nodes(&own, finder, nodes);
        }
#pragma omp critical(zone_cells)
        {
            listed += own.count;
            own.count = listed > finder->most ? 0 : own.count;
            sort_cells(&own);
            take_cells(all, &own);
        }
    }
    return listed <= finder->most;
}

static bool face_is_cut(const subcell *cell, int axis, int side) {
    bool cut = false;
    for (int i = 0; i < cell->surfaces.count && !cut; i++) {
        polynomial on_face = polynomial_substitute(&cell->surfaces.levels[i], axis, side ? 1 : -1, 0);
        cut = polynomial_may_vanish(&on_face, SAME_PLACE);
        polynomial_free(&on_face);
    }
    return cut;
}

place region_near(const problem *problem, const mesh *mesh, const double at[AXES]) {
    interval box[AXES] = {{0}}, *ranges = NEW(interval, problem->g->count);
    for (int axis = 0; axis < MIN(mesh->dimensions, AXES); axis++) {
        box[axis].low = mesh->axes[axis].low + (at[axis] - 0.51) * mesh->spacing[axis];
        box[axis].high = box[axis].low + 1.02 * mesh->spacing[axis];
    }
    graph_ranges(problem->g, box, ranges);
    place where = problem->domain_place;
    for (const region *next = problem->regions; next < problem->regions + problem->region_count; next++) {
        where = next->width == 0 && !interval_is_point(ranges[next->area.fill]) ? next->where : where;
    }
    free(ranges);
    return where;
}

static void refuse_cell(const cell_finder *finder, const zone_cell *cell, const char *fault) {
    double at[AXES], position[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        at[axis] = (double)cell->index[axis] + 0.5;
    }
    lattice_position(finder->fill.mesh, at, position);
    report_add(finder->messages, ERROR, region_near(finder->problem, finder->fill.mesh, at),
               "the mesh cannot follow this shape near %s: %s. Use more cells, or give the region a width",
               problem_position(finder->problem, position).text, fault);
}

static bool divide_new_cells(zone_cells *all, const cell_finder *finder) {
    const char **faults = NEW(const char *, all->count);
#pragma omp parallel for schedule(dynamic, 16) num_threads(finder->threads) if (all->count > 64)
    for (int i = 0; i < all->count; i++) {
        zone_cell *cell = &all->cells[i];
        faults[i] = cell->boxes.count == 0
                        ? subdivide_cell(finder->problem, &finder->fill, finder->details, cell->index, &cell->boxes)
                        : NULL;
    }
    int first = 0;
    while (first < all->count && faults[first] == NULL) {
        first++;
    }
    if (first < all->count) {
        refuse_cell(finder, &all->cells[first], faults[first]);
    }
    free((void *)faults);
    return first == all->count;
}

/* The sides of a corner go on as surfaces to the faces of its cell, and the zone must hold what lies beyond those. */
static void add_beyond_cut_faces(const zone_cells *all, const zone_cell *cell, zone_cells *added) {
    for (int face = 0; face < 2 * all->mesh->dimensions && cell->boxes.list->surfaces.count > 0; face++) {
        int64_t index[AXES] = {cell->index[0], cell->index[1], cell->index[2]};
        index[face / 2] += face % 2 ? 1 : -1;
        if (zone_cell_at(all, index) == IN_BULK && face_is_cut(cell->boxes.list, face / 2, face % 2)) {
            add_cell(added, index);
        }
    }
}

static void add_all_around(const zone_cells *all, const zone_cell *cell, zone_cells *added) {
    for (int near = 0; near < whole_power_of(3, all->mesh->dimensions); near++) {
        int64_t index[AXES] = {0};
        for (int axis = 0, rest = near; axis < all->mesh->dimensions; axis++, rest /= 3) {
            index[axis] = cell->index[axis] + rest % 3 - 1;
        }
        if (zone_cell_at(all, index) == IN_BULK) {
            add_cell(added, index);
        }
    }
}

static bool complete_cells(zone_cells *all, const cell_finder *finder) {
    for (int known = 0; known < all->count;) {
        sort_cells(all);
        known = all->count;
        if (!divide_new_cells(all, finder)) {
            return false;
        }
        zone_cells added = {.mesh = all->mesh};
        for (const zone_cell *cell = all->cells; cell < all->cells + known; cell++) {
            if (cell->boxes.count > 1) {
                add_all_around(all, cell, &added);
            } else {
                add_beyond_cut_faces(all, cell, &added);
            }
        }
        take_cells(all, &added);
    }
    return true;
}

static double count_subcells(const zone_cells *all) {
    double count = 0;
    for (int i = 0; i < all->count; i++) {
        count += all->cells[i].boxes.count;
    }
    return count;
}

int subcell_at(const zone_cell *cell, const double at[AXES]) {
    const interval point[AXES] = {{at[0], at[0]}, {at[1], at[1]}, {at[2], at[2]}};
    int nearest = 0;
    double least = INFINITY;
    for (int i = 0; i < cell->boxes.count && cell->boxes.count > 1 && least > 0; i++) {
        const double distance = distance_between(cell->boxes.list[i].span, point);
        nearest = distance < least ? i : nearest;
        least = MIN(least, distance);
    }
    return nearest;
}

void cell_holding(const mesh *mesh, const double position[AXES], int64_t index[AXES], double at[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        const double place =
            axis < mesh->dimensions ? (position[axis] - mesh->axes[axis].low) / mesh->spacing[axis] : 0.5;
        index[axis] = MIN(MAX((int64_t)floor(place), 0), cells_along(mesh, axis) - 1);
        at[axis] = place - (double)index[axis] - 0.5;
    }
}

void zone_cells_surround(zone_cells *all, const int64_t cell[AXES], const double at[AXES], double reach) {
    int64_t first[AXES] = {0}, count[AXES] = {1, 1, 1};
    for (int axis = 0; axis < all->mesh->dimensions; axis++) {
        first[axis] = cell[axis] + (int64_t)floor(at[axis] + 0.5 - reach);
        count[axis] = cell[axis] + (int64_t)floor(at[axis] + 0.5 + reach) + 1 - first[axis];
    }
    for (int64_t i = 0; i < count[0] * count[1] * count[2]; i++) {
        int64_t index[AXES] = {first[0] + i % count[0], first[1] + i / count[0] % count[1],
                               first[2] + i / (count[0] * count[1])};
        add_cell(all, index);
    }
}

bool zone_cells_find(zone_cells *all, const problem *problem, const double *reach, const detail_set *details,
                     double most, int threads, report *messages) {
    cell_finder finder = {problem, filling_new(problem, all->mesh),
                          reach,   details,
                          0.5,     fmin(most * (1 << all->mesh->dimensions), INT32_MAX / 2),
                          threads, messages};
    for (int i = 0; i < problem->medium_count && reach != NULL; i++) {
        finder.farthest = fmax(finder.farthest, reach[i]);
    }
    const bool listed = search_mesh(all, &finder), followed = listed && complete_cells(all, &finder);
    const bool too_many = !listed || (followed && count_subcells(all) > finder.most);
    if (too_many) {
        report_error(messages, LACK_OF_MEMORY, problem->domain_place,
                     "the sharp edges pass through more cells than fit in memory; use fewer cells or a lower m");
    }
    filling_free(&finder.fill);
    return followed && !too_many;
}

void zone_cells_free(zone_cells *all) {
    for (int i = 0; i < all->count; i++) {
        subcells_free(&all->cells[i].boxes);
    }
    free(all->cells);
}
