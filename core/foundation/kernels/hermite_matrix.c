#include "foundation/kernels/hermite_matrix.h"

enum { MOST_COEFFICIENTS = 2 * HIGHEST_ORDER + 2 };

/* p *= c + xi */
static void multiply_by_line(double *p, double c) {
    for (int i = MOST_COEFFICIENTS - 1; i >= 0; i--) {
        p[i] = c * p[i] + (i > 0 ? p[i - 1] : 0);
    }
}

/* The polynomial whose Taylor coefficient k at 1/2 is 1, and whose others up to m at both ends are 0:
 * with u = xi - 1/2, it is u^k (1 + u)^(m+1) times the series of (1 + u)^-(m+1) up to u^(m-k).
 * All its coefficients are dyadic fractions, so they come out exact. */
static void right_basis(int m, int k, double *p) {
    double series[HIGHEST_ORDER + 1] = {1};
    for (int j = 1; j <= m - k; j++) {
        series[j] = -series[j - 1] * (m + j) / j;
    }
    for (int j = m - k; j >= 0; j--) {
        multiply_by_line(p, -0.5);
        p[0] += series[j];
    }
    for (int j = 0; j < k + m + 1; j++) {
        multiply_by_line(p, j < k ? -0.5 : 0.5);
    }
}

hermite_matrix hermite_matrix_for(int order) {
    hermite_matrix matrix = {0};
    for (int k = 0; k <= order; k++) {
        double p[MOST_COEFFICIENTS] = {0};
        right_basis(order, k, p);
        for (int i = 0; i < 2 * order + 2; i++) {
            matrix.weight[i % 2][i / 2][k] = p[i];
        }
    }
    return matrix;
}
