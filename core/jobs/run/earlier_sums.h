/* Some monitors now keep sums that they did not keep in version 1.0. A scenario's identity has a line that says so.
 * A run that began without those sums cannot make up for them, and goes on as it began. */
#ifndef HERMAX_JOBS_RUN_EARLIER_SUMS_H
#define HERMAX_JOBS_RUN_EARLIER_SUMS_H

#include "input/scenario/scenario.h"

/* Before the solver is made: drops those sums if the folder's checkpoint lacks them. All ranks call it. */
void keep_to_sums_of_checkpoint(scenario *scene, const char *folder_path);

#endif
