#include "input/scenario/open_end.h"

#include <math.h>

#include "input/monitors/monitors.h"
#include "physics/problem/background.h"
#include "physics/problem/passivity.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"

/* The horizon lies so many passages away, and the tolerance is shared out over the second number of them. */
static const double HORIZON = 2000, LIKELY_PASSAGES = 10;
static const double TAIL_SHARE = 0.2;
/* A pulse is slower than its phase by this much at most, but for close to a resonance. */
static const double GROUP_DELAY = 1.3;

void read_accuracy(reader *r, scenario *s) {
    item *value = item_get(r->root, "accuracy");
    s->accuracy = read_number(r, value, DIMENSIONLESS, POSITIVE, 0);
    if (s->accuracy > 0.3 || (s->accuracy > 0 && s->accuracy < 1e-10)) {
        refuse(
            r, value,
            "the accuracy is the largest error that you accept in a result, over its largest value: from 1e-10 to 0.3");
    }
}

static void refuse_open_end(reader *r, const char *reason) {
    const item *time = item_get(r->root, "time");
    report_add(r->messages, ERROR, time ? time->key_where : r->root->where,
               "this scenario needs the key 'time' with an 'end', since %s", reason);
}

static double typical_omega(const problem *p) {
    double omega = data_wavenumber(p) / sqrt(p->epsilon * p->mu);
    for (int i = 0; i < p->source_count; i++) {
        omega = fmax(omega, (p->sources[i].band[0] + p->sources[i].band[1]) / 2);
    }
    return omega;
}

static double diagonal_of(const problem *p, const double *low, const double *high) {
    double squared = 0;
    for (int axis = 0; axis < MIN(p->dimensions, AXES); axis++) {
        squared += pow(fmax(fmin(high[axis], p->axes[axis].high) - fmax(low[axis], p->axes[axis].low), 0), 2);
    }
    return sqrt(squared);
}

/* In 1-D light has but one way to go, and the group index over the band tells how long that takes. */
static double slowest_index(const problem *p, const weak_responses *media, int medium_index, double omega) {
    enum { POINTS = 16 };
    static const double MARGIN = 1.03, NUDGE = 1e-4;
    const double most = GROUP_DELAY * fmax(creal(largest_index(media, medium_index, omega)), 1);
    double band[2], slowest = 1;
    if (p->dimensions > 1 || !problem_band(p, band) || !only_sources_make_frequencies(p)) {
        return most;
    }
    for (int i = 0; i <= POINTS; i++) {
        const double at = band[0] + (band[1] - band[0]) * i / POINTS,
                     index = creal(largest_index(media, medium_index, at));
        slowest =
            fmax(slowest, index + fabs(creal(largest_index(media, medium_index, (1 + NUDGE) * at)) - index) / NUDGE);
    }
    return fmin(MARGIN * slowest, most);
}

/* Across the box in the background, and across each region by what its medium adds; at most all in the slowest. */
static double crossing_time(const problem *p, const weak_responses *media, double omega) {
    const double whole =
        diagonal_of(p, (double[]){-INFINITY, -INFINITY, -INFINITY}, (double[]){INFINITY, INFINITY, INFINITY});
    const double background = slowest_index(p, media, 0, omega);
    double path = background * whole, slowest = background;
    for (const region *part = p->regions; part != NULL && part < p->regions + p->region_count; part++) {
        const double index = slowest_index(p, media, part->medium, omega);
        path += fmax(index - background, 0) * diagonal_of(p, part->low, part->high);
        slowest = fmax(slowest, index);
    }
    return fmin(path, slowest * whole) * sqrt(p->epsilon * p->mu);
}

double round_trip_time(const problem *p) {
    weak_responses media = responses_of_media(p);
    const double crossing = crossing_time(p, &media, typical_omega(p));
    responses_free(&media);
    return 2 * crossing;
}

static bool can_fade(const problem *p, const weak_responses *media, double omega) {
    bool can = false;
    for (int axis = 0; axis < p->dimensions; axis++) {
        can |= p->axes[axis].side[0] == ABSORBING || p->axes[axis].side[1] == ABSORBING;
    }
    for (int i = 0; i < p->medium_count; i++) {
        const double complex index = largest_index(media, i, omega);
        can |= cimag(index * index) > 1e-9;
    }
    return can;
}

static bool has_reflectors(const problem *p, const weak_responses *media) {
    bool has = media->count > 1;
    for (int axis = 0; axis < p->dimensions; axis++) {
        has |= p->axes[axis].side[0] != ABSORBING || p->axes[axis].side[1] != ABSORBING;
    }
    return has;
}

static bool seeks_only_resonances(const item *monitors) {
    bool only = monitors != NULL && monitors->count > 0;
    for (int i = 0; only && i < monitors->count; i++) {
        const item *type = item_get(monitors->children[i], "type");
        const monitor_kind *kind = type != NULL ? monitor_kind_named(type->text) : NULL;
        only = kind != NULL && kind->errs.finds_modes;
    }
    return only;
}

static bool excitation_ends(reader *r) {
    const problem *p = r->p;
    for (int i = 0; i < p->source_count; i++) {
        if (!isfinite(p->sources[i].last)) {
            refuse_open_end(r, "a source that is continuous, or whose envelope is a formula, is not known to end");
            return false;
        }
    }
    if (item_get(r->root, "forcing") != NULL || item_get(r->root, "exact") != NULL) {
        refuse_open_end(r, "it has a forcing or an exact solution");
        return false;
    }
    return true;
}

void plan_open_end(reader *r, scenario *s) {
    const problem *p = r->p;
    open_end *plan = &s->ending;
    plan->accuracy = s->accuracy > 0 ? s->accuracy : USUAL_ACCURACY;
    plan->tolerance = TAIL_SHARE * plan->accuracy;
    plan->open = item_get(item_get(r->root, "time"), "end") == NULL;
    if (!plan->open || r->messages->errors > 0 || !excitation_ends(r)) {
        return;
    }
    weak_responses media = responses_of_media(p);
    const double omega = typical_omega(p), crossing = crossing_time(p, &media, omega);
    if (!can_fade(p, &media, omega) && !seeks_only_resonances(item_get(r->root, "monitors"))) {
        refuse_open_end(r, "the field can neither leave the box nor be absorbed");
    }
    plan->round_trip = has_reflectors(p, &media) ? 2 * crossing : 0;
    responses_free(&media);
    double last_peak = p->time.start, quiet_from = p->time.start;
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        quiet_from = fmax(quiet_from, (wave->delay + wave->last) / 2);
        last_peak = fmax(last_peak, wave->delay);
    }
    plan->heard_by = last_peak + fmax(plan->round_trip, crossing);
    plan->passage = quiet_from - p->time.start + crossing;
    plan->waits_for_snapshots = item_get(item_get(r->root, "output"), "times") != NULL;
}

void set_horizon(problem *p, const open_end *plan) {
    bool waits = p->monitor_count == 0;
    for (int i = 0; i < p->monitor_count; i++) {
        waits |= !p->monitors[i].runs_of_its_own;
    }
    if (plan->open && plan->passage > 0) {
        p->time.end = p->time.start + (waits ? HORIZON : 2) * plan->passage;
        p->time.likely = LIKELY_PASSAGES * plan->passage;
        p->time.foretold = p->time.decay == 0 && rings_down_linearly(p);
    }
}
