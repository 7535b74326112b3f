/* The section `monitors`, and the table of their kinds. */
#ifndef HERMAX_INPUT_MONITORS_MONITORS_H
#define HERMAX_INPUT_MONITORS_MONITORS_H

#include "input/monitors/kind.h"

void read_monitors(reader *r);

/* NULL for a name that is not in the table. */
const monitor_kind *monitor_kind_named(const char *name);

/* From a source's point or plane to the nearest place that counts for the results; infinite if none does. */
double distance_to_source(const problem *p, const monitor *reader, const source *wave);

#endif
