/* The efficiencies at one angle, where each frequency takes a Bloch run of its own. Frequencies between the runs
 * are interpolated, wherever a further run has shown that to be right. */
#ifndef HERMAX_JOBS_BLOCH_SERIES_H
#define HERMAX_JOBS_BLOCH_SERIES_H

#include "input/monitors/efficiencies.h"

/* Whoever waits for a monitor's runs of its own. */
typedef struct {
    text *journal; /* of the runs that have finished, which a checkpoint keeps */
    /* Asked by all ranks after each half step, with a guess at the share of the work that is done. */
    bool (*may_go_on)(void *context, double share);
    void *context;
    report *messages;
} run_watcher;

/* Fills a row for each of the monitor's frequencies, or NaN where a run failed. The runs in the watcher's journal are
 * not repeated. If the watcher stops it, the rows mean nothing. All ranks call it together. */
void run_bloch_series(const monitor_readings *readings, const efficiency_plan *plan, const run_watcher *watcher,
                      double *rows);

#endif
