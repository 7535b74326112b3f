/* Monitors sample the field at the start of every half step, as part of each tile's work. */
#ifndef HERMAX_SOLVER_MONITORS_H
#define HERMAX_SOLVER_MONITORS_H

#include "solver/state.h"

void monitors_start(solver *s);
void monitors_free(solver *s);
/* The bytes that the flux monitors' sums will take. */
double monitors_memory(const solver *s);
/* Marks a tile that has become this process's if it is watched, and gives it room for its sums. */
void monitors_adopt_tile(solver *s, int tile_index);

/* Around a half step; the visit is to the worker's open tile. */
void monitors_clear(solver *s);
void monitors_visit(solver *s, worker *w, int tile_index, double weight);
void monitors_collect(solver *s);

#endif
