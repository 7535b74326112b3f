#include "input/monitors/readings_signal.h"

#include <math.h>

#include "foundation/signal/lagrange.h"

enum { STENCIL = 12 };

static void fill_sample(const time_series *samples, int64_t before, double time, double tolerance, double *values) {
    for (int64_t row = before; row <= before + 1; row++) {
        if (fabs(series_row(samples, row)[0] - time) < tolerance) {
            COPY(values, series_row(samples, row) + 1, samples->columns - 1);
            return;
        }
    }
    const int64_t first = MIN(MAX(before + 1 - STENCIL / 2, 0), samples->rows - STENCIL);
    double times[STENCIL], weights[STENCIL];
    for (int i = 0; i < STENCIL; i++) {
        times[i] = series_row(samples, first + i)[0];
    }
    lagrange_weights(STENCIL, times, time, weights);
    CLEAR(values, samples->columns - 1);
    for (int i = 0; i < STENCIL; i++) {
        for (int k = 1; k < samples->columns; k++) {
            values[k - 1] += weights[i] * series_row(samples, first + i)[k];
        }
    }
}

even_signal signal_since(const monitor_readings *readings, double time) {
    const time_series *samples = &readings->samples;
    const problem *p = readings->problem;
    const double unit = problem_scale(p, DURATION);
    int64_t row = 0;
    while (row < samples->rows && series_row(samples, row)[0] < time * unit) {
        row++;
    }
    if (samples->rows - row < STENCIL) {
        return (even_signal){.first = time, .step = 1, .channels = samples->columns - 1};
    }
    even_signal signal = {series_row(samples, row)[0] / unit, 0, samples->rows - row, samples->columns - 1, NULL};
    signal.step = (series_row(samples, samples->rows - 1)[0] / unit - signal.first) / (double)(signal.count - 1);
    signal.values = NEW(double, signal.count *signal.channels);
    double *values = NEW(double, signal.channels);
    for (int64_t i = 0; i < signal.count; i++) {
        const double now = (signal.first + (double)i * signal.step) * unit;
        while (row + 2 < samples->rows && series_row(samples, row + 1)[0] <= now) {
            row++;
        }
        fill_sample(samples, row, now, 1e-8 * signal.step * unit, values);
        for (int k = 0; k < signal.channels; k++) {
            signal.values[k * signal.count + i] =
                values[k] / problem_scale(p, p->fields[readings->monitor->fields[k]].unit);
        }
    }
    free(values);
    return signal;
}
