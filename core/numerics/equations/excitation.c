/* A source's signals. With the wave A(t) exp(-i omega t), a filter sum c_n (w - omega)^n acts on the
 * envelope as sum c_n (i d/dt)^n, and Taylor arithmetic supplies those derivatives. */
#include "numerics/equations/excitation.h"

#include <math.h>

#include "foundation/expression/algebra.h"
#include "physics/problem/waveform.h"

enum { ENVELOPE_ORDERS = SIGNAL_ORDERS + FILTER_TERMS };

static void expand_envelope(const excitation *drive, double time, double tau, double complex *coefficients) {
    tape_play(&drive->envelope, &(frame){drive->arena, 1, tape_stride(&drive->envelope), time, tau, NULL});
    for (int k = 0; k < ENVELOPE_ORDERS; k++) {
        coefficients[k] = drive->arena[drive->envelope_slab[k][0]] + I * drive->arena[drive->envelope_slab[k][1]];
    }
}

/* The envelope times exp(-i chirp (t - delay)^2 / 2). Each order is copied out before it is reused. */
static void compile_envelope(excitation *drive, graph *graph, layout_store *layouts) {
    const source *wave = drive->source;
    const term since = graph_affine(graph, -wave->delay, 1, graph_leaf(graph, OP_COORDINATE, TIME_AXIS));
    const term phase = graph_scale(graph, -wave->chirp / 2, graph_multiply(graph, since, since));
    term parts[2];
    for (int i = 0; i < 2; i++) {
        parts[i] = graph_multiply(graph, wave->envelope, graph_function(graph, i ? OP_SIN : OP_COS, phase));
    }
    drive->envelope = tape_new(layout_for(layouts, (truncation){{1, 1, 1}, ENVELOPE_ORDERS, NO_CAP, NO_CAP, NO_CAP}));
    series writer = series_begin(graph, &drive->envelope, (double[AXES]){1, 1, 1});
    series_plan(&writer, parts, 2);
    for (int k = 0; k < ENVELOPE_ORDERS; k++) {
        series_settle(&writer, k);
        for (int i = 0; i < 2; i++) {
            drive->envelope_slab[k][i] = tape_slabs(&drive->envelope, 1);
            series_combine(&writer, drive->envelope_slab[k][i], &(series_summand){parts[i], k, 1, false}, 1, NO_SUM);
        }
    }
    series_end(&writer);
    drive->arena = allocate_aligned(tape_stride(&drive->envelope), sizeof(double));
}

/* For a Gaussian, the steepest derivative is exp(-1/2) times the peak times the spectrum's deviation. */
double excitation_prepare_envelope(excitation *drive, const problem *problem, layout_store *layouts) {
    enum { POINTS = 2000 };
    compile_envelope(drive, problem->g, layouts);
    const source *wave = drive->source;
    const double first = isfinite(wave->first) ? wave->first : problem->time.start;
    const double last =
        isfinite(wave->last) ? wave->last : (isfinite(wave->first) ? 2 * wave->delay - first : problem->time.end);
    double peak = 0, steepest = 0;
    for (int i = 0; i <= POINTS; i++) {
        double complex coefficients[ENVELOPE_ORDERS];
        expand_envelope(drive, first + (last - first) * i / POINTS, 1, coefficients);
        peak = fmax(peak, cabs(coefficients[0]));
        steepest = fmax(steepest, cabs(coefficients[1]));
    }
    drive->peak *= peak;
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

double excitation_filter_lines(excitation *drive, int filter, filter_response response, const void *context) {
    drive->filtered_lines[filter] = NEW(double complex, drive->source->lines.count);
    return filter_lines(drive->source, response, context, drive->filtered_lines[filter]);
}

/* A line's Taylor coefficients are (-i omega tau)^k / k! times its value. The powers of -i come last. */
static void sum_lines(const comb *lines, const double complex *amplitude, double since, double tau, double *re,
                      double *im) {
    const double complex turn = cexp(-I * lines->spacing * since);
    double complex phase = cexp(-I * lines->lowest * since), moments[SIGNAL_ORDERS] = {0};
    for (int i = 0; i < lines->count; i++) {
        const double angle = comb_omega(lines, i) * tau;
        double complex power = amplitude[i] * phase;
        for (int k = 0; k < SIGNAL_ORDERS; k++) {
            moments[k] += power;
            power *= angle;
        }
        phase *= turn;
    }
    double complex factor = 1;
    for (int k = 0; k < SIGNAL_ORDERS; k++) {
        re[k] = creal(factor * moments[k]);
        im[k] = cimag(factor * moments[k]);
        factor *= -I / (k + 1.0);
    }
}

bool excitation_signals(const excitation *drive, double time, double tau,
                        double signals[SIGNALS_PER_SOURCE][SIGNAL_SLOTS]) {
    const source *wave = drive->source;
    CLEAR(signals, SIGNALS_PER_SOURCE);
    if (wave->lights_box || time + tau < wave->first || time > wave->last) {
        return false;
    }
    if (wave->lines.count > 0) {
        for (ptrdiff_t f = 0; f < FILTERS && drive->filtered_lines[f] != NULL; f++) {
            sum_lines(&wave->lines, drive->filtered_lines[f], time - wave->delay, tau, signals[2 * f],
                      signals[2 * f + 1]);
        }
        return true;
    }
    double complex envelope[ENVELOPE_ORDERS], carrier[SIGNAL_ORDERS], filtered[SIGNAL_ORDERS];
    expand_envelope(drive, time, tau, envelope);
    carrier[0] = cexp(-I * (wave->omega * (time - wave->delay) + wave->phase));
    for (int k = 1; k < SIGNAL_ORDERS; k++) {
        carrier[k] = carrier[k - 1] * (-I * (wave->omega * tau / k));
    }
    for (ptrdiff_t f = 0; f < FILTERS && drive->filter[f][0] != 0; f++) {
        filter_envelope(drive->filter[f], envelope, tau, filtered);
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

excitation excitation_new(const problem *problem, int source_index, layout_store *layouts, report *messages) {
    excitation made = {.source = &problem->sources[source_index]};
    made.source->excite(&(source_site){problem, made.source, source_index * SIGNALS_PER_SOURCE, layouts, messages},
                        &made);
    return made;
}

void excitation_free(excitation *drive) {
    tape_free(&drive->envelope);
    free(drive->arena);
    for (int f = 0; f < FILTERS; f++) {
        free(drive->filtered_lines[f]);
    }
}
