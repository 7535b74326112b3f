/* How often the sensors must read the field. Where nothing makes frequencies that the sources lack, it is enough that
 * no alias of those falls on a monitor's. Such sparse readings would misjudge a signal that is cut off, so they give
 * way smoothly to a reading in every half step before the run ends. */
#ifndef HERMAX_NUMERICS_OBSERVING_PACE_H
#define HERMAX_NUMERICS_OBSERVING_PACE_H

#include "physics/problem/problem.h"

/* A checkpoint holds it as it is. */
typedef struct {
    double longest;  /* time between readings; 0 if the field may have any frequency */
    int64_t stride;  /* in half steps */
    int64_t turning; /* the half step at which the latest change began */
    int64_t sparse;  /* whether that was to sparse readings, or from them */
} pace;

pace pace_for(const problem *p);
/* The factor on this half step's weight in the integrals: 0 if the field need not be read. */
double pace_advance(pace *readings, int64_t half_step, int64_t remaining, double tau);

#endif
