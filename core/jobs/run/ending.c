#include "jobs/run/ending.h"

#include <math.h>

#include "input/monitors/kind.h"
#include "input/monitors/spectral_picture.h"
#include "physics/problem/grazing.h"

/* A run is given up once it has lasted so many times what one passage and its echo take, and a signal has fallen by
 * less than this over its second half. A mere trace that lingers is more often the mesh's than a mode's, and gets less
 * time, unless forecasts show that it matters. */
static const double PATIENCE = 30, SLOWEST_DECAY = 0.95;
static const double TRACE_OF_ENERGY = 1e-4, PATIENCE_WITH_A_TRACE = 3;

static bool sources_are_over(const problem *p, double time) {
    bool over = true;
    for (const source *s = p->sources; s < p->sources + p->source_count; s++) {
        over &= time > (isfinite(s->last) ? s->delay + (s->last - s->delay) / 2 : s->delay);
    }
    return over;
}

static bool has_decayed(const session *run) {
    const energy_history energy = records_energy(&run->rows);
    return energy.final < run->p->time.decay * energy.peak;
}

/* Light may be on its way to a quiet monitor, unless there is too little of it left even for a faint result. */
static bool light_remains(const session *run) {
    const energy_history energy = records_energy(&run->rows);
    const double tolerance = run->scene->ending.tolerance;
    return !(energy.final < pow(tolerance, 3) * energy.peak);
}

static tail_question question_for(const session *run) {
    const open_end *plan = &run->scene->ending;
    return (tail_question){plan->round_trip, 1e-3 * plan->tolerance, plan->accuracy, true};
}

/* A frequency of a monitor that the run so far cannot tell from that of a Rayleigh anomaly; or 0. */
static double frequency_at_cut_off(const session *run, int index, double time) {
    const monitor *reader = &run->p->monitors[index];
    double distance = 0;
    const double omega = nearest_to_cut_off(run->p, reader, &distance);
    const bool counts = reader->kind->errs.of_transforms && !reader->runs_of_its_own;
    return counts && distance * (time - run->p->time.start) < 1 ? omega : 0;
}

typedef struct {
    double error, decay; /* of the worst monitor; its signal's fall over the second half of the run */
    int monitor;
} unrest;

/* At a cut-off the signal falls as t^-3/2, but what the sums lack only as t^-1/2. */
static double plain_error(const session *run, int index, double time) {
    static const double SLOWER_AT_CUT_OFF = 4;
    const tail_question ask = question_for(run);
    return tail_error(&run->cut_off, &run->rows, run->s, index, &ask) *
           (frequency_at_cut_off(run, index, time) > 0 ? SLOWER_AT_CUT_OFF : 1);
}

/* Makes the forecasts of the present time. */
static double dissent(session *run, int index) {
    const tail_question ask = question_for(run);
    forecasts_make(&run->ahead, &run->rows, run->s, &ask);
    return forecasts_dissent(&run->ahead, &run->rows, run->s, index, &ask);
}

static void note_unrest(const session *run, int index, double time, double error, unrest *worst) {
    if (error > worst->error) {
        *worst = (unrest){error, tail_decay(&run->cut_off, index, (run->p->time.start + time) / 2), index};
    }
}

static double foretold_error(const session *run, int index, double time) {
    return run->ahead.latest == time ? forecast_error(&run->ahead, index) : INFINITY;
}

/* Each monitor has the error of its plain results or of its forecast, whichever is less. Plain ones that seem to have
 * settled are held against the forecasts. */
static unrest find_unrest(session *run, double time) {
    const double tolerance = run->scene->ending.tolerance;
    unrest worst = {0};
    for (int i = 0; i < run->p->monitor_count; i++) {
        const double foretold = foretold_error(run, i, time);
        note_unrest(run, i, time, foretold <= tolerance ? foretold : fmin(foretold, plain_error(run, i, time)), &worst);
    }
    for (int i = 0; i < run->p->monitor_count && worst.error <= tolerance; i++) {
        if (foretold_error(run, i, time) > tolerance) {
            const double plain = dissent(run, i);
            note_unrest(run, i, time, fmin(foretold_error(run, i, time), plain), &worst);
        }
    }
    return worst;
}

/* They must not take much of the run's time, as they could for a fine map on a small mesh. */
static bool forecasts_are_cheap(const session *run, double time) {
    static const double MOST_SHARE = 0.2;
    const double steps = (time - run->ahead.latest) / solver_describe(run->s).step;
    return forecasts_work(&run->ahead) <= MOST_SHARE * steps * run->last.degrees_of_freedom;
}

static bool snapshots_remain(const session *run) {
    return run->scene->ending.waits_for_snapshots && run->next_time + 1 < run->scene->time_count;
}

/* If the error goes on falling as the signal has. */
static double likely_end(const session *run, unrest worst, double time) {
    const double elapsed = time - run->p->time.start,
                 halvings = log(worst.error / run->scene->ending.tolerance) / -log(fmin(worst.decay, SLOWEST_DECAY));
    return time + elapsed * fmin(fmax(halvings / 2, 0.05), 10);
}

/* A faint, slow mode does not show in a short ring-down, though the strong ones may have stopped changing. */
static bool slowest_mode_may_show(const problem *p, double time) {
    static const double PERIODS = 3, WIDEST_BAND = 10;
    double quiet_from = p->time.start, wait = 0;
    for (const source *s = p->sources; s < p->sources + p->source_count; s++) {
        quiet_from = fmax(quiet_from, (s->delay + s->last) / 2);
    }
    for (const monitor *reader = p->monitors; reader < p->monitors + p->monitor_count; reader++) {
        if (reader->kind->errs.finds_modes) {
            wait = fmax(wait, PERIODS * 2 * M_PI / fmax(reader->omega[0], reader->omega[1] / WIDEST_BAND));
        }
    }
    return wait == 0 || time >= quiet_from + wait;
}

static bool is_hopeless(const session *run, unrest worst, double time) {
    const open_end *plan = &run->scene->ending;
    const energy_history energy = records_energy(&run->rows);
    const bool mere_trace =
        energy.final < TRACE_OF_ENERGY * energy.peak && isinf(forecast_error(&run->ahead, worst.monitor));
    const double passages = (time - run->p->time.start) / (plan->passage + plan->round_trip);
    /* A signal that an echo is just raising does not fall, though the light in the box does. */
    const bool drains = records_energy_left(&run->rows, (run->p->time.start + time) / 2) < 0.1;
    return (passages > (mere_trace ? PATIENCE_WITH_A_TRACE : PATIENCE) && worst.decay > SLOWEST_DECAY && !drains) ||
           (passages > PATIENCE && frequency_at_cut_off(run, worst.monitor, time) > 0);
}

static bool has_settled(session *run, double time) {
    const open_end *plan = &run->scene->ending;
    const tail_question ask = question_for(run);
    const bool foretells = forecasts_are_due(&run->ahead, time, ask.silence) && forecasts_are_cheap(run, time);
    if (foretells) {
        forecasts_make(&run->ahead, &run->rows, run->s, &ask);
    }
    if (!slowest_mode_may_show(run->p, time) || !(foretells || tails_have_news(&run->cut_off, run->s))) {
        return false;
    }
    const unrest worst = find_unrest(run, time);
    if (worst.error <= plan->tolerance) {
        return (time >= plan->heard_by || !light_remains(run)) && !snapshots_remain(run);
    }
    run->likely_end = likely_end(run, worst, time);
    return is_hopeless(run, worst, time) && !snapshots_remain(run);
}

void consider_ending(session *run, double time) {
    const time_span *span = &run->p->time;
    const bool over = sources_are_over(run->p, time), settles = run->scene->ending.open && span->decay == 0;
    const bool ends = over && (settles ? has_settled(run, time) : span->decay > 0 && has_decayed(run));
    if (ends) {
        solver_stop_here(run->s);
    } else if (time - span->start >= 0.65 * (span->end - span->start) || (over && (settles || span->decay > 0))) {
        tails_remember(&run->cut_off, &run->rows, run->s);
    }
    if (ends && !settles) {
        report_add(run->messages, NOTICE, NOWHERE, "the energy has decayed, so the run ends at t = %s",
                   problem_amount(run->p, time, DURATION).text);
    }
}

double share_done(const session *run, const solver_facts *facts) {
    const open_end *plan = &run->scene->ending;
    const double elapsed = facts->time - run->p->time.start;
    return plan->open ? elapsed / fmax(fmax(run->likely_end - run->p->time.start, 1.5 * plan->passage), 1.02 * elapsed)
                      : (double)facts->half_steps / (double)facts->total_half_steps;
}

static void warn_of_unrest(const session *run, int index, double time, double error) {
    const open_end *plan = &run->scene->ending;
    const monitor *reader = &run->p->monitors[index];
    const double grazing = frequency_at_cut_off(run, index, time);
    if (grazing > 0 && error > 4 * plan->tolerance) {
        report_add(run->messages, WARNING, reader->where,
                   "'%s' has a result at %s, so close to a Rayleigh anomaly that %s; it may be wrong by about %.1g of "
                   "the largest. Move it off the anomaly by %.1g of itself or more%s",
                   reader->name, frequency_phrase(run->p, reader, grazing).text,
                   plan->open ? "no run that can be afforded settles it" : "this run is too short for it",
                   fmin(error, 1), 10 / (grazing * (time - run->p->time.start)),
                   plan->open ? "" : ", or leave out time.end");
    } else if (plan->open && run->p->time.decay == 0 && error > 4 * plan->tolerance) {
        report_add(run->messages, WARNING, reader->where,
                   "'%s' has not settled, and its signal hardly decays, so the run was ended; its results may be wrong "
                   "by about %.1g of their largest value. Set time.end to choose the end yourself",
                   reader->name, fmin(error, 1));
    }
}

void estimate_tails(session *run, own_errors *errors) {
    const double time = solver_describe(run->s).time;
    for (int i = 0; i < run->p->monitor_count; i++) {
        const monitor *reader = &run->p->monitors[i];
        const double cut =
            reader->kind->tabulate && reader->omega_count > 0 ? fmax(plain_error(run, i, time), dissent(run, i)) : 0;
        run->rows.finished[i] = forecast_error(&run->ahead, i) < cut;
        errors[i].tail = run->rows.finished[i] ? forecast_error(&run->ahead, i) : cut;
        warn_of_unrest(run, i, time, errors[i].tail);
    }
}
