#include "numerics/equations/absorber_profile.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/kernels/kernels.h"
#include "physics/medium/linearity.h"
#include "physics/problem/waveform.h"

/* Without a frequency shift a matched layer has static modes, which round-off and truncation turn into growing ones
 * after some 10,000 steps. The thinner the absorber and the higher its order, the more shift it needs. */
#define SHIFT 0.25
static const double AMPLE_SHIFT = 1.2;

/* For a scenario that asks for no particular error. Layers are thinner where they cost more. */
static const absorber_profile MATCHED[AXES] = {{24, 5, 22, 0, SHIFT, HIGHEST_ORDER, 0, 0},
                                               {12, 4, 18, 0, SHIFT, HIGHEST_ORDER, 0, 0},
                                               {8, 3, 12, 0, SHIFT, HIGHEST_ORDER, 0, 0}};
static const absorber_profile PLAIN[AXES] = {{64, 3, 14, 0, SHIFT, HIGHEST_ORDER, 0, 0},
                                             {40, 3, 12, 0, SHIFT, HIGHEST_ORDER, 0, 0},
                                             {20, 2, 9, 0, SHIFT, HIGHEST_ORDER, 0, 0}};

/* The cell on the box's face has no damping, though half of it lies in the absorber. The kink that this leaves is what
 * a thin absorber reflects most from, and it is least if the damping starts this much further in. */
static const double ONSET = 0.2;
/* With fewer cells so steep a profile is unstable. */
enum { THINNEST = 3 };

/* Damping that rises too steeply from cell to cell is unstable, so a thin absorber is a weaker one. */
static absorber_profile with_cells(absorber_profile usual, int cells) {
    if (cells > 0) {
        usual.cells = cells;
        usual.power = MIN(usual.power, cells / 4 + 1);
        usual.attenuation = fmin(usual.attenuation, 1.5 * cells);
    }
    return usual;
}

absorber_profile plain_profile(const problem *problem) {
    return with_cells(PLAIN[problem->dimensions - 1], problem->absorber_cells);
}

/* The cosine of the flattest angle at which light crosses the box to this face. A wall doubles the box, and along a
 * periodic axis, or in absorbers that are lit aslant, it has no end. */
static double flattest_cosine(const problem *problem, int axis) {
    static const double FLATTEST = 0.4;
    double sizes[AXES] = {0}, along = 0;
    for (int i = 0; i < problem->dimensions; i++) {
        const extent *span = &problem->axes[i];
        const int open_ends = (span->side[0] == ABSORBING) + (span->side[1] == ABSORBING);
        sizes[i] = open_ends > 0 ? 2 * (span->high - span->low) / open_ends : INFINITY;
        along = i == axis ? along : fmax(along, sizes[i]);
    }
    double cosine = fmax(fmin(sizes[axis] / hypot(sizes[axis], along), M_SQRT1_2), FLATTEST);
    for (const source *wave = problem->sources; wave < problem->sources + problem->source_count; wave++) {
        cosine = wave->incidence != 0 ? fmin(cosine, fmin(fmax(cos(wave->incidence), 0.1), FLATTEST)) : cosine;
    }
    return cosine;
}

/* Initial data and forcings may hold any wave that fits in the box. */
static double lowest_frequency(const problem *problem, int axis, double speed) {
    const double longest_wave = M_PI * speed / (problem->axes[axis].high - problem->axes[axis].low);
    double lowest = problem->source_count > 0 ? INFINITY : longest_wave;
    for (const source *wave = problem->sources; wave < problem->sources + problem->source_count; wave++) {
        lowest = fmin(lowest, wave->omega > 0 ? fmax(wave->band[0], 0.3 * wave->omega) : longest_wave);
    }
    return lowest;
}

bool has_free_data(const problem *problem) {
    bool some = false;
    for (const field *named = problem->fields; named < problem->fields + problem->field_count; named++) {
        some |= named->initial != NO_TERM || named->forcing != NO_TERM;
    }
    return some;
}

double highest_driven_frequency(const problem *problem) {
    double band[2];
    bool known = problem_band(problem, band);
    for (int i = 0; i < problem->source_count; i++) {
        known &= problem->sources[i].band[1] > 0;
    }
    known &= !has_free_data(problem);
    bool linear = true;
    for (int i = 0; i < problem->medium_count && known; i++) {
        linear &= law_is_linear(problem->g, &problem->media[i].law);
    }
    return known ? (linear ? 1 : 3) * band[1] : INFINITY;
}

/* A wave is in the absorber for only a few half steps, each of which errs by (k h / 2)^(2m + 2) / (2m + 2)!. So it
 * needs a lower order than the box, where the errors gather and the densest medium sets the mesh. */
static int needed_order(const problem *problem, double slowness, double reflection) {
    static const double HALF_STEPS = 4;
    const double half_phase = highest_driven_frequency(problem) * slowness * problem_spacing(problem, false) / 2;
    int order = MAX(problem->method.low, (int)fmax(2, ceil(-log10(reflection) / 2 + 0.25)));
    while (order < problem->method.high &&
           !(HALF_STEPS * pow(half_phase, 2 * order + 2) / tgamma(2 * order + 3) < reflection)) {
        order++;
    }
    return MIN(order, problem->method.high);
}

/* A static field is stretched by 1 + damping / shift. Where that changes many times over within a cell, interpolation
 * gains what in the box it would lose, from m = 3 on. A source's pulse leaves next to nothing static; other data can.
 */
int cells_for_stability(const problem *problem, int order) {
    const bool may_be_static = order > 2 && has_free_data(problem);
    return problem->dimensions > 1 ? MAX(2 * order - (may_be_static ? 0 : 2), THINNEST) : THINNEST;
}

/* A fit to measured errors. */
static double cells_for_digits(int order, double digits) {
    return (double[]){4, 2, 1.2, 1}[MIN(order, 3)] * fmax(1.1 * digits - 0.9, 2 * digits - 6);
}

double cells_to_first_fold(int order, double reflection) {
    return fmax(0.8 * cells_for_digits(order, -log10(reflection)), 2.5);
}

/* Beyond the absorber there is no field, which by itself reflects (1 - c) / (1 + c) at an angle of cosine c; the
 * absorber adds exp(-c attenuation), less what its shift takes. */
static absorber_profile for_reflection(const problem *problem, int axis, double speed, double slowness,
                                       double reflection) {
    const int order = needed_order(problem, slowness, problem->absorber_reflection);
    const double digits = -log10(reflection), cosine = flattest_cosine(problem, axis);
    const double attenuation = fmax(log((1 - cosine) / (1 + cosine) / reflection) / cosine, 4);
    const double phase = lowest_frequency(problem, axis, speed) * extent_spacing(&problem->axes[axis]) / speed;
    const double for_digits = cells_for_digits(order, digits);
    const int most = MATCHED[problem->dimensions - 1].cells * (problem->source_count > 0 ? 4 : 1);
    const double for_shift = fmin(2 * SHIFT / phase, most);
    const int for_stability = cells_for_stability(problem, order);
    absorber_profile shape = {
        problem->absorber_cells, 4 + (digits > 5) + (digits > 7) + (digits > 9), 0, ONSET, SHIFT, order, 0, 0};
    if (shape.cells == 0) {
        shape.fewest_cells = (int)ceil(fmax(for_digits, fmax(for_shift, for_stability)) - 1e-6);
        shape.cells = MAX(shape.fewest_cells, (int)ceil(attenuation / STEEPEST - 1e-6));
    }
    shape.power = MIN(shape.power, MAX(shape.cells, 4));
    if (problem->dimensions > 1 && order > 2) {
        shape.shift = fmin(fmax(0.45 * phase * shape.cells, SHIFT), AMPLE_SHIFT);
    }
    shape.attenuation = fmin(attenuation * (1 + pow(shape.shift / (shape.cells * phase), 2)),
                             fmin(2 * attenuation, STEEPEST * shape.cells));
    return shape;
}

absorber_profile matched_profile(const problem *problem, int axis, double speed, double slowness) {
    static const double LEEWAY = 8;
    const double reflection =
        problem->absorber_reflection * (problem->bears_reflection && !problem->keeps_usual_absorbers ? LEEWAY : 1);
    return reflection > 0 && (problem->absorber_cells == 0 || problem->absorber_cells >= THINNEST)
               ? for_reflection(problem, axis, speed, slowness, reflection)
               : with_cells(MATCHED[problem->dimensions - 1], problem->absorber_cells);
}
