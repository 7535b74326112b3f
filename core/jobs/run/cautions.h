/* Warnings of results that do not mean what they seem to. All ranks call these. */
#ifndef HERMAX_JOBS_RUN_CAUTIONS_H
#define HERMAX_JOBS_RUN_CAUTIONS_H

#include "results/accuracy/tails.h"

/* Before a run: frequencies at which nothing in it has any power. */
void warn_of_dark_frequencies(const problem *p, report *messages);
/* After it: signals that had not died away, and an until_decayed that was not reached. */
void warn_of_cut_tails(const tails *all, const records *so_far, const solver *s, double accuracy, report *messages);
/* And energy that a passive scene with sharp edges has gained since its sources ended. */
void warn_of_gain(const records *so_far, report *messages);

#endif
