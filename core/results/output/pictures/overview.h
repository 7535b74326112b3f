/* What the pictures show beyond the result files, taken from the solver itself: in 1-D the history of
 * |E| and of the orders, and otherwise the orders and the interfaces at the end. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_OVERVIEW_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_OVERVIEW_H

#include "numerics/solver/solver.h"
#include "results/output/pictures/panels.h"
#include "results/output/table.h"

enum { HISTORY_ROWS = 240 };

/* All ranks call these. A row of the history is t, then the amplitude of E and then m along the box. Rows are
 * `interval` apart, and none is taken at the very end. */
void overview_record(table *history, solver *s, const problem *p, double interval);
/* Drops every second row. */
void overview_thin(table *history);
table overview_history(const problem *p);

/* All ranks call it. Keeps the map of the regions, and writes the scripts for orders.png and, in 1-D, spacetime.png. */
int overview_draw(folder *out, solver *s, const problem *p, const char *title, const table *history);

#endif
