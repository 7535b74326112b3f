#include "numerics/control/clock.h"

#include <math.h>

#include "physics/problem/monitored.h"

/* The half steps' errors add up to at most their number times each one's, and seldom to much less. This
 * share of the tolerance allows for that, and for a final peak that is lower than the first. */
static const double BUDGET_SHARE = 0.25;

/* An open end shares the tolerance out over ten passages of the light, and a long sample's errors lie far below their
 * bound. A job that measures the error of its monitors can do without those margins, but for the passages of echoes. */
static double budget_share(const problem *problem) {
    if (!problem->method.only_monitors) {
        return BUDGET_SHARE;
    }
    return problem->time.likely == 0 ? 1 : (may_reflect(problem) ? 4 : 10);
}

double wave_speed(const problem *problem, double permittivity) {
    return 1 / sqrt(problem->epsilon * problem->mu * permittivity);
}

void clock_reschedule(step_clock *clock, double end, double tau) {
    const double now = clock_time(clock);
    const int64_t odd = clock->half_steps % 2;
    const double needed = fmin((end - now) / tau * (1 - 1e-12), 2 * MOST_STEPS);
    const int64_t count = MAX(2 * (int64_t)ceil((needed - (double)odd) / 2) + odd, 2 - odd);
    clock->anchor = clock->half_steps;
    clock->anchor_time = now;
    clock->total = clock->half_steps + count;
    clock->tau = (end - now) / (double)count;
    clock->end = end;
}

/* Leaves some room, so that a speed that keeps growing does not cost a second try at every step. */
void clock_shorten(step_clock *clock, double permittivity) {
    const double old_tau = clock->tau;
    clock_reschedule(clock, clock->end, 0.93 * old_tau * sqrt(permittivity / clock->permittivity));
    clock->permittivity *= pow(clock->tau / old_tau, 2);
}

static double cfl_of(const problem *problem, const scheme *scheme, double step) {
    return wave_speed(problem, scheme->permittivity) * step / scheme->finest;
}

static bool is_stable(const problem *problem, scheme *scheme, double step) {
    scheme->tau = step / 2;
    return scheme->method.kind->rules->accept_cfl(scheme, cfl_of(problem, scheme, step));
}

static double choose_step(const problem *problem, scheme *scheme, report *messages) {
    const time_span *span = &problem->time;
    const double asked = span->cfl > 0 ? span->cfl / cfl_of(problem, scheme, 1) : span->step;
    double step = asked > 0 ? asked : scheme->method.kind->rules->usual_step(scheme, cfl_of(problem, scheme, 1));
    const double wanted = step;
    for (int tries = 0; !is_stable(problem, scheme, step) && tries < 2000; tries++) {
        step = fmin(0.97 * step, 1 / cfl_of(problem, scheme, 1));
    }
    if (step < wanted && asked > 0) {
        report_add(messages, ERROR, span->step_place,
                   "this step (CFL number %.3g) is beyond the stability limit; use a step of at most %s (cfl: %.2f)%s",
                   cfl_of(problem, scheme, asked), problem_amount(problem, 0.999 * step, DURATION).text,
                   floor(100 * cfl_of(problem, scheme, step)) / 100,
                   problem->method.max_substeps ? ", or more substeps" : "");
    } else if (step < wanted) {
        report_add(messages, NOTICE, NOWHERE,
                   "the paper's step would be unstable with these substeps; it is shortened to %s",
                   problem_amount(problem, step, DURATION).text);
    }
    return step;
}

step_clock clock_start(const problem *problem, scheme *scheme, report *messages) {
    step_clock clock = {.anchor_time = problem->time.start, .end = problem->time.start};
    const double step = choose_step(problem, scheme, messages),
                 steps = (problem->time.end - problem->time.start) / step;
    const double substeps = scheme->method.kind->rules->most_substeps(scheme);
    if (!(steps <= MOST_STEPS && substeps <= 1e6)) {
        report_add(messages, ERROR, problem->time.step_place,
                   "the run needs %.3g steps of %.3g substeps, and the limits are %g and 1e6; check the end time, the "
                   "spacing and the medium's frequencies",
                   steps, ceil(substeps), MOST_STEPS);
        return clock;
    }
    clock_reschedule(&clock, problem->time.end, step / 2);
    scheme->tau = clock.tau;
    scheme->half_steps = problem->time.likely > 0 ? fmin(ceil(problem->time.likely / clock.tau), (double)clock.total)
                                                  : (double)clock.total;
    scheme->budget = budget_share(problem) * method_error(&problem->method) / scheme->half_steps;
    scheme->budget = scheme->budget > 0 ? fmax(scheme->budget, 1e-16) : 0;
    clock.permittivity = scheme->permittivity * pow(cfl_of(problem, scheme, 2 * scheme->tau) / scheme->cfl, 2);
    return clock;
}
