/* The exchange between the zone and the Hermite cells errs in either direction, so in a closed, lossless box some mode
 * may gain a few millionths in a step. This watches such a box. If its energy rises, the zone is damped by as much as
 * holds it, with a warning; so the damping is the size of the error, and a run that gains nothing is not touched. */
#ifndef HERMAX_NUMERICS_COUPLING_ARTIFICIAL_DAMPING_H
#define HERMAX_NUMERICS_COUPLING_ARTIFICIAL_DAMPING_H

#include "numerics/control/clock.h"

/* A checkpoint holds it as it is. */
typedef struct {
    double from;         /* the time from which it watches; infinite for never */
    double first, least; /* energies */
    int64_t least_at;    /* in half steps */
    double loss;         /* of the zone's amplitude, in a half step */
    int64_t warned;
} artificial_damping;

/* `closed` if the box has a zone, no absorber, and an energy. */
artificial_damping damping_new(const problem *problem, bool closed);
void damping_transfer(artificial_damping *watch, stream *bytes);
bool damping_is_due(const artificial_damping *watch, const step_clock *clock);
void damping_observe(artificial_damping *watch, const problem *problem, const step_clock *clock, double energy,
                     report *messages);

#endif
