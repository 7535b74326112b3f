#include "solver/scheme.h"

#include <math.h>

/* The largest frequency times substep. A longer one would lose digits in the Taylor series, and would
 * let the truncated products disturb the medium's fastest oscillation. */
static const double STIFFEST_SUBSTEP = 2.5;
enum { ORDERS_FOR_TIME_DEPENDENCE = 7, MOST_ORDERS_FOR_STIFFNESS = 9 };

/* Truncating a product spoils the cancellations between the large coefficients of a rough polynomial, the
 * more so the further out in the cell the step reaches. So where coefficients vary, high orders need a
 * shorter step. With these, a permittivity that doubles within two cells is still stable. */
double usual_cfl(const scheme *s) {
    static const double varying[AXES][HIGHEST_ORDER + 1] = {{0.9, 0.9, 0.9, 0.9, 0.85, 0.75, 0.65},
                                                            {0.9, 0.9, 0.9, 0.85, 0.7, 0.6, 0.5},
                                                            {0.9, 0.9, 0.8, 0.7, 0.55, 0.45, 0.38}};
    return s->uniform || s->method.paper ? 0.9 : varying[s->dimensions - 1][s->method.high];
}

/* `unstable` is a fit to the variation at which the mild products turn unstable. On a coarse mesh they
 * lose accuracy well before that. */
double scheme_threshold(const scheme *s, int order, contrast level) {
    const bool flat = s->dimensions < AXES;
    const double unstable = (flat ? 0.2 : 0.15) * pow(flat ? 6 : 10, 2 - order) * pow(0.9 / s->cfl, 6);
    return level == STRONG ? fmin(0.25 * unstable, 1e-3) : fmin(fmax(0.12 * unstable, 4e-3), 4 * unstable);
}

/* In 1-D the series of a cell's polynomial ends after 2m + 1 orders. In more dimensions it goes on, and
 * these are the further orders that keep a step of CFL number 0.92 stable. Shorter steps need fewer. */
static int stable_orders(const scheme *s, int m) {
    static const int further[AXES][HIGHEST_ORDER + 1] = {{0}, {1, 1, 2, 2, 3, 4, 5}, {2, 1, 3, 3, 6, 8, 10}};
    const double share = pow(fmax(s->cfl - 0.55, 0) / 0.37, 2);
    return s->cfl > 0.92 ? s->dimensions * (2 * m + 1) : 2 * m + 1 + (int)ceil(share * further[s->dimensions - 1][m]);
}

/* The orders that follow exp(i phase) to within `error`. */
static int accurate_orders(double phase, double error) {
    int orders = 0;
    for (double next = phase; next > error; orders++) {
        next *= phase / (orders + 2);
    }
    return orders;
}

/* Cut after 4n - 1 or 4n orders, the series of exp(i phase) does not grow. Others do, by about their
 * error, which matters only if the run is long enough to gather it. */
static int without_growth(int orders, double phase, double substeps_in_run) {
    while (orders % 4 != 0 && (orders % 4 != 3 || phase > 1.6) &&
           accurate_orders(phase, 1e-4 / substeps_in_run) > orders) {
        orders++;
    }
    return orders;
}

static recipe taylor_recipe(const scheme *s, const program *pr, int m, contrast level) {
    const double medium = s->tau * (isnan(pr->frequency) ? s->frequency : pr->frequency);
    const double fastest = hypot(medium, pr->outside ? s->tau * s->damping : 0);
    recipe r = {.substeps = (int)fmax(1, ceil(fastest / STIFFEST_SUBSTEP))};
    const double phase = medium / r.substeps, error = fmin(pow(10, -4 - m), s->budget > 0 ? fmax(s->budget, 1e-15) : 1);
    const int accurate = MAX(accurate_orders(phase, error), pr->timed ? ORDERS_FOR_TIME_DEPENDENCE : 0);
    const int spare = fastest > 0 ? 1 + (int)(2.5 * fastest / r.substeps) : 0;
    const int levels = MAX(MAX(stable_orders(s, m), 2 * m + 1 + spare), accurate);
    const int unending = s->dimensions == 1 ? 1 : 0; /* With varying coefficients, no series ends. */
    const int more_terms[CONTRASTS] = {0, s->dimensions == 1 ? 3 : m + 1, 2 * m + 3};
    r.most_levels = without_growth(levels + unending, phase, s->half_steps * r.substeps);
    r.cut.levels = level == MILD ? without_growth(levels, phase, s->half_steps * r.substeps) : r.most_levels;
    r.cut.product_cap = MAX(2 * m + 1 + more_terms[level], MIN(accurate, MOST_ORDERS_FOR_STIFFNESS));
    r.cut.linear_cap = MAX(MAX(s->dimensions * (2 * m + 1) + MAX(spare, 1), r.cut.levels), r.cut.product_cap);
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
        const double phase = s->tau * hypot(s->frequency, s->damping) / substeps;
        if (s->cfl > (limit < 0.96 ? limit * (1 - 0.25 * phase) : 0.96) || phase > 1) {
            return false;
        }
    }
    return true;
}

recipe scheme_recipe(const scheme *s, const program *pr, int order, yield wanted, contrast level) {
    const truncation by_stage = {.levels = RUNGE_KUTTA_STAGES, .product_cap = NO_CAP, .linear_cap = NO_CAP};
    recipe r = {.runge_kutta = true, .substeps = (int)paper_substeps(s, order), .cut = by_stage};
    if (!s->method.paper) {
        r = taylor_recipe(s, pr, order, level);
    }
    r.whole = wanted == WHOLE_POLYNOMIAL;
    r.cut.kept = r.whole ? 2 * order + 1 : order + (wanted == ONE_ORDER_MORE);
    for (int axis = 0; axis < AXES; axis++) {
        r.cut.extent[axis] = axis < s->dimensions ? 2 * order + 2 : 1;
    }
    return r;
}
