#include "physics/problem/layering.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

typedef enum { OVERLAPPING, APART, TOUCHING } contact;

/* Only boxes are known to be apart, as only their bounds are exact. */
static contact contact_of(const problem *problem, const region *a, const region *b) {
    contact found = OVERLAPPING;
    for (int axis = 0; axis < problem->dimensions && a->is_box && b->is_box; axis++) {
        const extent *box = &problem->axes[axis];
        const double slack = 1e-6 * extent_spacing(box), period = box->side[0] == PERIODIC ? box->high - box->low : 0;
        double gap = INFINITY;
        for (int image = -1; image <= 1; image++) {
            gap = fmin(gap, fmax(a->low[axis] + image * period - b->high[axis],
                                 b->low[axis] - a->high[axis] - image * period));
        }
        if (gap > slack) {
            return APART;
        }
        found = gap >= -slack ? TOUCHING : found;
    }
    return found;
}

/* Two smooth edges on one face, laid one after the other, would let the background show between them. So a run of
 * boxes that do not overlap, of which some touch, is laid at once. Returns the length of that run, or 1. */
static int count_tiling(const problem *problem, const region *first) {
    int count = 1;
    bool apart = first->width > 0;
    for (const region *next = first + 1; next < problem->regions + problem->region_count && apart; next++) {
        bool touches = false;
        for (const region *earlier = first; earlier < next; earlier++) {
            const contact how = contact_of(problem, earlier, next);
            apart &= how != OVERLAPPING && next->width == first->width;
            touches |= how == TOUCHING;
        }
        count = apart && touches ? (int)(next - first) + 1 : count;
    }
    return count;
}

static void lay_on_top(const problem *problem, const region *regions, int count, shape *visible) {
    graph *g = problem->g;
    shape covered = regions[0].area;
    for (int i = 1; i < count; i++) {
        covered = shape_join(g, covered, regions[i].area);
    }
    const shape rest = shape_outside(g, covered);
    for (int i = 0; i < problem->medium_count; i++) {
        visible[i] = shape_intersect(g, visible[i], rest);
    }
    for (int i = 0; i < count; i++) {
        visible[regions[i].medium] = shape_join(g, visible[regions[i].medium], regions[i].area);
    }
}

/* A sharp region hides the smooth ones below it, so their number is part of its label. */
static term filling_of(const problem *problem) {
    term filling = ZERO;
    int smooth = 0;
    for (const region *next = problem->regions; next < problem->regions + problem->region_count; next++) {
        smooth += next->width > 0;
        if (next->width == 0) {
            const term label = graph_constant(problem->g, next->medium + smooth * problem->medium_count);
            filling = graph_where(problem->g, next->area.fill, label, filling);
        }
    }
    return filling;
}

static term conductors_of(const problem *problem) {
    term inside = problem->media[0].is_conductor ? ONE : ZERO;
    for (const region *next = problem->regions; next < problem->regions + problem->region_count; next++) {
        if (next->width == 0) {
            inside = graph_where(problem->g, next->area.fill, problem->media[next->medium].is_conductor ? ONE : ZERO,
                                 inside);
        }
    }
    return inside;
}

void lay_regions(problem *problem) {
    shape *visible = NEW(shape, problem->medium_count);
    visible[0] = EVERYWHERE;
    for (int i = 0, count = 0; i < problem->region_count; i += count) {
        count = count_tiling(problem, &problem->regions[i]);
        lay_on_top(problem, &problem->regions[i], count, visible);
    }
    for (int i = 0; i < problem->medium_count; i++) {
        problem->media[i].fraction = visible[i].fill;
        problem->media[i].present = visible[i].near;
    }
    problem->filling = filling_of(problem);
    problem->in_conductor = conductors_of(problem);
    free(visible);
}

term without_sharp_edges(const problem *problem, term value) {
    bool *used = NEW(bool, problem->g->count);
    for (const region *next = problem->regions; next < problem->regions + problem->region_count; next++) {
        graph_mark(problem->g, next->width == 0 ? next->area.fill : ZERO, used);
    }
    rewriter copy = rewriter_new(problem->g, problem->g);
    for (term t = 0; t < problem->g->count; t++) {
        copy.verdict[t] = (int8_t)(used[t] && graph_depends(problem->g, t, ON_SPACE) ? -1 : 0);
    }
    const term result = rewrite(&copy, value);
    rewriter_free(&copy);
    free(used);
    return result;
}
