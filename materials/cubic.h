/* The third-order response: D gains (theta_K |E|^2 + theta_R Q) E, where theta_K = a (1 - theta),
 * theta_R = a theta, and Q'' + gamma_v Q' + omega_v^2 Q = omega_v^2 |E|^2, with S = Q'.
 *
 * For a wave of amplitude A, the permittivity rises by (3 theta_K / 4 + theta_R / 2) A^2: the part of
 * |E|^2 at twice the frequency is too fast to drive Q. Setting this to 2 n n2 I, with I = n A^2 / (2 Z0),
 * and its delayed share to f_R, gives the conversions below. */
#ifndef HERMAX_MATERIALS_CUBIC_H
#define HERMAX_MATERIALS_CUBIC_H

#include <hermax/plugin.h>

#define KERR_PARAMETERS                                                                                                \
    {"a", "third-order susceptibility", "m^2/V^2", .flags = HX_OPTIONAL},                                              \
        {"n2", "nonlinear index, in place of a", "m^2/W", .flags = HX_OPTIONAL}, {                                     \
        "wavelength", "where n2 holds, if the scenario has no source", "m", .flags = HX_OPTIONAL | HX_POSITIVE         \
    }

#define RAMAN_PARAMETERS                                                                                               \
    {"theta", "Raman share of a", .flags = HX_OPTIONAL | HX_FRACTION},                                                 \
        {"f_R", "Raman share of n2, in place of theta", .flags = HX_OPTIONAL | HX_FRACTION},                           \
        {"omega_v", "Raman frequency", "rad/s", .flags = HX_OPTIONAL | HX_NONNEGATIVE},                                \
        {"gamma_v", "Raman damping rate", "1/s", "0", .flags = HX_NONNEGATIVE},                                        \
        {"tau1", "Raman period over 2 pi, in place of omega_v", "s", .flags = HX_OPTIONAL | HX_POSITIVE}, {            \
        "tau2", "Raman decay time, in place of gamma_v", "s", .flags = HX_OPTIONAL | HX_POSITIVE                       \
    }

#define RAMAN_EQUATIONS "Q' = S,  S' = omega_v^2 (|E|^2 - Q) - gamma_v S\n"

/* Names theta_K and theta_R, from `theta` and the paper's `weight`. */
static inline bool find_couplings(hx_law *law) {
    if (hx_given(law, "a") == hx_given(law, "n2")) {
        hx_require(law, HX_REFUSE, "-1", "n2", "give exactly one of a and n2");
        return false;
    }
    if (hx_given(law, "n2")) {
        const bool dispersive = hx_given(law, "omega_0") || hx_given(law, "poles");
        hx_require(law, HX_REFUSE, dispersive && hx_number(law, "reference") == 0 ? "-1" : "0", "n2",
                   "n2 needs the refractive index: add a source, or the parameter 'wavelength'");
        hx_let(law, "a", "4 * n_squared * n2 / Z0 / (3 - theta)");
    }
    hx_let(law, "theta_K", "weight * a * (1 - theta)");
    hx_let(law, "theta_R", "weight * a * theta");
    hx_let(law, "phi", "dot(E, E)");
    return true;
}

/* `delayed` is theta_R Q. With the Kerr term it makes a single product with E. */
static inline void add_kerr(hx_law *law) {
    hx_let(law, "shift", "theta_K * phi + delayed");
    hx_let(law, "psi", "shift * E");
    hx_add(law, HX_D, "psi");
    hx_add(law, HX_D_RATE, "shift * dE + 2 * theta_K * dot(E, dE) * E");
    hx_add(law, HX_ENERGY, "(3 * theta_K * phi / 4 + delayed / 2) * phi");
}

static inline void add_vibration(hx_law *law) {
    const bool by_times = hx_given(law, "tau1") && hx_given(law, "tau2");
    const bool any_time = hx_given(law, "tau1") || hx_given(law, "tau2");
    if (hx_given(law, "omega_v") ? any_time : (!by_times || hx_given(law, "gamma_v"))) {
        hx_require(law, HX_REFUSE, "-1", "omega_v",
                   "the Raman response needs omega_v (and gamma_v), or else tau1 and tau2");
        return;
    }
    hx_let(law, "spring", by_times ? "1 / tau1^2 + 1 / tau2^2" : "omega_v^2");
    hx_let(law, "gamma_v", by_times ? "2 / tau2" : "gamma_v");
    hx_state(law, "Q", HX_SCALAR, "V^2/m^2");
    hx_state(law, "S", HX_SCALAR, "V^2/m^2/s");
    hx_rate(law, "Q", "S");
    hx_rate(law, "S", "weight^2 * spring * (phi - Q) - gamma_v * S");
    hx_let(law, "delayed", "theta_R * Q");
    hx_let(law, "sigma", "S * E");
    hx_add(law, HX_D_RATE, "theta_R * sigma");
    hx_let(law, "kinetic", "theta_R * S^2 * where(spring, 1 / spring, 0) / max(weight^2, 1e-4)");
    hx_add(law, HX_ENERGY, "(kinetic + theta_R * Q^2) / 4");
    hx_add(law, HX_LOSS, "(gamma_v * kinetic + (1 - weight^2 / max(weight^2, 1e-4)) * theta_R * S * (phi - Q)) / 2");
    hx_add(law, HX_FREQUENCY_SQUARED, "weight^2 * spring + gamma_v^2");
}

static inline void add_kerr_and_raman(hx_law *law) {
    const bool index_alone = hx_given(law, "n2") && !hx_given(law, "tau1") && !hx_given(law, "omega_v");
    if (index_alone && !hx_given(law, "theta") && !hx_given(law, "f_R")) {
        hx_let(law, "theta", "0");
    } else if (hx_given(law, "theta") == hx_given(law, "f_R")) {
        hx_require(law, HX_REFUSE, "-1", "f_R", "give exactly one of theta and f_R; 0 turns the Raman response off");
        return;
    }
    hx_let(law, "theta", hx_given(law, "f_R") ? "3 * f_R / (2 + f_R)" : "theta");
    hx_require(law, HX_WARN, "3 / 4 - theta", "theta",
               "with theta above 3/4 the energy is not positive, and the run may blow up");
    if (find_couplings(law)) {
        hx_let(law, "delayed", "0");
        if (hx_number(law, "theta") != 0 || hx_given(law, "omega_v")) {
            add_vibration(law);
        }
        add_kerr(law);
    }
}

#endif
