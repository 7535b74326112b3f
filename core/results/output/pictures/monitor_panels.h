/* Pictures of the monitors' CSV files. Spectra get a linear and a logarithmic panel, with the source's behind them. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_MONITOR_PANELS_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_MONITOR_PANELS_H

#include "results/output/pictures/script.h"
#include "results/output/summary.h"

/* These two return an exit status. The first keeps the sources' spectrum over each monitor's frequencies. */
int save_source_spectra(folder *out, const problem *p);
/* Overlays the monitor's results in each of the folders; NULL stands for `out` itself. */
int write_monitor_script(folder *out, const run_outline *run, const monitor_entry *entry, const char *const *folders,
                         int count);

/* What a table's results are drawn against. */
typedef struct {
    int column;
    double factor;     /* to the picture's units */
    const char *label; /* quoted */
    const char *quantity;
    label unit;
} abscissa;

abscissa abscissa_of(script *s, const result_table *table);

#endif
