/* One half step of the staggered Hermite method, for any dimension, law and order. Its result depends on neither the
 * threads nor the ranks. All ranks call it together. */
#ifndef HERMAX_NUMERICS_HERMITE_HALF_STEP_H
#define HERMAX_NUMERICS_HERMITE_HALF_STEP_H

#include "numerics/control/clock.h"
#include "numerics/hermite/batch.h"
#include "numerics/hermite/weak_cells.h"
#include "numerics/mesh/subdomain.h"

typedef struct {
    subdomain *part;
    const interpolator *hermite;
    const excitation *excitations; /* by source */
    const scheme *scheme;
    field_scales *scales;
    propagator_cache propagators;
    indicators *indicators;
    batch_thread **threads;
    matrix_cache matrices;
    double weak_field; /* Below this peak the media count as linear. */
    weak_limits *weak_cells;
    stray_rule strays;
} stepper;

stepper stepper_new(subdomain *part, const interpolator *hermite, const excitation *excitations, const scheme *scheme,
                    field_scales *scales, layout_store *layouts);
void stepper_free(stepper *stepper);

typedef struct {
    double tau;
    bool measure; /* also find the peaks, and the roughness at a fixed order */
    /* NULL, or what is to see each tile that is not quiet, once the worker's view holds its field at the start. */
    tile_job *observe;
    void *observer;
} step_request;

/* From the clock's set of nodes to the other; the first is left as it is, so the step can be taken again. */
step_findings half_step(stepper *stepper, const step_clock *clock, const step_request *request);

/* Whether the peak so far leaves all the media linear. */
bool field_is_weak(const stepper *stepper);

/* The peaks that half steps have measured: raises the scales' own to them, or forgets them. */
void stepper_collect_peaks(stepper *stepper);
void stepper_forget_peaks(stepper *stepper);

#endif
