/* A scenario run to an accuracy: in stages, each finer than the last and measured against it, until the error is small
 * enough or cannot be made so. The best stage's results then become the folder's own. */
#ifndef HERMAX_JOBS_STUDY_ACCURACY_H
#define HERMAX_JOBS_STUDY_ACCURACY_H

#include "jobs/study/study.h"

/* A variant_runner: to the accuracy, if the scenario has one, and otherwise plainly. */
int run_as_asked(variant *t, const run_settings *settings, const char *path);

#endif
