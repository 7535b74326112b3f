/* The initial data: checked against the mesh and its boundaries, and stored at the orders they need. */
#ifndef HERMAX_SOLVER_INITIAL_H
#define HERMAX_SOLVER_INITIAL_H

#include "solver/state.h"

/* Finds the peaks, and refuses data that are singular or zero everywhere. */
void initial_inspect(solver *s);
/* Sets the primal nodes' orders, once the step is known. Returns the bytes that their records need. */
double initial_choose_orders(solver *s);
void initial_store(solver *s);

/* In seams.c: warns of data or media that do not fit a periodic boundary or a wall. */
void check_seams(solver *s);

static inline term initial_term(const solver *s, int variable_index) {
    const variable *v = &s->q.variables[variable_index];
    return v->active && v->field != NO_FIELD ? MAX(s->p->fields[v->field].initial, ZERO) : ZERO;
}

#endif
