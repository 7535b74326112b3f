/* sample.png: the media, sources and monitors of a scenario that has not been run. In 3-D it has three cuts, on which
 * the sources and monitors are projected. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_SAMPLE_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_SAMPLE_H

#include "physics/problem/problem.h"
#include "results/output/folder.h"

/* For the root. Returns an exit status. */
int write_sample_script(folder *out, const problem *p, const char *title);

#endif
