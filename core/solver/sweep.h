/* Work on all of this process's tiles, shared among its threads. */
#ifndef HERMAX_SOLVER_SWEEP_H
#define HERMAX_SOLVER_SWEEP_H

#include "solver/state.h"

typedef void tile_job(solver *s, worker *w, int tile_index, void *context);

void workers_start(solver *s, int threads);
void workers_free(solver *s);

/* Gives each thread a stretch of neighbouring tiles, of equal work as measured since the last call. The heaviest
 * come first, so that little is left to wait for at the end. */
void sweep_arrange(solver *s);
/* Each thread starts on its own stretch, so that it keeps its tiles in its own memory and cache, and then helps
 * the others. */
void sweep_group(solver *s, tile_group group, tile_job *job, void *context);
void sweep(solver *s, tile_job *job, void *context);

void extremes_reset(solver *s);
void extreme_offer(extreme *e, double value, const double position[AXES]);
/* The same, for a cell of the worker's tile. */
void extreme_offer_cell(const solver *s, worker *w, extreme_kind which, double value, int cell);
/* The largest over this process's threads; and over the team, with its place. */
extreme extreme_of_process(const solver *s, extreme_kind which);
extreme extreme_of_team(const solver *s, extreme_kind which);

#endif
