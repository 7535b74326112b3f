/* The time of a run, and the length of its step: chosen at the start, and shortened if the waves speed up. */
#ifndef HERMAX_NUMERICS_CONTROL_CLOCK_H
#define HERMAX_NUMERICS_CONTROL_CLOCK_H

#include "foundation/base/bytes.h"
#include "numerics/control/scheme.h"

#define MOST_STEPS 1e10

/* A checkpoint holds it as it is. */
typedef struct {
    int64_t half_steps, total; /* taken, and in all */
    int64_t anchor;            /* The half steps since this one all have the length tau. */
    double anchor_time, tau, end;
    double last_tau;     /* of the half step before, or 0 */
    double permittivity; /* the least that tau allows for */
} step_clock;

/* The set of nodes that holds the field now. */
static inline int clock_set(const step_clock *clock) {
    return (int)(clock->half_steps % 2);
}

static inline double clock_time(const step_clock *clock) {
    return clock->half_steps == clock->total
               ? clock->end
               : clock->anchor_time + (double)(clock->half_steps - clock->anchor) * clock->tau;
}

/* Chooses the step from what `scheme` knows of the media, and fills in the rest of it. */
step_clock clock_start(const problem *problem, scheme *scheme, report *messages);
/* Spreads the time up to `end` evenly over half steps no longer than `tau`, ending on a whole step. */
void clock_reschedule(step_clock *clock, double end, double tau);
/* Shortens the step to suit a lower permittivity. */
void clock_shorten(step_clock *clock, double permittivity);

double wave_speed(const problem *problem, double permittivity);

#endif
