/* `scheme: paper`: the published method to the letter, with Dormand-Prince substeps and whole products. */
#include <math.h>

#include "numerics/propagators/schemes.h"

/* The paper's N_tau*, within the user's cap. */
static double paper_substeps(const scheme *scheme, int order) {
    const double substeps = ceil(scheme->tau / pow(scheme->finest, (2 * order + 1) / 5.0) - 1e-9);
    return fmax(1, scheme->method.max_substeps ? fmin(substeps, scheme->method.max_substeps) : substeps);
}

/* It must be stable at every order. */
static bool accept_cfl(scheme *scheme, double cfl) {
    /* The largest stable CFL number, in hundredths, with 1 to 4 substeps of the Dormand-Prince method; see
     * tools/fits/uniform_stability.py. */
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
    scheme->cfl = SPEED_SLACK * cfl;
    for (int m = scheme->method.low; m <= scheme->method.high; m++) {
        const double substeps = paper_substeps(scheme, m);
        const double limit =
            limits[scheme->dimensions - 1][m][(int)fmin(substeps, 4) - 1] / 100.0 * sqrt(fmax(substeps / 4, 1));
        const double phase = scheme->tau * hypot(scheme->frequency, scheme->damping) / substeps;
        if (scheme->cfl > (limit < 0.96 ? limit * (1 - 0.25 * phase) : 0.96) || phase > 1) {
            return false;
        }
    }
    return true;
}

static int graded_order(const scheme *scheme, double crossings) {
    (void)crossings;
    return scheme->method.high;
}

static double usual_step(const scheme *scheme, double unit_cfl) {
    return fmin(scheme->finest / 2, 0.9 / unit_cfl);
}

static double most_substeps(const scheme *scheme) {
    return paper_substeps(scheme, scheme->method.high);
}

static integrator dormand_prince(const scheme *scheme, const cell_class *local, int order, inhomogeneity level) {
    (void)local;
    (void)level;
    const truncation by_stage = {.levels = RUNGE_KUTTA_STAGES, .product_cap = NO_CAP, .linear_cap = NO_CAP};
    return (integrator){.runge_kutta = true, .substeps = (int)paper_substeps(scheme, order), .cut = by_stage};
}

static const step_rules RULES = {graded_order, usual_step, accept_cfl, most_substeps, dormand_prince};

const scheme_kind PAPER_SCHEME = {
    .name = "paper", .remark = ", the paper's scheme", .caps_substeps = true, .rules = &RULES};
