#include "physics/problem/scenery.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/base/ordering.h"
#include "physics/problem/background.h"

static const double UNSEEN = 1e-6; /* a fraction, or a relative change of a law, that does not count */
static const double WEAK = 1e-9;

static void note_if_varying(scenery *view, rewriter *copy, int medium_index, term value) {
    if (graph_depends(view->problem->g, value, ON_SPACE | ON_TIME)) {
        *APPEND(view->varying, view->varying_count) = (varying_term){medium_index, rewrite(copy, value)};
    }
}

scenery scenery_new(const problem *p) {
    scenery view = {p, graph_new(), NEW(term, p->medium_count), .weak_field = NEW(double, MOST_VARIABLES)};
    rewriter copy = rewriter_new(p->g, view.g);
    for (int i = 0; i < p->medium_count; i++) {
        const law *l = &p->media[i].law;
        view.fractions[i] = rewrite(&copy, p->media[i].fraction);
        for (int axis = 0; axis < AXES; axis++) {
            note_if_varying(&view, &copy, i, l->part[HX_D][axis]);
            note_if_varying(&view, &copy, i, l->part[HX_CURRENT][axis]);
        }
        for (int k = 0; k < l->state_count; k++) {
            note_if_varying(&view, &copy, i, l->states[k].rate);
        }
    }
    rewriter_free(&copy);
    for (int i = 0; i < MOST_VARIABLES; i++) {
        view.weak_field[i] = WEAK * (1.5 + sin(i));
    }
    return view;
}

void scenery_free(scenery *view) {
    graph_free(view->g);
    free(view->fractions);
    free(view->varying);
    free(view->weak_field);
}

volume whole_box(const problem *p) {
    volume box = {{0}, {0}};
    for (int axis = 0; axis < p->dimensions; axis++) {
        box.low[axis] = p->axes[axis].low;
        box.high[axis] = p->axes[axis].high;
    }
    return box;
}

volume box_slice(const problem *p, int axis, double one, double other) {
    volume slice = whole_box(p);
    slice.low[axis] = fmin(one, other);
    slice.high[axis] = fmax(one, other);
    return slice;
}

static double *values_at(const scenery *view, const double point[AXES], double time) {
    return graph_values(view->g, &(graph_point){{point[0], point[1], point[2], time}, view->weak_field, NULL});
}

static int filling_medium(const scenery *view, const double *values) {
    for (int i = 0; i < view->problem->medium_count; i++) {
        if (values[view->fractions[i]] > 1 - UNSEEN) {
            return i;
        }
    }
    return MIXED_MEDIA;
}

layer scenery_layer(const scenery *view, const double point[AXES]) {
    double *values = values_at(view, point, view->problem->time.start);
    const layer found = {0, filling_medium(view, values), {point[0], point[1], point[2], view->problem->time.start}};
    free(values);
    return found;
}

static layer layer_at_depth(const scenery *view, const source *wave, const double line[AXES], double depth) {
    double point[AXES] = {line[0], line[1], line[2]};
    point[wave->axis] = face_of_wave(view->problem, wave, 0) + wave->heading * depth;
    layer found = scenery_layer(view, point);
    found.depth = depth;
    return found;
}

static double *depths_to_probe(const problem *p, const source *wave, int *count) {
    const extent *span = &p->axes[wave->axis];
    const double length = span->high - span->low, nudge = 1e-9 * length;
    const int even = (int)MIN(4 * span->cells, 20000);
    double *depths = NEW(double, even + 4 * (int64_t)p->region_count);
    for (*count = 0; *count < even; ++*count) {
        depths[*count] = (length - nudge) * (*count + 1) / even;
    }
    for (int i = 0; i < 4 * p->region_count; i++) {
        const region *next = &p->regions[i / 4];
        const double bound = (i % 2 ? next->high : next->low)[wave->axis] + (i & 2 ? nudge : -nudge);
        depths[*count] = wave->heading * (bound - face_of_wave(p, wave, 0));
        *count += depths[*count] > 0 && depths[*count] < length;
    }
    sort_ascending(depths, *count);
    return depths;
}

/* The first layer that is not of this medium, between two depths. */
static layer next_layer(const scenery *view, const source *wave, const double line[AXES], int medium_index,
                        double before, layer after) {
    for (int round = 0; round < 52; round++) {
        const layer middle = layer_at_depth(view, wave, line, (before + after.depth) / 2);
        before = middle.medium == medium_index ? middle.depth : before;
        after = middle.medium == medium_index ? after : middle;
    }
    return after;
}

layer *scenery_layers(const scenery *view, const source *wave, const double point[AXES], int *count) {
    int probes = 0;
    double *depths = depths_to_probe(view->problem, wave, &probes), before = 0;
    layer *layers = NULL;
    *count = 0;
    *APPEND(layers, *count) = layer_at_depth(view, wave, point, 0);
    for (int i = 0; i < probes; before = depths[i++]) {
        const layer probed = layer_at_depth(view, wave, point, depths[i]);
        while (probed.medium != layers[*count - 1].medium) {
            const layer found = next_layer(view, wave, point, layers[*count - 1].medium, before, probed);
            const bool sliver = *count > 1 && found.depth - layers[*count - 1].depth < 1e-12 * depths[probes - 1];
            if (sliver) {
                layers[*count - 1] = found; /* between boxes that share a face */
            } else {
                *APPEND(layers, *count) = found;
            }
            before = found.depth;
        }
    }
    free(depths);
    return layers;
}

typedef struct {
    const scenery *view;
    source layered; /* the wave, with the layers that are expected */
    double later;   /* a time to compare the start with */
    double *where;
} comparison;

static bool has_same_law(const scenery *view, const layer *expected, const double *values) {
    bool alike = true;
    double *usual = view->varying_count > 0 ? values_at(view, expected->place, expected->place[TIME_AXIS]) : NULL;
    for (int i = 0; usual != NULL && i < view->varying_count; i++) {
        const term value = view->varying[i].value;
        alike &= view->varying[i].medium != expected->medium ||
                 fabs(values[value] - usual[value]) <= 10 * UNSEEN * fmax(fabs(usual[value]), WEAK);
    }
    free(usual);
    return alike;
}

/* A point on a face between layers may belong to either. */
static bool point_matches(const comparison *job, const double point[AXES]) {
    const problem *p = job->view->problem;
    const int axis = job->layered.axis;
    const double slack = 1e-10 * (p->axes[axis].high - p->axes[axis].low);
    const int index = layer_at(p, &job->layered, point[axis] - slack);
    if (index != layer_at(p, &job->layered, point[axis] + slack)) {
        return true;
    }
    const layer *expected = &job->layered.layers[index];
    double *values = values_at(job->view, point, job->later);
    const bool alike = expected->medium != MIXED_MEDIA && filling_medium(job->view, values) == expected->medium &&
                       has_same_law(job->view, expected, values);
    free(values);
    return alike;
}

/* The points keep just clear of the volume's faces, where the edges of regions tend to lie. */
static bool grid_matches(const comparison *job, volume part, int least, int most) {
    const problem *p = job->view->problem;
    int counts[AXES] = {1, 1, 1};
    for (int axis = 0; axis < p->dimensions; axis++) {
        const double cells = (part.high[axis] - part.low[axis]) / extent_spacing(&p->axes[axis]);
        counts[axis] = cells < 0 ? 0 : (cells == 0 ? 1 : (int)fmin(fmax(2 * cells, least), most) | 1);
    }
    for (int i = 0; i < counts[0] * counts[1] * counts[2]; i++) {
        for (int axis = 0, rest = i; axis < AXES; rest /= counts[axis++]) {
            const double along = (rest % counts[axis] + 1e-6) / (counts[axis] - 1 + 2e-6);
            job->where[axis] = part.low[axis] + along * (part.high[axis] - part.low[axis]);
        }
        if (!point_matches(job, job->where)) {
            return false;
        }
    }
    return true;
}

bool scenery_is_layered(const scenery *view, const source *wave, const layer *layers, int count, volume part,
                        double where[AXES]) {
    const problem *p = view->problem;
    comparison job = {view, *wave, fmax(p->time.start, wave->delay), where};
    job.layered.layers = layers;
    job.layered.layer_count = count;
    bool layered = true;
    for (const region *next = p->regions; layered && next < p->regions + p->region_count; next++) {
        volume shared = part;
        for (int axis = 0; axis < p->dimensions; axis++) {
            shared.low[axis] = fmax(part.low[axis], next->low[axis]);
            shared.high[axis] = fmin(part.high[axis], next->high[axis]);
        }
        layered = grid_matches(&job, shared, 5, 5);
    }
    return layered && grid_matches(&job, part, 3, p->dimensions == AXES ? 25 : 201);
}
