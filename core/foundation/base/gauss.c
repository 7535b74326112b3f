#include "foundation/base/gauss.h"

#include <math.h>

#include "foundation/base/memory.h"

enum { MOST_KEPT = 24, KEPT_POINTS = MOST_KEPT * (MOST_KEPT + 1) / 2 };

/* Newton's method on the Legendre polynomial. */
static void find_rule(int count, double *xi, double *weight) {
    for (int i = 0; i < count; i++) {
        double x = cos(M_PI * (i + 0.75) / (count + 0.5)), derivative = 1;
        for (int round = 0; round < 6; round++) {
            double previous = 1, value = x;
            for (int n = 2; n <= count; n++) {
                const double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
                previous = value;
                value = next;
            }
            derivative = count * (x * value - previous) / (x * x - 1);
            x -= value / derivative;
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
