/* Interpolation errs most for the shortest wave of the peak's size that the order holds within the budget. Fainter
 * waves may be shorter, but their nonlinear terms fall faster than the error of interpolating them rises. */
#include "numerics/propagators/drive_grid.h"

#include <math.h>

#include "foundation/base/gauss.h"

/* The field may outgrow the sources' peak, as before a mirror, until the terms are this much stronger than planned. */
static const double HEADROOM = 30;

/* The share that is lost of what a wave of this phase over the half step does to one in step with it. It is the
 * remainder of Lobatto's rule for their product. */
static double error_in_time(int n, double phase) {
    return n * pow(n - 1, 3) * pow(tgamma(n - 1), 4) / ((2 * n - 1) * pow(tgamma(2 * n - 1), 3)) *
           pow(2 * phase, 2 * n - 2) / 4;
}

/* The same for a phase over the cell. */
static double error_in_space(int n, double phase) {
    return 2 * pow(phase / 4, n) / tgamma(n + 1);
}

drive_grid drive_grid_for(const scheme *scheme, int order) {
    const double across = 2 * pow(scheme->budget * tgamma(2 * order + 3), 0.5 / (order + 1));
    const double along = fmin(across * scheme->cfl / (2 * scheme->nonlinear.index), scheme->driven * scheme->tau);
    /* A share s of the response turns a wave's phase by s / 2 of itself. */
    const double effect = scheme->nonlinear.share * along / 2;
    const double allowed = fmin(scheme->budget / effect, scheme->method.tolerance);
    drive_grid grid = {2, 2, .strongest = 0};
    while (grid.place_count < 2 * order + 2 && error_in_space(grid.place_count, across) > allowed) {
        grid.place_count += 2;
    }
    while (grid.time_count < order + 2 && error_in_time(grid.time_count, along) > allowed) {
        grid.time_count++;
    }
    grid.strongest = HEADROOM * 2 * scheme->budget / (allowed * along);
    double points[MOST_PLACES], weights[MOST_PLACES];
    gauss_rule(grid.place_count, points, weights);
    for (int p = 0, half = grid.place_count / 2; p < half; p++) {
        grid.places[p] = points[half + p];
        grid.places[half + p] = -points[half + p];
    }
    lobatto_points(grid.time_count, grid.times);
    return grid;
}
