#include "input/monitors/finishing.h"

#include <math.h>

/* The latest samples that are evenly spaced. Their values stay in the units of the results, whose time is `unit`. */
static recording samples_since(const time_series *samples, double start, double unit) {
    const int64_t last = samples->rows - 1;
    int64_t first = last > 0 ? start_of_even_steps(samples, last) : 0;
    while (first < last && series_row(samples, first)[0] < start * unit) {
        first++;
    }
    if (first >= last) {
        return (recording){0};
    }
    const double *row = series_row(samples, first),
                 step = (series_row(samples, last)[0] - *row) / (double)(last - first);
    return (recording){row + 1, last + 1 - first, samples->columns - 1, samples->columns, *row / unit, step / unit};
}

static recording ring_down_of(const monitor_readings *readings) {
    const problem *p = readings->problem;
    if (readings->monitor->sensor_count == 0) {
        return samples_since(&readings->samples, ring_down_start(p), problem_scale(p, DURATION));
    }
    const ring_down *kept = sensors_ring_down(readings->sensors, readings->index);
    return (recording){kept->values, kept->count, kept->channels, kept->channels, kept->first, kept->step};
}

bool can_be_finished(const monitor_readings *readings) {
    return readings->monitor->kind->errs.of_transforms && ring_down_of(readings).count >= FEWEST_TO_CONTINUE;
}

void finish_readings(monitor_readings *readings) {
    const problem *p = readings->problem;
    const monitor *reader = readings->monitor;
    const recording signal = ring_down_of(readings);
    readings->beyond = continuation_new(
        &signal, &(spectrum_request){reader->omega, reader->omega_count, p->cut_offs, p->cut_off_count});
    readings->time = p->time.end;
}
