/* A monitor's results as a CSV file. */
#ifndef HERMAX_RESULTS_OUTPUT_SAVED_TABLE_H
#define HERMAX_RESULTS_OUTPUT_SAVED_TABLE_H

#include "input/monitors/result_table.h"
#include "results/output/table.h"

/* Returns an exit status. */
int save_table(folder *out, const char *name, const result_table *results);
/* A file of a run's folder, with the facts that its summary states. A field that is empty, or is text, gives NaN. The
 * table has no columns if there is no such file. */
result_table read_saved_table(const char *run_path, const char *name);

#endif
