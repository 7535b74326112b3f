/* Taking cells of one class and order through a half step, a batch at a time. A cell's result owes nothing to the
 * others in its batch, but that the exponential integrator iterates until all of them have settled. */
#ifndef HERMAX_NUMERICS_HERMITE_BATCH_H
#define HERMAX_NUMERICS_HERMITE_BATCH_H

#include "numerics/control/findings.h"
#include "numerics/hermite/indicators.h"
#include "numerics/hermite/interpolation.h"
#include "numerics/hermite/strays.h"
#include "numerics/hermite/weak_cells.h"
#include "numerics/propagators/condensed.h"

enum { MOST_SIGNALS = SIGNALS_PER_SOURCE * MOST_SOURCES };

/* What all the batches of a half step share. */
typedef struct {
    const interpolator *hermite;
    const propagator_cache *propagators;
    const indicators *indicators;
    const scheme *scheme;
    const double *weights; /* by variable */
    double time, tau;
    double permittivity; /* the least that tau allows for */
    bool measure;        /* also find the peaks, and the roughness at a fixed order */
    int signal_count;
    double (*signals)[SIGNAL_SLOTS];
    const matrix_cache *matrices; /* NULL unless tau is the clock's */
    const weak_limits *weak_cells;
    const stray_rule *strays;
} batch_setting;

/* What one thread keeps from batch to batch. */
typedef struct {
    worker *worker;
    extreme extremes[FINDINGS];
    double *peaks; /* as in the scales */
    ptrdiff_t arena_strides[HIGHEST_ORDER + 1];
    uint16_t waiting_cells[INHOMOGENEITIES][LARGEST_TILE]; /* of the bucket in hand */
} batch_thread;

/* The cells belong to the worker's view; their centres are added to `target`. */
void step_bucket(const batch_setting *setting, batch_thread *thread, patch *target, const bucket *cells);

#endif
