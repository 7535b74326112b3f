/* How far two tables of one monitor are apart. Rows are matched by their keys: time series are interpolated, and
 * resonances paired by frequency.
 *
 * A result's difference counts against its own largest value. A result that cannot be told from 0, as the absorption
 * of a lossless sample, counts against the largest of its family; if that is nil too, it differs by 1. */
#ifndef HERMAX_MONITORS_DISCREPANCY_H
#define HERMAX_MONITORS_DISCREPANCY_H

#include "monitors/result_table.h"

typedef struct {
    double relative;     /* the worst of any result; NaN if the tables do not match */
    double *differences; /* in size, laid out as the first table's values */
    double *scales;      /* by column: what its differences count against */
} discrepancy;

/* The first table's facts hold for both; of the other's columns only the names count. A result is taken as 0 below the
 * share `negligible` of its family; one that keeps its digits, far below. */
discrepancy compare_tables(const result_table *table, const result_table *other, double negligible);
void discrepancy_free(discrepancy *found);
double relative_discrepancy(const result_table *table, const result_table *other, double negligible);

#endif
