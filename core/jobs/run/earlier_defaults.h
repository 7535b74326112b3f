/* A run that an earlier release began keeps to the end those defaults that its saved fields depend on. */
#ifndef HERMAX_JOBS_RUN_EARLIER_DEFAULTS_H
#define HERMAX_JOBS_RUN_EARLIER_DEFAULTS_H

#include "input/scenario/scenario.h"

/* The line of a scenario's identity by which the later checkpoints of a run of format 2 are known. */
#define FORMAT2_KEY "cells"
#define FORMAT2_VALUE "whole"
#define FORMAT2_LINE FORMAT2_KEY "=" FORMAT2_VALUE "\n"

/* If an earlier release began the results in this folder, or a study's within it, has the file read with its defaults.
 * All ranks call it. */
void adopt_defaults_of_results(scenario_file *file, const char *folder_path, report *messages);

#endif
