#include "numerics/coupling/artificial_damping.h"

#include <math.h>

#include "physics/problem/passivity.h"

enum { INTERVAL = 64 }; /* in half steps */

/* A smaller rise may be the error of the energy's own quadrature. */
static const double IGNORED_RISE = 1e-3;
/* Faster growth is an instability, which must show. */
static const double MOST_LOSS = 1e-4;
/* Below this share of the first energy, what is left is mostly error. */
static const double FLOOR = 1e-4;

artificial_damping damping_new(const problem *problem, bool closed) {
    return (artificial_damping){.from = closed ? time_left_alone(problem) : INFINITY, .least = INFINITY};
}

void damping_transfer(artificial_damping *watch, stream *bytes) {
    TRANSFER(bytes, *watch);
    bytes->broken |= !(watch->loss >= 0 && watch->loss < 1);
}

bool damping_is_due(const artificial_damping *watch, const step_clock *clock) {
    return clock->half_steps % INTERVAL == 0 && clock_time(clock) >= watch->from;
}

/* The loss would take the whole rise in one interval, if all the energy were in the zone. */
void damping_observe(artificial_damping *watch, const problem *problem, const step_clock *clock, double energy,
                     report *messages) {
    watch->first = watch->first > 0 ? watch->first : energy;
    if (energy < watch->least) {
        watch->least = energy;
        watch->least_at = clock->half_steps;
    }
    const double rise = watch->first > 0 ? energy / fmax(watch->least, FLOOR * watch->first) - 1 : 0;
    watch->loss = fmin(fmax(rise - IGNORED_RISE, 0) / (2 * INTERVAL), MOST_LOSS);
    if (watch->loss > 0 && !watch->warned) {
        watch->warned = true;
        report_add(
            messages, WARNING, NOWHERE,
            "the box is closed and passive, yet by t = %s its energy was growing by %.1e in a step. That is an error "
            "of the mesh at the sharp edges. From then on they were damped by as much; use more cells to be rid of "
            "both",
            problem_amount(problem, clock_time(clock), DURATION).text,
            2 * rise / (double)(clock->half_steps - watch->least_at));
    }
}
