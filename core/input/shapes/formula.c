#include "input/shapes/formula.h"

#include <math.h>

#include "foundation/expression/algebra.h"
#include "foundation/expression/interval.h"
#include "input/shapes/primitives.h"

typedef struct {
    const problem *problem;
    graph *g;
    term level;
    interval *ranges;
    body *found;
} bounds_search;

/* Grows the body's box over the parts of `box` where the level may be positive, to within a cell. */
static void grow_bounds(const bounds_search *search, interval box[AXES]) {
    int longest = 0;
    double cells[AXES] = {0};
    bool covered = true;
    for (int axis = 0; axis < search->problem->dimensions; axis++) {
        cells[axis] = (box[axis].high - box[axis].low) / extent_spacing(&search->problem->axes[axis]);
        cells[axis] = fmin(cells[axis], cells[axis] * 512 / (double)search->problem->axes[axis].cells);
        longest = cells[axis] > cells[longest] ? axis : longest;
        covered &= box[axis].low >= search->found->low[axis] && box[axis].high <= search->found->high[axis];
    }
    graph_ranges(search->g, box, search->ranges);
    const interval level = search->ranges[search->level], whole = box[longest];
    if (covered || level.high <= 0) {
        return;
    }
    if (level.low > 0 || cells[longest] <= 0.5) {
        for (int axis = 0; axis < search->problem->dimensions; axis++) {
            search->found->low[axis] = fmin(search->found->low[axis], box[axis].low);
            search->found->high[axis] = fmax(search->found->high[axis], box[axis].high);
        }
        return;
    }
    box[longest] = (interval){whole.low, (whole.low + whole.high) / 2};
    grow_bounds(search, box);
    box[longest] = (interval){box[longest].high, whole.high};
    grow_bounds(search, box);
    box[longest] = whole;
}

static body body_of(const problem *problem, term level, edge profile) {
    body made = endless_body();
    interval box[AXES] = {{0}};
    for (int axis = 0; axis < problem->dimensions; axis++) {
        box[axis] = (interval){problem->axes[axis].low, problem->axes[axis].high};
        made.low[axis] = INFINITY;
        made.high[axis] = -INFINITY;
    }
    bounds_search search = {problem, graph_new(), .found = &made};
    rewriter copy = rewriter_new(problem->g, search.g);
    search.level = rewrite(&copy, level);
    search.ranges = NEW(interval, search.g->count);
    grow_bounds(&search, box);
    for (int axis = 0; axis < problem->dimensions; axis++) {
        made.low[axis] = made.low[axis] <= box[axis].low ? -INFINITY : made.low[axis];
        made.high[axis] = made.high[axis] >= box[axis].high ? INFINITY : made.high[axis];
    }
    made.area = shape_from_level(problem->g, level, profile);
    made.is_box = false;
    rewriter_free(&copy);
    free(search.ranges);
    graph_free(search.g);
    return made;
}

/* "a < b" is read as "b - (a)". */
void read_formula_shape(reader *r, item *value, body_list *list) {
    const char *sign = strpbrk(value->text, "<>");
    item level = *value;
    if (sign != NULL) {
        level.text = pool_adopt(&r->document->memory, string_format("%.*s-(%s)", (int)(sign - value->text), value->text,
                                                                    sign + 1 + (sign[1] == '=')));
    }
    formula read;
    if (!read_quantity(r, &level, &read)) {
        return;
    }
    const term t = graph_scale(r->p->g, sign != NULL && *sign == '<' ? -1 : 1, read.value.component[0]);
    if (graph_depends(r->p->g, t, ON_TIME) || !graph_depends(r->p->g, t, ON_SPACE)) {
        refuse(r, value, "a shape's formula must depend on the position, and not on t");
        return;
    }
    *APPEND(list->bodies, list->count) = body_of(r->p, t, list->profile);
}
