/* One scenario in each of the media under `compare:`. */
#ifndef HERMAX_JOBS_STUDY_COMPARE_H
#define HERMAX_JOBS_STUDY_COMPARE_H

#include "jobs/study/study.h"

/* Prints the table, and returns an exit status. */
int compare(scenario_file *file, const run_settings *settings, const char *path, report *messages);

/* False, with an error, if two names differ only in case. */
bool media_have_own_folders(const scenario_file *file, report *messages);
/* For the root: writes compare.csv and the pictures' scripts, for a variant per medium in folders of their names. */
int set_side_by_side(folder *out, const scenario *base, variant *const *variants, int count, bool shown);

#endif
