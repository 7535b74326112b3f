#include "results/accuracy/first_guess.h"

#include <math.h>

#include "foundation/kernels/kernels.h"
#include "input/monitors/monitors.h"
#include "input/reading/edits.h"
#include "input/scenario/open_end.h"
#include "input/sources/spot.h"
#include "numerics/elements/degrees.h"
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

static double length_in(const problem *p, int medium_index) {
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

/* The frequencies that the mesh must carry. */
typedef struct {
    double low, high;
    double carrier; /* of the strongest waves */
} frequencies;

/* Spectra need their own frequencies, and anything else nearly all that the sources send out. */
static frequencies driven_frequencies(const problem *p, double accuracy) {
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

/* |n| counts a metal's skin depth as a wavelength. Close to an undamped resonance it has no bound, so a lone high
 * value is passed over. */
static double wavenumber_in(const problem *p, const weak_responses *media, int medium_index, double low, double high) {
    double first = 0, second = 0;
    for (int i = 0; i < FREQUENCIES_TRIED; i++) {
        const double omega = low + (high - low) * i / (FREQUENCIES_TRIED - 1),
                     k = omega * cabs(largest_index(media, medium_index, omega));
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

/* By medium, for the caller to free. */
static double *highest_wavenumbers(const problem *p, double accuracy) {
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

/* Whether a region is a conductor, or a hole right through one, along this axis. No field then has to follow how thin
 * it is. */
static bool is_in_sheet(const problem *p, const region *part, int axis) {
    const double slack = 1e-9 * (p->axes[axis].high - p->axes[axis].low);
    bool within = false;
    for (const region *sheet = p->regions; sheet <= part; sheet++) {
        within |= p->media[sheet->medium].is_conductor && part->low[axis] <= sheet->low[axis] + slack &&
                  part->high[axis] >= sheet->high[axis] - slack;
    }
    return within;
}

static int thinnest_axis(const problem *p, const region *part) {
    int thinnest = 0;
    for (int axis = 1; axis < MIN(p->dimensions, AXES); axis++) {
        thinnest = part->high[axis] - part->low[axis] < part->high[thinnest] - part->low[thinnest] ? axis : thinnest;
    }
    return thinnest;
}

/* A film needs no cells of its own, but a particle does, and so does a smooth edge. */
static double spacing_for_shapes(const problem *p, double accuracy) {
    double spacing = INFINITY;
    for (const region *part = p->regions; part != NULL && part < p->regions + p->region_count; part++) {
        double least = INFINITY;
        int bounded = 0;
        for (int axis = 0; axis < p->dimensions; axis++) {
            const double size = part->high[axis] - part->low[axis];
            const bool counts = axis != thinnest_axis(p, part) || !is_in_sheet(p, part, axis);
            least = counts && size < p->axes[axis].high - p->axes[axis].low ? fmin(least, size) : least;
            bounded += size < p->axes[axis].high - p->axes[axis].low;
        }
        const double cells_across = fmax(4 * pow(USUAL_ACCURACY / accuracy, 0.12), 3.3);
        spacing = fmin(spacing, part->width > 0 ? part->width / (cells_across / 1.5)
                                                : (bounded > 1 ? least / cells_across : INFINITY));
    }
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        spacing = fmin(spacing,
                       fmin(wave->waist > 0 ? wave->waist : INFINITY, wave->width > 0 ? wave->width : INFINITY) / 1.5);
    }
    return spacing;
}

/* What all the monitors have in common. */
static error_traits shared_traits(const problem *p) {
    error_traits all = {.finds_modes = p->monitor_count > 0, .phase_is_free = p->monitor_count > 0};
    for (int i = 0; i < p->monitor_count; i++) {
        all.finds_modes &= p->monitors[i].kind->errs.finds_modes;
        all.phase_is_free &= p->monitors[i].kind->errs.phase_is_free;
    }
    return all;
}

/* What a mesh must resolve. */
typedef struct {
    const problem *p;
    const double *wavenumbers; /* by medium */
    double accuracy;
} demands;

/* Hermite's interpolant of a wave errs by (k h / 2)^(2m + 2) / (2m + 2)!, in each of the half steps that it takes to
 * cross the medium some times over. A cross section bears far more: the incident wave is exact, the phase does not
 * count, and what dwells in the particle keeps to the DG zone along its surface. The numbers are fits to measured
 * errors.
 */
static double error_in_cells(const demands *asked, int medium_index, int order, double spacing) {
    static const double FEWEST_CELLS_PER_WAVE = 4;
    const double crossings = shared_traits(asked->p).phase_is_free ? 0.3 : 10;
    const double k = asked->wavenumbers[medium_index],
                 half_steps = crossings * fmax(k * length_in(asked->p, medium_index), 10);
    return k * spacing > 2 * M_PI / FEWEST_CELLS_PER_WAVE && medium_index == 0
               ? INFINITY
               : half_steps * pow(k * spacing / 2, 2 * order + 2) / tgamma(2 * order + 3);
}

/* An element's polynomial of degree d errs by 2 (k h / 4)^(d + 1) / (d + 1)!, which does not add up along the way. */
static double error_in_zone(int dimensions, int order, double phase) {
    static const double MARGINS[AXES] = {20, 10, 3};
    const int degree = matching_degree(dimensions, order);
    return MARGINS[dimensions - 1] * 2 * pow(phase / 4, degree + 1) / tgamma(degree + 2);
}

static double thickness_of(const problem *p, const region *part) {
    double least = INFINITY;
    for (int axis = 0; axis < p->dimensions; axis++) {
        const extent *span = &p->axes[axis];
        const bool is_cut = part->low[axis] > span->low && part->high[axis] < span->high;
        least = is_cut ? fmin(least, part->high[axis] - part->low[axis]) : least;
    }
    return least;
}

static bool may_hold(const problem *p, const region *part, const double position[AXES]) {
    bool inside = true;
    for (int axis = 0; axis < p->dimensions && part != NULL; axis++) {
        inside &= position[axis] >= part->low[axis] && position[axis] <= part->high[axis];
    }
    return inside;
}

/* A source needs a few cells to the wave. Beyond 1-D a point has only its first moments right, which makes an error in
 * what it sends out, though none in the resonances. `part` is NULL for the background. */
static double error_at_sources(const demands *asked, const region *part, double spacing) {
    static const double MOST_PHASE = 2, MARGIN = 0.1;
    const problem *p = asked->p;
    const double phase = asked->wavenumbers[part ? part->medium : 0] * spacing;
    const int order = 6 - p->dimensions;
    double worst = 0;
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        if (!wave->lights_box && may_hold(p, part, wave->position)) {
            const bool is_point = p->dimensions > 1 && wave->heading == 0 && wave->width == 0;
            const double error =
                is_point && !shared_traits(p).finds_modes ? MARGIN * pow(phase / 2, order) / tgamma(order + 1) : 0;
            worst = fmax(worst, phase > MOST_PHASE ? INFINITY : error);
        }
    }
    return worst;
}

/* A region with sharp edges has Hermite cells only where it is thicker than the DG zone along them. */
static double likely_error(const demands *asked, int order, double spacing) {
    static const double CELLS_IN_ZONE = 3;
    const problem *p = asked->p;
    double worst = error_in_cells(asked, 0, order, spacing) + error_at_sources(asked, NULL, spacing);
    for (const region *part = p->regions; part != NULL && part < p->regions + p->region_count; part++) {
        const double thickness = part->width > 0 ? INFINITY : thickness_of(p, part);
        const double in_cells = fmax(1 - CELLS_IN_ZONE * spacing / thickness, 0),
                     element = p->dimensions == 1 ? fmin(spacing, thickness) : spacing;
        worst = fmax(worst, in_cells * error_in_cells(asked, part->medium, order, spacing) +
                                error_at_sources(asked, part, spacing) +
                                error_in_zone(p->dimensions, order, asked->wavenumbers[part->medium] * element));
    }
    return worst;
}

static int medium_at(const problem *p, const double position[AXES]) {
    const graph_point at = {{position[0], position[1], position[2], p->time.start}, NULL, NULL};
    return (int)graph_value(p->g, p->filling, &at) % p->medium_count;
}

/* A source is spread over a few cells, which must not reach the monitors. One that lies too close for any mesh that can
 * be afforded is left to the run, which says so. */
static double spacing_to_clear_sources(const demands *asked, int order, double spacing) {
    static const double MOST_REFINEMENT[AXES] = {1000, 20, 3}, SHARE_OF_ACCURACY = 0.03;
    const problem *p = asked->p;
    double finest = spacing;
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        const double k = asked->wavenumbers[medium_at(p, wave->position)];
        for (int i = 0; i < p->monitor_count && !wave->lights_box && wave->width == 0; i++) {
            const double distance = distance_to_source(p, &p->monitors[i], wave),
                         least = spacing / MOST_REFINEMENT[p->dimensions - 1];
            double tried = finest;
            while (tried > least && spot_overlap(p, wave, spot_width(order, tried, k), k, distance) >
                                        SHARE_OF_ACCURACY * asked->accuracy) {
                tried /= 1.02;
            }
            finest = tried > least ? tried : finest;
        }
    }
    return finest;
}

/* The coarsest that is likely to do, with whole cells along the longest axis. */
static double spacing_for(const demands *asked, int order) {
    const double length = box_length(asked->p), fewest = asked->p->dimensions == 1 ? 8 : 6;
    double cells = fmax(ceil(length / spacing_for_shapes(asked->p, asked->accuracy) - 1e-6), fewest);
    while (likely_error(asked, order, length / cells) > asked->accuracy && cells < 1e12) {
        cells = ceil(1.02 * cells);
    }
    return length / ceil(length / spacing_to_clear_sources(asked, order, length / cells) - 1e-6);
}

/* In some unit: the cells, with those of the absorbers, times the steps and what the order was measured to cost. */
static double relative_cost(const problem *p, int order, double spacing) {
    double cost = pow(order + 1, p->dimensions == AXES ? 5.8 : 3.5) / spacing;
    for (const extent *span = p->axes; span < p->axes + p->dimensions; span++) {
        cost *= (span->high - span->low) / spacing + (span->side[0] == ABSORBING) + (span->side[1] == ABSORBING);
    }
    return cost;
}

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
static double absorber_for_strong_waves(const problem *p, double accuracy) {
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

static int order_for(int dimensions, double accuracy) {
    const int order = (int)ceil(-log10(accuracy) / 2 + 1.4);
    return MIN(MAX(order, 3), HIGHEST_ORDER + 1 - dimensions);
}

/* Where the shapes set the mesh, and not the waves, a lower order does as well for less. */
resolution first_guess(const problem *p, double accuracy, bool order_is_given) {
    double *wavenumbers = highest_wavenumbers(p, accuracy);
    const demands asked = {p, wavenumbers, accuracy};
    const int order = order_is_given ? p->method.high : order_for(p->dimensions, accuracy);
    resolution guess = {spacing_for(&asked, order), order, accuracy / (p->dimensions == 1 ? 10 : 30),
                        .absorber = absorber_for_strong_waves(p, accuracy)};
    const double for_lower = order_is_given || p->dimensions == 1 ? 0 : spacing_for(&asked, order - 1);
    if (for_lower > 0 && relative_cost(p, order - 1, for_lower) < relative_cost(p, order, guess.spacing)) {
        guess.spacing = for_lower;
        guess.order--;
    }
    guess.corners = plan_corners(p, guess.spacing);
    free(wavenumbers);
    return guess;
}

double cells_along(const problem *p, const resolution *chosen, int axis) {
    const double cells = fmax(ceil((p->axes[axis].high - p->axes[axis].low) / chosen->spacing - 1e-6), 1),
                 multiple = MAX(chosen->corners.multiples[axis], 1);
    return multiple * fmax(round(cells / multiple), 1);
}

static void set(document *d, item *root, char *assignment) {
    document_set(d, root, pool_adopt(&d->memory, assignment));
}

bool gives_mesh(const item *root) {
    const item *domain = item_get(root, "domain");
    return item_get(domain, "cells") != NULL || item_get(domain, "spacing") != NULL;
}

bool gives_order(const item *root) {
    return item_get(item_get(root, "method"), "m") != NULL;
}

void impose_resolution(document *d, item *root, const problem *p, resolution chosen) {
    const item *given = item_get(root, "method"), *orders = item_get(given, "m");
    if (!gives_mesh(root)) {
        text cells = {0};
        for (int axis = 0; axis < p->dimensions; axis++) {
            text_add(&cells, "%s%.0f", axis ? ", " : "domain.cells=[", cells_along(p, &chosen, axis));
        }
        text_add(&cells, "]");
        set(d, root, cells.data);
    }
    if (item_get(given, "tolerance") == NULL && (orders == NULL || orders->type == ITEM_LIST)) {
        set(d, root, string_format("method.tolerance=%.2g", chosen.tolerance));
    }
    if (chosen.absorber > 0 && item_get(item_get(item_get(root, "domain"), "absorber"), "cells") == NULL) {
        const double most = p->dimensions == 1 ? 1e4 : 48.0 / (p->dimensions - 1);
        set(d, root,
            string_format("domain.absorber.cells=%.0f", fmin(fmax(ceil(chosen.absorber / chosen.spacing), 8), most)));
    }
    if (orders == NULL) {
        set(d, root, string_format("method.m=[0, %d]", chosen.order));
    }
}
