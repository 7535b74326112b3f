#include "numerics/equations/variation.h"

#include "foundation/expression/algebra.h"

static term without_fields(graph *graph, term t) {
    return graph_substitute(graph, graph_substitute(graph, t, OP_VARIABLE, -1, ZERO), OP_SYMBOL, -1, ZERO);
}

/* With no curl, M E' = -(b + current) = -(conductivity E + pull), and the states' rates take E back into the pull. */
static term law_coupling(graph *graph, const law *law, int axis) {
    const term field = graph_leaf(graph, OP_VARIABLE, FIRST_E + axis);
    const term drag = graph_add(graph, law->part[HX_D_RATE][axis], law->part[HX_CURRENT][axis]);
    const term conductivity = graph_derivative(graph, drag, field);
    term coupling = graph_multiply(graph, conductivity, conductivity);
    for (int i = 0; i < law->state_count; i++) {
        const term drive = graph_derivative(graph, law->states[i].rate, field);
        if (drive != ZERO) {
            const term pull = graph_derivative(graph, drag, graph_leaf(graph, OP_VARIABLE, law->first_variable + i));
            coupling = graph_add(graph, coupling, graph_multiply(graph, pull, drive));
        }
    }
    return without_fields(graph, coupling);
}

term plasma_frequency2(const problem *problem, const equations *system) {
    graph *graph = problem->g;
    term sum = ZERO;
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        term mean = ZERO;
        for (int axis = 0; axis < AXES; axis++) {
            mean = graph_combine(graph, 1, mean, 1.0 / AXES, law_coupling(graph, &filling->law, axis));
        }
        sum = graph_add(graph, sum, graph_multiply(graph, filling->fraction, mean));
    }
    return sum == ZERO ? ZERO : graph_divide(graph, sum, system->permittivity);
}

/* The sum over the axes of the squared derivative of this order, per cell. */
static term change_squared(const problem *problem, term value, int order) {
    graph *graph = problem->g;
    term changes[AXES] = {ZERO};
    for (int axis = 0; axis < problem->dimensions; axis++) {
        changes[axis] = value;
        for (int k = 0; k < order; k++) {
            const term derivative = graph_derivative(graph, changes[axis], graph_leaf(graph, OP_COORDINATE, axis));
            changes[axis] = graph_scale(graph, extent_spacing(&problem->axes[axis]), derivative);
        }
    }
    return graph_dot(graph, changes, changes);
}

/* Formulas may be singular at a node where the medium itself is not, as a radius is at its centre. */
static extreme largest_root(const evaluator *on, term above, term below, double power) {
    graph *graph = on->problem->g;
    const term ratio = above == ZERO ? ZERO : graph_divide(graph, above, below);
    const term finite = graph_where(graph, graph_affine(graph, 1e100, -1, ratio), ratio, ZERO);
    extreme most = largest_on_nodes(on, finite);
    most.value = pow(fmax(most.value, 0), power);
    return most;
}

media_variation measure_variation(const evaluator *on, const equations *system) {
    const problem *problem = on->problem;
    graph *graph = problem->g;
    const term square = graph_multiply(graph, system->permittivity, system->permittivity);
    media_variation found = {largest_root(on, change_squared(problem, system->permittivity, 1), square, 0.5),
                             NO_EXTREME};
    const extreme curved = largest_root(on, change_squared(problem, system->permittivity, 2), square, 0.25);
    extreme_offer(&found.steepness, 0.85 * curved.value, curved.position);

    /* d omega = d (omega^2) / 2 omega */
    const double crossing = problem_spacing(problem, true) * sqrt(problem->epsilon * problem->mu);
    const term change = change_squared(problem, plasma_frequency2(problem, system), 1);
    found.chirp = largest_root(on, graph_multiply(graph, change, system->permittivity),
                               graph_scale(graph, 4 / (crossing * crossing), system->frequency2), 0.5);
    return found;
}
