/* The operations of a batch's step, from its elements' matrices, fluxes and physics. */
#ifndef HERMAX_ELEMENTS_BATCH_PROGRAM_H
#define HERMAX_ELEMENTS_BATCH_PROGRAM_H

#include "elements/batch_faces.h"

/* Lays out the scratch too. The first operation on the way back from the points weighs each lane's remainder. Any
 * thread may call it. */
void write_batch_program(zone *dg, const batch_faces *faces, element_batch *batch);

#endif
