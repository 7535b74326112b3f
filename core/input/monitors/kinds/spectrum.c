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

static result_table tabulate(const monitor_readings *readings) {
    const monitor *point = readings->monitor;
    const result_table table = spectral_table(readings->problem, point);
    for (int frequency = 0; frequency < point->omega_count; frequency++) {
        double *results = spectral_results(&table, frequency);
        for (ptrdiff_t i = 0; i < point->field_count; i++) {
            transform_column(&readings->samples, (int)i + 1, results[-1], &results[2 * i]);
        }
    }
    return table;
}

const monitor_kind SPECTRUM_MONITOR = {"spectrum", read_spectrum, tabulate, columns, .value_label = "|transform|"};
