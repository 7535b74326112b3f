/* The scripts that draw from result files. Each function returns an exit status. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_PICTURES_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_PICTURES_H

#include "results/output/measures.h"
#include "results/output/pictures/panels.h"
#include "results/output/summary.h"

/* Fields, energy and monitors of one run. With `keep`, scripts that are
 * there already stay as the user has left them. */
int write_run_scripts(folder *out, bool keep);

/* The runs of a comparison, in the folders of these names. */
typedef struct {
    const char *name;
    fields_file file;
    peak top;
    pulse shape;
} contender;

int write_comparison_scripts(folder *out, const contender *all, int count);

#endif
