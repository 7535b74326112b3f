/* Rules for a plane across the whole box that sharp edges pass through. The field jumps or kinks there, so each line of
 * the rule is split at the edges. */
#ifndef HERMAX_INPUT_MONITORS_CUT_PLANE_H
#define HERMAX_INPUT_MONITORS_CUT_PLANE_H

#include "input/monitors/surface.h"

/* An edge that lies in the plane does not cut it. */
bool plane_is_cut(const problem *p, int normal, double at);

/* Adds sensors on one plane, with weights, to an array that is grown by APPEND. In 3-D each is a few lines of it. */
void add_cut_plane(reader *r, int normal, double at, sensor **sensors, int *count);

#endif
