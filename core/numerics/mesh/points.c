#include "numerics/mesh/points.h"

#include <math.h>

typedef struct {
    const mesh_axis *line;
    int set;
    int64_t first_cell;
    int cells;
} axis_view;

/* Adds those of the grid's points [first, last] that lie in the tile, `turns` periods above it. */
static void collect_points(tile_points *out, int axis, axis_view view, const sample_grid *grid, int turns) {
    const mesh_axis *line = view.line;
    const double lowest = (double)(view.first_cell + turns * line->nodes[view.set]) - 1, step = grid->spacing[axis];
    const double from = step > 0 ? (line->low + lowest * line->spacing - grid->origin[axis]) / step : -INFINITY;
    const double to = step > 0 ? from + (view.cells + 2) * line->spacing / step : INFINITY;
    const int64_t first = (int64_t)fmax(floor(from), (double)grid->first[axis]);
    const int64_t last = (int64_t)fmin(ceil(to), (double)(grid->first[axis] + grid->count[axis] - 1));
    for (int64_t j = first; j <= last; j++) {
        const double in_cells = (grid_place(grid, axis, j) - line->low) / line->spacing - 0.5 * view.set;
        int64_t centre = MAX((int64_t)floor(in_cells + 0.5), 0);
        centre = line->side[0] == PERIODIC ? centre : MIN(centre, line->nodes[view.set] - 1);
        const int64_t cell = centre - turns * line->nodes[view.set] - view.first_cell;
        if (cell >= 0 && cell < view.cells) {
            *APPEND(out->points[axis], out->count[axis]) =
                (axis_point){j - grid->first[axis], in_cells - (double)centre};
            out->start[axis][cell + 1]++;
        }
    }
}

static void finish_axis(tile_points *points, int axis, int cells) {
    for (int cell = 0; cell < cells; cell++) {
        points->start[axis][cell + 1] += points->start[axis][cell];
    }
    points->volume *= points->count[axis];
}

static void add_absent_axis(tile_points *points, int axis) {
    *APPEND(points->points[axis], points->count[axis]) = (axis_point){0};
    points->start[axis][1] = 1;
}

tile_points points_of_grid(const mesh *mesh, int tile_index, int target_set, const sample_grid *grid) {
    const block centres = mesh_block(mesh, tile_index, target_set);
    tile_points points = {.volume = 1};
    for (int axis = AXES - 1; axis >= 0 && points.volume > 0; axis--) {
        const axis_view view = {&mesh->axes[axis], target_set, centres.first[axis], centres.count[axis]};
        points.start[axis] = NEW(int, centres.count[axis] + 1);
        if (axis >= mesh->dimensions) {
            add_absent_axis(&points, axis);
        }
        for (int turns = view.line->side[0] == PERIODIC && view.first_cell == 0; turns >= 0 && axis < mesh->dimensions;
             turns--) {
            collect_points(&points, axis, view, grid, turns);
        }
        finish_axis(&points, axis, centres.count[axis]);
    }
    return points;
}

tile_points points_in_every_cell(const mesh *mesh, const block *cells, const double *xi, int count) {
    tile_points points = {.volume = 1};
    for (int axis = 0; axis < AXES; axis++) {
        points.start[axis] = NEW(int, cells->count[axis] + 1);
        if (axis >= mesh->dimensions) {
            add_absent_axis(&points, axis);
        }
        for (int cell = 0; cell < cells->count[axis] && axis < mesh->dimensions; cell++) {
            points.start[axis][cell + 1] = count;
            for (int i = 0; i < count; i++) {
                *APPEND(points.points[axis], points.count[axis]) = (axis_point){i, xi[i]};
            }
        }
        finish_axis(&points, axis, cells->count[axis]);
    }
    return points;
}

void points_free(tile_points *points) {
    for (int axis = 0; axis < AXES; axis++) {
        free(points->points[axis]);
        free(points->start[axis]);
    }
}
