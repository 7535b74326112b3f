#include "numerics/elements/approximation.h"

#include <math.h>

#include "foundation/kernels/dense.h"

/* A wave's polynomial of degree p errs by 2 (phase / 4)^(p + 1) / (p + 1)!. The j-th derivative of a multipole that
 * falls as r^-3 gains (j + 2) angle beside the phase. Close to it the element's far end no longer counts. */
static double gain_of_degree(double phase, double angle, int j) {
    static const double SHARPEST = 1.3;
    return hypot(phase / j, fmin(angle * (j + 2) / j, SHARPEST)) / 4;
}

double polynomial_error(double phase, double angle, int degree) {
    double error = 2;
    for (int j = 1; j <= degree + 1; j++) {
        error *= gain_of_degree(phase, angle, j);
    }
    return error;
}

int degree_for_field(double phase, double angle, double allowed) {
    int degree = 0;
    for (double error = 2; degree < HIGHEST_DEGREE && (error *= gain_of_degree(phase, angle, degree + 1)) > allowed;) {
        degree++;
    }
    return degree;
}

double field_tolerance(double tolerance) {
    return 0.2 * sqrt(tolerance);
}

int dearest_degree(int dimensions) {
    static const int DEGREES[] = {11, 8, 6};
    return DEGREES[dimensions - 1];
}
