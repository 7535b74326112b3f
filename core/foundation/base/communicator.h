/* The processes (ranks) that share a run. A program links one of two forms: communicator_single.c has one rank, and
 * communicator_mpi.c is MPI's world. Only a process's main thread calls these. */
#ifndef HERMAX_FOUNDATION_BASE_COMMUNICATOR_H
#define HERMAX_FOUNDATION_BASE_COMMUNICATOR_H

#include <stdbool.h>
#include <stdint.h>

#include "foundation/base/text.h"

void comm_start(void);
void comm_finish(void);
/* Ends every process at once. Any thread may call it. */
_Noreturn void comm_abort(int status);
/* MPI does not work in a copy of a process. */
bool comm_may_fork(void);

int comm_rank(void);
int comm_size(void);
/* How many of the processes share this one's machine. */
int comm_local_size(void);
/* This one's share of the processors that it may run on, which others of them may use too. */
double comm_processors(void);

/* Every process calls these together, and all get the result. */
void comm_max(double *values, int64_t count);
void comm_sum(double *values, int64_t count);
/* Rank r has the values from starts[r] up to starts[r + 1]. */
void comm_gather(double *values, const int64_t *starts);
void comm_broadcast(text *bytes, int from);

/* Both only start a transfer, and `bytes` must be left alone until comm_wait has finished them all.
 * Post the sends first: a receive waits for its message to be announced. Messages between two
 * processes arrive in the order of sending, and replace the contents of `bytes`. */
void comm_send(const text *bytes, int to);
void comm_receive(text *bytes, int from);
/* MPI moves a large message only while it is being called, so call this now and then during other work. */
void comm_progress(void);
void comm_wait(void);

/* The root prints the messages and writes the results. */
static inline bool comm_is_root(void) {
    return comm_rank() == 0;
}

/* The worst of everyone's exit status. */
static inline int comm_agree(int status) {
    double worst = status;
    comm_max(&worst, 1);
    return (int)worst;
}

#endif
