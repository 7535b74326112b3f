#include "foundation/signal/lagrange.h"

void lagrange_weights(int count, const double *restrict nodes, double at, double *restrict weights) {
    for (int own = 0; own < count; own++) {
        weights[own] = 1;
        for (int other = 0; other < count; other++) {
            if (other != own) {
                weights[own] *= (at - nodes[other]) / (nodes[own] - nodes[other]);
            }
        }
    }
}

/* The barycentric form, whose factors for equal steps are binomial coefficients of alternating sign. */
void lagrange_even_weights(int count, int64_t first, double at, double *weights) {
    double binomial = 1, sum = 0;
    for (int i = 0; i < count; i++) {
        const double distance = at - (double)(first + i);
        weights[i] = binomial / (distance == 0 ? 1e-100 : distance);
        sum += weights[i];
        binomial *= (i + 1.0 - count) / (i + 1);
    }
    for (int i = 0; i < count; i++) {
        weights[i] /= sum;
    }
}

void lagrange_coefficients(int count, const double *restrict nodes, int own, double *restrict coefficients) {
    for (int power = 0; power < count; power++) {
        coefficients[power] = power == 0 ? 1 : 0;
    }
    for (int other = 0; other < count; other++) {
        if (other == own) {
            continue;
        }
        for (int power = count - 1; power >= 0; power--) {
            const double lower = power > 0 ? coefficients[power - 1] : 0;
            coefficients[power] = (lower - nodes[other] * coefficients[power]) / (nodes[own] - nodes[other]);
        }
    }
}
