/* Where a plane wave's power goes, from the fields on a plane before the sample and on one behind it. On the first, E
 * and H together tell the incident wave from the reflected one, so no second run is needed, nor the source's spectrum.
 */
#ifndef HERMAX_INPUT_MONITORS_EFFICIENCIES_H
#define HERMAX_INPUT_MONITORS_EFFICIENCIES_H

#include "input/monitors/efficiency_plan.h"
#include "input/monitors/kind.h"

/* A row of efficiencies: these, and then the efficiency of each order. */
enum { COLUMN_R, COLUMN_T, COLUMN_A, SHARE_OF_PEAK, FIRST_ORDER_COLUMN };

static inline int efficiency_columns(const efficiency_plan *plan) {
    return FIRST_ORDER_COLUMN + plan->order_count;
}

typedef struct power_meter power_meter;

/* `until` is the time up to which the sums will have run. */
power_meter *power_meter_new(const problem *p, const monitor *reader, const efficiency_plan *plan, double until);
void power_meter_free(power_meter *job);
/* The row for one frequency, from each sensor's transforms there. */
void measure_efficiency_row(power_meter *job, int frequency, const double *const *values, double *row);
/* A row for each frequency, from the sums so far. All ranks call it together. */
void measure_efficiencies(power_meter *job, const monitor_readings *readings, double *rows);

#endif
