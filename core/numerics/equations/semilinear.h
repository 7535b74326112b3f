/* A class's equations in 1-D, as a linear system with constant coefficients that a few nonlinear terms n drive:
 *
 *     du/dt = own u + transport du/dx + by_value n + by_rate dn/dt
 *
 * A nonlinear part of a rate drives by its value, and one of D by its rate of change. */
#ifndef HERMAX_NUMERICS_EQUATIONS_SEMILINEAR_H
#define HERMAX_NUMERICS_EQUATIONS_SEMILINEAR_H

#include "foundation/expression/monomials.h"
#include "numerics/equations/classes.h"

enum { MOST_DRIVES = 8 };

typedef struct {
    int slots, drive_count;
    /* A row for each slot. It has its row of `own`, then of `transport`, then of `by_value` and of `by_rate`. */
    double *rows;
    graph *g;                             /* of the drives */
    field_polynomial drives[MOST_DRIVES]; /* in the variables; a coefficient may depend on the place */
} semilinear_system;

typedef enum { OWN, TRANSPORT, BY_VALUE, BY_RATE, SEMILINEAR_PARTS } semilinear_part;

static inline double *semilinear_row(const semilinear_system *split, int slot, semilinear_part which) {
    const ptrdiff_t slots = split->slots;
    return split->rows + 2 * (slots + MOST_DRIVES) * slot +
           (which < BY_VALUE ? which * slots : 2 * slots + (ptrdiff_t)(which - BY_VALUE) * MOST_DRIVES);
}

/* False unless the class has that form. Either way the caller frees `split`. Any thread may call it. */
bool split_equations(const equations *system, const cell_class *local, semilinear_system *split);
void semilinear_free(semilinear_system *split);

#endif
