/* The one way of running many scenarios, for converge, compare, sweeps and accuracy. Each run has a folder within the
 * study's, and is known afterwards only by its files there. Under --resume, a run that has finished is not repeated.
 * All ranks call these together. */
#ifndef HERMAX_JOBS_STUDY_STUDY_H
#define HERMAX_JOBS_STUDY_STUDY_H

#include "jobs/run/run.h"
#include "jobs/study/variant.h"

/* Roughly the numbers on one set of nodes, with all at the highest order. */
double most_freedoms(const problem *p);

/* Takes a variant that has been read to a folder of results, and returns an exit status. */
typedef int variant_runner(variant *t, const run_settings *settings, const char *path);
int run_plainly(variant *t, const run_settings *settings, const char *path);

typedef struct {
    folder out;            /* Only the root opens it. */
    run_settings settings; /* for its runs */
    variant_runner *runner;
    report said;
    int kept; /* runs that had finished before */
} study;

study study_new(const char *path, const run_settings *settings, variant_runner *runner);
/* Takes the folder, and moves earlier results aside unless it is resuming. Returns an exit status. */
int study_open(study *s);
void study_close(study *s);

const char *study_path(study *s, const variant *t);
bool holds_finished_run(const char *path, const scenario *scene);

/* Runs one variant here and now, and returns its status. */
int study_run_one(study *s, variant *t);
/* Runs small variants side by side, one to a core, and large ones in turn on all cores; under MPI, all in turn. A
 * failure stops no other, and a signal stops all. Returns the worst status, and leaves the variants forgotten. */
int study_run(study *s, variant *const *variants, int count);

#endif
