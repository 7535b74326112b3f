/* Whether the mesh can follow a source's wave into the metals that it meets. */
#ifndef HERMAX_NUMERICS_EQUATIONS_SKIN_DEPTH_H
#define HERMAX_NUMERICS_EQUATIONS_SKIN_DEPTH_H

#include "numerics/equations/evaluation.h"

/* Refuses a medium with an edge, if the field dies away in it within a small part of a cell. All ranks call it
 * together. */
void check_skin_depths(const evaluator *on, report *messages);

#endif
