#include "input/sources/spectrum.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/problem/waveform.h"

enum { PULSE_SAMPLES = 512, ENDLESS_SAMPLES = 8192, MOST_SAMPLES = 1 << 17, SCAN_POINTS = 160 };

/* The trapezoidal rule, for the integral of the complex envelope times exp(i detuning t). */
static double complex transform_envelope(const source_spectrum *spectrum, double detuning) {
    if (fabs(detuning) * spectrum->step > M_PI) {
        return 0;
    }
    const double complex turn = cexp(I * detuning * spectrum->step);
    double complex sum = 0, phase = cexp(I * detuning * spectrum->first);
    for (int i = 0; i < spectrum->count; i++, phase *= turn) {
        sum += spectrum->envelope[i] * phase * (i == 0 || i + 1 == spectrum->count ? 0.5 : 1);
    }
    return sum * spectrum->step;
}

double complex spectrum_at(const source_spectrum *spectrum, double omega) {
    return (transform_envelope(spectrum, omega - spectrum->carrier) +
            conj(transform_envelope(spectrum, -omega - spectrum->carrier))) /
           2;
}

/* The RMS rate of the envelope over its RMS value is the RMS distance of its spectrum from the carrier. */
static double rms_detuning(const source_spectrum *spectrum) {
    double squares = 0, changes = 0;
    for (int i = 1; i < spectrum->count; i++) {
        squares += pow(cabs(spectrum->envelope[i]), 2);
        changes += pow(cabs(spectrum->envelope[i] - spectrum->envelope[i - 1]), 2);
    }
    return squares > 0 ? sqrt(changes / squares) / spectrum->step : 0;
}

/* From 20 RMS widths above the carrier to as far below. */
static double scanned_omega(const source_spectrum *spectrum, int index) {
    return fmax(spectrum->carrier + 20 * spectrum->width * (1 - 2.0 * index / SCAN_POINTS), 0);
}

source_spectrum spectrum_of_source(const problem *p, const source *wave) {
    const double first = fmax(wave->first, p->time.start), span = fmax(fmin(wave->last, p->time.end) - first, 0);
    const double wanted = (isfinite(wave->last) ? PULSE_SAMPLES : ENDLESS_SAMPLES) + fabs(wave->chirp) * span * span +
                          2 * wave->lines.count;
    source_spectrum spectrum = {.carrier = wave->omega, .first = first, .count = (int)fmin(wanted, MOST_SAMPLES)};
    spectrum.step = span / (spectrum.count - 1);
    spectrum.envelope = NEW(double complex, spectrum.count);
    source_wave(p, wave, first, spectrum.step, spectrum.count, spectrum.envelope);
    for (int i = 0; i < spectrum.count; i++) {
        spectrum.envelope[i] *= cexp(I * wave->omega * (first + i * spectrum.step));
    }
    spectrum.width = rms_detuning(&spectrum);
    for (int i = SCAN_POINTS / 2 - 8; i <= SCAN_POINTS / 2 + 8; i++) {
        spectrum.peak = fmax(spectrum.peak, cabs(spectrum_at(&spectrum, scanned_omega(&spectrum, i))));
    }
    return spectrum;
}

void spectrum_free(source_spectrum *spectrum) {
    free(spectrum->envelope);
}

void relative_source_spectrum(const problem *p, const double *omega, int count, double *shares) {
    CLEAR(shares, count);
    for (int k = 0; k < p->source_count; k++) {
        source_spectrum spectrum = spectrum_of_source(p, &p->sources[k]);
        for (int i = 0; i < count && spectrum.peak > 0; i++) {
            shares[i] = fmax(shares[i], cabs(spectrum_at(&spectrum, omega[i])) / spectrum.peak);
        }
        spectrum_free(&spectrum);
    }
}
