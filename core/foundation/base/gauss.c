#include "foundation/base/gauss.h"

#include <math.h>

#include "foundation/base/memory.h"

enum { MOST_KEPT = 24, KEPT_POINTS = MOST_KEPT * (MOST_KEPT + 1) / 2 };

typedef struct {
    double value, previous; /* of a degree, and of the one below */
} legendre_pair;

static legendre_pair legendre(int degree, double x) {
    legendre_pair p = {x, 1};
    for (int n = 2; n <= degree; n++) {
        p = (legendre_pair){((2 * n - 1) * x * p.value - (n - 1) * p.previous) / n, p.value};
    }
    return p;
}

/* Newton's method on the Legendre polynomial. */
static void find_rule(int count, double *xi, double *weight) {
    for (int i = 0; i < count; i++) {
        double x = cos(M_PI * (i + 0.75) / (count + 0.5)), derivative = 1;
        for (int round = 0; round < 6; round++) {
            const legendre_pair p = legendre(count, x);
            derivative = count * (x * p.value - p.previous) / (x * x - 1);
            x -= p.value / derivative;
        }
        xi[i] = -x / 2;
        weight[i] = 1 / ((1 - x * x) * derivative * derivative);
    }
}

/* The short rules are asked for again and again, so each thread keeps them. */
void gauss_rule(int count, double *xi, double *weight) {
    static _Thread_local double kept_xi[KEPT_POINTS], kept_weight[KEPT_POINTS];
    if (count < 1 || count > MOST_KEPT) {
        find_rule(count, xi, weight);
        return;
    }
    const int first = count * (count - 1) / 2;
    if (kept_weight[first] == 0) {
        find_rule(count, kept_xi + first, kept_weight + first);
    }
    COPY(xi, kept_xi + first, count);
    COPY(weight, kept_weight + first, count);
}

/* Newton's method on (1 - x^2) P_n'(x) = n (P_(n-1) - x P_n), whose derivative is -n (n + 1) P_n. */
void lobatto_points(int count, double *points) {
    for (int i = 0; i < count; i++) {
        double x = cos(M_PI * i / (count - 1));
        for (int round = 0; round < 8; round++) {
            const legendre_pair p = legendre(count - 1, x);
            x -= (x * p.value - p.previous) / (count * p.value);
        }
        points[i] = (1 - x) / 2;
    }
}
