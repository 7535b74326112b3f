/* Snapshots that the user did not ask for, taken while the field is still in an open box. Once it has left, pictures
 * and studies have these to look at. Their times depend on the box and the sources alone, so runs on other meshes and
 * in other media share them. All ranks call the first three functions; two return an exit status. */
#ifndef HERMAX_RESULTS_OUTPUT_MOMENTS_H
#define HERMAX_RESULTS_OUTPUT_MOMENTS_H

#include "results/output/records.h"
#include "results/output/snapshots.h"

typedef struct {
    snapshots file; /* Finish and free it as any other. */
    double first, interval;
    int next, count;
} moments;

/* None are planned unless a picture needs them, or the run is to be `judged` against others. */
moments moments_plan(const scenario *scene, const solver *s, folder *out, bool judged);
int moments_open(moments *all, double now);
/* Takes, or passes over, those before `until`, which lies within the next half step. */
int moments_take(moments *all, solver *s, double until, const records *so_far);

/* Opens those of a folder of results; false if it has none. Close the file either way. */
bool moments_read(fields_file *f, const char *results_path);

#endif
