#include "edges/band_cells.h"

#include <math.h>

#include "expression/algebra.h"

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
    const int64_t first = ((const band_cell *)a)->key, second = ((const band_cell *)b)->key;
    return (first > second) - (first < second);
}

int band_cell_at(const band_cells *band, int64_t index[AXES]) {
    if (!wrap(band->mesh, index)) {
        return BEYOND_MESH;
    }
    const band_cell wanted = {.key = key_of(band->mesh, index)};
    const band_cell *found =
        band->count > 0 ? bsearch(&wanted, band->cells, (size_t)band->count, sizeof wanted, by_key) : NULL;
    return found ? (int)(found - band->cells) : IN_BULK;
}

static void cell_around(const int64_t node[AXES], int corner, int64_t index[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        index[axis] = node[axis] - (corner >> axis & 1);
    }
}

bool node_is_live(const band_cells *band, const int64_t node[AXES]) {
    bool live = false;
    for (int corner = 0; corner < 1 << band->mesh->dimensions && !live; corner++) {
        int64_t index[AXES];
        cell_around(node, corner, index);
        live = band_cell_at(band, index) == IN_BULK;
    }
    return live;
}

static void add_cell(band_cells *band, int64_t index[AXES]) {
    if (wrap(band->mesh, index)) {
        *APPEND(band->cells, band->count) =
            (band_cell){{index[0], index[1], index[2]}, key_of(band->mesh, index), .piece_count = -1};
    }
}

static double common_label(double a, double b) {
    return a == b ? a : NAN;
}

/* Intervals overestimate less on smaller boxes, so a doubtful box is looked at in parts. */
static double label_in_parts(filling *fill, const interval box[AXES], int splits) {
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
static double label_around(filling *fill, const node_range *nodes, double reach, int splits) {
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

/* Halves the range until it is clear of edges, so that the work grows with their area. */
static void search_nodes(band_cells *band, filling *fill, node_range nodes, double most) {
    int longest = 0;
    for (int axis = 0; axis < AXES; axis++) {
        longest = nodes.end[axis] - nodes.first[axis] > nodes.end[longest] - nodes.first[longest] ? axis : longest;
    }
    const bool single = nodes.end[longest] - nodes.first[longest] == 1;
    if (band->count > most || !isnan(label_around(fill, &nodes, band->reach, single ? 2 : 0))) {
        return;
    }
    for (int corner = 0; corner < 1 << band->mesh->dimensions && single; corner++) {
        int64_t index[AXES];
        cell_around(nodes.first, corner, index);
        add_cell(band, index);
    }
    if (!single) {
        node_range upper = nodes;
        nodes.end[longest] = upper.first[longest] = (nodes.first[longest] + nodes.end[longest]) / 2;
        search_nodes(band, fill, nodes, most);
        search_nodes(band, fill, upper, most);
    }
}

static void sort_cells(band_cells *band) {
    if (band->count > 0) {
        qsort(band->cells, (size_t)band->count, sizeof *band->cells, by_key);
    }
    int kept = 0;
    for (int i = 0; i < band->count; i++) {
        if (kept == 0 || band->cells[i].key != band->cells[kept - 1].key) {
            band->cells[kept++] = band->cells[i];
        }
    }
    band->count = kept;
}

static bool face_is_cut(const band_cell *cell, int axis, int side) {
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

static bool find_surfaces(band_cell *cell, filling *fill, const problem *problem, report *messages) {
    const char *fault = filling_surfaces(fill, cell->index, &cell->surfaces);
    cell->piece_count = 0;
    if (fault != NULL) {
        double at[AXES], position[AXES];
        for (int axis = 0; axis < AXES; axis++) {
            at[axis] = (double)cell->index[axis] + 0.5;
        }
        lattice_position(fill->mesh, at, position);
        report_add(messages, ERROR, region_near(problem, fill->mesh, at),
                   "the mesh cannot follow this shape near %s: %s. Use more cells, or give the region a width",
                   problem_position(problem, position).text, fault);
    }
    return fault == NULL;
}

/* The sides of a corner go on as surfaces to the faces of its cell, and the band must hold what lies beyond those. */
static bool complete_cells(band_cells *band, filling *fill, const problem *problem, report *messages) {
    for (int known = -1; known < band->count;) {
        sort_cells(band);
        known = band->count;
        band_cells added = {.mesh = band->mesh};
        for (band_cell *cell = band->cells; cell < band->cells + known; cell++) {
            if (cell->piece_count < 0 && !find_surfaces(cell, fill, problem, messages)) {
                free(added.cells);
                return false;
            }
            for (int face = 0; face < 2 * band->mesh->dimensions; face++) {
                int64_t index[AXES] = {cell->index[0], cell->index[1], cell->index[2]};
                index[face / 2] += face % 2 ? 1 : -1;
                if (band_cell_at(band, index) == IN_BULK && face_is_cut(cell, face / 2, face % 2)) {
                    add_cell(&added, index);
                }
            }
        }
        band->cells = reallocate(band->cells, known + added.count + 1, sizeof *band->cells);
        for (int i = 0; i < added.count; i++) {
            band->cells[band->count++] = added.cells[i];
        }
        free(added.cells);
    }
    return true;
}

void cell_holding(const mesh *mesh, const double position[AXES], int64_t index[AXES], double at[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        const double place =
            axis < mesh->dimensions ? (position[axis] - mesh->axes[axis].low) / mesh->spacing[axis] : 0.5;
        index[axis] = MIN(MAX((int64_t)floor(place), 0), cells_along(mesh, axis) - 1);
        at[axis] = place - (double)index[axis] - 0.5;
    }
}

void band_cells_surround(band_cells *band, const int64_t cell[AXES], const double at[AXES], double reach) {
    int64_t first[AXES] = {0}, count[AXES] = {1, 1, 1};
    for (int axis = 0; axis < band->mesh->dimensions; axis++) {
        first[axis] = cell[axis] + (int64_t)floor(at[axis] + 0.5 - reach);
        count[axis] = cell[axis] + (int64_t)floor(at[axis] + 0.5 + reach) + 1 - first[axis];
    }
    for (int64_t i = 0; i < count[0] * count[1] * count[2]; i++) {
        int64_t index[AXES] = {first[0] + i % count[0], first[1] + i / count[0] % count[1],
                               first[2] + i / (count[0] * count[1])};
        add_cell(band, index);
    }
}

bool band_cells_find(band_cells *band, const problem *problem, double most, report *messages) {
    const mesh *mesh = band->mesh;
    filling fill = filling_new(problem, mesh);
    const double most_listed = fmin(most * (1 << mesh->dimensions), INT32_MAX / 2);
    sort_cells(band);
    search_nodes(
        band, &fill,
        (node_range){{0}, {mesh->axes[0].nodes[PRIMAL], mesh->axes[1].nodes[PRIMAL], mesh->axes[2].nodes[PRIMAL]}},
        most_listed);
    bool found = band->count <= most_listed;
    if (!found) {
        report_error(messages, LACK_OF_MEMORY, problem->domain_place,
                     "the sharp edges pass through more cells than fit in memory; use fewer cells or a lower m");
    }
    found = found && (band->count == 0 || complete_cells(band, &fill, problem, messages));
    filling_free(&fill);
    return found;
}

void band_cells_free(band_cells *band) {
    for (int i = 0; i < band->count; i++) {
        surfaces_free(&band->cells[i].surfaces);
    }
    free(band->cells);
}
