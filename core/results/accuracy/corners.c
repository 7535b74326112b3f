#include "results/accuracy/corners.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "numerics/geometry/corner_search.h"
#include "physics/problem/conductors.h"
#include "physics/problem/polarization.h"

/* At a conductor's corner H is singular too. */
static bool may_be_singular(const problem *p) {
    return p->dimensions > 1 && (!field_is_along_z(p) || has_conductor(p));
}

static bool is_on_node(const extent *span, int cells, double place) {
    static const double CLOSE = 1e-3; /* in cells */
    return isnan(place) || fabs(remainder((place - span->low) / (span->high - span->low) * cells, 1)) < CLOSE;
}

/* The fewest cells along an axis, up to `most`, that put all upright corners on nodes; else 0. */
static int cells_for_corners(const extent *span, int axis, const corner_list *found, double most) {
    enum { MOST_TRIED = 10000 };
    for (int cells = 1; cells <= fmin(most, MOST_TRIED); cells++) {
        bool fits = true;
        for (int i = 0; i < found->count && fits; i++) {
            fits = !found->corners[i].upright || is_on_node(span, cells, found->corners[i].at[axis]);
        }
        if (fits) {
            return cells;
        }
    }
    return 0;
}

corner_plan plan_corners(const problem *p, double spacing) {
    const corner_list found = may_be_singular(p) ? find_corners(p, spacing) : (corner_list){0};
    corner_plan plan = {.kind = found.count > 0 ? CORNERS_ON_NODES : NO_CORNERS};
    for (int i = 0; i < found.count; i++) {
        plan.kind = found.corners[i].upright ? plan.kind : CORNERS_ANYWHERE;
    }
    for (int axis = 0; axis < MIN(p->dimensions, AXES) && found.count > 0; axis++) {
        const extent *span = &p->axes[axis];
        const double cells = fmax(ceil((span->high - span->low) / spacing - 1e-6), 1);
        /* The next mesh may need twice as many, which is too dear in 3-D. */
        plan.multiples[axis] = cells_for_corners(span, axis, &found, p->dimensions == AXES ? cells / 2 : cells + 1);
        plan.kind = plan.multiples[axis] > 0 ? plan.kind : CORNERS_ANYWHERE;
    }
    free(found.corners);
    return plan;
}
