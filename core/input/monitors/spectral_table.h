/* A table with a row for each of a monitor's frequencies: omega, the results, and the wavelength or the frequency if
 * that was asked for.
 */
#ifndef HERMAX_INPUT_MONITORS_SPECTRAL_TABLE_H
#define HERMAX_INPUT_MONITORS_SPECTRAL_TABLE_H

#include "input/monitors/field_columns.h"
#include "input/monitors/kind.h"

/* The columns start with omega. The kind then adds its own, and ends them with what restates omega, if anything. */
result_table start_spectral_columns(const problem *problem);
void end_spectral_columns(const problem *problem, const monitor *recorder, result_table *table);
/* Fills in a row's frequency, in each column that has it. */
void set_row_frequency(const problem *problem, const monitor *recorder, double omega, const result_table *table,
                       int64_t row);
/* The monitor's table, with its results left at 0. */
result_table spectral_table(const problem *problem, const monitor *recorder);

/* Adds the axis `omega` to the arrays, with `wavelength` or `frequency` along it if that was asked for, and gives its
 * index. */
int add_omega_axis(const problem *problem, const monitor *recorder, monitor_extras *extras);

static inline double *spectral_results(const result_table *table, int frequency) {
    return table->values + (int64_t)frequency * table->columns + 1;
}

#endif
