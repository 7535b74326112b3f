/* Walls of symmetry that would shorten a job, and what to type for them. */
#ifndef HERMAX_JOBS_STUDY_SYMMETRY_H
#define HERMAX_JOBS_STUDY_SYMMETRY_H

#include "jobs/run/settings.h"
#include "jobs/study/variant.h"

typedef struct {
    int walls;
    text planes;  /* such as "y = 0 and z = 0" */
    text lines;   /* of `domain`, each with its newline */
    text dropped; /* the lines of the regions that then lie outside the box, such as "4, 7" */
} symmetry_advice;

/* For a variant that has been read. It gives only walls with which the scenario passes every check. All ranks call it.
 */
symmetry_advice advise_walls(const variant *whole, const run_settings *settings);
void symmetry_advice_free(symmetry_advice *advice);

#endif
