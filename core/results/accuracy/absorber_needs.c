#include "results/accuracy/absorber_needs.h"

#include <math.h>

#include "physics/problem/wave_scales.h"

static bool meets_absorber(const problem *p, const double *low, const double *high) {
    bool meets = false;
    for (int axis = 0; axis < MIN(p->dimensions, AXES); axis++) {
        const extent *span = &p->axes[axis];
        meets |= (span->side[0] == ABSORBING && low[axis] <= span->low) ||
                 (span->side[1] == ABSORBING && high[axis] >= span->high);
    }
    return meets;
}

/* An absorber is matched to weak waves. Of a strong one it reflects some 5% of the change in the index, and less only
 * if it is wavelengths thick. This gives the wavelength, where that matters. */
double absorber_for_strong_waves(const problem *p, double accuracy) {
    static const double REFLECTED = 0.05;
    const double strength = strongest_field(p, 1), omega = driven_frequencies(p, accuracy).carrier;
    const distortion around = distortion_of(p, 0, strength);
    bool matters = meets_absorber(p, (double[AXES]){-INFINITY, -INFINITY, -INFINITY},
                                  (double[AXES]){INFINITY, INFINITY, INFINITY}) &&
                   REFLECTED * (around.even + 1.5 * around.odd) > accuracy;
    for (const region *part = p->regions; part < p->regions + p->region_count; part++) {
        const distortion bend =
            meets_absorber(p, part->low, part->high) ? distortion_of(p, part->medium, strength) : (distortion){0};
        matters |= REFLECTED * (bend.even + 1.5 * bend.odd) > accuracy;
    }
    return matters && omega > 0 ? 2 * M_PI / (omega * sqrt(p->epsilon * p->mu)) : 0;
}
