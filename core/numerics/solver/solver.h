/* The solver, as the rest of the program sees it. It owns the parts of a run and passes them to one
 * another. All ranks call each function together, and get the same answer. This header advances and observes it;
 * numerics/solver/setup.h makes it, and numerics/solver/saving.h saves and restores it. */
#ifndef HERMAX_NUMERICS_SOLVER_SOLVER_H
#define HERMAX_NUMERICS_SOLVER_SOLVER_H

#include "numerics/equations/excitation.h"
#include "numerics/observing/sensors.h"
#include "numerics/observing/statistics.h"

typedef struct solver solver;

typedef struct {
    int64_t half_steps, total_half_steps;
    double time, step, cfl;
    double cells;            /* with those of the absorbers */
    int threads, substeps;   /* at the highest order */
    double memory;           /* in bytes, for the orders at the start */
    double error_estimate;   /* relative to the peak, from the cells at the highest order */
    double field_peak;       /* the largest field so far */
    double imbalance;        /* the busiest rank's work over the mean, less 1 */
    double parallel_seconds; /* spent so far in loops that the threads share */
} solver_facts;

typedef struct {
    int elements; /* none without sharp edges */
    int lowest_degree, highest_degree;
    double share; /* of the time, roughly */
    double work;  /* in multiply-adds for a unit of time */
} zone_facts;

zone_facts solver_describe_zone(const solver *run);

solver_facts solver_describe(const solver *run);
/* Renews only the counts of half steps, the time, the step and the seconds, which is quick. */
void solver_update_clock(const solver *run, solver_facts *facts);
const excitation *solver_excitation(const solver *run, int source_index);
bool solver_steps_field(const solver *run, int field_index);

/* Half a step. False after a numerical failure, which is then in the messages. */
bool solver_advance(solver *run);
/* Makes the present time the end of the run. */
void solver_stop_here(solver *run);

/* Makes sampling show a time within the next half step, until that is taken. The run is unaffected.
 * False after a numerical failure. */
bool solver_look_at(solver *run, double time);
/* values[quantity][z][y][x], for indices of fields or ORDER_MAP and its like. */
void solver_sample(solver *run, const sample_grid *grid, const int *quantities, int count, double *values);

/* Only after whole steps. */
field_statistics solver_statistics(solver *run);
/* The largest difference from the exact fields, over their largest value; NaN if there are none. */
double solver_error(solver *run);

/* What the monitors have read. A half step takes the reading for the time at which it starts, and
 * solver_finish_monitors that for the end. */
const sensor_array *solver_sensors(const solver *run);
void solver_transfer_ring_downs(solver *run, stream *bytes);
void solver_finish_monitors(solver *run);

#endif
