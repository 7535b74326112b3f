#include "input/monitors/cut_plane.h"

#include <math.h>

#include "physics/problem/edge_search.h"

/* In cells. A plane is searched a hair to its side, and edges within a hair of each other count once. */
static const double HAIR = 1e-7;
enum { SCANS_PER_CELL = 8, BISECTIONS = 30 };

typedef struct {
    const problem *p;
    edge_search search;
    interval box[AXES];
    int inner, outer; /* the axis along the lines, and in 3-D the one across them */
} plane_search;

static plane_search plane_search_new(const problem *p, int normal, double at) {
    plane_search plane = {p, edge_search_new(p), .inner = normal == 0, .outer = 2 - (normal == 2)};
    for (int axis = 0; axis < p->dimensions; axis++) {
        plane.box[axis] = (interval){p->axes[axis].low, p->axes[axis].high};
    }
    plane.box[normal].low = plane.box[normal].high = at + HAIR * extent_spacing(&p->axes[normal]);
    return plane;
}

bool plane_is_cut(const problem *p, int normal, double at) {
    plane_search plane = plane_search_new(p, normal, at);
    const bool cut = p->dimensions > 1 && may_hold_edge(&plane.search, plane.box);
    edge_search_free(&plane.search);
    return cut;
}

static double *edges_on_line(plane_search *plane, double across, int *count) {
    plane->box[plane->outer] = (interval){across, across};
    return edges_along(&plane->search, plane->box, plane->inner, count);
}

/* Changes where a line gains or loses an edge, or starts in another filling. */
static double line_signature(plane_search *plane, double across) {
    int count = 0;
    free(edges_on_line(plane, across, &count));
    interval start[AXES] = {plane->box[0], plane->box[1], plane->box[2]};
    start[plane->inner].high = start[plane->inner].low;
    may_hold_edge(&plane->search, start);
    return count + M_PI * plane->search.ranges[plane->search.label].low;
}

static line_rule rule_along(plane_search *plane, double across) {
    const extent *span = &plane->p->axes[plane->inner];
    line_rule rule = {0};
    int count = 0;
    double *cuts = edges_on_line(plane, across, &count), low = span->low;
    for (int i = 0; i <= count; i++) {
        const double high = i < count ? cuts[i] : span->high;
        if (high - low > HAIR * extent_spacing(span)) {
            extend_rule(plane->p, plane->inner, low, high, &rule);
            low = high;
        }
    }
    free(cuts);
    return rule;
}

/* Where a curved edge turns back, a line's integral goes as a square root. Crowding the lines towards both ends of a
 * stretch, as cos does, makes that smooth. */
static void add_stretch(const problem *p, int axis, double low, double high, line_rule *rule) {
    const int first = rule->count;
    const double length = M_PI_2 * (high - low) + 2 * extent_spacing(&p->axes[axis]);
    extend_rule(p, axis, 0, length, rule);
    for (int i = first; i < rule->count; i++) {
        const double angle = M_PI * rule->places[i] / length;
        rule->places[i] = low + (high - low) * (1 - cos(angle)) / 2;
        rule->weights[i] *= M_PI_2 * (high - low) / length * sin(angle);
    }
}

static line_rule rule_across(plane_search *plane) {
    const extent *span = &plane->p->axes[plane->outer];
    const double step = extent_spacing(span) / SCANS_PER_CELL;
    line_rule rule = {0};
    double start = span->low, known = start + HAIR * step, signature = line_signature(plane, known);
    while (known < span->high - HAIR * step) {
        double changed = fmin(known + step, span->high - HAIR * step);
        const bool changes = line_signature(plane, changed) != signature;
        for (int i = 0; i < BISECTIONS && changes; i++) {
            const double middle = (known + changed) / 2;
            if (line_signature(plane, middle) == signature) {
                known = middle;
            } else {
                changed = middle;
            }
        }
        if (changes) {
            add_stretch(plane->p, plane->outer, start, changed, &rule);
            start = changed;
            changed += 1e-4 * step;
            signature = line_signature(plane, changed);
        }
        known = changed;
    }
    add_stretch(plane->p, plane->outer, start, span->high, &rule);
    return rule;
}

static bool same_places(const line_rule *a, const line_rule *b) {
    bool alike = a->count == b->count;
    for (int i = 0; i < a->count && alike; i++) {
        alike = a->places[i] == b->places[i];
    }
    return alike;
}

static void add_sensor(reader *r, int normal, double at, line_rule rules[AXES], sensor **sensors, int *count) {
    const int first = (normal + 1) % AXES, second = (normal + 2) % AXES;
    add_rule_point(&rules[normal], at, 1);
    *APPEND(*sensors, *count) = sensor_on_rules(
        r, rules, (int[]){FIRST_E + first, FIRST_H + second, FIRST_E + second, FIRST_H + first}, ON_SURFACE);
    CLEAR(rules, AXES);
}

/* Lines that follow one another with the same rule share a sensor. */
void add_cut_plane(reader *r, int normal, double at, sensor **sensors, int *count) {
    plane_search plane = plane_search_new(r->p, normal, at);
    const line_rule across = r->p->dimensions == AXES ? rule_across(&plane) : (line_rule){0};
    line_rule rules[AXES] = {{0}};
    for (int i = 0; i < MAX(across.count, 1); i++) {
        const line_rule along = rule_along(&plane, across.count > 0 ? across.places[i] : 0);
        if (i > 0 && same_places(&along, &rules[plane.inner])) {
            free(along.places);
            free(along.weights);
        } else {
            if (i > 0) {
                add_sensor(r, normal, at, rules, sensors, count);
            }
            rules[plane.inner] = along;
        }
        if (across.count > 0) {
            add_rule_point(&rules[plane.outer], across.places[i], across.weights[i]);
        }
    }
    add_sensor(r, normal, at, rules, sensors, count);
    free(across.places);
    free(across.weights);
    edge_search_free(&plane.search);
}
