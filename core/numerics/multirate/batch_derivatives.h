/* The part of a batch's program that its shapes decide: the traces on faces, the fluxes, and the derivatives. */
#ifndef HERMAX_NUMERICS_MULTIRATE_BATCH_DERIVATIVES_H
#define HERMAX_NUMERICS_MULTIRATE_BATCH_DERIVATIVES_H

#include "numerics/multirate/composer.h"

/* Enters the matrices that the other two use. */
void enter_shapes(composer *work);
void write_all_derivatives(const composer *work);
void write_traces(const composer *work, int group);

#endif
