/* A single rank: reductions leave their values alone, and there is nobody to write to. */
#include "foundation/base/communicator.h"

#include <stdlib.h>

#include "foundation/base/machine.h"

void comm_start(void) {}

bool comm_may_fork(void) {
    return true;
}

void comm_finish(void) {}

_Noreturn void comm_abort(int status) {
    _Exit(status);
}

int comm_rank(void) {
    return 0;
}

int comm_size(void) {
    return 1;
}

int comm_local_size(void) {
    return 1;
}

double comm_processors(void) {
    int own[MOST_PROCESSORS];
    mark_own_processors(own);
    return processor_share(own, own);
}

void comm_max(double *values, int64_t count) {
    (void)values, (void)count;
}

void comm_sum(double *values, int64_t count) {
    (void)values, (void)count;
}

void comm_gather(double *values, const int64_t *starts) {
    (void)values;
    (void)starts;
}

void comm_broadcast(text *bytes, int from) {
    (void)bytes, (void)from;
}

void comm_send(const text *bytes, int to) {
    (void)bytes, (void)to;
    abort();
}

void comm_receive(text *bytes, int from) {
    (void)bytes, (void)from;
    abort();
}

void comm_progress(void) {}

void comm_wait(void) {}
