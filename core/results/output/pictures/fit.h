/* A material's fit beside its data. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_FIT_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_FIT_H

#include "physics/problem/problem.h"
#include "results/output/folder.h"

/* Writes NAME.csv, with a row in SI for each published point, and with `plots` the script of NAME.png. Both return
 * an exit status. */
int write_fit(folder *out, const char *name, const material_fit *fit, bool plots);
/* Those of a run, as material-fit-1, material-fit-2, ... */
int write_fits(folder *out, const problem *p, bool plots);

#endif
