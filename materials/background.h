/* The instantaneous linear response, D = eps_inf E.
 *
 * A law that includes this or the other terms first names `weight`, the paper's blend between air (0)
 * and the medium (1). */
#ifndef HERMAX_MATERIALS_BACKGROUND_H
#define HERMAX_MATERIALS_BACKGROUND_H

#include <hermax/plugin.h>

#define BACKGROUND_PARAMETERS                                                                                          \
    { "eps_inf", "relative permittivity at high frequency", .flags = HX_POSITIVE }

/* Also names `n_squared`, the real permittivity at the frequency `reference`, for poles to add to. */
static inline void add_background(hx_law *law) {
    hx_let(law, "eps", "weight * eps_inf + (1 - weight)");
    hx_add(law, HX_D, "eps * E");
    hx_add(law, HX_D_RATE, "eps * dE");
    hx_add(law, HX_ENERGY, "eps * dot(E, E) / 2");
    hx_add(law, HX_CHI_REAL, "eps - 1");
    hx_add(law, HX_LEAST_PERMITTIVITY, "eps");
    hx_let(law, "n_squared", "eps_inf");
    hx_let(law, "reference",
           hx_given(law, "wavelength") ? "where(carrier, carrier, 2 * pi * c0 / wavelength)" : "carrier");
}

#endif
