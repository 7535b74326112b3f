/* A solver's state as bytes, for checkpoints and for tiles that change their rank. */
#ifndef HERMAX_SOLVER_SAVING_H
#define HERMAX_SOLVER_SAVING_H

#include "solver/solver.h"

/* What is common to all the tiles, and one tile. Only a tile's owner transfers it. */
void solver_transfer_state(solver *run, stream *bytes);
void solver_transfer_tile(solver *run, int tile_index, stream *bytes);
/* Once the common state is in place, which solver_transfer_state sees to itself. A run that goes on to another end
 * than `planned_end` keeps its step, but for what it takes to land there. */
void solver_resume(solver *run, double planned_end);
/* Once the main thread has read all the tiles, hands each to the thread that will step it. */
void solver_spread_tiles(solver *run);
int solver_tile_count(const solver *run);
int solver_tile_owner(const solver *run, int tile_index);

#endif
