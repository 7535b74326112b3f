#include "numerics/hermite/strays.h"

#include <math.h>

#include "numerics/control/clock.h"
#include "physics/problem/monitored.h"
#include "physics/problem/waveform.h"

/* The most that a cell loses of itself in a half step. It sets in gradually, as a sudden change would scatter. */
static const double FADING = 0.1;

/* What is faint beside the pump may be the whole of a harmonic. The second is no weaker than the strays, which have
 * the same cause. Each further one may be weaker by the nonlinear share, and so may the rectified field. */
static double faintest_signal(const problem *problem, const double read[2], double share) {
    double band[2];
    problem_band(problem, band);
    const double carrier = (band[0] + band[1]) / 2;
    return pow(share, fmax(round(read[1] / carrier) - 2, read[0] > 0 && read[0] < carrier / 2));
}

stray_rule stray_rule_for(const problem *problem, const scheme *scheme, const field_scales *scales) {
    if (!problem->method.only_monitors || !scheme->nonlinear.mild || problem->monitor_count == 0 ||
        problem->axes[0].side[0] == PERIODIC) {
        return (stray_rule){0};
    }
    const monitored read = what_is_monitored(problem);
    const double index = scheme->nonlinear.index, tolerance = problem->method.tolerance;
    double band[2];
    problem_band(problem, band);
    return (stray_rule){.fade = true,
                        .reflected = may_reflect(problem),
                        .first = read.span[0],
                        .last = read.span[1],
                        .impedance = sqrt(problem->mu / problem->epsilon) / index,
                        .least_phase =
                            fmin(read.band[0], band[0]) * scheme->finest / wave_speed(problem, index * index),
                        .faint = fmin(30 * tolerance, 1e-2),
                        .lost = tolerance * faintest_signal(problem, read.band, scheme->nonlinear.share),
                        .mixed = fmin(4 * cbrt(tolerance), 0.4),
                        .scales = scales};
}

/* The offsets of the pairs (Ey, Hz) and (Ez, Hy) that the class has, with the sign of H / E in a wave along +x. */
typedef struct {
    int32_t electric[2], magnetic[2];
    double sign[2];
    int count;
} polarisations;

static polarisations polarisations_of(const cell_class *local, const propagator *compiled) {
    polarisations found = {0};
    for (int axis = 1; axis < AXES; axis++) {
        const int electric = local->slot[FIRST_E + axis], magnetic = local->slot[FIRST_H + AXES - axis];
        if (electric != ABSENT && magnetic != ABSENT) {
            found.electric[found.count] = compiled->input[electric];
            found.magnetic[found.count] = compiled->input[magnetic];
            found.sign[found.count++] = axis == 1 ? 1 : -1;
        }
    }
    return found;
}

/* The squared amplitudes of the waves along +x and along -x, from two Taylor coefficients that follow each other. */
static void split_waves(const stray_rule *rule, const polarisations *pairs, const double *coefficient, int32_t to_next,
                        double next_weight, double squares[2]) {
    squares[0] = squares[1] = 0;
    for (int i = 0; i < 2 * pairs->count; i++) {
        const double *at = coefficient + (ptrdiff_t)(i % 2) * to_next, weight = i % 2 ? next_weight / 2 : 0.5;
        const double electric = weight * at[pairs->electric[i / 2]],
                     magnetic = weight * pairs->sign[i / 2] * rule->impedance * at[pairs->magnetic[i / 2]];
        squares[0] += (electric + magnetic) * (electric + magnetic);
        squares[1] += (electric - magnetic) * (electric - magnetic);
    }
}

typedef struct {
    const stray_rule *rule;
    polarisations pairs;
    slab_shape shape;
    double peak;
} batch_rule;

/* The share that a cell at x is to lose. A wave of phase p over a cell has a second coefficient of p^2 / 2 times its
 * first, which bounds how much of the cell's field can be as short as the monitors' waves. */
static double fading_of(const batch_rule *given, const double *cell, double x) {
    static const double SLOPE_WEIGHT = 0.4;
    const stray_rule *rule = given->rule;
    const int32_t step = given->shape.stride[0];
    double all[2], short_waves[2] = {0};
    split_waves(rule, &given->pairs, cell, step, SLOPE_WEIGHT, all);
    const double total = all[0] + all[1], faint = rule->faint * given->peak, lost = rule->lost * given->peak;
    if (!(total > 0 && total < faint * faint)) {
        return 0;
    }
    if (given->shape.order > 0) {
        split_waves(rule, &given->pairs, cell + (ptrdiff_t)2 * step, step, 3 * SLOPE_WEIGHT, short_waves);
    }
    const double squared_phase = rule->least_phase * rule->least_phase;
    for (int way = 0; way < 2 && squared_phase > 0; way++) {
        all[way] = MIN(all[way], 4 * short_waves[way] / (squared_phase * squared_phase));
    }
    const double bound = (x <= rule->last ? all[0] : 0) + (x >= rule->first ? all[1] : 0);
    if (bound > rule->mixed * rule->mixed * total) {
        return 0;
    }
    const double margin = 1 - sqrt(rule->reflected ? all[0] + all[1] : bound) / lost;
    const double purity = 1 - sqrt(bound / total) / rule->mixed;
    return FADING * MAX(MIN(purity, margin), 0);
}

/* The states that a pulse leaves behind, such as a Raman vibration, belong to no wave. */
static void shrink_cell(const stray_rule *rule, const cell_class *local, const propagator *compiled, double factor,
                        double *cell) {
    for (int v = 0; v < local->count; v++) {
        for (int j = 0; j <= compiled->integrator.cut.kept && rule->scales->is_wave[local->variable[v]]; j++) {
            cell[compiled->output[v] + j * compiled->shape.stride[0]] *= factor;
        }
    }
}

void fade_strays(const stray_rule *rule, const tile_view *view, loaded_batch batch, const propagator *compiled) {
    const cell_class *local = batch.local;
    if (!rule->fade || local->outside || local->forced || local->owner == ABSENT) {
        return;
    }
    const double *peaks = rule->scales->in_media + (ptrdiff_t)local->owner * FIRST_STATE + FIRST_E;
    const batch_rule given = {rule, polarisations_of(local, compiled), compiled->shape, MAX(peaks[1], peaks[2])};
    const int lanes = compiled->tape.layout->kernels->lanes;
    double *arena = batch.frame->scratch, start[AXES];
    view_position(view, 0, start);
    for (int i = 0, lane = 0; i < batch.cells->count; i++, lane++) {
        if (lane == lanes) {
            arena += batch.frame->group_stride;
            lane = 0;
        }
        const double fading =
            fading_of(&given, arena + lane, start[0] + batch.cells->cells[i] * view->mesh->spacing[0]);
        if (fading > 0) {
            shrink_cell(rule, local, compiled, 1 - fading, arena + lane);
        }
    }
}
