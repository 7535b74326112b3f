/* The picture of a monitor that has one of its own. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_FIGURE_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_FIGURE_H

#include "input/monitors/results.h"
#include "numerics/solver/solver.h"
#include "results/output/pictures/script.h"

/* Of the pictures of a run that has ended. */
picture_units units_of_run(const solver *s, const problem *p);
/* Writes NAME.gp from the panels. All ranks call it, since the solver marks the regions. `gains_errors` is the
 * monitor's table if its file will have errors by the time that it is drawn, and else NULL. Returns the root's status.
 */
int write_figure(folder *out, solver *s, const problem *p, const char *title, const char *name,
                 const monitor_extras *extras, const result_table *gains_errors);

#endif
