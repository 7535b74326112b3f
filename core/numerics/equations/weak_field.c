#include "numerics/equations/weak_field.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"
#include "physics/medium/linearity.h"

/* D, and the current's part in it, once the states have had three steps of Euler's method in a constant field. That
 * lies along no axis of symmetry. */
static void respond(const graph *graph, const law *law, graph_point at, double size, double duration,
                    double answer[AXES]) {
    enum { STEPS = 3 };
    double variables[MOST_VARIABLES] = {0.7 * size, 0.58 * size, 0.43 * size}, *values = NULL;
    at.variables = variables;
    for (int step = 0; step <= STEPS; step++) {
        for (int i = 0; i < law->state_count && step > 0; i++) {
            variables[law->first_variable + i] += duration / STEPS * values[law->states[i].rate];
        }
        free(values);
        values = graph_values(graph, &at);
    }
    for (int i = 0; i < AXES; i++) {
        answer[i] = values[law->part[HX_D][i]] + duration * values[law->part[HX_CURRENT][i]];
    }
    free(values);
}

double law_share(const graph *graph, const law *law, graph_point at, double size, double duration) {
    static const double WEAK = 1.0 / 1024;
    double none[AXES], weak[AXES], strong[AXES], excess = 0, linear = 0;
    respond(graph, law, at, 0, duration, none);
    respond(graph, law, at, WEAK * size, duration, weak);
    respond(graph, law, at, size, duration, strong);
    for (int i = 0; i < AXES; i++) {
        linear = hypot(linear, (weak[i] - none[i]) / WEAK);
        excess = hypot(excess, strong[i] - none[i] - (weak[i] - none[i]) / WEAK);
    }
    return size > 0 ? excess / linear : 0;
}

double nonlinear_share(const problem *problem, const double position[AXES], double size, double duration) {
    const graph_point at = {{position[0], position[1], position[2], problem->time.start}, NULL, NULL};
    double share = 0;
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        if (!law_is_linear(problem->g, &filling->law) && graph_value(problem->g, filling->present, &at) > 0) {
            share = fmax(share, law_share(problem->g, &filling->law, at, size, duration));
        }
    }
    return share;
}

static const double WEAKEST = 1e-30, STRONGEST = 1e30, STRIDE = 16;

/* The first of the sizes WEAKEST STRIDE^n at which the law's share is no longer below `share`. */
static double first_size_above(const problem *problem, const law *law, graph_point at, double share, double duration) {
    double size = WEAKEST;
    while (size < STRONGEST && law_share(problem->g, law, at, size, duration) < share) {
        size *= STRIDE;
    }
    return size;
}

double field_for_share(const problem *problem, double share, double duration) {
    graph_point at = {.coordinates[TIME_AXIS] = problem->time.start};
    for (int axis = 0; axis < problem->dimensions; axis++) {
        at.coordinates[axis] = (problem->axes[axis].low + problem->axes[axis].high) / 2;
    }
    double least = INFINITY;
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        if (!law_is_linear(problem->g, &filling->law)) {
            double size = first_size_above(problem, &filling->law, at, share, duration), stride = STRIDE;
            for (int halving = 0; halving < 8; halving++) {
                stride = sqrt(stride);
                size /= law_share(problem->g, &filling->law, at, size / stride, duration) < share ? 1 : stride;
            }
            least = fmin(least, size);
        }
    }
    return least;
}

static bool is_the_same_everywhere(const graph *graph, term t) {
    return !graph_depends(graph, t, ON_SPACE | ON_TIME);
}

static bool has_tame_states(const problem *problem, const law *law) {
    bool tame = true;
    for (int i = 0; i < AXES; i++) {
        tame &= is_the_same_everywhere(problem->g, law->part[HX_D][i]) &&
                is_the_same_everywhere(problem->g, law->part[HX_CURRENT][i]);
    }
    for (const law_state *state = law->states; state < law->states + law->state_count; state++) {
        const field *named = &problem->fields[problem_field(problem, state->name)];
        tame &= is_the_same_everywhere(problem->g, state->rate) &&
                graph_value(problem->g, state->rate, &(graph_point){0}) == 0 && !named->wanted &&
                named->initial == NO_TERM && named->forcing == NO_TERM && named->exact == NO_TERM;
    }
    return tame;
}

bool may_be_linearised(const problem *problem) {
    bool some = false, all = problem->method.kind->takes_shortcuts;
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        if (!law_is_linear(problem->g, &filling->law)) {
            some = true;
            all &= has_tame_states(problem, &filling->law);
        }
    }
    return some && all;
}

/* Round-off hides a share that is small enough, so its power law is followed down from where it can be measured. A
 * state may gather its effect over the run, and that effect the field's; hence the square of the run's length. */
static double law_limit(const problem *problem, const law *law, double duration, double allowed) {
    static const double MEASURABLE = 1e-9;
    const graph_point at = {0};
    const double size = first_size_above(problem, law, at, MEASURABLE, duration);
    const double share = law_share(problem->g, law, at, size, duration);
    const double power = fmin(log2(law_share(problem->g, law, at, 2 * size, duration) / share), 2);
    const double length = (problem->time.end - problem->time.start) / duration;
    const bool follows_power = size > WEAKEST && share >= MEASURABLE && isfinite(share) && power > 0.9;
    return follows_power ? size * fmin(pow(allowed / (share * length * length), 1 / power), 1 / STRIDE) : 0;
}

double weak_field_limit(const problem *problem, double duration, double allowed) {
    double limit = may_be_linearised(problem) ? INFINITY : 0;
    for (int i = 0; i < problem->medium_count && limit > 0; i++) {
        if (!law_is_linear(problem->g, &problem->media[i].law)) {
            limit = fmin(limit, law_limit(problem, &problem->media[i].law, duration, allowed));
        }
    }
    return limit;
}

/* f(0) + the sum of df/du (0) u. Derivatives enter no such term. */
static term tangent(graph *graph, term t) {
    bool *used = NEW(bool, graph->count);
    graph_mark(graph, t, used);
    term sum = graph_substitute(graph, t, OP_VARIABLE, -1, ZERO);
    for (term leaf = 0; leaf < t; leaf++) {
        if (used[leaf] && graph->nodes[leaf].op == OP_VARIABLE) {
            const term derivative = graph_substitute(graph, graph_derivative(graph, t, leaf), OP_VARIABLE, -1, ZERO);
            sum = graph_add(graph, sum, graph_multiply(graph, derivative, leaf));
        }
    }
    free(used);
    return sum;
}

term linearised(graph *graph, term t) {
    const graph_node n = graph->nodes[t];
    if (n.op <= OP_SPACE_DERIVATIVE || !graph_depends(graph, t, ON_FIELDS)) {
        return t;
    }
    if (n.op == OP_AFFINE) {
        return graph_affine(graph, n.u, n.v, linearised(graph, n.a));
    }
    const bool scaled =
        n.op == OP_PRODUCT && !(graph_depends(graph, n.a, ON_FIELDS) && graph_depends(graph, n.b, ON_FIELDS));
    if (n.op != OP_SUM && !scaled) {
        return tangent(graph, t);
    }
    const term a = linearised(graph, n.a), b = linearised(graph, n.b);
    return scaled ? graph_multiply(graph, a, b) : graph_combine(graph, n.u, a, n.v, b);
}
