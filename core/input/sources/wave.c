#include "input/sources/wave.h"

#include <math.h>
#include <strings.h>

#include "foundation/expression/algebra.h"
#include "input/reading/values.h"
#include "input/sources/band.h"
#include "input/sources/shaped.h"
#include "physics/problem/waveform.h"

void read_direction(reader *r, item *entry, source *wave) {
    item *value = item_get(entry, "direction");
    const int choice = read_choice(r, value, KEYS("+x", "+y", "+z", "-x", "-y", "-z", "x", "y", "z"), 0);
    wave->heading = choice / AXES == 1 ? -1 : 1;
    wave->axis = choice % AXES;
    if (wave->axis >= r->p->dimensions) {
        refuse(r, value, "a wave travels along one of the box's axes, and it has no %c", 'x' + wave->axis);
        wave->axis = 0;
    }
}

void read_polarization(reader *r, item *entry, int usual, source *wave) {
    item *value = item_get(entry, "polarization"), *ellipticity = item_get(entry, "ellipticity");
    const int choice = read_choice(r, value, KEYS("x", "y", "z", "circular"), usual);
    wave->polarization = choice == AXES ? usual : choice;
    wave->angle = read_number(r, item_get(entry, "angle"), DIMENSIONLESS, ANY_FINITE, 0);
    wave->ellipticity = read_number(r, ellipticity, DIMENSIONLESS, ANY_FINITE, choice == AXES);
    if (fabs(wave->ellipticity) > 1) {
        refuse(r, ellipticity, "ellipticity is the minor axis over the major one, from -1 to 1");
    }
}

void read_carrier(reader *r, item *entry, bool travels, source *wave) {
    const int spelling = one_of(r, entry, KEYS(FREQUENCY_KEYS, "spectrum"), travels);
    item *frequency = spelling < 0 || spelling > BY_WAVELENGTH ? NULL : item_get(entry, OMEGA_KEYS[spelling]);
    if (frequency != NULL && frequency->type == ITEM_MAP) {
        const bool known = read_band(r, read_map(r, frequency, KEYS("from", "to")), spelling, wave->band);
        wave->omega = known ? band_pulse_for(wave->band, false).peak : 1;
    } else if (frequency != NULL) {
        wave->omega = read_omega(r, frequency, spelling);
    }
    wave->terms = read_spectral_terms(r, frequency, frequency ? spelling : BY_OMEGA, wave->omega > 0 ? wave->omega : 1);
    if (travels && frequency != NULL && wave->omega == 0) {
        refuse(r, frequency, "a pulse needs a carrier above zero; a source of type 'current' does not");
    }
    wave->chirp = read_number(r, item_get(entry, "chirp"), dimension_times(FREQUENCY, FREQUENCY, 1), ANY_FINITE, 0);
    wave->phase = read_number(r, item_get(entry, "phase"), DIMENSIONLESS, ANY_FINITE, 0);
}

typedef enum { GAUSSIAN, SECH, CONTINUOUS, FORMULA } envelope_kind;

static envelope_kind kind_of_envelope(const item *value) {
    static const char *const names[] = {"gaussian", "sech", "continuous"};
    envelope_kind kind = GAUSSIAN;
    while (value != NULL && kind < FORMULA && strcasecmp(value->text, names[kind]) != 0) {
        kind++;
    }
    return kind;
}

/* u is the time since the delay, in durations. */
static term named_envelope(graph *g, envelope_kind kind, term u) {
    if (kind == GAUSSIAN) {
        return graph_function(g, OP_EXP, graph_scale(g, -2 * M_LN2, graph_multiply(g, u, u)));
    }
    return kind == SECH ? graph_sech(g, graph_scale(g, 2 * acosh(M_SQRT2), u))
                        : graph_affine(g, 0.5, 0.5, graph_function(g, OP_ERF, graph_scale(g, 2, u)));
}

static void read_envelope_formula(reader *r, item *entry, source *wave) {
    graph *g = r->p->g;
    item *value = item_get(entry, "envelope");
    if (formula_allows_name(value->text) && scope_find(&r->names, value->text) == NULL) {
        read_choice(r, value, KEYS("gaussian", "sech", "continuous"), 0);
        return;
    }
    if (item_get(entry, "duration") != NULL) {
        refuse(r, item_get(entry, "duration"), "an envelope that is a formula has no use for a duration");
    }
    wave->delay = read_number(r, item_get(entry, "delay"), DURATION, ANY_FINITE, 0);
    const term since = graph_affine(g, -wave->delay, 1, graph_leaf(g, OP_COORDINATE, TIME_AXIS));
    const term envelope = read_term(r, value, DIMENSIONLESS, ON_TIME);
    wave->envelope = graph_substitute(g, MAX(envelope, ZERO), OP_COORDINATE, TIME_AXIS, since);
    wave->first = -INFINITY;
    wave->last = INFINITY;
}

static void read_envelope_shape(reader *r, item *entry, source *wave) {
    /* In durations from the delay: where the envelope is about 1e-7, and where it is 1e-13. */
    static const double lead[] = {3.5, 9, 2}, reach[] = {4.7, 17.5, 2.7};
    graph *g = r->p->g;
    const envelope_kind kind = kind_of_envelope(item_get(entry, "envelope"));
    if (kind == FORMULA) {
        read_envelope_formula(r, entry, wave);
        return;
    }
    const bool optional = kind == CONTINUOUS && wave->omega > 0;
    item *given = optional ? item_get(entry, "duration") : require(r, entry, "duration");
    const double duration = read_number(r, given, DURATION, POSITIVE, optional ? 3 * 2 * M_PI / wave->omega : 1);
    wave->delay =
        read_number(r, item_get(entry, "delay"), DURATION, ANY_FINITE, r->p->time.start + lead[kind] * duration);
    wave->envelope = named_envelope(
        g, kind, graph_affine(g, -wave->delay / duration, 1 / duration, graph_leaf(g, OP_COORDINATE, TIME_AXIS)));
    wave->first = wave->delay - reach[kind] * duration;
    wave->last = kind == CONTINUOUS ? INFINITY : wave->delay + reach[kind] * duration;
}

/* From the spectrum's variance, which is the integral of |dA/dt|^2 over that of |A|^2. For a Gaussian it is exact. */
static void find_band(const problem *p, source *wave) {
    enum { POINTS = 4000 };
    const bool endless = isfinite(wave->first) && isinf(wave->last);
    const double first = isfinite(wave->first) ? wave->first : p->time.start;
    const double step = ((isfinite(wave->last) ? wave->last : p->time.end) - first) / POINTS;
    double half_width = 0;
    if (!endless && isfinite(step)) {
        source bare = *wave;
        bare.omega = bare.chirp = bare.phase = 0;
        double complex *envelope = NEW(double complex, POINTS + 1);
        source_wave(p, &bare, first, step, POINTS + 1, envelope);
        double size = 0, slope = 0;
        for (int i = 1; i <= POINTS; i++) {
            const double here = creal(envelope[i]), sweep = wave->chirp * (first + i * step - wave->delay);
            size += here * here;
            slope += pow((here - creal(envelope[i - 1])) / step, 2) + pow(sweep * here, 2);
        }
        half_width = size > 0 && isfinite(slope) ? sqrt(-4 * log(BAND_EDGE) * slope / size) : 0;
        free(envelope);
    }
    wave->band[1] = wave->omega + half_width;
    wave->band[0] = fmax(wave->omega - half_width, 0.02 * wave->band[1]);
}

static void check_times(reader *r, const source *wave) {
    if (isfinite(wave->first) && wave->delay > r->p->time.end) {
        report_add(r->messages, WARNING, wave->where, "the run ends before this source peaks, at t = %s",
                   problem_amount(r->p, wave->delay, DURATION).text);
    }
    double complex at_start = 0;
    source_wave(r->p, wave, r->p->time.start, 0, 1, &at_start);
    if (!(cabs(at_start) < 1e-3)) {
        report_add(r->messages, WARNING, wave->where,
                   "this source is already on when the run starts, and the jump sends out "
                   "waves that no mesh resolves; give it a later delay");
    }
}

void read_envelope(reader *r, item *entry, source *wave) {
    if (is_shaped_by_spectrum(entry)) {
        read_shaped_pulse(r, entry, wave);
    } else {
        read_envelope_shape(r, entry, wave);
        find_band(r->p, wave);
    }
    check_times(r, wave);
}
