/* Compiling a class's equations into a propagator. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_PROPAGATOR_H
#define HERMAX_NUMERICS_PROPAGATORS_PROPAGATOR_H

#include "numerics/propagators/propagator_type.h"

/* Not for concurrent use with one store. */
propagator *propagator_new(const equations *system, const cell_class *local, const integrator *how,
                           const scheme *scheme, layout_store *layouts);
void propagator_free(propagator *compiled);

#endif
