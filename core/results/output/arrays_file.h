/* A monitor's NAME.h5, format 1. Each array is a dataset at the root, with its axes attached as dimension scales. A
 * complex one is a compound of r and i, as h5py has it. */
#ifndef HERMAX_RESULTS_OUTPUT_ARRAYS_FILE_H
#define HERMAX_RESULTS_OUTPUT_ARRAYS_FILE_H

#include "input/monitors/results.h"

enum { ARRAYS_FORMAT = 1 };

/* False, with errno set if the system was at fault. */
bool arrays_write(const char *path, const monitor_extras *extras, bool physical);

#endif
