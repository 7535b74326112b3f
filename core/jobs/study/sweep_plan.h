/* The section `sweep`: its keys, their values, and the runs that they make. */
#ifndef HERMAX_JOBS_STUDY_SWEEP_PLAN_H
#define HERMAX_JOBS_STUDY_SWEEP_PLAN_H

#include "jobs/study/variant.h"

typedef struct {
    const item *item;
    const char *typed, *shown; /* the second with few digits */
    double number;             /* in the units of the results */
} swept_value;

typedef struct {
    const char *path;
    place where;
    swept_value *values;
    int count;
    bool numeric, logarithmic;
    dimension unit;
    const char *shown_unit; /* as the user wrote it */
    double shown_scale;     /* its size */
} swept_key;

/* The file owns its memory. */
typedef struct {
    scenario_file *file;
    swept_key *keys;
    int key_count;
    int combinations; /* of the values, the last key varying fastest */
    int media;        /* under `compare`, each run with each combination; or 0 */
} sweep_plan;

bool has_sweep(const scenario_file *file);
/* False after a fault, which is then in the messages. */
bool read_sweep(sweep_plan *plan, scenario_file *file, report *messages);

static inline int sweep_size(const sweep_plan *plan) {
    return plan->combinations * MAX(plan->media, 1);
}

int index_of_value(const sweep_plan *plan, int key, int combination);
/* Named "3", or "3/glass" under `compare`. The caller frees it. */
variant *sweep_variant(const sweep_plan *plan, int index);

#endif
