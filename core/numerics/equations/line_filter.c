/* The response itself would make the pulse ring at any resonance under the tails of its spectrum. A polynomial in omega
 * only takes derivatives of the pulse, so one is fitted by least squares, weighted by the spectrum. */
#include "numerics/equations/line_filter.h"

#include <math.h>

#include "foundation/base/dense.h"
#include "foundation/base/memory.h"
#include "physics/problem/waveform.h"

enum { POINTS = 400, SHORTEST_SERIES = 5, LONGEST_SERIES = 21 };
static const double GOOD_ENOUGH = 1e-7;
/* Against 1 in the band: the weight outside it, and where the response is not to be followed. */
static const double OUTSIDE = 0.02, WILD = 1e-4;

typedef struct {
    double middle, half_width;
    double omega[POINTS], weight[POINTS];
    double complex target[POINTS];
} fit_points;

static bool in_band(const source *wave, double omega) {
    return fabs(omega) >= wave->band[0] && fabs(omega) <= wave->band[1];
}

static double complex response_anywhere(filter_response response, const void *context, double omega) {
    return omega < 0 ? conj(response(context, -omega)) : response(context, omega);
}

static void choose_points(const source *wave, filter_response response, const void *context, fit_points *points) {
    const comb *lines = &wave->lines;
    points->half_width = (lines->count - 1) * lines->spacing / 2;
    points->middle = lines->lowest + points->half_width;
    for (int i = 0; i < POINTS; i++) {
        const double place = (i + 0.5) / POINTS * (lines->count - 1), omega = lines->lowest + place * lines->spacing;
        const double nearest = copysign(fmin(fmax(fabs(omega), wave->band[0]), wave->band[1]), omega);
        const double complex exact = response_anywhere(response, context, omega),
                             tame = response_anywhere(response, context, nearest);
        const bool wild = !(cabs(exact - tame) < 3 * cabs(tame)) || fabs(carg(exact / tame)) > 0.5;
        const double size = fmax(cabs(lines->amplitude[(int)place]), cabs(lines->amplitude[(int)place + 1]));
        points->omega[i] = omega;
        points->target[i] = wild ? tame : exact;
        points->weight[i] = size * (in_band(wave, omega) ? 1 : (wild ? WILD : OUTSIDE));
    }
}

static double complex chebyshev_sum(const fit_points *points, const double complex *coefficients, int terms,
                                    double omega) {
    const double x = (omega - points->middle) / points->half_width;
    double complex next = 0, after = 0;
    for (int n = terms - 1; n > 0; n--) {
        const double complex here = coefficients[n] + 2 * x * next - after;
        after = next;
        next = here;
    }
    return coefficients[0] + x * next - after;
}

/* `coefficients` has room for all the points. Returns the largest relative error at positive frequencies of the band.
 */
static double fit_polynomial(const source *wave, const fit_points *points, int terms, double complex *coefficients) {
    double complex *matrix = NEW(double complex, (int64_t)POINTS *terms);
    for (int i = 0; i < POINTS; i++) {
        const double angle = acos((points->omega[i] - points->middle) / points->half_width);
        for (int n = 0; n < terms; n++) {
            matrix[n * POINTS + i] = points->weight[i] * cos(n * angle);
        }
        coefficients[i] = points->weight[i] * points->target[i];
    }
    const bool solved = solve_least_squares(POINTS, terms, matrix, coefficients);
    free(matrix);
    double worst = solved ? 0 : INFINITY;
    for (int i = 0; i < POINTS; i++) {
        if (points->omega[i] > 0 && in_band(wave, points->omega[i])) {
            worst =
                fmax(worst, cabs(chebyshev_sum(points, coefficients, terms, points->omega[i]) / points->target[i] - 1));
        }
    }
    return worst;
}

/* What the filtered pulse has left where it is cut off, over the largest value that it could have. */
static double remnant(const source *wave, double complex *filtered) {
    comb lines = wave->lines;
    lines.amplitude = filtered;
    double bound = 0;
    for (int i = 0; i < lines.count; i++) {
        bound += cabs(filtered[i]);
    }
    return (cabs(comb_value(&lines, wave->first - wave->delay)) + cabs(comb_value(&lines, wave->last - wave->delay))) /
           bound;
}

/* More terms follow the response better, but lengthen the pulse. The best sum of the two errors is kept. */
double filter_lines(const source *wave, filter_response response, const void *context, double complex *filtered) {
    const comb *lines = &wave->lines;
    fit_points *points = NEW(fit_points, 1);
    choose_points(wave, response, context, points);
    double complex coefficients[POINTS], *candidate = NEW(double complex, lines->count);
    double best = INFINITY;
    for (int terms = SHORTEST_SERIES; terms <= LONGEST_SERIES && best > GOOD_ENOUGH; terms += 4) {
        const double misfit = fit_polynomial(wave, points, terms, coefficients);
        for (int i = 0; i < lines->count; i++) {
            candidate[i] = lines->amplitude[i] * chebyshev_sum(points, coefficients, terms, comb_omega(lines, i));
        }
        const double error = misfit + remnant(wave, candidate) / BAND_EDGE;
        if (error < best) {
            best = error;
            COPY(filtered, candidate, lines->count);
        }
    }
    free(candidate);
    free(points);
    return best;
}
