/* The Fourier transforms of fields at a point. */
#include "input/monitors/spectral_table.h"
#include "input/reading/values.h"

static void read_spectrum(reader *r, item *entry, monitor *result) {
    read_map(r, entry, KEYS("name", "type", "at", "fields", FREQUENCY_KEYS));
    read_point_inside(r, require(r, entry, "at"), result->at);
    result->fields = read_field_list(r, require(r, entry, "fields"), false, &result->field_count);
    read_frequencies(r, entry, result);
}

static result_table columns(const problem *p, const monitor *point) {
    result_table table = start_spectral_columns(p);
    add_transform_columns(p, point->fields, point->field_count, &table);
    end_spectral_columns(p, point, &table);
    return table;
}

/* The continuation sums over the solver's time. */
static void add_rest(const monitor_readings *readings, int frequency, double *results) {
    for (ptrdiff_t i = 0; i < readings->monitor->field_count; i++) {
        double rest[2] = {0};
        continuation_add(readings->beyond, frequency, i, 1, rest);
        results[2 * i] += rest[0] * problem_scale(readings->problem, DURATION);
        results[2 * i + 1] += rest[1] * problem_scale(readings->problem, DURATION);
    }
}

static result_table tabulate(const monitor_readings *readings) {
    const monitor *point = readings->monitor;
    const result_table table = spectral_table(readings->problem, point);
    for (int frequency = 0; frequency < point->omega_count; frequency++) {
        double *results = spectral_results(&table, frequency);
        for (ptrdiff_t i = 0; i < point->field_count; i++) {
            transform_column(&readings->samples, (int)i + 1, results[-1], readings->beyond != NULL, &results[2 * i]);
        }
        if (readings->beyond != NULL) {
            add_rest(readings, frequency, results);
        }
    }
    return table;
}

const monitor_kind SPECTRUM_MONITOR = {
    "spectrum", read_spectrum, tabulate, columns, .value_label = "|transform|", .errs = {.of_transforms = true}};
