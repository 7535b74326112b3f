/* Some monitors now keep sums that they did not keep in version 1.0, some pulses are briefer, and some absorbers are
 * made for the monitors. A scenario's identity has a line for each. A run that began without them cannot make up for
 * that, and goes on as it began. */
#ifndef HERMAX_JOBS_RUN_EARLIER_SUMS_H
#define HERMAX_JOBS_RUN_EARLIER_SUMS_H

#include "input/scenario/scenario.h"

/* Before the solver is made: drops what the folder's checkpoint lacks. All ranks call it. */
void keep_to_sums_of_checkpoint(scenario *scene, const char *folder_path);

#endif
