/* A team of one process: reductions leave their values alone, and there is nobody to write to. */
#include "base/team.h"

#include <stdlib.h>

void team_start(void) {}

void team_finish(void) {}

_Noreturn void team_abort(int status) {
    _Exit(status);
}

int team_rank(void) {
    return 0;
}

int team_size(void) {
    return 1;
}

int team_neighbours(void) {
    return 1;
}

void team_max(double *values, int64_t count) {
    (void)values, (void)count;
}

void team_sum(double *values, int64_t count) {
    (void)values, (void)count;
}

void team_share(text *bytes, int from) {
    (void)bytes, (void)from;
}

void team_send(const text *bytes, int to) {
    (void)bytes, (void)to;
    abort();
}

void team_receive(text *bytes, int from) {
    (void)bytes, (void)from;
    abort();
}

void team_wait(void) {}
