/* How far two tables of one monitor are apart. Rows are matched by their keys: time series are interpolated, and
 * resonances paired by frequency. The first table's facts hold for both; of the other's columns only the names count.
 *
 * A result's difference counts against its own largest value. A result that cannot be told from 0, as the absorption
 * of a lossless sample, counts against the largest of its family; if that is nil too, it differs by 1. Likewise a mode
 * whose decay cannot be told from 0 has only a lower bound on its Q, and that is not judged. */
#ifndef HERMAX_RESULTS_ACCURACY_DISCREPANCY_H
#define HERMAX_RESULTS_ACCURACY_DISCREPANCY_H

#include "input/monitors/result_table.h"

/* Where the other table comes from. */
typedef enum { OF_ANOTHER_SAMPLE, OF_A_COARSER_RUN, OF_AN_EARLIER_TIME } table_origin;

typedef struct {
    double relative;       /* the worst of any result; NaN if the tables do not match */
    double *differences;   /* in size, laid out as the first table's values */
    double *sizes;         /* by column: what the share that a run's end cuts off is a share of */
    double *unsure;        /* by column: the size of a power that is too faint to be judged, and may all be error */
    bool *bounded;         /* by row: whether a mode's Q is only a lower bound */
    double *decay_changes; /* by row: the difference in a mode's 1 / Q */
} discrepancy;

/* `accuracy` sets how faint a result, or how slow a decay, may be taken as 0. */
discrepancy compare_tables(const result_table *table, const result_table *other, table_origin origin, double accuracy);
void discrepancy_free(discrepancy *found);
double relative_discrepancy(const result_table *table, const result_table *other, table_origin origin, double accuracy);
/* The faintest result that keeps its digits and is judged on its own, over the largest of its family; or 1. */
double faintest_judged_power(const result_table *table, double accuracy);

#endif
