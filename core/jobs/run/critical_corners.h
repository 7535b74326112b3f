/* Sharp corners of metals at which the field has no solution, or one that no mesh can reach. */
#ifndef HERMAX_JOBS_RUN_CRITICAL_CORNERS_H
#define HERMAX_JOBS_RUN_CRITICAL_CORNERS_H

#include "input/scenario/contents.h"

/* Warns of the worst one, from the geometry and the media alone. If it has no solution and this `refuses`, that is an
 * error, and the result is false. */
bool check_corners(const scenario *scene, bool refuses, report *messages);
/* Whether the field may be singular at some corner, critical or not. */
bool has_singular_corners(const problem *p);

#endif
