#include "numerics/geometry/quadrature.h"

#include <math.h>

#include "foundation/base/gauss.h"
#include "foundation/base/memory.h"
#include "foundation/base/ordering.h"

enum { WHOLE_VOLUME = -1 };

/* The least share of a level's gradient that must lie along the height axis, all over the box. A surface that
 * turns further comes close to a singularity of its height, and Gauss rules converge slowly. */
static const double STEEP_ENOUGH = 0.25;

void surfaces_add(surface_list *list, polynomial level) {
    bool is_new = polynomial_may_vanish(&level, SAME_PLACE);
    for (int i = 0; i < list->count && is_new; i++) {
        is_new = !polynomials_coincide(&list->levels[i], &level, SAME_PLACE);
    }
    if (is_new) {
        *APPEND(list->levels, list->count) = level;
    } else {
        polynomial_free(&level);
    }
}

void surfaces_free(surface_list *list) {
    for (int i = 0; i < list->count; i++) {
        polynomial_free(&list->levels[i]);
    }
    free(list->levels);
}

uint64_t signs_at(const surface_list *list, const double at[AXES]) {
    uint64_t signs = 0;
    for (int i = 0; i < list->count; i++) {
        signs |= (uint64_t)(polynomial_value(&list->levels[i], at) > 0) << i;
    }
    return signs;
}

typedef struct {
    int order, most_splits;
    double xi[MOST_GAUSS_POINTS], weight[MOST_GAUSS_POINTS];
} gauss_points;

static interval derivative_range(const polynomial *level, int axis) {
    polynomial derivative = polynomial_derivative(level, axis);
    const interval range = polynomial_range(&derivative);
    polynomial_free(&derivative);
    return range;
}

/* From 0, where lines along the axis may graze the surface, to 1. */
static double steepness(const polynomial *level, int axis) {
    double gradient2 = 0;
    for (int i = 0; i < AXES; i++) {
        const interval range = derivative_range(level, i);
        gradient2 += fmax(range.low * range.low, range.high * range.high);
    }
    const interval along = derivative_range(level, axis);
    double share = fmax(0, fmax(along.low, -along.high)) / sqrt(gradient2);
    if (share < STEEP_ENOUGH && level->size[axis] == 3) { /* Two sheets, as of a film, may both be crossed squarely. */
        polynomial derivative2 = polynomial_discriminant(level, axis);
        const interval range = polynomial_range(&derivative2);
        share = range.low > 0 ? fmax(share, pow(range.low / range.high, 2)) : share;
        polynomial_free(&derivative2);
    }
    return share;
}

/* In a volume, a plane or a wall along the axis does no harm. */
static double axis_merit(const surface_list *list, int surface, int axis) {
    if (surface != WHOLE_VOLUME) {
        return steepness(&list->levels[surface], axis);
    }
    double merit = 2;
    for (const polynomial *level = list->levels; level < list->levels + list->count; level++) {
        if (level->size[axis] > 1) {
            merit = fmin(merit, polynomial_is_plane(level) ? 1 + steepness(level, axis) / 2 : steepness(level, axis));
        }
    }
    return list->count > 0 && merit == 2 ? 1 : merit;
}

/* Where the roots along the height axis change in number or in order. */
static surface_list base_surfaces(const surface_list *list, int surface, int axis, bool may_graze) {
    surface_list base = {0};
    for (int i = 0; i < list->count; i++) {
        const polynomial *level = &list->levels[i];
        const bool counts = surface == WHOLE_VOLUME || i == surface, upright = level->size[axis] == 1;
        for (int side = -1; side <= 1 && (counts || upright); side += 2) {
            surfaces_add(&base, polynomial_substitute(level, axis, side, 0));
        }
        if (counts && may_graze && level->size[axis] >= 3) {
            surfaces_add(&base, polynomial_discriminant(level, axis));
        }
        for (int j = 0; j < i && !upright; j++) {
            if ((counts || j == surface) && list->levels[j].size[axis] > 1) {
                surfaces_add(&base, polynomial_resultant(level, &list->levels[j], axis));
            }
        }
    }
    return base;
}

static void add_line(const surface_list *list, int axis, weighted_point foot, const gauss_points *gauss, double *cuts,
                     quadrature_rule *rule) {
    int count = 0;
    cuts[count++] = -1;
    for (int i = 0; i < list->count; i++) {
        double line[HIGHEST_POWER + 1];
        polynomial_on_line(&list->levels[i], axis, foot.at, line);
        count += line_roots(line, list->levels[i].size[axis], cuts + count);
    }
    sort_ascending(cuts, count);
    cuts[count] = 1;
    for (int i = 0; i < count; i++) {
        const double length = cuts[i + 1] - cuts[i];
        for (int k = 0; k < gauss->order && length > 1e-11; k++) {
            weighted_point *point = APPEND(rule->points, rule->count);
            *point = foot;
            point->at[axis] = cuts[i] + length * (0.5 + gauss->xi[k]);
            point->weight *= length * gauss->weight[k];
        }
    }
}

static void add_crossings(const polynomial *level, int axis, weighted_point foot, quadrature_rule *rule) {
    double line[HIGHEST_POWER + 1], roots[HIGHEST_POWER];
    polynomial_on_line(level, axis, foot.at, line);
    for (int i = 0, count = line_roots(line, level->size[axis], roots); i < count; i++) {
        const double derivative = line_derivative(line, level->size[axis], roots[i]);
        if (derivative != 0) {
            weighted_point *point = APPEND(rule->points, rule->count);
            *point = foot;
            point->at[axis] = roots[i];
            point->weight /= fabs(derivative);
        }
    }
}

static void integrate(const surface_list *list, int surface, unsigned axes, int splits, const gauss_points *gauss,
                      quadrature_rule *rule);

/* `corner` has a bit for each axis, set for the upper half. */
static void integrate_part(const surface_list *list, int surface, unsigned axes, unsigned corner, int splits,
                           const gauss_points *gauss, quadrature_rule *rule) {
    surface_list part = {0};
    bool crossed = true;
    for (int i = 0; i < list->count && crossed; i++) {
        /* The surface to be integrated over goes first. */
        polynomial level = polynomial_copy(&list->levels[(i + MAX(surface, 0)) % list->count]);
        for (int axis = 0; axis < AXES; axis++) {
            polynomial_change_variable(&level, axis, corner >> axis & 1 ? 0.5 : -0.5, 0.5);
        }
        surfaces_add(&part, level);
        crossed = surface == WHOLE_VOLUME || part.count > 0;
    }
    const int first = rule->count;
    if (crossed) {
        integrate(&part, MIN(surface, 0), axes, splits + 1, gauss, rule);
    }
    for (int i = first; i < rule->count; i++) {
        for (int axis = 0; axis < AXES; axis++) {
            if (axes >> axis & 1) {
                rule->points[i].at[axis] = (rule->points[i].at[axis] + (corner >> axis & 1 ? 1 : -1)) / 2;
                rule->points[i].weight /= 2;
            }
        }
    }
    surfaces_free(&part);
}

static void integrate(const surface_list *list, int surface, unsigned axes, int splits, const gauss_points *gauss,
                      quadrature_rule *rule) {
    if (axes == 0) {
        APPEND(rule->points, rule->count)->weight = 1;
        return;
    }
    int height = __builtin_ctz(axes);
    double best = -1;
    for (int axis = 0; axis < AXES; axis++) {
        const double merit = axes >> axis & 1 ? axis_merit(list, surface, axis) : -1;
        height = merit > best ? axis : height;
        best = fmax(best, merit);
    }
    const unsigned others = axes & ~(1U << height);
    if (best < STEEP_ENOUGH && others != 0 && splits < gauss->most_splits) {
        for (unsigned corner = 0; corner < 1U << AXES; corner++) {
            if ((corner & ~axes) == 0) {
                integrate_part(list, surface, axes, corner, splits, gauss, rule);
            }
        }
        return;
    }
    surface_list base = others ? base_surfaces(list, surface, height, best < STEEP_ENOUGH) : (surface_list){0};
    quadrature_rule feet = {0};
    integrate(&base, WHOLE_VOLUME, others, splits, gauss, &feet);
    double *cuts = NEW(double, list->count *HIGHEST_POWER + 2);
    for (int i = 0; i < feet.count; i++) {
        if (surface == WHOLE_VOLUME) {
            add_line(list, height, feet.points[i], gauss, cuts, rule);
        } else {
            add_crossings(&list->levels[surface], height, feet.points[i], rule);
        }
    }
    free(cuts);
    free(feet.points);
    surfaces_free(&base);
}

quadrature_rule surface_rule(const surface_list *list, int surface, unsigned axes, int order) {
    /* In a plane the splits are cheap enough to follow a small arc. */
    gauss_points gauss = {order, .most_splits = __builtin_popcount(axes) == AXES ? 3 : 8};
    gauss_rule(order, gauss.xi, gauss.weight);
    quadrature_rule rule = {0};
    integrate(list, surface, axes, 0, &gauss, &rule);
    return rule;
}

quadrature_rule volume_rule(const surface_list *list, unsigned axes, int order) {
    return surface_rule(list, WHOLE_VOLUME, axes, order);
}
