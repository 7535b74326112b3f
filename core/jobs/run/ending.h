/* When a run ends before time.end: once its energy has decayed, or, if the scenario gives no end, once its monitors
 * have settled. All ranks call these together. */
#ifndef HERMAX_JOBS_RUN_ENDING_H
#define HERMAX_JOBS_RUN_ENDING_H

#include "jobs/run/session.h"

/* After each row of the energy. Stops the solver if it is time. */
void consider_ending(session *run, double time);
/* For the progress; a guess if the end is open. */
double share_done(const session *run, const solver_facts *facts);
/* At the end of a run with an open end, an accuracy or a Rayleigh anomaly: the error that each monitor has for lack of
 * its tail. Those whose forecasts err less are given them as their results. */
void estimate_tails(session *run, own_errors *errors);

#endif
