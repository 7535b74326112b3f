/* Saving a run in progress to its checkpoint, and taking it up again. */
#ifndef HERMAX_JOBS_RUN_RESUME_H
#define HERMAX_JOBS_RUN_RESUME_H

#include "jobs/run/session.h"

#define SECONDS_WORTH_WAITING_FOR 10

/* Whether what it writes must be seen onto the disk. */
bool session_is_precious(const session *run);

/* Whether the folder has a checkpoint of a run whose materials were not fitted for the harmonics, as in releases that
 * never did so. All ranks call it. */
bool began_without_harmonics(const char *folder_path);

/* These return an exit status. */
int session_save(session *run, bool last);
/* Loads the folder's checkpoint if it has one. Nothing in the folder is changed. */
int session_restore(session *run);

#endif
