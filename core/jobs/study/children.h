/* A job in a copy of this process, so that several can run at once, and one that crashes takes no other with it. */
#ifndef HERMAX_JOBS_STUDY_CHILDREN_H
#define HERMAX_JOBS_STUDY_CHILDREN_H

#include <stdbool.h>
#include <sys/types.h>

/* Returns an exit status, and keeps `share` at how much of it is done. */
typedef int child_job(void *context, volatile double *share);

typedef struct {
    pid_t id;
    int log; /* a file that takes its stderr */
    volatile double *share;
    int status, killer; /* once it has ended: its exit status, and the signal that killed it or 0 */
} child;

/* False with errno set. */
bool child_start(child *made, child_job *job, void *context);
/* Does not wait. */
bool child_has_ended(child *running);
/* Gives what it wrote to stderr, which the caller frees. */
char *child_release(child *ended);

#endif
