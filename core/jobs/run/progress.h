/* A bar on a terminal, and sparse plain lines in a log. */
#ifndef HERMAX_JOBS_RUN_PROGRESS_H
#define HERMAX_JOBS_RUN_PROGRESS_H

#include <stdbool.h>

typedef struct {
    bool silent, terminal, bar_shown;
    double first_time, first_share; /* at this start, which may be a resumption */
    double last_time, last_share;   /* when it last printed */
    volatile double *shared;        /* NULL, or where another process follows it */
} progress;

progress progress_start(bool silent, double now, double share);
void progress_update(progress *p, double now, double share);
/* Takes the bar off its line, so that something else can be printed. */
void progress_clear(progress *p);

#endif
