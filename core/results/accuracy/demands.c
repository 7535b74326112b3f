#include "results/accuracy/demands.h"

#include <math.h>

#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"

enum { HIGHEST_HARMONIC = 11, FREQUENCIES_TRIED = 6 };

double box_length(const problem *p) {
    double longest = 0;
    for (int axis = 0; axis < p->dimensions; axis++) {
        longest = fmax(longest, p->axes[axis].high - p->axes[axis].low);
    }
    return longest;
}

double length_in(const problem *p, int medium_index) {
    double length = medium_index == 0 ? box_length(p) : 0;
    for (const region *part = p->regions; part != NULL && part < p->regions + p->region_count; part++) {
        double longest = 0;
        for (int axis = 0; axis < p->dimensions && part->medium == medium_index; axis++) {
            longest =
                fmax(longest, fmin(part->high[axis], p->axes[axis].high) - fmax(part->low[axis], p->axes[axis].low));
        }
        length += longest;
    }
    return fmin(length, box_length(p));
}

/* Spectra need their own frequencies, and anything else nearly all that the sources send out. */
frequencies driven_frequencies(const problem *p, double accuracy) {
    frequencies band = {INFINITY, 0, 0};
    bool all_spectral = p->monitor_count > 0;
    for (int i = 0; i < p->monitor_count; i++) {
        all_spectral &= p->monitors[i].omega_count > 0;
    }
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        const double centre = (wave->band[0] + wave->band[1]) / 2,
                     widening = all_spectral ? 1 : sqrt(log(accuracy) / log(BAND_EDGE) / 2);
        band = (frequencies){fmin(band.low, wave->band[0]),
                             fmax(band.high, centre + widening * (wave->band[1] - centre)), fmax(band.carrier, centre)};
    }
    return band;
}

/* A harmonic grows over the medium's length, or until it falls out of step; each further one is weaker by as much. */
static double highest_harmonic(const problem *p, const weak_responses *media, int medium_index, double omega,
                               double accuracy) {
    const double index = fmax(creal(largest_index(media, medium_index, omega)), 1),
                 k = omega * sqrt(p->epsilon * p->mu);
    const distortion bend =
        distortion_of(p, medium_index, strongest_field(p, fmax(creal(largest_index(media, 0, omega)), 1)));
    double highest = 1;
    for (int rise = 1; rise <= 2; rise++) {
        const double mismatch = (1 + rise) * k * cabs(largest_index(media, medium_index, (1 + rise) * omega) - index);
        const double length = fmin(length_in(p, medium_index), 2 / mismatch);
        const double share = (rise == 1 ? bend.even / 2 : 3 * bend.odd / 8) * fmax(k * index * length, 1);
        highest = share > 0 ? fmax(highest, 1 + rise * floor(log(5 * accuracy) / log(fmin(share, 0.5)))) : highest;
    }
    return fmin(highest, HIGHEST_HARMONIC);
}

/* Behind a sharp edge a skin gets elements of its own. */
static bool has_only_sharp_edges(const problem *p, int medium_index) {
    return medium_index > 0 && (p->g->nodes[p->media[medium_index].fraction].varies & ON_SPACE) == 0;
}

/* Elsewhere |n| counts a skin depth as a wavelength. Close to an undamped resonance it has no bound, so a lone high
 * value is passed over. */
static double wavenumber_in(const problem *p, const weak_responses *media, int medium_index, double low, double high) {
    double first = 0, second = 0;
    for (int i = 0; i < FREQUENCIES_TRIED; i++) {
        const double omega = low + (high - low) * i / (FREQUENCIES_TRIED - 1);
        const double complex index = largest_index(media, medium_index, omega);
        const double k = omega * (dies_out(index) && has_only_sharp_edges(p, medium_index) ? 1 : cabs(index));
        second = fmax(second, fmin(first, k));
        first = fmax(first, k);
    }
    return fmin(first, 1.5 * second) * sqrt(p->epsilon * p->mu);
}

/* A monitor's frequencies count as far as the harmonics go, and in linear media as far as the sources reach. */
static double highest_monitored(const problem *p, frequencies band, bool nonlinear) {
    double highest = 0;
    for (const monitor *reader = p->monitors; reader != NULL && reader < p->monitors + p->monitor_count; reader++) {
        for (int i = 0; i < reader->omega_count; i++) {
            highest = fmax(highest, reader->omega[i]);
        }
    }
    return fmin(highest, nonlinear ? HIGHEST_HARMONIC * band.high : 2 * band.high - band.carrier);
}

double *highest_wavenumbers(const problem *p, double accuracy) {
    weak_responses media = responses_of_media(p);
    frequencies band = driven_frequencies(p, accuracy);
    const double of_data = data_wavenumber(p), speed = 1 / sqrt(p->epsilon * p->mu);
    if (of_data > 0) {
        const double omega = of_data * speed / fmax(cabs(largest_index(&media, 0, of_data * speed)), 1);
        band = (frequencies){fmin(band.low, omega / 2), fmax(band.high, 1.3 * omega), fmax(band.carrier, omega)};
    }
    double top = band.high, *highest = NEW(double, p->medium_count);
    bool nonlinear = false;
    for (int i = 0; i < p->medium_count && band.high > 0; i++) {
        /* A harmonic is weak, and needs fewer cells than the wave that makes it. */
        top = fmax(top, band.carrier * (1 + 0.4 * (highest_harmonic(p, &media, i, band.carrier, accuracy) - 1)));
        nonlinear |= distortion_of(p, i, 1).odd + distortion_of(p, i, 1).even > 0;
    }
    top = fmax(top, highest_monitored(p, band, nonlinear));
    for (int i = 0; i < p->medium_count; i++) {
        highest[i] = fmax(1.3 * of_data, top > 0 ? wavenumber_in(p, &media, i, band.low, top) : 0);
    }
    responses_free(&media);
    return highest;
}

error_traits shared_traits(const problem *p) {
    error_traits all = {.finds_modes = p->monitor_count > 0, .phase_is_free = p->monitor_count > 0};
    for (int i = 0; i < p->monitor_count; i++) {
        all.finds_modes &= p->monitors[i].kind->errs.finds_modes;
        all.phase_is_free &= p->monitors[i].kind->errs.phase_is_free;
    }
    return all;
}
