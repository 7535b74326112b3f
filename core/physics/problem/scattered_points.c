#include "physics/problem/scattered_points.h"

#include <math.h>
#include <stddef.h>

/* By the additive recurrence. */
graph_point scattered_point(const problem *p, const region *part, int index) {
    static const double strides[AXES] = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772};
    graph_point at = {.coordinates[TIME_AXIS] = p->time.start};
    for (int axis = 0; axis < p->dimensions && axis < AXES; axis++) {
        const extent *span = &p->axes[axis];
        const double margin = part != NULL ? (part->high[axis] - part->low[axis]) / 4 : 0;
        const double low = part != NULL ? fmax(part->low[axis] - margin, span->low) : span->low,
                     high = part != NULL ? fmin(part->high[axis] + margin, span->high) : span->high;
        at.coordinates[axis] = low + (high - low) * fmod(0.5 + index * strides[axis], 1);
    }
    return at;
}

/* Not quite by halves, which might land on the edge itself. */
bool close_in_on_edge(const graph *g, term filling, graph_point ends[2]) {
    enum { HALVINGS = 17 };
    const double first = graph_value(g, filling, &ends[0]);
    const bool differ = graph_value(g, filling, &ends[1]) != first;
    for (int i = 0; i < HALVINGS && differ; i++) {
        graph_point middle = ends[0];
        for (int axis = 0; axis < AXES; axis++) {
            middle.coordinates[axis] += 0.49 * (ends[1].coordinates[axis] - ends[0].coordinates[axis]);
        }
        ends[graph_value(g, filling, &middle) != first] = middle;
    }
    return differ;
}
