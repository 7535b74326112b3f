/* How far the results in two folders are apart, over the largest value in the second. NaN if they have nothing in
 * common. */
#ifndef HERMAX_RESULTS_ACCURACY_JUDGE_H
#define HERMAX_RESULTS_ACCURACY_JUDGE_H

#include <math.h>

#include "physics/problem/problem.h"
#include "results/accuracy/discrepancy.h"
#include "results/output/fields_file.h"

result_table read_results(const char *path, const monitor *reader);
/* See compare_tables. */
double monitor_discrepancy(const char *path, const char *base_path, const monitor *reader, table_origin origin,
                           double negligible);

/* Besides the times of the runs' moments, in the units of the results. */
#define AT_THE_END INFINITY
#define AT_ALL_SNAPSHOTS (-INFINITY)

/* The end, if the field is still in the box then and all runs share it. Otherwise the last moment at which nearly as
 * much of it is there, in every run, as ever. */
double time_to_judge(const char *const *paths, int count);
/* The file's last snapshot is then the one at that time. Close it either way. */
bool open_field_at(fields_file *f, const char *path, double time);
/* A source spreads over a few cells, so runs on different meshes are not compared that near to one; give the problem
 * with the coarsest mesh, or NULL. */
double field_discrepancy(const char *path, const char *base_path, double time, const problem *coarsest);

#endif
