/* A source's signals. With the wave A(t) exp(-i omega t), a filter sum c_n (w - omega)^n acts on the
 * envelope as sum c_n (i d/dt)^n, and Taylor arithmetic supplies those derivatives. */
#include <math.h>

#include "expression/algebra.h"
#include "solver/sources.h"

enum { ENVELOPE_ORDERS = SIGNAL_ORDERS + FILTER_TERMS };

static void expand_envelope(const emitter *e, double time, double tau, double complex *coefficients) {
    tape_play(&e->envelope, &(frame){e->arena, 1, tape_stride(&e->envelope), time, tau, NULL});
    for (int k = 0; k < ENVELOPE_ORDERS; k++) {
        coefficients[k] = e->arena[e->envelope_slab[k][0]] + I * e->arena[e->envelope_slab[k][1]];
    }
}

/* The envelope times exp(-i chirp (t - delay)^2 / 2). Each order is copied out before it is reused. */
static void compile_envelope(emitter *e, graph *g, layout_store *layouts) {
    const source *s = e->source;
    const term since = graph_affine(g, -s->delay, 1, graph_leaf(g, OP_COORDINATE, TIME_AXIS));
    const term phase = graph_scale(g, -s->chirp / 2, graph_multiply(g, since, since));
    term parts[2];
    for (int i = 0; i < 2; i++) {
        parts[i] = graph_multiply(g, s->envelope, graph_function(g, i ? OP_SIN : OP_COS, phase));
    }
    e->envelope = tape_new(layout_for(layouts, (truncation){{1, 1, 1}, ENVELOPE_ORDERS, NO_CAP, NO_CAP, NO_CAP}));
    series writer = series_begin(g, &e->envelope, (double[AXES]){1, 1, 1});
    series_plan(&writer, parts, 2);
    for (int k = 0; k < ENVELOPE_ORDERS; k++) {
        series_settle(&writer, k);
        for (int i = 0; i < 2; i++) {
            e->envelope_slab[k][i] = tape_slabs(&e->envelope, 1);
            series_combine(&writer, e->envelope_slab[k][i], &(series_summand){parts[i], k, 1, false}, 1, NO_SUM);
        }
    }
    series_end(&writer);
    e->arena = allocate_aligned(tape_stride(&e->envelope), sizeof(double));
}

/* For a Gaussian, the steepest slope is exp(-1/2) times the peak times the spectrum's deviation. */
double emitter_prepare_envelope(emitter *e, const problem *p, layout_store *layouts) {
    enum { POINTS = 2000 };
    compile_envelope(e, p->g, layouts);
    const source *s = e->source;
    const double first = isfinite(s->first) ? s->first : p->time.start;
    const double last = isfinite(s->last) ? s->last : (isfinite(s->first) ? 2 * s->delay - first : p->time.end);
    double peak = 0, steepest = 0;
    for (int i = 0; i <= POINTS; i++) {
        double complex coefficients[ENVELOPE_ORDERS];
        expand_envelope(e, first + (last - first) * i / POINTS, 1, coefficients);
        peak = fmax(peak, cabs(coefficients[0]));
        steepest = fmax(steepest, cabs(coefficients[1]));
    }
    e->peak *= peak;
    return peak > 0 ? exp(0.5) * steepest / peak : 0;
}

static void filter_envelope(const double complex *filter, const double complex *envelope, double tau,
                            double complex *filtered) {
    for (int k = 0; k < SIGNAL_ORDERS; k++) {
        double complex factor = 1;
        filtered[k] = 0;
        for (int n = 0; n < FILTER_TERMS; n++) {
            filtered[k] += filter[n] * factor * envelope[k + n];
            factor *= I * ((k + n + 1) / tau);
        }
    }
}

bool emitter_signals(const emitter *e, double time, double tau, double signals[SIGNALS_PER_SOURCE][SIGNAL_SLOTS]) {
    const source *s = e->source;
    CLEAR(signals, SIGNALS_PER_SOURCE);
    if (time + tau < s->first || time > s->last) {
        return false;
    }
    double complex envelope[ENVELOPE_ORDERS], carrier[SIGNAL_ORDERS], filtered[SIGNAL_ORDERS];
    expand_envelope(e, time, tau, envelope);
    carrier[0] = cexp(-I * (s->omega * (time - s->delay) + s->phase));
    for (int k = 1; k < SIGNAL_ORDERS; k++) {
        carrier[k] = carrier[k - 1] * (-I * (s->omega * tau / k));
    }
    for (ptrdiff_t f = 0; f < FILTERS && e->filter[f][0] != 0; f++) {
        filter_envelope(e->filter[f], envelope, tau, filtered);
        for (int k = 0; k < SIGNAL_ORDERS; k++) {
            double complex sum = 0;
            for (int j = 0; j <= k; j++) {
                sum += filtered[j] * carrier[k - j];
            }
            signals[2 * f][k] = creal(sum);
            signals[2 * f + 1][k] = cimag(sum);
        }
    }
    return true;
}

void emitter_free(emitter *e) {
    tape_free(&e->envelope);
    free(e->arena);
}
