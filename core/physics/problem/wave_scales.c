#include "physics/problem/wave_scales.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/medium/linearity.h"
#include "physics/medium/response.h"
#include "physics/problem/scattered_points.h"

enum { POINTS_IN_A_GRADED_MEDIUM = 9, POINTS_IN_A_REGION = 7 };

static bool is_graded(const graph *g, const law *l) {
    bool graded = false;
    for (int axis = 0; axis < AXES; axis++) {
        graded |= graph_depends(g, l->part[HX_D][axis], ON_SPACE);
    }
    for (int i = 0; i < l->state_count; i++) {
        graded |= graph_depends(g, l->states[i].rate, ON_SPACE);
    }
    return graded;
}

weak_responses responses_of_media(const problem *p) {
    weak_responses all = {0};
    for (int i = 0; i < p->medium_count; i++) {
        const law *l = &p->media[i].law;
        for (int k = is_graded(p->g, l) && !p->media[i].is_poled ? POINTS_IN_A_GRADED_MEDIUM - 1 : 0; k >= 0; k--) {
            *APPEND(all.samples, all.count) =
                (weak_response){i, response_at(p->g, l, scattered_point(p, NULL, k).coordinates)};
        }
    }
    return all;
}

void responses_free(weak_responses *all) {
    for (int i = 0; i < all->count; i++) {
        response_free(&all->samples[i].linear);
    }
    free(all->samples);
}

double complex largest_index(const weak_responses *all, int medium_index, double omega) {
    double complex largest = 0;
    for (const weak_response *one = all->samples; one < all->samples + all->count; one++) {
        for (int axis = 0; axis < AXES && one->medium == medium_index; axis++) {
            const double complex index = csqrt(response_permittivity(&one->linear, axis, omega));
            largest = isfinite(cabs(index)) && cabs(index) > cabs(largest) ? index : largest;
        }
    }
    return largest;
}

/* The fourth root of the integral of the second derivative's square over that of the square: for a carrier it is its
 * wavenumber, and for a bump about twice its spectrum's width. */
static double wavenumber_of(const problem *p, term data) {
    enum { POINTS = 4000 };
    graph *alone = graph_new(); /* A value costs the whole graph. */
    rewriter copying = rewriter_new(p->g, alone);
    const term value = rewrite(&copying, data);
    term curvature = ZERO;
    for (int axis = 0; axis < p->dimensions; axis++) {
        const term along = graph_leaf(alone, OP_COORDINATE, axis);
        curvature = graph_add(alone, curvature, graph_derivative(alone, graph_derivative(alone, value, along), along));
    }
    double squares = 0, curvatures = 0;
    for (int i = 0; i < POINTS; i++) {
        const graph_point at = scattered_point(p, NULL, i);
        double *values = graph_values(alone, &at);
        squares += isfinite(values[value]) ? pow(values[value], 2) : 0;
        curvatures += isfinite(values[curvature]) ? pow(values[curvature], 2) : 0;
        free(values);
    }
    rewriter_free(&copying);
    graph_free(alone);
    return squares > 0 ? pow(curvatures / squares, 0.25) : 0;
}

double data_wavenumber(const problem *p) {
    double highest = 0;
    for (const field *f = p->fields; f < p->fields + p->field_count; f++) {
        const term data[] = {f->initial, f->forcing, f->exact};
        for (int i = 0; i < COUNT_OF(data); i++) {
            highest = data[i] == NO_TERM ? highest : fmax(highest, wavenumber_of(p, data[i]));
        }
    }
    return highest;
}

double strongest_field(const problem *p, double index) {
    enum { POINTS = 200 };
    const double impedance = sqrt(p->mu / p->epsilon) / index;
    double strongest = 0;
    for (const source *s = p->sources; s != NULL && s < p->sources + p->source_count; s++) {
        strongest = fmax(strongest, s->intensity > 0 ? sqrt(2 * impedance * s->intensity) : fabs(s->amplitude));
    }
    for (int axis = 0; axis < AXES; axis++) {
        const term data = p->fields[FIRST_E + axis].initial;
        for (int i = 0; i < POINTS && data != NO_TERM; i++) {
            const graph_point at = scattered_point(p, NULL, i);
            strongest = fmax(strongest, fabs(graph_value(p->g, data, &at)));
        }
    }
    return strongest;
}

int places_to_try(const problem *p, int medium_index, graph_point places[MOST_PLACES_TRIED]) {
    const bool graded = is_graded(p->g, &p->media[medium_index].law);
    int count = 0;
    for (; count < (graded ? POINTS_IN_A_GRADED_MEDIUM : 1); count++) {
        places[count] = scattered_point(p, NULL, count);
    }
    for (int i = 0; i < POINTS_IN_A_REGION * p->region_count && graded && count < MOST_PLACES_TRIED; i++) {
        const region *part = &p->regions[i / POINTS_IN_A_REGION];
        places[count] = scattered_point(p, part, i % POINTS_IN_A_REGION);
        count += part->medium == medium_index;
    }
    return count;
}

static double displacement(const problem *p, const law *l, graph_point at, int axis, double strength) {
    double *variables = NEW(double, MOST_VARIABLES + FIRST_STATE);
    variables[FIRST_E + axis] = strength;
    at.variables = variables;
    const double value = graph_value(p->g, l->part[HX_D][axis], &at);
    free(variables);
    return value;
}

distortion distortion_of(const problem *p, int medium_index, double strength) {
    const law *l = &p->media[medium_index].law;
    distortion found = {0};
    graph_point places[MOST_PLACES_TRIED];
    const int count = strength > 0 && !law_is_linear(p->g, l) ? places_to_try(p, medium_index, places) : 0;
    for (int i = 0; i < count * AXES; i++) {
        const graph_point at = places[i / AXES];
        const int axis = i % AXES;
        const double rest = displacement(p, l, at, axis, 0), up = displacement(p, l, at, axis, strength) - rest,
                     down = displacement(p, l, at, axis, -strength) - rest,
                     linear = 500 * (displacement(p, l, at, axis, strength / 1000) -
                                     displacement(p, l, at, axis, -strength / 1000));
        found.even = fmax(found.even, fabs((up + down) / (2 * linear)));
        found.odd = fmax(found.odd, fabs((up - down) / (2 * linear) - 1));
    }
    return found;
}
