/* What must be known of the media at every node before a run. */
#ifndef HERMAX_SOLVER_SURVEY_H
#define HERMAX_SOLVER_SURVEY_H

#include "solver/state.h"

/* Gives quiet nodes, with their kinds, to each listed tile that has none yet. */
void survey_kinds(solver *s, const int *tiles, int count);

/* Checks the laws' requirements, and finds the least permittivity and the fastest frequency. */
void survey_media(solver *s);

/* The largest of each term over the nodes of one set, with its place. NaN counts as infinite. */
void survey_extremes(solver *s, const term *terms, int count, int set, extreme *found);

#endif
