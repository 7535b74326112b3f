#include "results/accuracy/long_samples.h"

#include <math.h>

#include "foundation/expression/algebra.h"
#include "foundation/kernels/kernels.h"
#include "numerics/equations/absorber_profile.h"
#include "physics/medium/linearity.h"
#include "physics/problem/monitored.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"
#include "results/accuracy/demands.h"

/* A harmonic of this amplitude makes further ones in turn, which no simple count foretells. */
static const double STRONG_THIRD = 0.05;
/* Over a cell. A source refuses a wave of less than two cells. */
static const double MOST_PHASE_AT_SOURCES = 3.1;
enum { FEWEST_WAVES = 100, WAVES_FOLLOWED = 4 };

/* Its error counts with its weight, which is its power beside the pump's, or beside the strongest that is read. The
 * waves are the pump, its second and third harmonics, and the highest that is read. */
typedef struct {
    double omega, weight;
} wave;

typedef struct {
    const problem *p;
    weak_responses media;
    frequencies band;
    wave waves[WAVES_FOLLOWED];
} sample;

static double wavenumber(const sample *s, int medium_index, double omega) {
    return omega * sqrt(s->p->epsilon * s->p->mu) * cabs(largest_index(&s->media, medium_index, omega));
}

/* A second harmonic is taken to be in step, as a crystal's cut or poling may see to that. The third grows until it
 * falls out of step. Self-phase modulation widens the band by about the nonlinear phase, as far as dispersion lets it.
 */
static void add_nonlinear_waves(sample *s, int medium_index) {
    static const double MOST_WIDENING = 3;
    const double carrier = s->band.carrier, k = wavenumber(s, medium_index, carrier);
    const double index = k / (carrier * sqrt(s->p->epsilon * s->p->mu)), phase = k * length_in(s->p, medium_index);
    const double in_step = fmin(phase, 2 * k / fabs(wavenumber(s, medium_index, 3 * carrier) - 3 * k));
    const distortion bend = distortion_of(s->p, medium_index, strongest_field(s->p, index));
    const double even = bend.even / (index * index), odd = bend.odd / (index * index);
    const double second = fmin(even * phase / 2, 1), third = (0.375 * odd + 1.5 * even * second) * in_step;
    const double widening = fmin(hypot(1, 0.375 * odd * phase), MOST_WIDENING);
    s->waves[0].omega = fmax(s->waves[0].omega, carrier + widening * (s->band.high - carrier) / 2);
    s->waves[1].weight = fmax(s->waves[1].weight, second * second);
    s->waves[2].weight = fmax(s->waves[2].weight, third * third);
}

/* The tolerance is relative to the pump, and a monitor's error to the strongest wave that it reads. */
static double faintest_reading(const sample *s) {
    double faintest = 1;
    for (int i = 0; i < s->p->monitor_count; i++) {
        const monitor *reader = &s->p->monitors[i];
        double lowest = reader->omega_count > 0 ? INFINITY : 0;
        for (int k = 0; k < reader->omega_count; k++) {
            lowest = fmin(lowest, reader->omega[k]);
        }
        const int harmonic = (int)fmin(fmax(ceil(lowest / s->band.carrier - 0.3), 1), 3);
        const double amplitude = sqrt(s->waves[harmonic - 1].weight);
        faintest = amplitude > 0 ? fmin(faintest, amplitude) : faintest;
    }
    return faintest;
}

/* A monitor's range mostly reaches well beyond the line that it is for. */
static void find_waves(sample *s, double accuracy) {
    s->band = driven_frequencies(s->p, accuracy);
    const double carrier = s->band.carrier, top = (carrier + s->band.high) / 2;
    s->waves[0] = (wave){top, 1};
    s->waves[1] = (wave){carrier + top, 0};
    s->waves[2] = (wave){2 * carrier + top, 0};
    bool nonlinear = false;
    const double read = what_is_monitored(s->p).band[1], harmonic = fmax(round(read / carrier), 1);
    for (int i = 0; i < s->p->medium_count; i++) {
        if (!law_is_linear(s->p->g, &s->p->media[i].law)) {
            add_nonlinear_waves(s, i);
            nonlinear = true;
        }
    }
    const double power = harmonic <= 3 ? s->waves[(int)harmonic - 1].weight : 0;
    s->waves[3] = (wave){fmin(read, (harmonic - 1) * carrier + s->waves[0].omega),
                         !nonlinear || read == 0 ? 0 : (power > 0 ? fmin(power / pow(faintest_reading(s), 2), 1) : 1)};
}

/* Hermite's interpolant of a wave errs by this. */
static double interpolation_error(int order, double phase) {
    return fmin(pow(phase / 2, 2 * order + 2) / tgamma(2 * order + 3), 1);
}

/* That error adds up over the half steps of a crossing. Where the index jumps, a few cells have a lower order. */
static double error_of_wave(const sample *s, double omega, double spacing) {
    enum { ORDER_AT_EDGES = 4, HALF_STEPS_AT_EDGES = 8 };
    static const double HALF_STEPS_PER_CELL = 2.2;
    const double in_vacuum = omega * sqrt(s->p->epsilon * s->p->mu), around = wavenumber(s, 0, omega);
    double gathered = 0, at_edges = 0;
    for (int i = 0; i < s->p->medium_count; i++) {
        const double k = s->p->media[i].is_conductor ? 0 : wavenumber(s, i, omega), length = length_in(s->p, i);
        gathered = fmax(gathered, HALF_STEPS_PER_CELL * k / in_vacuum * length / spacing *
                                      interpolation_error(HIGHEST_ORDER, k * fmin(spacing, length)));
        const double phase = k != around ? fmax(k * fmin(spacing, length), around * spacing) : 0;
        at_edges = fmax(at_edges, HALF_STEPS_AT_EDGES * interpolation_error(ORDER_AT_EDGES, phase));
    }
    return gathered + at_edges;
}

static double likely_error(const sample *s, double spacing) {
    double error = 0;
    for (const wave *one = s->waves; one < s->waves + WAVES_FOLLOWED; one++) {
        error = one->weight > 0 ? fmax(error, one->weight * error_of_wave(s, one->omega, spacing)) : error;
    }
    return error;
}

/* Its waves must be known, and it may have nothing smooth that the cells would have to follow. */
static bool is_plain(const problem *p) {
    bool plain = p->dimensions == 1 && p->source_count > 0 && isfinite(highest_driven_frequency(p));
    for (int i = 0; i < p->region_count; i++) {
        plain &= p->regions[i].width == 0;
    }
    for (int i = 0; i < p->medium_count; i++) {
        plain &= p->media[i].is_poled || !law_depends(p->g, &p->media[i].law, ON_SPACE | ON_TIME);
    }
    for (int i = 0; i < p->source_count; i++) {
        plain &= p->sources[i].width == 0;
    }
    return plain;
}

static double spacing_for_sources(const sample *s) {
    double spacing = INFINITY;
    for (const source *given = s->p->sources; given < s->p->sources + s->p->source_count; given++) {
        const graph_point at = {{given->position[0], 0, 0, s->p->time.start}, NULL, NULL};
        const int home = given->lights_box ? given->layers[0].medium
                                           : (int)graph_value(s->p->g, s->p->filling, &at) % s->p->medium_count;
        spacing = fmin(spacing, MOST_PHASE_AT_SOURCES / wavenumber(s, MAX(home, 0), given->band[1]));
    }
    return spacing;
}

long_plan plan_long_sample(const problem *p, double accuracy) {
    static const double TOLERANCE_SHARE = 0.2, TIGHTEST = 1e-11;
    if (!is_plain(p)) {
        return (long_plan){0};
    }
    sample s = {.p = p, .media = responses_of_media(p)};
    find_waves(&s, accuracy);
    double waves[2] = {0}; /* in the background, and in all regions */
    double spacing = spacing_for_sources(&s);
    for (int i = 0; i < p->medium_count; i++) {
        const double index = creal(largest_index(&s.media, i, s.band.carrier));
        waves[i > 0] += index * s.band.carrier * sqrt(p->epsilon * p->mu) * length_in(p, i) / (2 * M_PI);
    }
    const bool is_long = fmax(waves[0], waves[1]) >= FEWEST_WAVES && s.waves[2].weight < STRONG_THIRD * STRONG_THIRD &&
                         isfinite(spacing);
    while (is_long && likely_error(&s, spacing) > accuracy) {
        spacing /= 1.01;
    }
    responses_free(&s.media);
    return (long_plan){is_long ? spacing : 0, fmax(TOLERANCE_SHARE * accuracy * faintest_reading(&s), TIGHTEST)};
}

bool reads_backward_harmonic(const problem *p) {
    const monitored read = what_is_monitored(p);
    double band[2], first = INFINITY, last = -INFINITY;
    for (int i = 0; i < p->region_count; i++) {
        first = fmin(first, p->regions[i].low[0]);
        last = fmax(last, p->regions[i].high[0]);
    }
    bool before = false;
    for (int i = 0; i < p->source_count && p->region_count > 1; i++) {
        before |= p->sources[i].heading < 0 ? read.span[1] >= last : read.span[0] <= first;
    }
    return before && problem_band(p, band) && read.band[1] > 1.5 * band[1];
}
