#include "input/scenario/harmonics.h"

#include <math.h>

#include "physics/medium/linearity.h"
#include "physics/problem/wave_scales.h"

/* Of the pump's amplitude. A focus or a resonance may add some decades before such a harmonic shows in a field. */
static const double FAINTEST = 1e-6;

/* The largest share by which a wave of the sources changes a medium's permittivity, at the box's centre. */
static double nonlinearity_at(const problem *p, const law *l, double amplitude) {
    double centre[AXES + 1] = {[TIME_AXIS] = p->time.start}, most = 0;
    for (int axis = 0; axis < p->dimensions; axis++) {
        centre[axis] = (p->axes[axis].low + p->axes[axis].high) / 2;
    }
    for (const source *s = p->sources; s < p->sources + p->source_count; s++) {
        for (int axis = 0; axis < AXES && s->omega > 0 && !s->weak; axis++) {
            most = fmax(most, law_nonlinearity(p->g, l, centre, axis, amplitude, s->omega));
        }
    }
    return most;
}

/* Since 4 cos^3 = 3 cos + cos 3, the third harmonic has about a quarter of that share. A law that acts only through its
 * states or in time, as ionisation does, shows no share at any amplitude, and counts as strong. */
bool makes_harmonics(const problem *p) {
    static const double ROUNDING = 1e-12;
    bool driven = false, strong = false;
    for (int i = 0; i < p->source_count; i++) {
        driven |= !p->sources[i].weak;
    }
    for (int i = 0; i < p->medium_count && driven && !strong; i++) {
        const law *l = &p->media[i].law;
        strong = !law_is_linear(p->g, l) &&
                 (nonlinearity_at(p, l, strongest_field(p, 1)) / 4 > FAINTEST || nonlinearity_at(p, l, 1) < ROUNDING);
    }
    return strong;
}
