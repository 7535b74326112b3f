#include "numerics/geometry/search_box.h"

#include <math.h>

/* A box knows nothing of a surface on its side, so the grid is shifted off all round numbers. */
search_grid *search_grid_new(const problem *problem, double spacing, const interval extent[AXES]) {
    static const double SHIFTS[AXES] = {M_1_PI, M_LOG10E, M_SQRT1_2};
    search_grid *grid = NEW(search_grid, 1);
    *grid = (search_grid){problem, .cubes.dimensions = problem->dimensions};
    for (int axis = 0; axis < AXES; axis++) {
        mesh_axis *line = &grid->cubes.axes[axis];
        line->low = extent[axis].low - SHIFTS[axis] * spacing;
        line->spacing = grid->cubes.spacing[axis] = spacing;
        line->nodes[DUAL] = axis < problem->dimensions ? (int64_t)ceil((extent[axis].high - line->low) / spacing) : 1;
    }
    grid->fill = filling_new(problem, &grid->cubes);
    return grid;
}

void search_grid_free(search_grid *grid) {
    filling_free(&grid->fill);
    free(grid);
}

/* The box is halved until it is clear of edges. */
static void list_cubes(search_box box, search_box **cubes, int *count) {
    int longest = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const interval *span = box.span;
        longest = span[axis].high - span[axis].low > span[longest].high - span[longest].low ? axis : longest;
    }
    if (!isnan(filling_of_box(&box.grid->fill, box.span))) {
        return;
    }
    if (box.span[longest].high - box.span[longest].low == 1) {
        *APPEND(*cubes, *count) = box;
        return;
    }
    search_box upper = box;
    box.span[longest].high = upper.span[longest].low = floor((box.span[longest].low + box.span[longest].high) / 2);
    list_cubes(box, cubes, count);
    list_cubes(upper, cubes, count);
}

search_box *cubes_with_edges(const search_grid *grid, int *count) {
    search_box whole = {.grid = grid}, *cubes = NULL;
    COPY(whole.span, grid->fill.box, AXES);
    *count = 0;
    list_cubes(whole, &cubes, count);
    return cubes;
}

static void add_wall(search_box *box, int axis, double position) {
    const mesh_axis *line = &box->grid->cubes.axes[axis];
    const double place = own_coordinate(box->span[axis], (position - line->low) / line->spacing),
                 values[] = {lobatto_point(0, 2) - place, lobatto_point(1, 2) - place};
    int size[AXES] = {1, 1, 1};
    size[axis] = 2;
    double tail = 0;
    surfaces_add(&box->surfaces, polynomial_through(size, values, &tail));
}

bool find_box_surfaces(search_box *box) {
    box->surfaces = (surface_list){0};
    const bool followed = filling_surfaces(&box->grid->fill, box->span, &box->surfaces) == NULL;
    box->first_wall = box->surfaces.count;
    for (int end = 0; end < 2 * box->grid->cubes.dimensions; end++) {
        const extent *span = &box->grid->problem->axes[end / 2];
        if (span->side[end % 2] != ABSORBING) {
            add_wall(box, end / 2, end % 2 ? span->high : span->low);
        }
    }
    return followed;
}

void position_in_box(const search_box *box, const double at[AXES], double position[AXES]) {
    double lattice[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        lattice[axis] = place_in(box->span[axis], at[axis]);
    }
    lattice_position(&box->grid->cubes, lattice, position);
}

double label_in_box(const search_box *box, const double at[AXES]) {
    const mesh *cubes = &box->grid->cubes;
    double position[AXES], lattice[AXES] = {0};
    position_in_box(box, at, position);
    for (int axis = 0; axis < cubes->dimensions; axis++) {
        const extent *span = &box->grid->problem->axes[axis];
        const int side = position[axis] > span->high;
        const double end = side ? span->high : span->low, other_end = side ? span->low : span->high;
        if ((side || position[axis] < span->low) && span->side[side] != ABSORBING) {
            position[axis] = span->side[side] == PERIODIC ? position[axis] - end + other_end : 2 * end - position[axis];
        }
        lattice[axis] = (position[axis] - cubes->axes[axis].low) / cubes->spacing[axis];
    }
    return filling_label(&box->grid->fill, lattice);
}

unsigned axes_of_level(const polynomial *level) {
    unsigned axes = 0;
    for (int axis = 0; axis < AXES; axis++) {
        axes |= (unsigned)(level->size[axis] > 1) << axis;
    }
    return axes;
}
