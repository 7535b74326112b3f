/* A solver's state as bytes, for checkpoints and for tiles that change their rank. */
#ifndef HERMAX_NUMERICS_SOLVER_SAVING_H
#define HERMAX_NUMERICS_SOLVER_SAVING_H

#include "numerics/solver/solver.h"

/* What is common to all the parts; and the start of that, which is all but the zone's. */
void solver_transfer_state(solver *run, stream *bytes);
void solver_transfer_bulk_state(solver *run, stream *bytes);

/* The parts are the tiles, and then the blocks of the zone's elements. Only a part's owner transfers it. */
int solver_part_count(const solver *run);
int solver_part_owner(const solver *run, int part);
void solver_transfer_part(solver *run, int part, stream *bytes);
void solver_transfer_tile(solver *run, int tile_index, stream *bytes);

/* Once the common state is in place, which solver_transfer_state sees to itself. A run that goes on to another end
 * than `planned_end` keeps its step, but for what it takes to land there. */
void solver_resume(solver *run, double planned_end);
/* Once the main thread has read all the tiles, hands each to the thread that will step it. */
void solver_spread_tiles(solver *run);

#endif
