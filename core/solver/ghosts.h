/* Sharing the tiles among a team of processes. Each keeps, of its neighbours' tiles, only the layer of
 * nodes that its own cells touch. In a team of one, all this does nothing. */
#ifndef HERMAX_SOLVER_GHOSTS_H
#define HERMAX_SOLVER_GHOSTS_H

#include "solver/state.h"

/* From the tiles' owners, finds this process's tasks and what it must exchange with whom. */
void ghosts_plan(solver *s);
void ghosts_free(solver *s);

/* An exchange of one set of nodes. Both do nothing while the ghosts of that set are fresh. */
void ghosts_send(solver *s, int set);
void ghosts_receive(solver *s, int set);
void ghosts_refresh(solver *s, int set);
void ghosts_expire(solver *s, int set);

/* In balance.c: gives each process an equal share of the nodes, */
void ghosts_divide(solver *s);
/* and now and then moves tiles so that their measured work is even. */
void ghosts_balance(solver *s);

#endif
