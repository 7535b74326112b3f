#include "monitors/spectral_table.h"

#include "monitors/spectral_picture.h"

result_table start_spectral_columns(const problem *problem) {
    result_table table = {.kind = ROWS_BY_KEYS};
    add_column(&table, "omega", (column_facts){.role = COLUMN_KEY, .unit = column_unit(problem, "rad/s")});
    return table;
}

void end_spectral_columns(const problem *problem, const monitor *recorder, result_table *table) {
    if (recorder->by_wavelength) {
        add_column(table, "wavelength", (column_facts){.role = COLUMN_RESTATED, .unit = column_unit(problem, "m")});
    }
}

void set_row_frequency(const problem *problem, const monitor *recorder, double omega, const result_table *table,
                       int64_t row) {
    double *values = table->values + row * table->columns;
    values[0] = omega * problem_scale(problem, FREQUENCY);
    for (int column = 1; column < table->columns; column++) {
        if (table->facts[column].role == COLUMN_RESTATED) {
            values[column] = spectral_coordinate(problem, recorder, omega);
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
    double *wavelengths = recorder->by_wavelength
                              ? extras_add_array(extras, (result_array){"wavelength", LENGTH, 1, .along = {index}})
                              : NULL;
    for (int i = 0; i < recorder->omega_count; i++) {
        extras->arrays[index].values[i] = recorder->omega[i] * problem_scale(problem, FREQUENCY);
        if (wavelengths != NULL) {
            wavelengths[i] = spectral_coordinate(problem, recorder, recorder->omega[i]);
        }
    }
    return index;
}
