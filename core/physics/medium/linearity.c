#include "physics/medium/linearity.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/medium/response.h"

typedef enum { FIXED, LINEAR, NEITHER } behaviour;

static behaviour behaviour_of(const graph_node *node, const behaviour *known) {
    if ((node->depends & (ON_FIELDS | ON_SYMBOLS | ON_TIME)) == 0) {
        return FIXED;
    }
    switch (node->op) {
    case OP_VARIABLE:
    case OP_SYMBOL:
        return LINEAR;
    case OP_SPACE_DERIVATIVE:
    case OP_AFFINE:
        return known[node->a];
    case OP_SUM:
        return MAX(known[node->a], known[node->b]);
    case OP_PRODUCT:
        return (behaviour)MIN(known[node->a] + known[node->b], NEITHER);
    case OP_QUOTIENT:
        return known[node->b] == FIXED ? known[node->a] : NEITHER;
    case OP_WHERE:
        return known[node->a] == FIXED ? MAX(known[node->b], known[node->c]) : NEITHER;
    default:
        return NEITHER;
    }
}

bool law_is_linear(const graph *g, const law *l) {
    behaviour *known = NEW(behaviour, g->count), worst = FIXED;
    for (term t = 0; t < g->count; t++) {
        known[t] = behaviour_of(&g->nodes[t], known);
    }
    for (int part = 0; part < HX_ENERGY; part++) {
        for (int axis = 0; axis < AXES && l->stated[part]; axis++) {
            worst = MAX(worst, known[l->part[part][axis]]);
        }
    }
    for (int i = 0; i < l->state_count; i++) {
        worst = MAX(worst, known[l->states[i].rate]);
    }
    free(known);
    return worst != NEITHER;
}

bool law_depends(const graph *g, const law *l, int mask) {
    bool depends = false;
    for (int axis = 0; axis < AXES; axis++) {
        depends |= graph_depends(g, l->part[HX_D][axis], mask) || graph_depends(g, l->part[HX_CURRENT][axis], mask);
    }
    for (int i = 0; i < l->state_count; i++) {
        depends |= graph_depends(g, l->states[i].rate, mask);
    }
    return depends;
}

/* At the crest of the wave, with the states that a weak one would give. */
double law_nonlinearity(graph *g, const law *l, const double coordinates[AXES + 1], int axis, double amplitude,
                        double omega) {
    static const double WEAKER = 1e-6;
    response linear = response_at(g, l, coordinates);
    double complex field[AXES] = {0}, *states = NEW(double complex, l->state_count), flux[2];
    field[axis] = 1;
    response_states(&linear, field, omega, states);
    double *variables = NEW(double, MOST_VARIABLES);
    graph_point at = {.variables = variables};
    COPY(at.coordinates, coordinates, AXES + 1);
    double share = 0;
    for (int i = 0; i < 2 * AXES; i++) {
        const double size = variables[FIRST_E + axis] = i % 2 ? amplitude : WEAKER * amplitude;
        for (int k = 0; k < l->state_count; k++) {
            variables[l->first_variable + k] = size * creal(states[k]);
        }
        flux[i % 2] =
            (graph_value(g, l->part[HX_D][i / 2], &at) + I * graph_value(g, l->part[HX_CURRENT][i / 2], &at) / omega) /
            size;
        share =
            i % 2 ? fmax(share, cabs(flux[1] - flux[0]) / cabs(response_permittivity(&linear, axis, omega))) : share;
    }
    free(variables);
    free(states);
    response_free(&linear);
    return share;
}
