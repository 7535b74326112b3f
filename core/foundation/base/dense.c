#include "foundation/base/dense.h"

#include <lapacke.h>
#include <math.h>

#include "foundation/base/memory.h"

static bool accept_solution(bool solved, int count, double complex *solution) {
    bool sound = solved;
    for (int i = 0; i < count && sound; i++) {
        sound = isfinite(creal(solution[i])) && isfinite(cimag(solution[i]));
    }
    for (int i = 0; i < count && !sound; i++) {
        solution[i] = NAN * (1 + I);
    }
    return sound;
}

bool solve_dense(int n, double complex *restrict matrix, double complex *restrict right) {
    if (n == 0) {
        return true;
    }
    lapack_int *pivots = NEW(lapack_int, n);
    const lapack_int info = LAPACKE_zgesv_work(LAPACK_COL_MAJOR, n, 1, matrix, n, pivots, right, n);
    free(pivots);
    return accept_solution(info == 0, n, right);
}

void invert_dense(int n, double complex *matrix) {
    lapack_int *pivots = NEW(lapack_int, n);
    const bool solved = LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, matrix, n, pivots) == 0 &&
                        LAPACKE_zgetri(LAPACK_COL_MAJOR, n, matrix, n, pivots) == 0;
    free(pivots);
    accept_solution(solved, n * n, matrix);
}

bool eigenvalue_sizes(int n, const double *matrix, double *sizes) {
    double *spoiled = NEW(double, (int64_t)n *n), *imaginary = NEW(double, n);
    COPY(spoiled, matrix, n * n);
    const bool found =
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, spoiled, n, sizes, imaginary, NULL, 1, NULL, 1) == 0;
    for (int i = 0; i < n; i++) {
        sizes[i] = hypot(sizes[i], imaginary[i]);
    }
    free(spoiled);
    free(imaginary);
    return found && LAPACKE_dlasrt_work('I', n, sizes) == 0;
}

/* LAPACK finds a column dependent on the others only if nothing at all is left of it, and accepts a matrix of zeros. */
static bool has_full_rank(int rows, int columns, const double complex *triangle) {
    static const double ROUNDING = 1e-14;
    double least = INFINITY, most = 0;
    for (int64_t i = 0; i < columns; i++) {
        least = fmin(least, cabs(triangle[i * rows + i]));
        most = fmax(most, cabs(triangle[i * rows + i]));
    }
    return least > ROUNDING * most;
}

bool solve_least_squares(int rows, int columns, double complex *restrict matrix, double complex *restrict right) {
    const lapack_int info = LAPACKE_zgels(LAPACK_COL_MAJOR, 'N', rows, columns, 1, matrix, rows, right, rows);
    return accept_solution(info == 0 && has_full_rank(rows, columns, matrix), columns, right);
}

/* The trigonometric solution of the characteristic cubic. A smaller block is padded with its own
 * first diagonal entry, which is never below its least eigenvalue. */
double least_eigenvalue(int n, double matrix[3][3]) {
    double a[3][3], spread = 0;
    for (int e = 0; e < 9; e++) {
        const int i = e / 3, j = e % 3;
        a[i][j] = i < n && j < n ? (matrix[i][j] + matrix[j][i]) / 2 : (i == j) * matrix[0][0];
    }
    const double mean = (a[0][0] + a[1][1] + a[2][2]) / 3;
    for (int e = 0; e < 9; e++) {
        a[e / 3][e % 3] -= e % 4 == 0 ? mean : 0;
        spread += a[e / 3][e % 3] * a[e / 3][e % 3];
    }
    const double radius = sqrt(spread / 6);
    if (radius <= 1e-14 * fabs(mean)) {
        return mean;
    }
    const double determinant = a[0][0] * (a[1][1] * a[2][2] - a[1][2] * a[1][2]) -
                               a[0][1] * (a[0][1] * a[2][2] - a[1][2] * a[0][2]) +
                               a[0][2] * (a[0][1] * a[1][2] - a[1][1] * a[0][2]);
    const double angle = acos(fmax(-1, fmin(1, determinant / (2 * radius * radius * radius)))) / 3;
    return mean + 2 * radius * cos(angle + 2 * M_PI / 3);
}
