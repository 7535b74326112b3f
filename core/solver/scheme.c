#include "solver/scheme.h"

#include <math.h>

/* The largest frequency times substep. A longer one would lose digits in the Taylor series, and would
 * let the truncated products disturb the medium's fastest oscillation. */
static const double STIFFEST_SUBSTEP = 2.5;
enum { ORDERS_FOR_TIME_DEPENDENCE = 7, MOST_ORDERS_FOR_STIFFNESS = 9 };

/* In 1-D the series of a cell's polynomial ends after 2m + 1 orders. In more dimensions it goes on, and
 * these are the orders that keep the step stable up to a CFL number of 0.92. */
static int stable_orders(const scheme *s, int m) {
    static const int orders[AXES - 1][HIGHEST_ORDER + 1] = {{2, 4, 7, 9, 12, 15, 18}, {3, 4, 8, 10, 14, 17, 20}};
    if (s->dimensions == 1) {
        return 2 * m + 1;
    }
    return s->cfl > 0.92 ? s->dimensions * (2 * m + 1) : orders[s->dimensions - 2][m];
}

/* The orders that follow exp(i phase) to within `error`. */
static int accurate_orders(double phase, double error) {
    int orders = 0;
    for (double next = phase; next > error; orders++) {
        next *= phase / (orders + 2);
    }
    return orders;
}

/* Cut after 4n - 1 or 4n orders, the series of exp(i phase) does not grow. Others do, slightly. */
static int without_growth(int orders, double phase) {
    while (orders % 4 != 0 && (orders % 4 != 3 || phase > 1.6) && accurate_orders(phase, 1e-11) > orders) {
        orders++;
    }
    return orders;
}

static recipe taylor_recipe(const scheme *s, const program *pr, int m) {
    const double medium = s->tau * (isnan(pr->frequency) ? s->frequency : pr->frequency);
    const double fastest = hypot(medium, pr->outside ? s->tau * s->damping : 0);
    recipe r = {.substeps = (int)fmax(1, ceil(fastest / STIFFEST_SUBSTEP))};
    const double phase = medium / r.substeps, error = fmin(pow(10, -4 - m), s->budget > 0 ? fmax(s->budget, 1e-15) : 1);
    const int accurate = MAX(accurate_orders(phase, error), pr->timed ? ORDERS_FOR_TIME_DEPENDENCE : 0);
    const int spare = fastest > 0 ? 1 + (int)ceil(2.5 * fastest / r.substeps) : 0;
    const int levels = MAX(MAX(stable_orders(s, m), 2 * m + 1 + spare), accurate);
    r.cut.levels = without_growth(levels, phase);
    r.cut.product_cap = MAX(2 * m + 1, MIN(accurate, MOST_ORDERS_FOR_STIFFNESS));
    r.cut.linear_cap = MAX(s->dimensions * (2 * m + 1) + MAX(spare, 1), r.cut.levels);
    return r;
}

double paper_substeps(const scheme *s, int order) {
    const double substeps = ceil(s->tau / pow(s->finest, (2 * order + 1) / 5.0) - 1e-9);
    return fmax(1, s->method.max_substeps ? fmin(substeps, s->method.max_substeps) : substeps);
}

bool paper_is_stable(const scheme *s) {
    /* The largest stable CFL number, in hundredths, with 1 to 4 substeps of the Dormand-Prince method. */
    static const int limits[AXES][HIGHEST_ORDER + 1][4] = {{{96, 96, 96, 96},
                                                            {96, 96, 96, 96},
                                                            {96, 96, 96, 96},
                                                            {84, 96, 96, 96},
                                                            {51, 87, 96, 96},
                                                            {37, 71, 90, 96},
                                                            {28, 56, 81, 90}},
                                                           {{96, 96, 96, 96},
                                                            {96, 96, 96, 96},
                                                            {75, 96, 96, 96},
                                                            {53, 84, 96, 96},
                                                            {34, 65, 90, 96},
                                                            {25, 53, 75, 93},
                                                            {21, 43, 62, 81}},
                                                           {{96, 96, 96, 96},
                                                            {96, 96, 96, 96},
                                                            {71, 96, 96, 96},
                                                            {40, 70, 90, 96},
                                                            {27, 52, 72, 90},
                                                            {20, 40, 58, 75},
                                                            {16, 32, 48, 62}}};
    for (int m = s->method.low; m <= s->method.high; m++) {
        const double substeps = paper_substeps(s, m);
        const double limit =
            limits[s->dimensions - 1][m][(int)fmin(substeps, 4) - 1] / 100.0 * sqrt(fmax(substeps / 4, 1));
        if (s->cfl > fmin(limit, 0.96) || s->tau * hypot(s->frequency, s->damping) > substeps) {
            return false;
        }
    }
    return true;
}

recipe scheme_recipe(const scheme *s, const program *pr, int order, yield wanted) {
    recipe r = {true, (int)paper_substeps(s, order), {.levels = 1, .product_cap = NO_CAP, .linear_cap = NO_CAP}};
    if (!s->method.paper) {
        r = taylor_recipe(s, pr, order);
    }
    const bool whole = r.runge_kutta || r.substeps > 1 || wanted == WHOLE_POLYNOMIAL;
    r.cut.kept = whole ? 2 * order + 1 : order + (wanted == ONE_ORDER_MORE);
    for (int axis = 0; axis < AXES; axis++) {
        r.cut.extent[axis] = axis < s->dimensions ? 2 * order + 2 : 1;
    }
    return r;
}
