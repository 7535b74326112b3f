/* The parts of a run. Only the files of this folder see them, and the converter of old checkpoints. */
#ifndef HERMAX_NUMERICS_SOLVER_PARTS_H
#define HERMAX_NUMERICS_SOLVER_PARTS_H

#include "foundation/base/communicator.h"
#include "foundation/base/machine.h"
#include "numerics/control/health.h"
#include "numerics/coupling/coupling.h"
#include "numerics/elements/layout.h"
#include "numerics/hermite/half_step.h"
#include "numerics/observing/sensors.h"

typedef struct solver solver;

struct solver {
    const problem *problem;
    report *messages;
    layout_store layouts;
    equations system;
    excitation *excitations;
    class_table table;
    subdomain part;
    evaluator evaluator;
    tfsf tfsf;
    interpolator hermite, total_field; /* for stepping, and for sampling */
    scheme scheme;
    field_scales scales;
    step_clock clock;
    run_health health;
    verdict verdict; /* on the last half step */
    int32_t warned_of_kinks;
    stepper stepper;
    zone *dg; /* or NULL */
    coupling coupling;
    sampler sampler;
    sensor_array *sensors;
    instant shown; /* what sampling sees */
    double memory;
};

static inline zone_setting zone_setting_of(solver *run) {
    return (zone_setting){&run->table,   run->excitations,       &run->part.mesh,
                          &run->layouts, run->part.pool.threads, memory_share(comm_local_size()),
                          run->messages};
}

static inline instant present_instant(const solver *run) {
    return (instant){clock_set(&run->clock), clock_time(&run->clock)};
}

/* Plane waves are part of what the nodes stand for, so they must be at the same instant. */
static inline void show_instant(solver *run, instant when) {
    run->shown = when;
    tfsf_move_to(&run->tfsf, when.set, when.time, &run->part.pool);
}

#endif
