/* The time series of a run, energy.csv and the monitors' files. Every process keeps them, and the root
 * writes. Functions that return a status are called by all ranks. */
#ifndef HERMAX_RESULTS_OUTPUT_RECORDS_H
#define HERMAX_RESULTS_OUTPUT_RECORDS_H

#include "input/monitors/kind.h"
#include "numerics/solver/solver.h"
#include "results/output/table.h"

typedef struct {
    const problem *p;
    folder *out;
    table energy;
    table *samples; /* by monitor: t and the fields */
    text *journals; /* by monitor: of its runs of its own */
    bool *finished; /* by monitor: its results are to be those of records_forecast */
    double last_flush;
    bool will_gain_errors; /* The tables will have columns NAME_error by the time that they are drawn. */
} records;

records records_new(const problem *p, folder *out);
void records_free(records *r);
void records_transfer(records *r, stream *bytes);

/* For the root alone: fails if a monitor would write over a file that is not ours. */
int records_check_folder(const records *r);
int records_open(records *r);
int records_flush(records *r);
/* Rows that come in quick succession are written together. */
int records_flush_if_due(records *r);

void records_add_energy(records *r, double time, const field_statistics *found);
void records_add_samples(records *r, const solver *s, double time);
/* Where a monitor's tables lie in the folder. Number 0 is NAME.csv, or out of the way if it only stands for another
 * file, and number 1 is its further CSV file. NULL after the last. The caller frees it. */
char *table_file(const monitor *m, int index);
/* A monitor's results so far, which the caller frees. All ranks call it. */
result_table records_tabulate(const records *r, const solver *s, int index);
/* Likewise with its transforms finished, if it can_be_finished. */
result_table records_forecast(const records *r, const solver *s, int index);
/* See error_traits; 0 for a monitor that has no such check. All ranks call it. */
double records_imbalance(const records *r, const solver *s, int index);
monitor_readings readings_of(const records *r, const solver *s, int index);
/* Takes the last sample, and writes the monitors' results, and the scripts of those with pictures of their own. */
int records_finish(records *r, solver *s, const char *title, report *messages);

typedef struct {
    double initial, final, peak;
    double max_drift; /* from the initial energy, over it; over the peak for a run that starts without any */
} energy_history;

energy_history records_energy(const records *r);
/* The energy now, over that at an earlier time of the solver's; NaN for a law that states none. */
double records_energy_left(const records *r, double since);

#endif
