#include "physics/problem/waveform.h"

#include <math.h>

#include "foundation/base/gauss.h"
#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

double complex comb_value(const comb *lines, double since) {
    const double complex turn = cexp(-I * lines->spacing * since);
    double complex sum = 0;
    for (int i = lines->count - 1; i >= 0; i--) {
        sum = sum * turn + lines->amplitude[i];
    }
    return sum * cexp(-I * lines->lowest * since);
}

/* The envelope is copied to a graph of its own, since an evaluation visits every term. */
void source_wave(const problem *p, const source *wave, double first, double step, int64_t count,
                 double complex *values) {
    graph *small = graph_new();
    rewriter copy = rewriter_new(p->g, small);
    const term envelope = rewrite(&copy, wave->envelope);
    rewriter_free(&copy);
    for (int64_t i = 0; i < count; i++) {
        const double time = first + (double)i * step, since = time - wave->delay;
        if (time < wave->first || time > wave->last) {
            values[i] = 0;
        } else if (wave->lines.count > 0) {
            values[i] = comb_value(&wave->lines, since);
        } else {
            values[i] = graph_value(small, envelope, &(graph_point){.coordinates[TIME_AXIS] = time}) *
                        cexp(-I * ((wave->omega + wave->chirp * since / 2) * since + wave->phase));
        }
    }
    graph_free(small);
}

/* Gauss's rule on panels, each of which spans a period of the integrand's fastest part. */
void source_transform(const problem *p, const source *wave, double complex factor, double until, const double *omega,
                      int count, double complex *spectrum) {
    enum { NODES = 10, FEWEST_PANELS = 64 };
    const double first = fmax(wave->first, p->time.start), span = fmin(wave->last, until) - first;
    CLEAR(spectrum, count);
    if (!(span > 0 && isfinite(span))) {
        return;
    }
    double fastest = 0, nodes[NODES], weights[NODES];
    for (int k = 0; k < count; k++) {
        fastest = fmax(fastest, fabs(omega[k]));
    }
    fastest += fmax(wave->omega, wave->band[1]);
    const int64_t panels = FEWEST_PANELS + (int64_t)(span * fastest / (2 * M_PI));
    const double step = span / (double)panels;
    double complex *values = NEW(double complex, panels);
    gauss_rule(NODES, nodes, weights);
    for (int node = 0; node < NODES; node++) {
        const double start = first + (nodes[node] + 0.5) * step;
        source_wave(p, wave, start, step, panels, values);
        for (int k = 0; k < count; k++) {
            const double complex turn = cexp(I * omega[k] * step);
            double complex sum = 0;
            for (int64_t i = panels - 1; i >= 0; i--) {
                sum = sum * turn + creal(factor * values[i]);
            }
            spectrum[k] += weights[node] * step * sum * cexp(I * omega[k] * start);
        }
    }
    free(values);
}

bool problem_band(const problem *p, double band[2]) {
    band[0] = INFINITY;
    band[1] = 0;
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        band[0] = wave->band[1] > 0 ? fmin(band[0], wave->band[0]) : band[0];
        band[1] = fmax(band[1], wave->band[1]);
    }
    return band[1] > 0;
}
