/* An energy that cannot be negative, for a passive law whose stated one can.
 *
 * Pole pairs that are passive only as a sum have such an energy. It balances, but it does not tell whether a field
 * has decayed or grown, which is what a run asks of it. */
#ifndef HERMAX_PHYSICS_MEDIUM_STORAGE_H
#define HERMAX_PHYSICS_MEDIUM_STORAGE_H

#include "physics/medium/law.h"

/* Replaces the part of the energy that is quadratic in the state by the available energy: the most that a field
 * could take back from that state. The loss changes with it, so that the balance still holds. A law that has no need
 * of this, has gain, or varies in space or time, is left as it is. */
void law_make_energy_positive(graph *g, law *l);

#endif
