#include "physics/problem/mirrors.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/problem/scattered_points.h"

/* As a share of the box. */
static const double CLOSE = 1e-7;

/* Whether a source is its own image, and if so, whether its E is normal to the plane or lies in it. */
static bool source_fits(const problem *p, const source *wave, int axis, double at, bool *normal) {
    const bool is_wide = wave->lights_box || (wave->heading != 0 && wave->waist == 0);
    const bool is_placed =
        is_wide || fabs(wave->position[axis] - at) < CLOSE * (p->axes[axis].high - p->axes[axis].low);
    const double across = cabs(wave->field[axis]),
                 within = cabs(wave->field[(axis + 1) % AXES]) + cabs(wave->field[(axis + 2) % AXES]);
    const bool is_pure = wave->lights_box ? fmin(across, within) <= 1e-12 * fmax(across, within)
                                          : wave->angle == 0 && wave->ellipticity == 0;
    *normal = wave->lights_box ? across > within : wave->polarization == axis;
    return is_placed && is_pure && (wave->heading == 0 || wave->axis != axis);
}

static bool sources_fit(const problem *p, int axis, mirror *plane) {
    bool fit = p->source_count > 0 && p->slowness[axis] == 0 && p->bloch[axis] == 0;
    for (int i = 0; i < p->field_count; i++) {
        fit &= p->fields[i].initial == NO_TERM && p->fields[i].forcing == NO_TERM && p->fields[i].exact == NO_TERM;
    }
    for (int i = 0; i < p->source_count && fit; i++) {
        bool normal = false;
        fit = source_fits(p, &p->sources[i], axis, plane->at, &normal) && (i == 0 || normal == (plane->wall == PEC));
        plane->wall = normal ? PEC : PMC;
    }
    return fit;
}

/* The sharp regions' label, and a number that differs between any two media or places in a graded one. */
typedef struct {
    graph *g;
    term label, signature;
} media_marks;

static media_marks marks_of(const problem *p) {
    graph *g = p->g;
    term sum = ZERO;
    for (int i = 0; i < p->medium_count; i++) {
        const law *l = &p->media[i].law;
        term own = graph_constant(g, sqrt(i + M_PI));
        for (int k = 0; k < AXES; k++) {
            own = graph_add(g, own, graph_add(g, l->part[HX_D][k], l->part[HX_CURRENT][k]));
        }
        for (int k = 0; k < l->state_count; k++) {
            own = graph_add(g, own, l->states[k].rate);
        }
        sum = graph_add(g, sum, graph_multiply(g, p->media[i].fraction, own));
    }
    media_marks marks = {.g = graph_new()};
    rewriter copy = rewriter_new(g, marks.g);
    rewriter_replace(&copy, OP_VARIABLE, -1, graph_constant(marks.g, 0.01));
    marks.label = rewrite(&copy, p->filling);
    marks.signature = rewrite(&copy, sum);
    rewriter_free(&copy);
    return marks;
}

static bool is_mirrored(const media_marks *marks, graph_point at, int axis, double plane) {
    const double own = graph_value(marks->g, marks->signature, &at);
    at.coordinates[axis] = 2 * plane - at.coordinates[axis];
    return fabs(graph_value(marks->g, marks->signature, &at) - own) <= 1e-9 * fabs(own);
}

/* A slight lack of symmetry shows only beside the edges. */
static bool media_fit(const problem *p, int axis, double plane) {
    enum { PAIRS = 400, FEWEST_TO_A_REGION = 3 };
    const media_marks marks = marks_of(p);
    const int pairs = MAX(PAIRS / (p->region_count + 1), FEWEST_TO_A_REGION);
    bool fit = true;
    for (int i = 0; i < pairs * (p->region_count + 1) && fit; i++) {
        const region *part = i / pairs > 0 ? &p->regions[i / pairs - 1] : NULL;
        graph_point ends[2] = {scattered_point(p, part, i + 1), scattered_point(p, part, 7 * i + 3)};
        close_in_on_edge(marks.g, marks.label, ends);
        fit = is_mirrored(&marks, ends[0], axis, plane) && is_mirrored(&marks, ends[1], axis, plane);
    }
    graph_free(marks.g);
    return fit;
}

/* Between absorbing sides the plane need not be the box's middle, but may be that of the sample or of a source. */
bool find_mirror(const problem *p, int axis, mirror *found) {
    const extent *span = &p->axes[axis];
    double low = INFINITY, high = -INFINITY;
    for (const region *part = p->regions; part < p->regions + p->region_count; part++) {
        const bool bounded = isfinite(part->high[axis] - part->low[axis]);
        low = bounded ? fmin(low, part->low[axis]) : low;
        high = bounded ? fmax(high, part->high[axis]) : high;
    }
    const double places[] = {(span->low + span->high) / 2, (low + high) / 2,
                             p->source_count > 0 ? p->sources->position[axis] : NAN};
    const int count = span->side[0] != span->side[1] ? 0 : (span->side[0] == ABSORBING ? COUNT_OF(places) : 1);
    for (int i = 0; i < count; i++) {
        found->at = fabs(places[i]) < CLOSE * (span->high - span->low) ? 0 : places[i];
        if (fabs(found->at - places[0]) < 0.25 * (span->high - span->low) && sources_fit(p, axis, found) &&
            media_fit(p, axis, found->at)) {
            return true;
        }
    }
    return false;
}
