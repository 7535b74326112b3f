/* SIGINT and SIGTERM ask for a checkpoint and a stop; SIGUSR1 for a checkpoint only. */
#ifndef HERMAX_JOBS_RUN_SIGNALS_H
#define HERMAX_JOBS_RUN_SIGNALS_H

#include <stdbool.h>

void signals_catch(void);

typedef struct {
    int stop; /* the signal, or 0 */
    bool checkpoint;
} requests;

/* What any rank has been asked, or has found `due`, since the last call. */
requests signals_poll(bool checkpoint_due);

#endif
