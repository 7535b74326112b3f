#include "numerics/coupling/state_damping.h"

#include <math.h>

#include "numerics/elements/fluxes.h"
#include "numerics/mesh/sharing.h"

enum { LOWEST_DAMPED = 6 };

typedef struct {
    const zone *dg;
    int set;
    double tau;
} damping;

/* Not the imaginary part of E or H, nor a variable of an absorber that has values on faces. */
static bool is_state(const zone *dg, const element_physics *physics, int slot) {
    const int index = physics->local->variable[slot];
    return component_of(dg->system, index) >= FIRST_STATE && !traces_variable(physics, OBLIQUE, index);
}

static void damp_element(const damping *job, const element *one) {
    static const double LOSSES[] = {0.3, 0.05}; /* of the two highest degrees, in a radian or a half step */
    const int *const up_to = one->held->modes.up_to + one->degree;
    const double radians = fmin(1, job->tau * hypot(one->frequency, one->damping));
    for (int slot = one->physics->local->field_count; slot < one->physics->local->count; slot++) {
        if (!is_state(job->dg, one->physics, slot)) {
            continue;
        }
        double modes[MOST_MODES];
        element_modes(job->dg, one, job->set, slot, modes);
        for (int i = 0; i < COUNT_OF(LOSSES); i++) {
            for (int mode = up_to[-i - 1]; mode < up_to[-i]; mode++) {
                modes[mode] *= 1 - LOSSES[i] * radians;
            }
        }
        element_set_modes(job->dg, one, job->set, slot, modes);
    }
}

static void damp_stretch(int64_t first, int64_t end, void *context) {
    const damping *job = context;
    for (int64_t i = job->dg->first + first; i < job->dg->first + end; i++) {
        const element *one = &job->dg->elements[i];
        if (one->degree >= LOWEST_DAMPED && one->physics->local->frequency != 0) {
            damp_element(job, one);
        }
    }
}

void damp_states(const zone *dg, int set, double tau, thread_pool *pool) {
    bool any = false;
    for (int i = 0; i < dg->class_count; i++) {
        any |= dg->physics[i] != NULL && dg->physics[i]->local->frequency != 0;
    }
    share_loop(pool, any ? dg->end - dg->first : 0, 64, damp_stretch, &(damping){dg, set, tau});
}
