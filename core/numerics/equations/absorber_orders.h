/* A matched layer for diffraction orders that nearly graze it.
 *
 * The layer stretches its thickness to a complex length L, and an order comes back from it as exp(2 i k cosine L). So
 * one that travels needs an imaginary part of some 1 / (k cosine), and one that dies away a real part as long. */
#ifndef HERMAX_NUMERICS_EQUATIONS_ABSORBER_ORDERS_H
#define HERMAX_NUMERICS_EQUATIONS_ABSORBER_ORDERS_H

#include "numerics/equations/absorber_profile.h"
#include "physics/problem/grazing.h"

/* One end of the axis_of_orders. */
typedef struct {
    const problem *problem;
    int side;
    const response *medium; /* that fills it */
    double speed;           /* as for matched_profile */
} open_face;

/* A profile that does for the orders at all the monitors' frequencies: the usual one, a thinner or a deeper one. Cells
 * that the scenario gives are kept, with a warning if they are too few. */
absorber_profile profile_for_orders(const open_face *face, absorber_profile usual, report *messages);

#endif
