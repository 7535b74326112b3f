#include "numerics/equations/mildness.h"

#include <math.h>

#include "foundation/expression/monomials.h"
#include "numerics/equations/absorber_profile.h"
#include "numerics/equations/weak_field.h"
#include "physics/medium/linearity.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"

/* Each sweep of the iteration gains a few times the share, so beyond this it needs too many. */
static const double MOST_SHARE = 0.03;
/* A shorter mesh does not repay the matrices. */
enum { FEWEST_CELLS = 200 };

static bool is_polynomial(graph *g, term t) {
    field_polynomial expanded;
    const bool is = multiply_out(g, t, &expanded);
    free(expanded.terms);
    return is && !graph_depends(g, t, ON_TIME);
}

static bool has_polynomial_law(graph *g, const law *l) {
    bool has = true;
    for (int axis = 0; axis < AXES; axis++) {
        has &= is_polynomial(g, l->part[HX_D][axis]) && is_polynomial(g, l->part[HX_CURRENT][axis]);
    }
    for (int i = 0; i < l->state_count; i++) {
        has &= is_polynomial(g, l->states[i].rate);
    }
    return has;
}

static double largest_share(const problem *problem, int medium_index, double peak, double duration) {
    graph_point places[MOST_PLACES_TRIED];
    double share = 0;
    for (int i = places_to_try(problem, medium_index, places) - 1; i >= 0; i--) {
        share = fmax(share, law_share(problem->g, &problem->media[medium_index].law, places[i], peak, duration));
    }
    return share;
}

/* With no field, the permittivity changes only at sharp edges. */
static bool has_uniform_media(const problem *problem, const equations *system) {
    graph *g = problem->g;
    bool uniform = true;
    for (int i = 0; i < AXES; i++) {
        const term slope = graph_derivative(g, system->flux[i], graph_leaf(g, OP_VARIABLE, FIRST_E + i));
        const term weak = graph_substitute(g, slope, OP_VARIABLE, -1, ZERO);
        uniform &= g->nodes[weak].varies == 0;
    }
    return uniform && g->nodes[system->frequency2].varies == 0;
}

/* The sources must say which waves there are. Initial data might strike the poles, which no few points could follow. */
nonlinearity judge_nonlinearity(const problem *problem, const equations *system, double peak, double duration) {
    double band[2];
    if (problem->dimensions > 1 || problem->axes[0].cells < FEWEST_CELLS || method_error(&problem->method) == 0 ||
        !(peak > 0) || !isfinite(highest_driven_frequency(problem)) || !problem_band(problem, band)) {
        return (nonlinearity){0};
    }
    weak_responses media = responses_of_media(problem);
    nonlinearity found = {.mild = true, .index = INFINITY};
    for (int i = 0; i < problem->medium_count && found.mild; i++) {
        const law *l = &problem->media[i].law;
        if (!law_is_linear(problem->g, l)) {
            found.mild = has_polynomial_law(problem->g, l);
            found.share = fmax(found.share, largest_share(problem, i, peak, duration));
            found.index = fmin(found.index, fmax(creal(largest_index(&media, i, (band[0] + band[1]) / 2)), 1));
        }
    }
    responses_free(&media);
    found.mild &= isfinite(found.index) && found.share < MOST_SHARE && has_uniform_media(problem, system);
    return found;
}
