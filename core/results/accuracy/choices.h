/* Reading a scenario that may leave its mesh to hermax, and then gets the first guess. */
#ifndef HERMAX_RESULTS_ACCURACY_CHOICES_H
#define HERMAX_RESULTS_ACCURACY_CHOICES_H

#include "input/scenario/scenario.h"

/* As scenario_read, for the file's root or a changed copy of it. */
scenario *read_with_choices(scenario_file *file, item *root, variation changes, report *messages);

#endif
