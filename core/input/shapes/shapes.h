/* A region's shape: one from the table of kinds, or a formula. */
#ifndef HERMAX_INPUT_SHAPES_SHAPES_H
#define HERMAX_INPUT_SHAPES_SHAPES_H

#include "input/shapes/kind.h"

/* The bodies of one entry under `regions`. The caller frees the list's array. */
body_list read_bodies(reader *r, item *entry);

#endif
