/* A process's OpenMP threads. Entering and leaving a parallel region makes system calls, which cost a few
 * percent of a small mesh's half step. So a run stays in one region, where the threads wait for jobs. Only the main
 * thread calls these. */
#ifndef HERMAX_BASE_CREW_H
#define HERMAX_BASE_CREW_H

/* OpenMP may grant fewer threads than were asked for, so a job is told how many share it. */
typedef void crew_job(int thread, int threads, void *context);

/* Calls `job` on every thread, and returns when all are done. */
void crew_run(int threads, crew_job *job, void *context);

/* Returns lead(context). Meanwhile the threads stand by for crew_run, which must ask for as many. */
int crew_stand_by(int threads, int (*lead)(void *context), void *context);

#endif
