/* A point or a plane is spread over a few cells, and filtered to make up for that. Two runs may share what is left. */
#ifndef HERMAX_RESULTS_ACCURACY_SOURCE_ERRORS_H
#define HERMAX_RESULTS_ACCURACY_SOURCE_ERRORS_H

#include "numerics/solver/solver.h"

/* What the sources lack of true points and planes, as a monitor sees them; over its results' largest values. */
double source_error(const problem *p, const solver *s, const monitor *reader);
void warn_of_monitors_in_sources(const problem *p, const solver *s, report *messages);

#endif
