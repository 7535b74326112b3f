/* A piece of the band is moved to zero frequency, filtered and thinned. A filter of finite length turns each
 * exponential into itself times a gain, so the modes are unchanged. They are then fitted in several stretches of the
 * signal, which start later and later and end at different times. A true mode is the same in two of these. What the
 * direct pulse, a continuum or noise give rise to is not. */
#include "foundation/signal/harmonic_inversion.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/base/ordering.h"
#include "foundation/signal/exponentials.h"

/* The filter's weights are exp(SHARPNESS (sqrt(1 - x^2) - 1)) for |x| < 1. It stops all but exp(-SHARPNESS) beyond
 * 2 SHARPNESS / length, and passes a fifth at EDGE_PHASE / length. */
static const double SHARPNESS = 22, EDGE_PHASE = 17;
static const double LONGEST_FILTER = 0.1; /* of the signal */
enum { MOST_SAMPLES = 160, FEWEST_SAMPLES = 16, MOST_STRETCHES = 12 };
/* Of the signal's peak in the piece, and of its peak at any frequency. */
static const double NOISE = 1e-9, FAINTEST_MODE = 1e-6;
static const double LEAST_QUALITY = 1, LEAST_SIGNAL_TO_RESIDUAL = 10;
/* Two fits of one mode differ by less than this share of its line's width. */
static const double AGREEMENT = 0.02;

typedef struct {
    double centre, low, high;
    double *filter; /* weights, by sample of the signal */
    int64_t taps, skip;
    double step; /* between the thinned samples */
    double complex *values;
    int count;
} piece;

static piece filter_piece(const even_signal *signal, double low, double high) {
    const double length = fmin(LONGEST_FILTER * (signal_end(signal) - signal->first), 2 * EDGE_PHASE / (high - low));
    piece made = {(low + high) / 2, low, high, .taps = MAX((int64_t)(length / signal->step), 1)};
    made.skip = MAX((int64_t)((double)made.taps * M_PI / (2 * SHARPNESS)), 1);
    made.step = (double)made.skip * signal->step;
    made.count = (int)((signal->count - made.taps) / made.skip + 1);
    made.filter = NEW(double, made.taps);
    double complex *turned = NEW(double complex, made.taps);
    double sum = 0;
    for (int64_t i = 0; i < made.taps; i++) {
        sum += made.filter[i] = exp(SHARPNESS * (sqrt(1 - pow((double)(2 * i + 1) / (double)made.taps - 1, 2)) - 1));
    }
    for (int64_t i = 0; i < made.taps; i++) {
        made.filter[i] /= sum;
        turned[i] = made.filter[i] * cexp(I * made.centre * (double)i * signal->step);
    }
    made.values = NEW(double complex, (int64_t)made.count * signal->channels);
    for (int n = 0; n < made.count * signal->channels; n++) {
        const double *from = signal->values + n / made.count * signal->count + n % made.count * made.skip;
        for (int64_t i = 0; i < made.taps; i++) {
            made.values[n] += turned[i] * from[i];
        }
        made.values[n] *= cexp(I * made.centre * (n % made.count) * made.step);
    }
    free(turned);
    return made;
}

static double filter_gain(const piece *part, double step, double complex detuning) {
    const double complex turn = cexp(-I * detuning * step);
    double complex sum = 0;
    for (int64_t i = part->taps - 1; i >= 0; i--) {
        sum = sum * turn + part->filter[i];
    }
    return cabs(sum);
}

/* A mode as one stretch shows it. */
typedef struct {
    double complex omega; /* less i times the decay */
    double amplitude;     /* at the signal's first time */
    double norm;          /* within the stretch */
} sighting;

typedef struct {
    sighting *seen;
    int count;
    double duration;
} stretch;

/* The pieces overlap a little, so that a mode on the line between two is not lost. */
static stretch fit_stretch(const even_signal *signal, const piece *part, int first, int count, double peak) {
    const complex_samples samples = {part->values + first, count, signal->channels, part->count};
    const exponential_fit fit = fit_exponentials(&samples, NOISE * peak);
    const double margin = 0.05 * (part->high - part->low);
    stretch found = {NEW(sighting, fit.count), 0, count * part->step};
    for (const exponential *one = fit.terms; one < fit.terms + fit.count; one++) {
        const double complex detuning = I * clog(one->ratio) / part->step, omega = part->centre + detuning;
        if (creal(omega) >= part->low - margin && creal(omega) <= part->high + margin &&
            creal(omega) > 2 * LEAST_QUALITY * fabs(cimag(omega)) && one->norm > FAINTEST_MODE * peak &&
            one->norm > LEAST_SIGNAL_TO_RESIDUAL * fit.residual) {
            const double gain = filter_gain(part, signal->step, detuning) * pow(cabs(one->ratio), first);
            found.seen[found.count++] = (sighting){omega, 2 * one->size / gain, one->norm};
        }
    }
    free(fit.terms);
    return found;
}

static double line_width(double decay, double duration) {
    return fmax(fabs(decay), 1 / duration);
}

/* A mode that is known already keeps its better estimate. */
static void add_mode(mode_list *list, ringing_mode mode, double duration) {
    for (ringing_mode *known = list->modes; known < list->modes + list->count; known++) {
        if (hypot(known->omega - mode.omega, known->decay - mode.decay) <
            fmax(10 * (known->error + mode.error), 0.1 * AGREEMENT * line_width(mode.decay, duration))) {
            *known = mode.error < known->error ? mode : *known;
            return;
        }
    }
    *APPEND(list->modes, list->count) = mode;
}

static void add_agreeing_modes(const stretch *early, const stretch *late, mode_list *list) {
    for (const sighting *one = early->seen; one < early->seen + early->count; one++) {
        const double tolerance = AGREEMENT * line_width(cimag(one->omega), early->duration);
        for (const sighting *other = late->seen; other < late->seen + late->count; other++) {
            const double distance = cabs(one->omega - other->omega);
            if (distance < tolerance && fabs(other->amplitude / one->amplitude - 1) < 0.1) {
                add_mode(list,
                         (ringing_mode){creal(other->omega), -cimag(other->omega), other->amplitude,
                                        fmax(distance, 1e-14 * creal(one->omega))},
                         early->duration);
            }
        }
    }
}

/* Notes the strongest of what the last stretch shows and no mode accounts for. */
static void note_unsettled(const stretch *last, const piece *part, double *strongest, mode_list *list) {
    double highest = 0;
    for (int i = 0; i < last->count; i++) {
        highest = fmax(highest, last->seen[i].norm);
    }
    for (const sighting *one = last->seen; one < last->seen + last->count; one++) {
        bool known = creal(one->omega) < part->low || creal(one->omega) > part->high;
        for (const ringing_mode *mode = list->modes; mode < list->modes + list->count; mode++) {
            known |= cabs(one->omega - (mode->omega - I * mode->decay)) < 0.5 * line_width(mode->decay, last->duration);
        }
        if (!known && one->norm > fmax(0.03 * highest, *strongest) && fabs(cimag(one->omega)) * last->duration < 3) {
            *strongest = one->norm;
            list->unsettled = creal(one->omega);
        }
    }
}

static void search_piece(const even_signal *signal, const piece *part, double peak, double *strongest,
                         mode_list *list) {
    stretch early = {0};
    for (int first = 0, n = 0; first <= part->count / 2 && n < MOST_STRETCHES; n++) {
        const int count = (part->count - first) * (n % 2 ? 10 : 8) / 10;
        if (count < FEWEST_SAMPLES) {
            break;
        }
        const stretch late = fit_stretch(signal, part, first, count, peak);
        add_agreeing_modes(&early, &late, list);
        free(early.seen);
        early = late;
        first = first ? 2 * first + 4 : 7; /* The filter is 14 samples long. */
    }
    note_unsettled(&early, part, strongest, list);
    free(early.seen);
}

static int by_frequency(const void *a, const void *b) {
    return three_way(((const ringing_mode *)a)->omega, ((const ringing_mode *)b)->omega);
}

mode_list find_modes(const even_signal *signal, const double band[2]) {
    mode_list list = {0};
    const double top = fmin(band[1], M_PI / signal->step), width = top - band[0];
    const double samples = (signal_end(signal) - signal->first) * width * SHARPNESS / (M_PI * EDGE_PHASE);
    double peak = 0, strongest = 0;
    for (int64_t i = 0; i < signal->count * signal->channels; i++) {
        peak = fmax(peak, fabs(signal->values[i]));
    }
    const int pieces = peak > 0 && isfinite(peak) && width > 0 ? 1 + (int)(samples / MOST_SAMPLES) : 0;
    for (int i = 0; i < pieces; i++) {
        const piece part = filter_piece(signal, band[0] + width * i / pieces, band[0] + width * (i + 1) / pieces);
        search_piece(signal, &part, peak, &strongest, &list);
        free(part.filter);
        free(part.values);
    }
    int kept = 0;
    for (int i = 0; i < list.count; i++) {
        list.modes[kept] = list.modes[i];
        kept += list.modes[i].omega >= band[0] && list.modes[i].omega <= band[1];
    }
    list.count = kept;
    if (kept > 0) {
        qsort(list.modes, (size_t)kept, sizeof *list.modes, by_frequency);
    }
    return list;
}
