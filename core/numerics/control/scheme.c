#include "numerics/control/scheme.h"

#include <math.h>

#include "numerics/equations/absorber_profile.h"
#include "numerics/equations/weak_field.h"

/* With this much of the response nonlinear, the mildest products err about as much as the interpolation. */
static const double STRONG_SHARE = 0.01;

double roughness_of(media_variation variation) {
    return fmax(variation.steepness.value, 1.6 * sqrt(variation.chirp.value));
}

void announce_graded_order(const problem *problem, const scheme *scheme, report *messages) {
    const media_variation *variation = &scheme->variation;
    if (scheme->graded_order < scheme->method.high && scheme->restarts == 0) {
        const bool by_poles = roughness_of(*variation) > variation->steepness.value;
        report_add(messages, NOTICE, NOWHERE,
                   "near %s the medium's %s too fast from cell to cell for m = %d to be stable, so m stays at or below "
                   "%d where the media vary; a sharp or a wider edge, or more cells, would lift that",
                   problem_position(problem, (by_poles ? variation->chirp : variation->steepness).position).text,
                   by_poles ? "resonances change" : "permittivity changes", scheme->method.high, scheme->graded_order);
    }
}

int scheme_highest_order(const scheme *scheme, const cell_class *local) {
    return local->graded || (local->nonlinear && scheme->restarts > 1) ? scheme->graded_order : scheme->method.high;
}

scheme scheme_new(const problem *problem, const equations *system, media_bounds bounds, media_variation variation,
                  int restarts) {
    scheme made = {.method = problem->method,
                   .dimensions = problem->dimensions,
                   .finest = problem_spacing(problem, true),
                   .frequency = bounds.frequency,
                   .driven = highest_driven_frequency(problem),
                   .damping = system->absorbers.strongest,
                   .reflection = problem->absorber_reflection,
                   .permittivity = bounds.permittivity,
                   .uniform = equations_are_uniform(system, problem) && variation.chirp.value == 0,
                   .variation = variation,
                   .order_beside_zone = problem->method.high,
                   .restarts = restarts};
    for (int axis = 0; axis < AXES; axis++) {
        made.shifted |= problem->slowness[axis] != 0;
        made.spacing[axis] = extent_spacing(&problem->axes[axis]);
    }
    const double crossing = made.finest * sqrt(problem->epsilon * problem->mu * bounds.permittivity);
    made.briefest = fmin(crossing, 1 / bounds.frequency);
    made.strong_field = problem->dimensions > 1 ? field_for_share(problem, STRONG_SHARE, made.briefest) : INFINITY;
    made.graded_order =
        made.method.kind->rules->graded_order(&made, (problem->time.end - problem->time.start) / crossing);
    return made;
}

/* `unstable` is a fit to the variation at which the mild products turn unstable. On a coarse mesh they
 * lose accuracy well before that. */
double scheme_threshold(const scheme *scheme, int order, inhomogeneity level) {
    const bool flat = scheme->dimensions < AXES;
    const double unstable = (flat ? 0.2 : 0.15) * pow(flat ? 6 : 10, 2 - order) * pow(0.9 / scheme->cfl, 6);
    return level == STRONG ? fmin(0.25 * unstable, 1e-3) : fmin(fmax(0.12 * unstable, 4e-3), 4 * unstable);
}

bool scheme_keeps_whole_products(const cell_class *local) {
    return local->outside && !local->graded && !local->nonlinear && local->signalled == local->timed;
}

/* Single precision errs by some 1e-7 of the field in a half step. In the box that gathers over the run, but a wave
 * stays in an absorber for only a few half steps. Beyond m = 4 the derivatives of a rough polynomial could overflow. */
static bool may_be_single(const scheme *scheme, const cell_class *local, int order) {
    const bool in_absorber = local->outside && scheme->method.tolerance >= 1e-6 && scheme->reflection >= 1e-5;
    return scheme->dimensions > 1 && order <= 4 && scheme->budget > 0 && (in_absorber || scheme->budget >= 2e-7);
}

integrator scheme_integrator(const scheme *scheme, const cell_class *local, int order, kept_part wanted,
                             inhomogeneity level) {
    integrator chosen = scheme->method.kind->rules->integrator(scheme, local, order, level);
    chosen.single = may_be_single(scheme, local, order);
    chosen.whole = wanted == WHOLE_POLYNOMIAL;
    chosen.cut.kept = chosen.whole ? 2 * order + 1 : order + (wanted == ONE_ORDER_MORE);
    for (int axis = 0; axis < AXES; axis++) {
        chosen.cut.extent[axis] = axis < scheme->dimensions ? 2 * order + 2 : 1;
    }
    return chosen;
}
