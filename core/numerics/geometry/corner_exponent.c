/* Close to a corner the field is static, with the potential r^nu f(theta) (Meixner, IEEE Trans. Antennas Propag. 20,
 * 442). f and epsilon f' / nu are continuous, and a wedge of angle a multiplies them by the matrix
 *
 *     cos(nu a)                sin(nu a) / epsilon
 *     -epsilon sin(nu a)       cos(nu a)
 *
 * They must come back to themselves around the corner; or f must vanish on an electric wall, and f' on a magnetic one.
 * The conditions are even in nu, so the roots are sought above the real axis, where a factor exp(i nu a) bounds each
 * matrix. */
#include "numerics/geometry/corner_exponent.h"

#include <math.h>

#include "foundation/base/memory.h"

/* The wedges from one wall to the next, or all of them. */
typedef struct {
    const sharp_corner *corner;
    const double complex *permittivities;
    int first, count;
} chain;

static const wedge *wedge_of(const chain *row, int index) {
    return &row->corner->wedges[(row->first + index + row->corner->wedge_count) % row->corner->wedge_count];
}

/* It vanishes at the exponents. The root at 0, which is a constant potential, is divided out. */
static double complex mismatch(const chain *row, double complex nu) {
    double complex product[2][2] = {{1, 0}, {0, 1}};
    for (int i = 0; i < row->count; i++) {
        const wedge *next = wedge_of(row, i);
        const double complex turn = cexp(2 * I * nu * next->angle), cosine = (turn + 1) / 2, sine = (1 - turn) * I / 2,
                             epsilon = row->permittivities[next->medium];
        for (int column = 0; column < 2; column++) {
            const double complex f = product[0][column], slope = product[1][column];
            product[0][column] = cosine * f + sine / epsilon * slope;
            product[1][column] = cosine * slope - sine * epsilon * f;
        }
    }
    const double complex factor = (nu + I) / nu;
    if (row->count == row->corner->wedge_count) {
        return (product[0][0] + product[1][1] - 2 * cexp(2 * M_PI * I * nu)) * factor * factor;
    }
    const int before = wedge_of(row, -1)->medium, after = wedge_of(row, row->count)->medium;
    return product[after == MAGNETIC_WALL][before == ELECTRIC_WALL] * (before == after ? factor : 1);
}

/* By the secant method; NaN if that leads nowhere. */
static double complex root_from(const chain *row, double complex start) {
    enum { MOST_STEPS = 60 };
    double complex nu = start, step = 0.01, value = mismatch(row, nu);
    for (int i = 0; i < MOST_STEPS && fabs(creal(nu)) < 2 && cimag(nu) > -0.5; i++) {
        const double complex next = mismatch(row, nu += step);
        step *= next / (value - next);
        value = next;
        if (cabs(step) < 1e-8) {
            return nu + step;
        }
        step *= fmin(1, (0.2 + fabs(cimag(nu)) / 2) / cabs(step));
    }
    return NAN;
}

/* A thin wedge, or permittivities that nearly cancel, put a root far up the imaginary axis. */
static double complex least_root(const chain *row, double complex least) {
    static const double complex STARTS[] = {0.08,     0.3,     0.55,          0.75,           0.92,
                                            0.15 * I, 0.4 * I, 0.5 + 0.4 * I, -0.5 + 0.4 * I, 0.8 * I,
                                            1.6 * I,  4 * I,   10 * I,        30 * I};
    for (int i = 0; i < COUNT_OF(STARTS); i++) {
        const double complex root = root_from(row, STARTS[i]);
        if (fabs(creal(root)) < creal(least)) {
            least = creal(root) < 0 ? -root : root;
        }
    }
    return least;
}

double complex corner_exponent(const sharp_corner *corner, const double complex *permittivities) {
    double complex least = 1;
    bool walled = false;
    for (int i = 0; i < corner->wedge_count; i++) {
        if (corner->wedges[i].medium < 0) {
            chain row = {corner, permittivities, .first = i + 1};
            while (wedge_of(&row, row.count)->medium >= 0) {
                row.count++;
            }
            least = row.count > 0 ? least_root(&row, least) : least;
            walled = true;
        }
    }
    return walled || corner->wedge_count == 0
               ? least
               : least_root(&(chain){corner, permittivities, 0, corner->wedge_count}, least);
}
