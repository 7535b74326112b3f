/* What a job that asked for an accuracy has reached, and the files and words in which it says so. */
#ifndef HERMAX_JOBS_STUDY_VERDICT_H
#define HERMAX_JOBS_STUDY_VERDICT_H

#include "jobs/run/settings.h"
#include "jobs/study/variant.h"
#include "results/output/summary.h"

typedef struct {
    variant *variant;
    const char *path;
    double difference; /* from the stage before, or NaN */
    own_errors own;    /* the worst of any monitor */
    double work, seconds, bytes;
} stage;

typedef struct {
    const stage *stages; /* The last has the results. */
    int stage_count;
    double mesh_error; /* its difference times `factor`, or more */
    double factor;
    const char *obstacle; /* NULL, or why the mesh's error is no smaller */
} verdict;

own_errors own_errors_of(json_object *summary, int monitor_index);

/* These are for the root, and return an exit status. The first puts the latest stage's results where the final ones
 * will be. With a `status` other than done, the second leaves those, and only says so in the summary. */
int publish_so_far(folder *out, const scenario *scene, const verdict *found);
int publish_verdict(folder *out, variant *asked, const verdict *found, int status, const run_settings *settings);

#endif
