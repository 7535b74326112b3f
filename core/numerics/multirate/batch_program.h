/* The operations of a batch's step, from its elements' matrices, fluxes and physics. */
#ifndef HERMAX_NUMERICS_MULTIRATE_BATCH_PROGRAM_H
#define HERMAX_NUMERICS_MULTIRATE_BATCH_PROGRAM_H

#include "numerics/multirate/batch_faces.h"

/* Lays out the scratch too. The first operation on the way back from the points weighs each lane's remainder. Any
 * thread may call it. */
void write_batch_program(zone *dg, const level_plan *plan, const batch_faces *faces, element_batch *batch);

#endif
