/* The pieces that shapes are made of, with their images across the periodic seams. */
#ifndef HERMAX_INPUT_SHAPES_PRIMITIVES_H
#define HERMAX_INPUT_SHAPES_PRIMITIVES_H

#include "input/shapes/kind.h"

/* A body that fills all space, to be cut down. */
body endless_body(void);

/* Cuts a body down to between two planes across an axis. Where it touches a wall or an open boundary, it goes on. */
void cut_to_slab(const problem *problem, body *whole, int axis, double low, double high, edge profile);

/* Reads `center` and `radius`: a ball, or with an axis that is `skipped`, a cylinder along it; else that is -1. */
body read_round(reader *r, item *entry, int skipped, edge profile, double middle[AXES]);

#endif
