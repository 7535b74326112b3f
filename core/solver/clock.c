#include "solver/clock.h"

#include <math.h>

/* The half steps' errors add up to at most their number times each one's, and seldom to much less. This
 * share of the tolerance allows for that, and for a final peak that is lower than the first. */
static const double BUDGET_SHARE = 0.25;
static const double SPEED_SLACK = 1.02;

double wave_speed(const solver *s, double permittivity) {
    return 1 / sqrt(s->p->epsilon * s->p->mu * permittivity);
}

void clock_reschedule(solver *s, double end, double tau) {
    clock_state *c = &s->clock;
    const double now = current_time(s);
    const int64_t odd = c->half_steps % 2;
    const double needed = fmin((end - now) / tau * (1 - 1e-12), 2 * MOST_STEPS);
    const int64_t count = MAX(2 * (int64_t)ceil((needed - (double)odd) / 2) + odd, 2 - odd);
    c->anchor = c->half_steps;
    c->anchor_time = now;
    c->total = c->half_steps + count;
    c->tau = (end - now) / (double)count;
    c->end = end;
}

static double cfl_of(const solver *s, double step) {
    return wave_speed(s, s->least_permittivity) * step / s->scheme.finest;
}

static bool is_stable(solver *s, double step) {
    scheme *sc = &s->scheme;
    sc->tau = step / 2;
    sc->cfl = SPEED_SLACK * cfl_of(s, step);
    if (sc->method.paper) {
        return paper_is_stable(sc);
    }
    sc->cfl = fmin(sc->cfl, 1 + 1e-9);
    return cfl_of(s, step) <= 1 + 1e-12;
}

static double choose_step(solver *s) {
    const time_span *span = &s->p->time;
    const double usual = usual_cfl(&s->scheme) / cfl_of(s, 1),
                 asked = span->cfl > 0 ? span->cfl / cfl_of(s, 1) : span->step;
    double step = asked > 0 ? asked : (s->p->method.paper ? fmin(s->scheme.finest / 2, usual) : usual);
    const double wanted = step;
    for (int tries = 0; !is_stable(s, step) && tries < 2000; tries++) {
        step = fmin(0.97 * step, 1 / cfl_of(s, 1));
    }
    if (step < wanted && asked > 0) {
        report_add(s->messages, ERROR, span->step_place,
                   "this step (CFL number %.3g) is beyond the stability limit; use a step of at most %s (cfl: %.2f)%s",
                   cfl_of(s, asked), problem_amount(s->p, 0.999 * step, DURATION).text,
                   floor(100 * cfl_of(s, step)) / 100, s->p->method.max_substeps ? ", or more substeps" : "");
    } else if (step < wanted) {
        report_add(s->messages, NOTICE, NOWHERE,
                   "the paper's step would be unstable with these substeps; it is shortened to %s",
                   problem_amount(s->p, step, DURATION).text);
    }
    return step;
}

void clock_start(solver *s) {
    const problem *p = s->p;
    scheme *sc = &s->scheme;
    sc->damping = s->q.layers.strongest;
    sc->permittivity = s->least_permittivity;
    sc->uniform = equations_are_uniform(&s->q, p);
    const double step = choose_step(s), steps = (p->time.end - p->time.start) / step;
    const double substeps = p->method.paper ? paper_substeps(sc, p->method.high) : sc->tau * sc->frequency;
    if (!(steps <= MOST_STEPS && substeps <= 1e6)) {
        report_add(s->messages, ERROR, p->time.step_place,
                   "the run needs %.3g steps of %.3g substeps, and the limits are %g and 1e6; check the end time, the "
                   "spacing and the medium's frequencies",
                   steps, ceil(substeps), MOST_STEPS);
        return;
    }
    s->clock = (clock_state){.anchor_time = p->time.start, .end = p->time.start};
    clock_reschedule(s, p->time.end, step / 2);
    sc->tau = s->clock.tau;
    sc->half_steps = (double)s->clock.total;
    sc->budget = p->method.paper ? 0 : BUDGET_SHARE * p->method.tolerance / (double)s->clock.total;
    sc->budget = sc->budget > 0 ? fmax(sc->budget, 1e-16) : 0;
    s->clock.permittivity = s->least_permittivity * pow(cfl_of(s, 2 * sc->tau) / sc->cfl, 2);
}
