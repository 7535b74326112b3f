/* The whole system as terms of the problem's graph, valid at every place:
 *
 *     epsilon (dD/dt + current) = curl H + sources,      mu dH/dt = -curl E + sources,
 *
 * with each medium's state, and the variables of the absorbers. */
#ifndef HERMAX_NUMERICS_EQUATIONS_EQUATIONS_H
#define HERMAX_NUMERICS_EQUATIONS_EQUATIONS_H

#include "numerics/equations/excitation.h"
#include "numerics/equations/system.h"

/* The first half: the variables of the media, their mixed D and the absorbers. */
void equations_mix_media(equations *system, const problem *problem, report *messages);
/* The second: the rates, with one excitation for each source, and which variables are active. */
void equations_complete(equations *system, const problem *problem, const excitation *excitations);
/* Whether they are linear, with coefficients that change only at sharp edges and in the absorbers. */
bool equations_are_uniform(const equations *system, const problem *problem);
void equations_free(equations *system);

static inline int exact_observable(const problem *problem, int field_index) {
    return problem->field_count + field_index;
}

/* A variable's value at the start. */
static inline term initial_term(const equations *system, int variable_index) {
    const variable *unknown = &system->variables[variable_index];
    return unknown->active ? unknown->initial : ZERO;
}

#endif
