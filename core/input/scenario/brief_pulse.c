#include "input/scenario/brief_pulse.h"

#include <math.h>

#include "input/monitors/kind.h"
#include "input/reading/values.h"
#include "input/sources/band.h"
#include "input/sources/shaped.h"
#include "physics/problem/passivity.h"
#include "physics/problem/wave_scales.h"

/* The mesh is made for the band. It still carries waves that are this much shorter, where the pulse has fallen to 1e-4
 * or so. */
static const double HEADROOM = 1.45, FAINT_SHARE = 0.8;
/* A pulse is not worth changing for less. */
static const double LEAST_GAIN = 1.2;

static bool shape_is_free(const reader *r) {
    const problem *p = r->p;
    if (p->source_count != 1 || p->monitor_count == 0 || p->bloch_series) {
        return false;
    }
    const item *entry = item_get(r->root, "sources")->children[0];
    bool unseen = has_band(entry) && item_get(item_get(r->root, "output"), "fields") == NULL;
    for (const char *const *key = KEYS("delay", "gdd", "tod", "waist"); *key != NULL; key++) {
        unseen &= item_get(entry, *key) == NULL;
    }
    for (int i = 0; i < p->monitor_count; i++) {
        unseen &= p->monitors[i].kind->over_source || p->monitors[i].kind->errs.finds_modes;
    }
    return unseen && rings_down_linearly(p);
}

static double highest_wavenumber(const weak_responses *media, int medium_index, double low, double high) {
    enum { POINTS = 100 };
    double highest = 0;
    for (int i = 0; i <= POINTS; i++) {
        const double omega = low + (high - low) * i / POINTS;
        highest = fmax(highest, omega * cabs(largest_index(media, medium_index, omega)));
    }
    return highest;
}

/* It must keep clear of a medium's resonance, where waves are short and ring for long. */
static bool mesh_has_room(const problem *p, const weak_responses *media, const compact_pulse *pulse) {
    const double *band = p->sources->band, reach = FAINT_SHARE * pulse->half_width;
    bool room = true;
    for (int i = 0; i < p->medium_count && room; i++) {
        room = highest_wavenumber(media, i, pulse->centre - reach, pulse->centre + reach) <=
               1.1 * HEADROOM * highest_wavenumber(media, i, band[0], band[1]);
    }
    return room;
}

/* Its width is 0 if there is none that is briefer and as strong at the band's ends. */
static compact_pulse widest_pulse(const problem *p) {
    const source *wave = p->sources;
    const double centre = (wave->band[0] + wave->band[1]) / 2;
    compact_pulse pulse = {centre, fmin((HEADROOM * wave->band[1] - centre) / FAINT_SHARE, 0.99 * centre)};
    weak_responses media = responses_of_media(p);
    while (pulse.half_width > 0 && !mesh_has_room(p, &media, &pulse)) {
        pulse.half_width = compact_covers(&pulse, wave->band) ? pulse.half_width / LEAST_GAIN : 0;
    }
    responses_free(&media);
    pulse.half_width = compact_covers(&pulse, wave->band) ? pulse.half_width : 0;
    return pulse;
}

void plan_brief_pulse(reader *r, scenario *s) {
    const problem *p = r->p;
    const compact_pulse pulse = shape_is_free(r) ? widest_pulse(p) : (compact_pulse){0};
    if (pulse.half_width == 0) {
        return;
    }
    source *brief = KEEP(r, source, 1);
    *brief = *p->sources;
    const pulse_spectrum spectrum = compact_spectrum(&pulse);
    if (synthesise(r, &spectrum, NAN, brief) &&
        LEAST_GAIN * (brief->delay - p->time.start) < p->sources->delay - p->time.start) {
        s->other_pulse = brief;
        use_brief_pulse(s, p->time.foretold && s->time_count <= 1 && !s->ending.waits_for_snapshots);
    }
}

void use_brief_pulse(scenario *s, bool brief) {
    if (s->other_pulse == NULL || brief == s->has_brief_pulse) {
        return;
    }
    const source before = *s->problem.sources, after = *s->other_pulse;
    *s->problem.sources = after;
    *s->other_pulse = before;
    s->has_brief_pulse = brief;
    if (s->ending.open) {
        s->ending.heard_by += after.delay - before.delay;
        s->ending.passage += (after.delay + after.last - before.delay - before.last) / 2;
    }
    if (brief) {
        text_add(&s->identity, BRIEF_PULSE_LINE);
    } else {
        s->identity.length -= (int64_t)strlen(BRIEF_PULSE_LINE);
        s->identity.data[s->identity.length] = '\0';
    }
}
