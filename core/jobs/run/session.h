/* A run in progress: run.c takes it through its steps, and resume.c saves and restores it. */
#ifndef HERMAX_JOBS_RUN_SESSION_H
#define HERMAX_JOBS_RUN_SESSION_H

#include "jobs/run/settings.h"
#include "results/accuracy/forecasts.h"
#include "results/output/moments.h"
#include "results/output/summary.h"

typedef struct {
    const scenario *scene;
    const problem *p;
    const run_settings *settings;
    report *messages;
    folder out;
    solver *s;
    snapshots snaps;
    moments extras;
    records rows;
    tails cut_off;
    forecasts ahead;
    int next_time;         /* the index of the next snapshot in the scenario */
    double serial_seconds; /* of the steps, with their energy and monitors */
    double likely_end;     /* of a run with an open end, or 0 */
    bool resumed;
    double start; /* by the wall clock */

    /* What a checkpoint holds of the output, with the records. */
    table times_written, history;
    int64_t energy_stride, history_stride; /* in steps */
    field_statistics last;
    timings seconds;
} session;

/* Times closer than this are the same. */
static inline double time_slack(const problem *p) {
    return 1e-12 * (p->time.end - p->time.start);
}

#endif
