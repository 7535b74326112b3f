/* A Gaussian is the shortest pulse for its width in frequency. Its second derivative is taken, so that neither the
 * current nor the charge that it moves leaves anything behind. */
#include "input/sources/band.h"

#include <math.h>

#include "physics/problem/waveform.h"

/* In deviations, where a Gaussian is 1e-11; and in its own widths, where the cut is 1e-9. */
static const double TAIL = 7.1, CUT_WIDTHS = 4.2;
/* At the ends of a band: a margin, so that they are within it however the spectrum is sampled. */
static const double EDGE = 1.2 * BAND_EDGE;

static double uncut(const band_pulse *pulse, double omega) {
    const double u = (omega - pulse->centre) / pulse->deviation,
                 at_peak = (pulse->peak - pulse->centre) / pulse->deviation;
    return pow(omega / pulse->peak, 2) * exp((at_peak * at_peak - u * u) / 2);
}

static double complex band_value(const void *shape, double omega) {
    const band_pulse *pulse = shape;
    return uncut(pulse, omega) * (pulse->cut > 0 ? erfc(CUT_WIDTHS * (1 - omega / pulse->cut)) / 2 : 1);
}

/* The one of this deviation that is equally high at both ends of the band. With its centre at zero, the real field's
 * spectrum covers a band of 1 to 11; a wider one is weaker at its low end. */
static band_pulse balanced(const double band[2], double deviation) {
    const double variance = deviation * deviation;
    const double centre =
        fmax((band[0] + band[1]) / 2 - 2 * variance * log(band[1] / band[0]) / (band[1] - band[0]), 0);
    return (band_pulse){centre, deviation, (centre + sqrt(centre * centre + 8 * variance)) / 2, 0};
}

band_pulse band_pulse_for(const double band[2], bool quadrature) {
    double narrow = 0, wide = band[1] - band[0];
    for (int halving = 0; halving < 50; halving++) {
        const band_pulse candidate = balanced(band, (narrow + wide) / 2);
        if (uncut(&candidate, band[1]) < EDGE) {
            narrow = candidate.deviation;
        } else {
            wide = candidate.deviation;
        }
    }
    band_pulse pulse = balanced(band, wide);
    pulse.cut = quadrature && uncut(&pulse, -pulse.deviation / 2) > 1e-6 ? 0.75 * band[0] : 0;
    return pulse;
}

pulse_spectrum band_spectrum(const band_pulse *pulse) {
    const double lowest = pulse->centre - TAIL * pulse->deviation, cut_deviation = pulse->cut / CUT_WIDTHS / M_SQRT2;
    return (pulse_spectrum){
        band_value, pulse,
        .support = {pulse->cut > 0 ? fmax(lowest, 0) : lowest, pulse->centre + TAIL * pulse->deviation},
        .reach = TAIL / pulse->deviation + (pulse->cut > 0 ? TAIL / cut_deviation : 0)};
}

static double complex compact_value(const void *shape, double omega) {
    const compact_pulse *pulse = shape;
    return exp(COMPACTNESS * (sqrt(fmax(1 - pow((omega - pulse->centre) / pulse->half_width, 2), 0)) - 1));
}

bool compact_covers(const compact_pulse *pulse, const double band[2]) {
    return fmin(creal(compact_value(pulse, band[0])), creal(compact_value(pulse, band[1]))) >= EDGE;
}

pulse_spectrum compact_spectrum(const compact_pulse *pulse) {
    return (pulse_spectrum){compact_value,
                            pulse,
                            {pulse->centre - pulse->half_width, pulse->centre + pulse->half_width},
                            .reach = 1.05 * COMPACTNESS / pulse->half_width};
}
