/* Which waves of a 1-D problem the monitors can come to see. */
#ifndef HERMAX_PHYSICS_PROBLEM_MONITORED_H
#define HERMAX_PHYSICS_PROBLEM_MONITORED_H

#include "physics/problem/problem.h"

/* The least and the greatest, over all the monitors. */
typedef struct {
    double span[2]; /* of x */
    double band[2]; /* of the frequency; a monitor that names none counts as reading 0 */
} monitored;

monitored what_is_monitored(const problem *p);

/* Whether the box has a wall, or more than one medium. */
bool may_reflect(const problem *p);

#endif
