/* What the methods in time share as they write a propagator's tape: solving M(x) for the field. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_SUBSTEP_WRITER_H
#define HERMAX_NUMERICS_PROPAGATORS_SUBSTEP_WRITER_H

#include "numerics/propagators/propagator_type.h"

typedef struct {
    const cell_class *local;
    const equations *system;
    propagator *compiled;
    series series;
    /* M as one system; or, if it is diagonal, one per component, where size 0 marks a constant. */
    bool coupled;
    series_system systems[AXES];
} substep_writer;

/* For the variables as they are now bound. */
void factor_matrix(substep_writer *author);
/* out[i] = M^-1 (source[i] - known[i]), each a term with its order and weight. */
void solve_for_field(substep_writer *author, series_summand (*sides)[2], const int32_t *out, const running_sum *totals);

/* Under a shift of the time, H follows E besides its own rate. */
bool follows_field(const substep_writer *author, int slot);
/* `out` and `field` hold a rate, or one order, of H and of E. */
void follow_field(substep_writer *author, int slot, int32_t out, const int32_t *field, running_sum total);

#endif
