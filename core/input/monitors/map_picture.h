/* The picture of a `map`: the size and the real part of its fields at some of its frequencies. */
#ifndef HERMAX_INPUT_MONITORS_MAP_PICTURE_H
#define HERMAX_INPUT_MONITORS_MAP_PICTURE_H

#include "input/monitors/results.h"

/* `fields` has an array for each of the sensor's quantities. */
void draw_map(const problem *p, const monitor *map, const result_array *fields, monitor_extras *extras);

#endif
