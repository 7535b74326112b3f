#include "results/accuracy/refinement.h"

#include <math.h>

#include "results/accuracy/long_samples.h"

/* The spacing shrinks by this from one level to the next, and the tolerance by the next. Once that is far below
 * the accuracy it shrinks more slowly, but never stops, as two runs would then share its error. */
static const double SHRINKING[AXES] = {1.4, 1.3, 1.25}, TIGHTENING = 8, SLOW_TIGHTENING = 3;
/* An absorber in a nonlinear medium grows by this at first, so that what it reflects differs between runs. */
static const double THICKENING = 1.5;
/* The error of a smooth problem mostly falls by far more than this from level to level. But it also depends on where
 * the edges fall within their cells. */
static const double TRUSTED_GAIN = 2, MOST_FACTOR = 4, FACTOR_FOR_TWO_RUNS = 2.5;
/* Work is the degrees of freedom times the steps. A run may take this much, which is some minutes on one core, or so
 * many times the first guess. */
static const double WORK_ALWAYS_ALLOWED = 4e9, MOST_GROWTH = 30;
enum { LONGEST_JUMP = 3, MOST_STAGES = 14, QUICK_TIGHTENINGS = 3 };

static double shrinking(const refinement *l) {
    return l->guess.is_long ? LONG_SAMPLE_SHRINKING : SHRINKING[l->p->dimensions - 1];
}

static double cells_gained(const refinement *l, int levels) {
    return pow(shrinking(l), l->p->dimensions * levels);
}

int first_level(const refinement *l, double bytes) {
    int level = FIRST_LEVEL;
    while (level > LOWEST_LEVEL && bytes * cells_gained(l, level + 1) > l->memory) {
        level--;
    }
    return level;
}

/* Whole cells must not bring a mesh closer to the guess. */
resolution resolution_at(const refinement *l, int level) {
    const double cells = box_length(l->p) / l->guess.spacing * pow(shrinking(l), level);
    resolution chosen = l->guess;
    chosen.spacing = box_length(l->p) / (level < 0 ? fmax(floor(cells + 1e-6), 1) : ceil(cells - 1e-6));
    const int quick = MIN(MAX(level, FIRST_LEVEL), QUICK_TIGHTENINGS), slow = MAX(level - QUICK_TIGHTENINGS, 0);
    chosen.tolerance = fmax(chosen.tolerance / pow(l->guess.is_long ? LONG_SAMPLE_TIGHTENING : TIGHTENING, quick) /
                                pow(SLOW_TIGHTENING, slow),
                            1e-13);
    chosen.absorber *= pow(THICKENING, MIN(level, 2));
    return chosen;
}

int start_again_from(refinement *l, double spacing) {
    l->count = 0;
    return MAX((int)ceil(log(l->guess.spacing / spacing) / log(shrinking(l))), FIRST_LEVEL - 1);
}

/* How many levels' worth one mesh is finer than another. */
static double levels_between(const refinement *l, int coarse_level, int fine_level) {
    return log(resolution_at(l, coarse_level).spacing / resolution_at(l, fine_level).spacing) / log(shrinking(l));
}

static double levels_up_to(const refinement *l, const stage_record *one) {
    return levels_between(l, one[-1].level, one->level);
}

/* Whole cells may leave a mesh nearly as it is from one level to the next. */
static int next_finer(const refinement *l, int level) {
    int finer = level + 1;
    while (levels_between(l, level, finer) < 0.4) {
        finer++;
    }
    return finer;
}

/* By how much the error fell per level between the two runs before the last; NaN if that is unknown. The difference of
 * two runs is about the error of the coarser. */
static double observed_gain(const refinement *l) {
    const stage_record *last = &l->stages[l->count - 1];
    return l->count < 3 ? NAN : pow(last[-1].difference / last->difference, 1 / fmax(levels_up_to(l, last - 1), 0.5));
}

static double trusted_gain(const refinement *l) {
    return fmin(pow(shrinking(l), 2 * l->guess.order + 1), l->guess.absorber > 0 ? THICKENING : TRUSTED_GAIN);
}

/* Two meshes may agree by chance, as when the coarser has more of its box in the DG zone. So two runs alone must agree
 * closely. */
double error_factor(const refinement *l) {
    if (l->count < 2) {
        return NAN;
    }
    const stage_record *last = &l->stages[l->count - 1];
    const double trusted = trusted_gain(l), gain = pow(fmax(fmin(observed_gain(l), trusted), 1), levels_up_to(l, last));
    const double for_two = l->guess.is_long ? LONG_SAMPLE_FACTOR : FACTOR_FOR_TWO_RUNS;
    return fmax(fmin(fmax(1 / (gain - 1), 1 / (trusted - 1)), MOST_FACTOR), l->count == 2 ? for_two : 0);
}

double mesh_error(const refinement *l) {
    const stage_record *last = &l->stages[l->count - 1];
    return l->count < 2 ? NAN : fmax(error_factor(l) * last->difference, last->imbalance) + last->sources;
}

bool sources_limit(const refinement *l) {
    return l->stages[l->count - 1].sources > mesh_error(l) / 2;
}

/* The first guess has already cleared the monitors of the sources, if any mesh can. */
static bool sources_stay_wrong(const refinement *l, double target) {
    const stage_record *last = &l->stages[l->count - 1];
    return last->sources > target && last->sources > 0.7 * last[-1].sources && (l->count > 2 || last->sources > 0.1);
}

static double disagreement(const stage_record *one) {
    return fmax(one->difference, one->imbalance);
}

/* Results that are still far apart may only not have begun to converge, and get longer. */
static bool has_stalled(const refinement *l) {
    const stage_record *last = &l->stages[l->count - 1];
    const int patience = last->difference > 0.1 ? 4 : 3;
    return l->count >= patience + 2 && disagreement(last) > 0.7 * disagreement(last - patience);
}

static double work_at(const refinement *l, double level) {
    const stage_record *last = &l->stages[l->count - 1];
    return last->work * pow(shrinking(l), (l->p->dimensions + 1) * (level - last->level));
}

static refinement_state wanted_level(const refinement *l, double target, int *level) {
    const stage_record *last = &l->stages[l->count - 1];
    const int nearest = *level = next_finer(l, last->level);
    if (l->count < 2) {
        return REFINE;
    }
    if (mesh_error(l) <= target) {
        return REACHED;
    }
    if (has_stalled(l) || sources_stay_wrong(l, target) || l->count == MOST_STAGES) {
        return STALLED;
    }
    const double hoped = pow(shrinking(l), 2 * l->guess.order), gain = fmax(fmin(observed_gain(l), hoped), 1.2);
    const double levels = log(mesh_error(l) / target) / log(gain),
                 allowed = fmax(WORK_ALWAYS_ALLOWED, MOST_GROWTH * l->stages[1].work);
    *level = last->level + (int)fmin(fmax(floor(levels - 0.5), 1), l->count < 3 ? 2 : LONGEST_JUMP);
    *level = MAX(*level, nearest);
    while (*level >= nearest && work_at(l, *level) > allowed) {
        --*level;
    }
    return *level >= nearest ? REFINE : TOO_COSTLY;
}

refinement_state next_level(const refinement *l, double target, int *level) {
    const stage_record *last = &l->stages[l->count - 1];
    const refinement_state wanted = wanted_level(l, target, level);
    const int nearest = next_finer(l, last->level);
    while (wanted == REFINE && *level >= nearest &&
           (*level >= l->ceiling || last->bytes * cells_gained(l, *level - last->level) > l->memory)) {
        --*level;
    }
    return wanted == REFINE && *level < nearest ? NO_ROOM : wanted;
}
