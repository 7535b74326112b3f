/* The processes that share a run. team_single.c is a team of one, team_mpi.c is MPI.
 * Only a process's main thread calls these. */
#ifndef HERMAX_BASE_TEAM_H
#define HERMAX_BASE_TEAM_H

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

void team_start(void);
void team_finish(void);
/* Ends every process at once. Any thread may call it. */
_Noreturn void team_abort(int status);

int team_rank(void);
int team_size(void);
/* How many of the processes share this one's machine. */
int team_neighbours(void);

/* Every process calls these together, and all get the result. */
void team_max(double *values, int64_t count);
void team_sum(double *values, int64_t count);
void team_share(text *bytes, int from);

/* Both only start a transfer, and `bytes` must be left alone until team_wait has finished them all.
 * Post the sends first: a receive waits for its message to be announced. Messages between two
 * processes arrive in the order of sending, and replace the contents of `bytes`. */
void team_send(const text *bytes, int to);
void team_receive(text *bytes, int from);
void team_wait(void);

/* The leader prints the messages and writes the results. */
static inline bool team_leads(void) {
    return team_rank() == 0;
}

/* The worst of everyone's exit status. */
static inline int team_agree(int status) {
    double worst = status;
    team_max(&worst, 1);
    return (int)worst;
}

#endif
