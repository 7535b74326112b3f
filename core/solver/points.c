/* Which points lie in which of a tile's cells. */
#include <math.h>

#include "solver/sampling.h"

typedef struct {
    const mesh_axis *a;
    int set;
    int64_t first_cell;
    int cells;
} axis_view;

/* Adds those of the grid's points [first, last] that lie in the tile, `turns` periods above it. */
static void collect_points(tile_points *out, int axis, axis_view view, const sample_grid *grid, int turns) {
    const mesh_axis *a = view.a;
    const double lowest = (double)(view.first_cell + turns * a->nodes[view.set]) - 1, step = grid->spacing[axis];
    const double from = step > 0 ? (a->low + lowest * a->spacing - grid->origin[axis]) / step : -INFINITY;
    const double to = step > 0 ? from + (view.cells + 2) * a->spacing / step : INFINITY;
    const int64_t first = (int64_t)fmax(floor(from), (double)grid->first[axis]);
    const int64_t last = (int64_t)fmin(ceil(to), (double)(grid->first[axis] + grid->count[axis] - 1));
    for (int64_t j = first; j <= last; j++) {
        const double u = (grid->origin[axis] + (double)j * step - a->low) / a->spacing - 0.5 * view.set;
        int64_t centre = MAX((int64_t)floor(u + 0.5), 0);
        centre = a->side[0] == PERIODIC ? centre : MIN(centre, a->nodes[view.set] - 1);
        const int64_t cell = centre - turns * a->nodes[view.set] - view.first_cell;
        if (cell >= 0 && cell < view.cells) {
            *APPEND(out->points[axis], out->count[axis]) = (axis_point){j - grid->first[axis], u - (double)centre};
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

tile_points points_of_grid(const mesh *m, int tile_index, int target_set, const sample_grid *grid) {
    const block b = mesh_block(m, tile_index, target_set);
    tile_points points = {.volume = 1};
    for (int axis = AXES - 1; axis >= 0 && points.volume > 0; axis--) {
        const axis_view view = {&m->axes[axis], target_set, b.first[axis], b.count[axis]};
        points.start[axis] = NEW(int, b.count[axis] + 1);
        if (axis >= m->dimensions) {
            add_absent_axis(&points, axis);
        }
        for (int turns = view.a->side[0] == PERIODIC && view.first_cell == 0; turns >= 0 && axis < m->dimensions;
             turns--) {
            collect_points(&points, axis, view, grid, turns);
        }
        finish_axis(&points, axis, b.count[axis]);
    }
    return points;
}

tile_points points_in_every_cell(const mesh *m, const block *cells, const double *xi, int count) {
    tile_points points = {.volume = 1};
    for (int axis = 0; axis < AXES; axis++) {
        points.start[axis] = NEW(int, cells->count[axis] + 1);
        if (axis >= m->dimensions) {
            add_absent_axis(&points, axis);
        }
        for (int cell = 0; cell < cells->count[axis] && axis < m->dimensions; cell++) {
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

sample_grid grid_over_box(const problem *p, const int64_t count[AXES]) {
    sample_grid grid = {.count = {1, 1, 1}};
    for (int axis = 0; axis < p->dimensions; axis++) {
        const extent *e = &p->axes[axis];
        const int64_t intervals = count[axis] - (e->side[0] != PERIODIC);
        grid.origin[axis] = e->low;
        grid.spacing[axis] = intervals > 0 ? (e->high - e->low) / (double)intervals : 0;
        grid.count[axis] = count[axis];
    }
    return grid;
}
