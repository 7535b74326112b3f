/* Pictures of energy.csv and converge.csv. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_SERIES_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_SERIES_H

#include "results/output/pictures/script.h"

/* A curve from each of the folders; NULL stands for the folder itself. */
void add_energy_panel(script *s, const char *const *folders, int count, int dimensions);

/* The error against the column `across`, and against the degrees of freedom. Returns an exit status. */
int write_convergence_script(folder *out, const char *title, const char *across, bool logarithmic, int order);

#endif
