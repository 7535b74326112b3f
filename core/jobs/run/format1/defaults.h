/* The converter of checkpoints of format 1, first half: the problem. The first release read a scenario with other
 * defaults, and its fields belong to the problem that those made. So a run that it began keeps them to the end. */
#ifndef HERMAX_JOBS_RUN_FORMAT1_DEFAULTS_H
#define HERMAX_JOBS_RUN_FORMAT1_DEFAULTS_H

#include "input/scenario/scenario.h"

/* The line of a scenario's identity that says so. By it, the later checkpoints of such a run are known. */
#define FORMAT1_KEY "defaults"
#define FORMAT1_VALUE "first-release"
#define FORMAT1_LINE FORMAT1_KEY "=" FORMAT1_VALUE "\n"

void read_as_first_release(reader *r);

#endif
