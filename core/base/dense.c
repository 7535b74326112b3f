#include "base/dense.h"

#include <math.h>

static void swap(double complex *a, double complex *b) {
    const double complex kept = *a;
    *a = *b;
    *b = kept;
}

/* Gauss-Jordan elimination with partial pivoting. */
void solve_dense(int n, double complex *matrix, double complex *right) {
    for (int column = 0; column < n; column++) {
        int pivot = column;
        for (int i = column + 1; i < n; i++) {
            pivot = cabs(matrix[i * n + column]) > cabs(matrix[pivot * n + column]) ? i : pivot;
        }
        for (int j = 0; j < n; j++) {
            swap(&matrix[column * n + j], &matrix[pivot * n + j]);
        }
        swap(&right[column], &right[pivot]);
        for (int i = 0; i < n; i++) {
            const double complex factor = i == column ? 0 : matrix[i * n + column] / matrix[column * n + column];
            for (int j = column; j < n && factor != 0; j++) {
                matrix[i * n + j] -= factor * matrix[column * n + j];
            }
            right[i] -= factor * right[column];
        }
    }
    for (int i = 0; i < n; i++) {
        right[i] /= matrix[i * n + i];
    }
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
