/* Finds pole pairs for samples of n + i k. Their sum is passive at every frequency. Nothing is drawn at random, so
 * the same samples give the same poles. */
#ifndef HERMAX_INPUT_DISPERSION_POLE_SEARCH_H
#define HERMAX_INPUT_DISPERSION_POLE_SEARCH_H

#include "input/dispersion/fit_task.h"

/* The fewest poles that bring every sample within its ellipse, made as slow as that allows. If none do, the fewest
 * that come about as near as any. `miss` gets the worst error, as a multiple of the allowed one. */
pole_model search_poles(const fit_task *task, double *miss);

#endif
