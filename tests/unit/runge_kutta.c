/* The band's Runge-Kutta methods, against Butcher's conditions and the spectrum that they are to hold. */
#include "edges/runge_kutta.h"

#include <complex.h>

#include "support/support.h"

SUITE(runge_kutta);

typedef struct {
    double at[MOST_STAGES + 1]; /* each stage, and then the end */
} by_stage;

/* The method's integral of a times b. */
static by_stage integral(const runge_kutta *method, by_stage a, by_stage b) {
    by_stage result = {{0}};
    for (int i = 0; i < method->stages; i++) {
        for (int j = 0; j <= i; j++) {
            result.at[i + 1] += method->tableau[i][j] * a.at[j] * b.at[j];
        }
    }
    return result;
}

Test(runge_kutta, each_has_its_order) {
    for (int index = 0; index < RUNGE_KUTTA_METHODS; index++) {
        const runge_kutta method = runge_kutta_method(index);
        by_stage one = {{0}}, square = {{0}};
        for (int i = 0; i <= method.stages; i++) {
            one.at[i] = 1;
        }
        const by_stage time = integral(&method, one, one);
        for (int i = 0; i <= method.stages; i++) {
            square.at[i] = time.at[i] * time.at[i];
        }
        const by_stage trees[] = {integral(&method, time, time), integral(&method, square, time),
                                  integral(&method, integral(&method, time, one), time),
                                  integral(&method, integral(&method, time, time), one)};
        for (int i = 0; i < COUNT_OF(trees); i++) {
            EXPECT_BELOW(fabs(trees[i].at[method.stages] * ((double[]){3, 4, 8, 12})[i] - 1), 1e-12,
                         "method %d, tree %d", index, i);
        }
        by_stage power = one;
        for (int order = 1; order <= method.linear_order; order++) {
            power = integral(&method, power, one);
            EXPECT_BELOW(fabs(power.at[method.stages] * tgamma(order + 1) - 1), 1e-11, "method %d, order %d", index,
                         order);
        }
    }
}

static double growth(const runge_kutta *method, double complex rate) {
    double complex u = 1, k = 0;
    for (int i = 0; i < method->stages; i++) {
        k = method->carry[i] * k + rate * u;
        u += method->advance[i] * k;
    }
    return cabs(u) - 1;
}

Test(runge_kutta, the_fitted_ones_hold_the_spectrum) {
    enum { POINTS = 200 };
    const char *outline = in_source("tools/fits/spectrum_outline.csv");
    const array re = read_column(outline, "real"), im = read_column(outline, "imaginary");
    for (int index = 0; index < RUNGE_KUTTA_METHODS; index++) {
        const runge_kutta method = runge_kutta_method(index);
        double most = 0;
        for (int i = 0; i < (re.count - 1) * POINTS && method.fitted; i++) {
            const int corner = i / POINTS;
            const double complex from = re.values[corner] + I * im.values[corner],
                                 to = re.values[corner + 1] + I * im.values[corner + 1];
            const double share = (i % POINTS + 1.0) / POINTS;
            most = fmax(most, growth(&method, method.reach * ((1 - share) * from + share * to)));
        }
        EXPECT_BELOW(most, 1e-12, "method %d", index);
    }
}
