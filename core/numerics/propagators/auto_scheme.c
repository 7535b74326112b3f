/* `scheme: auto`: a Taylor series in time, with as few orders and terms as stability and the tolerance allow. */
#include <math.h>

#include "foundation/expression/algebra.h"
#include "numerics/propagators/schemes.h"

/* The largest frequency times substep. A longer one would lose digits in the Taylor series, and would
 * let the truncated products disturb the medium's fastest oscillation. */
static const double STIFFEST_SUBSTEP = 2.5;
/* The same for an absorber's damping, which needs stability alone: little of the field is left where it is strong. */
static const double MOST_DAMPED_SUBSTEP = 4;
enum { ORDERS_FOR_TIME_DEPENDENCE = 7, MOST_ORDERS_FOR_STIFFNESS = 9 };

/* Where its frequency varies, a free oscillation of the medium winds itself into ever shorter waves. From m = 3 they
 * come back as long ones before the mesh has damped them, whatever the step. This is a fit to the rate at which they
 * then grow, per time that a wave takes to cross a cell; see tools/fits/chirp_growth.py. */
static double growth_by_chirp(int order, double chirp) {
    static const double at_unit_chirp[HIGHEST_ORDER + 1] = {0, 0, 0, 3e-3, 1.5e-3, 4e-4, 1e-4};
    return chirp > 6 && order == 2 ? 0.1 : fmin(at_unit_chirp[order] * pow(chirp, order == 3 ? 5 : 7), 0.15 * chirp);
}

/* The highest order that the steepest edge bears at its usual step, for so many crossings of a cell. The trials of
 * tools/fits/graded_stability.py measure `steepest`. */
static int highest_stable_order(int highest, media_variation variation, double crossings) {
    static const double steepest[HIGHEST_ORDER + 1] = {INFINITY, INFINITY, 12, 4, 3, 3, 2.4};
    static const double HARMLESS_GROWTH = 3; /* in e-folds, of what starts at the size of the error */
    int order = highest;
    while (order > 1 && (variation.steepness.value > steepest[order] ||
                         growth_by_chirp(order, variation.chirp.value) * crossings > HARMLESS_GROWTH)) {
        order--;
    }
    return order;
}

/* A first restart only shortens the step; see usual_cfl. */
static int graded_order(const scheme *scheme, double crossings) {
    const int stable = highest_stable_order(scheme->method.high, scheme->variation, crossings);
    return scheme->restarts < 2 ? stable : MIN(stable, scheme->restarts == 2 && stable > 2 ? 2 : 1);
}

/* Truncating a product spoils the cancellations between the large coefficients of a rough polynomial, the
 * more so the further out in the cell the step reaches. So where coefficients vary, high orders need a
 * shorter step. With these, a permittivity that doubles within two cells is still stable. Beyond the steepness that
 * an order bears, the step falls in proportion. The trials of tools/fits/graded_stability.py measure `varying` and
 * `bearable`. */
static double usual_cfl(const scheme *scheme) {
    static const double varying[AXES][HIGHEST_ORDER + 1] = {{0.9, 0.9, 0.9, 0.9, 0.85, 0.75, 0.65},
                                                            {0.9, 0.9, 0.9, 0.85, 0.7, 0.6, 0.5},
                                                            {0.9, 0.9, 0.8, 0.7, 0.55, 0.45, 0.38}};
    static const double bearable[HIGHEST_ORDER + 1] = {8, 3.5, 1.7, 1.4, 1.1, 1, 0.9};
    static const double after_restarts[MOST_RESTARTS + 1] = {1, 0.6, 0.5, 0.3};
    const double usual =
        scheme->uniform || scheme->nonlinear.mild ? 0.9 : varying[scheme->dimensions - 1][scheme->method.high];
    const double across_edge = varying[scheme->dimensions == AXES][scheme->graded_order];
    const double at_edges = across_edge * bearable[scheme->graded_order] / roughness_of(scheme->variation);
    return fmin(usual, at_edges) * after_restarts[scheme->restarts];
}

/* In 1-D the series of a cell's polynomial ends after 2m + 1 orders. In more dimensions it goes on, and
 * these are the further orders that keep a step of CFL number 0.92 stable. Shorter steps need fewer. See
 * tools/fits/uniform_stability.py. */
static int stable_orders(const scheme *scheme, int m) {
    static const int further[AXES][HIGHEST_ORDER + 1] = {{0}, {1, 1, 2, 2, 3, 4, 5}, {2, 1, 3, 3, 6, 8, 10}};
    const double share = pow(fmax(scheme->cfl - 0.55, 0) / 0.37, 2);
    return scheme->cfl > 0.92 ? scheme->dimensions * (2 * m + 1)
                              : 2 * m + 1 + (int)ceil(share * further[scheme->dimensions - 1][m]);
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

/* A pole far above all that the sources make only follows the field. Its free oscillation is never struck, and need
 * not be accurate as long as it does not grow. */
static bool is_never_struck(const scheme *scheme, const cell_class *local, double phase) {
    return scheme->budget > 0 && local->timed == local->signalled && phase > 2 * scheme->tau * scheme->driven;
}

/* The CFL number of a uniform medium's own weak waves, by Gershgorin's bound on M. */
static double local_cfl(const scheme *scheme, const cell_class *local) {
    double *values = graph_values(local->g, &(graph_point){0}), least = INFINITY;
    for (int i = 0; i < local->electric_count; i++) {
        double bound = 0;
        for (int j = 0; j < local->electric_count; j++) {
            bound += i == j ? values[local->matrix[i][j]] : -fabs(values[local->matrix[i][j]]);
        }
        least = fmin(least, bound);
    }
    free(values);
    return scheme->cfl * sqrt(scheme->permittivity / fmax(least, scheme->permittivity));
}

/* Where waves cross little of a cell in a half step, its series may end early. In 2-D, n orders from 7 to 2m are stable
 * up to a CFL number of at least n / 4m. They must also follow the shortest wave of the peak's size that this order
 * holds within the budget. Returns NO_CAP where that does not apply. tools/fits/uniform_stability.py checks the bound.
 */
static int orders_for_slow_waves(const scheme *scheme, const cell_class *local, int m, double medium_phase) {
    enum { FEWEST = 7 };
    static const double MARGIN = 1.15, STIFF = 0.5;
    if (scheme->dimensions != 2 || scheme->budget == 0 || scheme->shifted || scheme->restarts > 0 || 2 * m < FEWEST ||
        local->g == NULL || local->positional || local->timed || medium_phase > STIFF) {
        return NO_CAP;
    }
    const double cfl = local_cfl(scheme, local), half_phase = pow(scheme->budget * tgamma(2 * m + 3), 0.5 / (m + 1));
    const int accurate = accurate_orders(hypot(M_SQRT2 * cfl * half_phase, medium_phase), scheme->budget);
    const int orders = MAX(MAX(accurate, (int)ceil(MARGIN * 4 * m * cfl)), FEWEST);
    return orders <= 2 * m ? orders : NO_CAP;
}

/* Enough orders in time for three things: the polynomial in space, stability, and the phase of the medium's fastest
 * oscillation over a substep. */
static integrator taylor_integrator(const scheme *scheme, const cell_class *local, int m, inhomogeneity level) {
    const double medium = scheme->tau * (isnan(local->frequency) ? scheme->frequency : local->frequency);
    const bool whole_products = scheme_keeps_whole_products(local);
    const double damping = local->outside ? scheme->tau * scheme->damping : 0;
    const double fastest = hypot(medium, damping * (whole_products ? STIFFEST_SUBSTEP / MOST_DAMPED_SUBSTEP : 1));
    integrator chosen = {.substeps = (int)fmax(1, ceil(fastest / STIFFEST_SUBSTEP))};
    const double phase = medium / chosen.substeps,
                 error = fmin(pow(10, -4 - m), scheme->budget > 0 ? fmax(scheme->budget, 1e-15) : 1);
    const int accurate = MAX(accurate_orders(phase, error), local->timed ? ORDERS_FOR_TIME_DEPENDENCE : 0);
    const bool follows = is_never_struck(scheme, local, medium);
    const int followed = follows ? MAX(accurate_orders(2 * scheme->tau * scheme->driven / chosen.substeps, error),
                                       MIN(accurate, MOST_ORDERS_FOR_STIFFNESS))
                                 : accurate;
    const int ample = fastest > 0 ? 1 + (int)(2.5 * fastest / chosen.substeps) : 0;
    const int spare = follows && scheme->dimensions == 1 && !local->outside && m < 5 ? MIN(ample, 3) : ample;
    const int spared = whole_products && m > 3 ? stable_orders(scheme, m) : 2 * m + 1;
    const int levels = MAX(MAX(stable_orders(scheme, m), spared + spare), followed);
    const int unending = scheme->dimensions == 1 ? 1 : 0; /* With varying coefficients, no series ends. */
    const int more_terms[INHOMOGENEITIES] = {0, scheme->dimensions == 1 ? 3 : m + 1, 2 * m + 3};
    chosen.most_levels = without_growth(levels + unending, phase, scheme->half_steps * chosen.substeps);
    const int mild = MIN(levels, MAX(orders_for_slow_waves(scheme, local, m, medium), followed));
    chosen.cut.levels =
        level == MILD ? without_growth(mild, phase, scheme->half_steps * chosen.substeps) : chosen.most_levels;
    chosen.cut.product_cap = MAX(2 * m + 1 + more_terms[level], MIN(accurate, MOST_ORDERS_FOR_STIFFNESS));
    chosen.cut.linear_cap =
        MAX(MAX(scheme->dimensions * (2 * m + 1) + MAX(spare, 1), chosen.cut.levels), chosen.cut.product_cap);
    if (whole_products) {
        chosen.cut.product_cap = chosen.cut.linear_cap = NO_CAP;
    }
    return chosen;
}

static double usual_step(const scheme *scheme, double unit_cfl) {
    return usual_cfl(scheme) / unit_cfl;
}

static bool accept_cfl(scheme *scheme, double cfl) {
    scheme->cfl = fmin(SPEED_SLACK * cfl, 1 + 1e-9);
    return cfl <= 1 + 1e-12;
}

static double most_substeps(const scheme *scheme) {
    return scheme->tau * scheme->frequency;
}

static const step_rules RULES = {graded_order, usual_step, accept_cfl, most_substeps, taylor_integrator};

const scheme_kind AUTO_SCHEME = {.name = "auto",
                                 .remark = "",
                                 .controls_error = true,
                                 .takes_shortcuts = true,
                                 .may_restart = true,
                                 .rules = &RULES};
