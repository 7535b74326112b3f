/* Pole pairs in the form that the search moves, and the test of their passivity. Frequencies are near 1. */
#ifndef HERMAX_INPUT_DISPERSION_PAIRS_H
#define HERMAX_INPUT_DISPERSION_PAIRS_H

#include <complex.h>

/* chi = (drive - i omega conduction) / (stiffness - omega^2 - i gamma omega) */
typedef struct {
    double stiffness, gamma, drive, conduction;
} pair;

static inline double complex complex_of(double real, double imaginary) {
    return real + I * imaginary;
}

static inline double complex pair_susceptibility(pair p, double omega) {
    const double real = p.stiffness - omega * omega, loss = p.gamma * omega, lead = p.conduction * omega;
    const double size = 1 / (real * real + loss * loss + 1e-200);
    return complex_of((p.drive * real + lead * loss) * size, (p.drive * loss - lead * real) * size);
}

/* The pair plus so much of a pair with the same poles that absorbs at every frequency. */
pair pair_with_loss(pair p, double amount);

/* For damped pairs: how much of that loss could be taken from each before their sum had gain at this frequency.
 * Below 0, so much must be added. */
double passivity_margin_at(const pair *pairs, int count, double omega);

/* The least margin from the frequency 0 to infinity. */
double passivity_margin(const pair *pairs, int count);
/* Turns each pair's numerator h into that of a sum of pairs with Im chi = omega |sum of h / denominator|^2. So the sum
 * is passive whatever the h, and yet can be free of loss at some frequencies. Each pair needs damping and stiffness. */
void pairs_from_factor(const pair *restrict factor, int count, pair *restrict pairs);

#endif
