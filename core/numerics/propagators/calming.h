/* Damping the free oscillation of poles that are far too fast for the half step, and that nothing strikes.
 *
 * Only the mesh's own errors make them ring, as when a harmonic that it cannot carry is taken for another wave. They
 * hardly travel, so a pulse would leave behind it a wake that never falls quiet. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_CALMING_H
#define HERMAX_NUMERICS_PROPAGATORS_CALMING_H

/* du/dt = (own + transport D) u, with the time in half steps. The matrices are n by n, by rows. */
typedef struct {
    int n;
    const double *own, *transport;
} linear_rates;

/* `step` holds an n by n matrix for each power of D that a cell of this order has. A share of its fast modes is taken
 * away, if there are any above the phase `driven`. The slower modes are left as they are. */
void calm_fast_modes(linear_rates rates, int order, double driven, double *step);

#endif
