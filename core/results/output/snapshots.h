/* Sampling the solver into fields.h5 and fields.xdmf. All ranks call these, and the root
 * writes. They return an exit status. */
#ifndef HERMAX_RESULTS_OUTPUT_SNAPSHOTS_H
#define HERMAX_RESULTS_OUTPUT_SNAPSHOTS_H

#include "input/scenario/scenario.h"
#include "numerics/solver/solver.h"
#include "results/output/fields_file.h"
#include "results/output/folder.h"

typedef struct {
    const scenario *scene;
    folder *out;
    const char *name; /* of the file */
    bool for_viewers; /* with fields.xdmf */
    sample_grid grid;
    int *quantities, quantity_count;
    fields_file file;
} snapshots;

/* The fields that the scenario names, or else those of E and H that are stepped. */
snapshots snapshots_plan(const scenario *scene, const solver *s, folder *out);
/* Whether a file has these fields and samples. */
bool snapshots_fit(const snapshots *all, const fields_file *f);
/* Keeps the first `kept` snapshots of the file that is there, and makes room for `more`. */
int snapshots_open(snapshots *all, int kept, int more);
/* Writes what the solver shows. */
int snapshots_add(snapshots *all, solver *s, double time);
int snapshots_finish(snapshots *all);
void snapshots_free(snapshots *all);

const char *quantity_name(const problem *p, int quantity);

#endif
