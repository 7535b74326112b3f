/* The signal is split by a smooth step, s(t) + (1 - s(t)). The first part is summed at every stride, which is exact
 * while its spectrum, widened by the step's, has no alias; the second is summed at every half step. */
#include "numerics/observing/pace.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/problem/background.h"
#include "physics/problem/waveform.h"

static const double NEGLIGIBLE = 1e-6; /* of a source's peak, in time or in frequency */
/* A third of the rate is left for the step, an erf over this many strides whose spectrum is then 1e-7. */
static const double STEP_SHARE = 1.0 / 3, STEP_WIDTHS = 7.6;
enum { STEP_STRIDES = 29, LONGEST_STRIDE = 1000000 };

/* The frequency above which a source is negligible, or infinity. */
static double highest_frequency(const problem *p, const source *wave) {
    enum { POINTS = 64 };
    double complex at_start = 0, scanned[POINTS];
    source_wave(p, wave, p->time.start, 0, 1, &at_start);
    if (isinf(wave->last) || cabs(at_start) > NEGLIGIBLE) {
        return INFINITY;
    }
    comb lines = wave->lines;
    if (lines.count == 0) {
        double omega[POINTS];
        lines = (comb){scanned, POINTS, wave->omega, 8 * (wave->band[1] - wave->omega) / POINTS};
        for (int i = 0; i < POINTS; i++) {
            omega[i] = comb_omega(&lines, i);
        }
        source_transform(p, wave, cexp(I * wave->phase), INFINITY, omega, POINTS, scanned);
    }
    double peak = 0;
    int last = 0;
    for (int i = 0; i < lines.count; i++) {
        peak = fmax(peak, cabs(lines.amplitude[i]));
        last = cabs(lines.amplitude[i]) > NEGLIGIBLE * peak ? i : last;
    }
    return last + 1 < lines.count ? comb_omega(&lines, last + 1) : INFINITY;
}

pace pace_for(const problem *p) {
    double asked = 0, present = 0;
    for (const monitor *reader = p->monitors; reader < p->monitors + p->monitor_count; reader++) {
        for (int i = 0; i < reader->omega_count && reader->sensor_count > 0; i++) {
            asked = fmax(asked, reader->omega[i]);
        }
    }
    if (asked == 0 || !only_sources_make_frequencies(p)) {
        return (pace){0};
    }
    for (int i = 0; i < p->source_count; i++) {
        present = fmax(present, highest_frequency(p, &p->sources[i]));
    }
    return (pace){.longest = (1 - STEP_SHARE) * 2 * M_PI / (asked + present)};
}

/* A change is always carried through. At the start there is no field, so none is needed. */
double pace_advance(pace *readings, int64_t half_step, int64_t remaining, double tau) {
    if (half_step - readings->turning >= STEP_STRIDES * readings->stride || half_step == 0) {
        const int64_t stride = (int64_t)fmin(readings->longest / tau, LONGEST_STRIDE), needed = STEP_STRIDES * stride;
        if (!readings->sparse && stride > 1 && remaining > (half_step == 0 ? 1 : 2) * needed) {
            *readings = (pace){readings->longest, stride, half_step == 0 ? -needed : half_step, true};
        } else if (readings->sparse && remaining <= STEP_STRIDES * readings->stride) {
            *readings = (pace){readings->longest, readings->stride, half_step, false};
        }
    }
    if (readings->stride == 0) {
        return 1;
    }
    const double done = (double)(half_step - readings->turning) / (double)(STEP_STRIDES * readings->stride);
    const double changed = done < 1 ? erfc(STEP_WIDTHS * (0.5 - done)) / 2 : 1;
    const double sparse = readings->sparse ? changed : 1 - changed;
    return 1 - sparse + (half_step % readings->stride == 0 ? sparse * (double)readings->stride : 0);
}
