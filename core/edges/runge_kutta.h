/* The explicit Runge-Kutta methods that the band chooses among.
 *
 * Two are classical. The others are fitted to the spectrum of upwind elements, which hugs the imaginary axis only up
 * to a quarter of its radius and is 0.65 of that high. They need about 0.6 times as many stages for a half step. */
#ifndef HERMAX_EDGES_RUNGE_KUTTA_H
#define HERMAX_EDGES_RUNGE_KUTTA_H

#include <stdbool.h>

enum { MOST_STAGES = 16, MOST_KEPT_RATES = 12, RUNGE_KUTTA_METHODS = 7 };

typedef struct {
    int stages, order, linear_order;
    /* A fitted method has two registers (Williamson 1980): k = carry k + rate, and then u += dt advance k. */
    bool fitted;
    /* The longest substep, times the spectral radius: for that shape if it is fitted, and otherwise for any. */
    double reach;
    double carry[MOST_STAGES], advance[MOST_STAGES];
    double tableau[MOST_STAGES][MOST_STAGES]; /* Row i leads to stage i + 1, and the last to the substep's end. */
    double moments[MOST_STAGES][MOST_STAGES]; /* each stage's value of t^j, in a substep from 0 to 1 */
} runge_kutta;

runge_kutta runge_kutta_method(int index);

#endif
