#include "physics/problem/passivity.h"

#include <math.h>

#include "foundation/expression/algebra.h"
#include "physics/medium/linearity.h"
#include "physics/problem/background.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"

/* The law does not depend on the time, and its loss is not negative for any of some arbitrary states. */
static bool is_passive(const problem *p, const law *l) {
    enum { TRIALS = 16 };
    bool passive =
        !graph_depends(p->g, l->part[HX_D][0], ON_TIME) && !graph_depends(p->g, l->part[HX_LOSS][0], ON_TIME);
    for (int trial = 0; trial < TRIALS && passive; trial++) {
        const law_draw draw = law_draw_values(l, trial);
        passive = graph_value(p->g, l->part[HX_LOSS][0], &(graph_point){.variables = draw.variables}) >= 0;
    }
    return passive;
}

double time_left_alone(const problem *p) {
    double time = p->time.start;
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        time = fmax(time, wave->lights_box ? INFINITY : wave->last);
    }
    for (int i = 0; i < p->field_count; i++) {
        time = p->fields[i].forcing > ZERO ? INFINITY : time;
    }
    for (int i = 0; i < p->medium_count && isfinite(time); i++) {
        time = is_passive(p, &p->media[i].law) ? time : INFINITY;
    }
    return time;
}

static bool has_gain(const response *medium, double highest) {
    enum { POINTS = 96 };
    bool gain = false;
    for (int i = 0; i < POINTS && !gain; i++) {
        const double complex permittivity = response_permittivity(medium, i % AXES, highest * (i + 0.5) / POINTS);
        gain = cimag(permittivity) < -1e-12 * cabs(permittivity);
    }
    return gain;
}

bool rings_down_linearly(const problem *p) {
    double band[2];
    bool rings = only_sources_make_frequencies(p) && problem_band(p, band);
    for (int i = 0; i < p->medium_count; i++) {
        rings &= !law_depends(p->g, &p->media[i].law, ON_TIME);
    }
    if (!rings) {
        return false;
    }
    weak_responses media = responses_of_media(p);
    for (int i = 0; i < media.count; i++) {
        rings &= !has_gain(&media.samples[i].linear, 2 * band[1]);
    }
    responses_free(&media);
    return rings;
}
