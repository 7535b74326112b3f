/* What summary.json states of the monitors' tables, for all who read the CSV files. */
#ifndef HERMAX_RESULTS_OUTPUT_SAVED_COLUMNS_H
#define HERMAX_RESULTS_OUTPUT_SAVED_COLUMNS_H

#include "input/monitors/result_table.h"
#include "results/output/saved_summary.h"

/* An entry for a monitor's list `tables`. `file` is the name within the run's folder. */
json_object *describe_table(const char *file, const result_table *table);
/* Gives their facts to the columns of a table that was read from this file, and has only their names. */
void recall_columns(json_object *summary, const char *file, result_table *table);

#endif
