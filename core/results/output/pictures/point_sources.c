#include "results/output/pictures/point_sources.h"

#include <math.h>

/* A source is spread over some cells to each side. A fine mesh shows its near field instead, which is left out over the
 * first share of the picture's length; and no more than the second is ever left out. */
static const double CELLS_LEFT_OUT = 3.5, LEAST_SHARE = 0.05, MOST_SHARE = 0.25;

point_sources point_sources_of(const problem *p) {
    point_sources points = {.spacing = problem_spacing(p, false) * problem_scale(p, LENGTH)};
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        for (int axis = 0; axis < p->dimensions; axis++) {
            points.places[points.count][axis] = wave->position[axis] * problem_scale(p, LENGTH);
        }
        points.count += wave->heading == 0 && wave->width == 0;
    }
    return points;
}

void range_beside_sources(const script *s, const raster *r, const point_sources *points, const int axes[2],
                          double level, double range[2]) {
    const double factor = s->units.length.factor,
                 length = fmax(r->spacing[0] * (double)r->size[0], r->spacing[1] * (double)r->size[1]);
    const double radius =
        fmin(fmax(CELLS_LEFT_OUT * points->spacing * factor, LEAST_SHARE * length), MOST_SHARE * length);
    for (int64_t i = 0; i < r->size[0] * r->size[1]; i++) {
        const int64_t column = i % r->size[0], line = i / r->size[0];
        bool clear = true;
        for (int k = 0; k < points->count && clear; k++) {
            const double *at = points->places[k];
            const double in_plane = hypot(r->origin[0] + (double)column * r->spacing[0] - at[axes[0]] * factor,
                                          r->origin[1] + (double)line * r->spacing[1] - at[axes[1]] * factor);
            clear = hypot(in_plane, (level - at[AXES - axes[0] - axes[1]]) * factor) > radius;
        }
        if (clear) {
            range[0] = fmin(range[0], r->values[i]);
            range[1] = fmax(range[1], r->values[i]);
        }
    }
}
