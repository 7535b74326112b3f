/* A field that jumps or kinks where the box closes on itself, or on its mirror image, is not what the user meant, and
 * no order carries it. These warn of that. */
#ifndef HERMAX_NUMERICS_EQUATIONS_BOUNDARY_FIT_H
#define HERMAX_NUMERICS_EQUATIONS_BOUNDARY_FIT_H

#include "numerics/equations/media_check.h"

/* `weights` is one over each variable's scale, and `limit` the jump that passes, relative to that. */
void check_data_fit(const problem *problem, const equations *system, const double *weights, double limit,
                    report *messages);
void check_media_fit(const problem *problem, const equations *system, media_bounds bounds, report *messages);

#endif
