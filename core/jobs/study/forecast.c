#include "jobs/study/forecast.h"

#include <math.h>

#include "jobs/study/trial_runs.h"
#include "physics/problem/scattered_points.h"

/* What is usual, since it is known only afterwards: a job's cost over that of its first guess, by dimension; the
 * passages of the light that a run with an open end lasts, with and without something to send it back; and the runs for
 * a Bloch series.
 */
static const double JOB_OVER_GUESS[AXES] = {2, 3.5, 3.5};
static const double PASSAGES_WITH_ECHOES = 2.5, PASSAGES = 1.2, RUNS_IN_A_SERIES = 20;
/* Cells drop to lower orders as the field fades, so they cost this share of what a wave that fills them does. */
static const double FADING = 0.8;
/* The share of a source's span, from 1e-7 of its peak and back, over which it is strong. */
static const double STRONG_PART = 0.5;

/* A run is started in earnest only if it may take so many seconds, and needs no more memory than this. */
static const double WORTH_A_TRIAL = 2, TRIAL_BYTES = 5e8;

enum { SAMPLES = 256 };

/* The mean over the box. Media that fill little of it get no trial of their own. */
static double mean_seconds_of_cell(const trial_setting *setting) {
    static const double NOTABLE_SHARE = 0.05;
    const problem *p = setting->p;
    double *shares = NEW(double, p->medium_count), seconds = 0, covered = 0, largest = 0;
    for (int i = 0; i < SAMPLES; i++) {
        const graph_point at = scattered_point(p, NULL, i);
        double *values = graph_values(p->g, &at);
        for (int k = 0; k < p->medium_count; k++) {
            shares[k] += p->media[k].is_conductor ? 0 : values[p->media[k].fraction] / SAMPLES;
            largest = fmax(largest, shares[k]);
        }
        free(values);
    }
    double filled = 0;
    for (int k = 0; k < p->medium_count; k++) {
        const double own =
            shares[k] > 0 && shares[k] >= fmin(NOTABLE_SHARE, largest) ? seconds_of_cell(setting, k) : NAN;
        seconds += isnan(own) ? 0 : shares[k] * own;
        covered += isnan(own) ? 0 : shares[k];
        filled += shares[k];
    }
    free(shares);
    return filled > 0 ? seconds * filled / covered : 0;
}

/* A small box may cut the shapes in a way that cannot be meshed, or a medium may lack the symmetry of its walls. Then
 * another is tried. */
static zone_rates typical_zone_rates(const trial_setting *setting) {
    enum { MOST_TRIALS = 3 };
    const problem *p = setting->p;
    zone_rates rates = {NAN, NAN};
    for (int attempt = 0, trials = 0; attempt < SAMPLES && trials < MOST_TRIALS && isnan(rates.per_work); attempt++) {
        const region *part = &p->regions[(p->region_count / 2 + attempt) % p->region_count];
        graph_point ends[2] = {scattered_point(p, part, attempt), scattered_point(p, NULL, attempt + 1)};
        if (close_in_on_edge(p->g, p->filling, ends)) {
            rates = rates_of_zone(setting, ends[0].coordinates, trials++ % 2 ? PERIODIC : PMC);
        }
    }
    return rates;
}

static double likely_duration(const scenario *scene) {
    const open_end *plan = &scene->ending;
    return plan->open ? plan->passage * (plan->round_trip > 0 ? PASSAGES_WITH_ECHOES : PASSAGES)
                      : scene->problem.time.end - scene->problem.time.start;
}

/* Where the orders adapt, a pulse leaves the rest of a long box quiet. Beyond 1-D, what is scattered fills it. */
static double active_share(const scenario *scene) {
    const problem *p = &scene->problem;
    const bool is_pulse = p->source_count > 0 && (p->dimensions == 1 || p->region_count == 0);
    double length = is_pulse ? 0 : INFINITY, box = 0;
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        length += STRONG_PART * (wave->last - wave->first) / sqrt(p->epsilon * p->mu);
    }
    for (int axis = 0; axis < p->dimensions; axis++) {
        box = fmax(box, p->axes[axis].high - p->axes[axis].low);
    }
    return p->method.tolerance > 0 ? FADING * fmin(length / box, 1) : 1;
}

/* In 1-D the cost follows the pulse, whose strong part may be far shorter than it is. But a run is soon set up, and
 * shows its pace once the sources have peaked; by then half of the pulse is in the box. NaN if that takes too long. */
static double seconds_from_head_start(const trial_setting *setting, double duration) {
    static const double TRIAL_SECONDS = 0.8;
    const problem *p = setting->p;
    const head_start reached = start_of_run(setting, TRIAL_SECONDS, p->time.start + duration);
    double launched = 1;
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        launched = fmin(launched, (reached.time - wave->first) / (wave->last - wave->first));
    }
    return launched > 0.4 ? reached.seconds + reached.pace / launched * fmax(p->time.start + duration - reached.time, 0)
                          : NAN;
}

double forecast_seconds(const scenario *scene, const solver *planned, const kernel_set *kernels) {
    const problem *p = &scene->problem;
    const trial_setting setting = {p, planned, kernels};
    const solver_facts facts = solver_describe(planned);
    const zone_facts edges = solver_describe_zone(planned);
    const double duration = likely_duration(scene),
                 when_full = 2 * duration / facts.step * facts.cells * mean_seconds_of_cell(&setting);
    const zone_rates rates = edges.elements > 0 ? typical_zone_rates(&setting) : (zone_rates){0, 0};
    const double in_zone = isnan(rates.per_work)
                               ? when_full * edges.share / fmax(1 - edges.share, 0.02)
                               : rates.per_work * edges.work * duration + rates.per_element * edges.elements;
    double runs = 1;
    for (int i = 0; i < p->monitor_count; i++) {
        runs += p->monitors[i].runs_of_its_own ? RUNS_IN_A_SERIES : 0;
    }
    const double modelled = when_full * active_share(scene) + in_zone;
    const bool worth_trying = p->dimensions == 1 && modelled > WORTH_A_TRIAL && facts.memory < TRIAL_BYTES;
    const double tried = worth_trying ? seconds_from_head_start(&setting, duration) : NAN;
    return (scene->accuracy > 0 ? JOB_OVER_GUESS[p->dimensions - 1] : 1) * runs * (isnan(tried) ? modelled : tried);
}
