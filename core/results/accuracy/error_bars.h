/* A monitor's CSV files in two runs: how far they are apart, and the columns NAME_error that follow from that. */
#ifndef HERMAX_RESULTS_ACCURACY_ERROR_BARS_H
#define HERMAX_RESULTS_ACCURACY_ERROR_BARS_H

#include "physics/problem/problem.h"
#include "results/output/folder.h"

/* The worst over its tables, as by compare_tables; 1 if they do not match. */
double monitor_difference(const char *path, const char *other_path, const monitor *reader, double negligible);

/* An error is `factor` times the difference, and `share` of the result's largest value. */
typedef struct {
    const char *path, *other_path; /* The second may be NULL, which leaves the errors empty. */
    double factor, share, negligible;
} error_basis;

/* Writes the first run's tables into `out`, with the errors added, and tells of results that are only bounds. Returns
 * an exit status. */
int write_error_bars(folder *out, const monitor *reader, const error_basis *basis, report *messages);

#endif
