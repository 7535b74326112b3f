#include "physics/problem/edge_search.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

enum { HALVINGS = 36, MOST_EDGES = 4096 };

edge_search edge_search_new(const problem *problem) {
    edge_search search = {.g = graph_new()};
    rewriter copy = rewriter_new(problem->g, search.g);
    search.label = rewrite(&copy, problem->filling);
    search.ranges = NEW(interval, search.g->count);
    rewriter_free(&copy);
    return search;
}

void edge_search_free(edge_search *search) {
    graph_free(search->g);
    free(search->ranges);
}

bool may_hold_edge(const edge_search *search, const interval box[AXES]) {
    graph_ranges(search->g, box, search->ranges);
    return !interval_is_point(search->ranges[search->label]);
}

bool edge_may_be_near(const problem *problem, const double position[AXES], const double distance[AXES]) {
    interval box[AXES] = {{0}};
    for (int axis = 0; axis < problem->dimensions; axis++) {
        const extent *span = &problem->axes[axis];
        const double beyond = isinf(distance[axis]) ? 0 : distance[axis];
        box[axis] = (interval){fmax(position[axis] - distance[axis], span->low - beyond),
                               fmin(position[axis] + distance[axis], span->high + beyond)};
    }
    edge_search search = edge_search_new(problem);
    const bool near = may_hold_edge(&search, box);
    edge_search_free(&search);
    return near;
}

typedef struct {
    interval *stretches;
    int count, tried;
} stretch_list;

/* Bounds that stay loose would have every stretch halved, so the number tried is limited. */
static void halve(const edge_search *search, interval box[AXES], int axis, int halvings, stretch_list *found) {
    const interval whole = box[axis];
    if (!may_hold_edge(search, box)) {
        return;
    }
    if (halvings == 0 || found->tried++ > MOST_EDGES * HALVINGS) {
        const bool adjoins = found->count > 0 && found->stretches[found->count - 1].high == whole.low;
        interval *last = adjoins ? &found->stretches[found->count - 1] : APPEND(found->stretches, found->count);
        *last = (interval){adjoins ? last->low : whole.low, whole.high};
        return;
    }
    box[axis].high = (whole.low + whole.high) / 2;
    halve(search, box, axis, halvings - 1, found);
    box[axis] = (interval){box[axis].high, whole.high};
    halve(search, box, axis, halvings - 1, found);
    box[axis] = whole;
}

double *edges_along(const edge_search *search, const interval box[AXES], int axis, int *count) {
    stretch_list found = {0};
    halve(search, (interval[]){box[0], box[1], box[2]}, axis, HALVINGS, &found);
    double *places = NEW(double, *count = found.count);
    for (int i = 0; i < found.count; i++) {
        places[i] = (found.stretches[i].low + found.stretches[i].high) / 2;
    }
    free(found.stretches);
    return places;
}
