#include "input/monitors/spectral_table.h"

#include <math.h>

#include "input/monitors/spectral_picture.h"

result_table start_spectral_columns(const problem *problem) {
    result_table table = {.kind = ROWS_BY_KEYS};
    add_column(&table, "omega", (column_facts){.role = COLUMN_KEY, .unit = column_unit(problem, "rad/s")});
    return table;
}

void end_spectral_columns(const problem *problem, const monitor *recorder, result_table *table) {
    const spectral_terms *terms = &recorder->terms;
    const column_look look = {terms->unit, .quantity = make_label("%s", terms->quantity)};
    if (terms->key == BY_WAVELENGTH) {
        add_column(table, "wavelength",
                   (column_facts){.role = COLUMN_RESTATED, .unit = column_unit(problem, "m"), .look = look});
        return;
    }
    table->facts[0].look = look;
    if (terms->key == BY_FREQUENCY) {
        add_column(table, "frequency",
                   (column_facts){.role = COLUMN_RESTATED, .unit = column_unit(problem, "Hz"), .after_errors = true});
    }
}

/* The wavelength or the frequency, in the units of the results. */
static double restated(const problem *problem, const monitor *recorder, double omega) {
    return spectral_coordinate(problem, recorder, omega) / (recorder->terms.key == BY_FREQUENCY ? 2 * M_PI : 1);
}

void set_row_frequency(const problem *problem, const monitor *recorder, double omega, const result_table *table,
                       int64_t row) {
    double *values = table->values + row * table->columns;
    values[0] = omega * problem_scale(problem, FREQUENCY);
    for (int column = 1; column < table->columns; column++) {
        if (table->facts[column].role == COLUMN_RESTATED) {
            values[column] = restated(problem, recorder, omega);
        }
    }
}

result_table spectral_table(const problem *problem, const monitor *recorder) {
    result_table table = recorder->kind->columns(problem, recorder);
    set_rows(&table, recorder->omega_count);
    for (int i = 0; i < recorder->omega_count; i++) {
        set_row_frequency(problem, recorder, recorder->omega[i], &table, i);
    }
    return table;
}

int add_omega_axis(const problem *problem, const monitor *recorder, monitor_extras *extras) {
    const int index = extras_add_axis(extras, "omega", FREQUENCY, recorder->omega_count);
    const bool lengths = recorder->terms.key == BY_WAVELENGTH;
    const result_array shape = {lengths ? "wavelength" : "frequency", lengths ? LENGTH : FREQUENCY, 1,
                                .along = {index}};
    double *others = recorder->terms.key == BY_OMEGA ? NULL : extras_add_array(extras, shape);
    for (int i = 0; i < recorder->omega_count; i++) {
        extras->arrays[index].values[i] = recorder->omega[i] * problem_scale(problem, FREQUENCY);
        if (others != NULL) {
            others[i] = restated(problem, recorder, recorder->omega[i]);
        }
    }
    return index;
}
