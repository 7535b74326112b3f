/* Lorentz poles: P'' + gamma P' + omega_0^2 P = omega_p^2 E, with J = P'. */
#ifndef HERMAX_MATERIALS_POLES_H
#define HERMAX_MATERIALS_POLES_H

#include <hermax/plugin.h>

#define POLE_PARAMETERS                                                                                                \
    {"omega_0", "resonance frequency; 0 is a Drude metal", "rad/s", .flags = HX_OPTIONAL | HX_NONNEGATIVE},            \
        {"omega_p", "plasma frequency", "rad/s", .flags = HX_OPTIONAL | HX_NONNEGATIVE},                               \
        {"eps_s", "static permittivity, in place of omega_p", .flags = HX_OPTIONAL},                                   \
        {"gamma", "damping rate of the pole", "1/s", "0", .flags = HX_NONNEGATIVE},                                    \
        {"omega_0", "resonance frequency", "rad/s", .list = "poles", .flags = HX_NONNEGATIVE},                         \
        {"omega_p", "plasma frequency", "rad/s", .list = "poles", .flags = HX_NONNEGATIVE}, {                          \
        "gamma", "damping rate", "1/s", "0", .list = "poles", .flags = HX_NONNEGATIVE                                  \
    }

#define POLE_EQUATIONS                                                                                                 \
    "P' = J,  J' = omega_p^2 E - gamma J - omega_0^2 P   for each pole\n"                                              \
    "omega_p^2 = (eps_s - eps_inf) omega_0^2\n"

/* `strength` is omega_p^2. */
static inline void add_pole(hx_law *law) {
    if (hx_number(law, "strength") == 0) {
        return;
    }
    hx_let(law, "drive", "weight^2 * strength");
    hx_let(law, "stiffness", "weight^2 * omega_0^2");
    hx_state(law, "P", HX_VECTOR, "V/m");
    hx_state(law, "J", HX_VECTOR, "V/m/s");
    hx_rate(law, "P", "J");
    hx_rate(law, "J", "drive * E - gamma * J - stiffness * P");
    hx_add(law, HX_D, "P");
    hx_add(law, HX_D_RATE, "J");
    hx_add(law, HX_FREQUENCY_SQUARED, "stiffness + drive / eps + gamma^2");

    /* Where the drive vanishes, J^2 / drive is 0 / 0 with the limit 0. The floor under the weight keeps
     * the error of J from being divided by almost nothing. */
    hx_let(law, "mass", "where(strength, 1 / strength, 0)");
    hx_let(law, "kinetic", "mass * dot(J, J) / max(weight^2, 1e-4)");
    hx_add(law, HX_ENERGY, "(kinetic + mass * omega_0^2 * dot(P, P)) / 2");
    hx_let(law, "unweighted", "1 - weight^2 / max(weight^2, 1e-4)"); /* 0 above the floor */
    hx_add(law, HX_LOSS, "gamma * kinetic + unweighted * dot(E - mass * omega_0^2 * P, J)");

    /* chi = drive / (stiffness - omega^2 - i gamma omega) */
    hx_let(law, "response", "drive / ((stiffness - omega^2)^2 + (gamma * omega)^2)");
    hx_add(law, HX_CHI_REAL, "response * (stiffness - omega^2)");
    hx_add(law, HX_CHI_IMAG, "response * gamma * omega");
    hx_let(law, "detuning", "omega_0^2 - reference^2");
    hx_let(law, "n_squared", "n_squared + strength * detuning / (detuning^2 + (gamma * reference)^2)");
}

static inline void add_single_pole(hx_law *law) {
    if (!hx_given(law, "omega_0") || hx_given(law, "omega_p") == hx_given(law, "eps_s")) {
        hx_require(law, HX_REFUSE, "-1", "eps_s",
                   "give omega_0 with exactly one of omega_p and eps_s, or a list of poles");
        return;
    }
    if (hx_given(law, "eps_s")) {
        hx_require(law, HX_REFUSE, "eps_s - eps_inf", "eps_s",
                   "eps_s must be at least eps_inf, or the medium has gain");
        hx_require(law, HX_REFUSE, hx_number(law, "omega_0") == 0 ? "-1" : "0", "eps_s",
                   "a Drude metal (omega_0: 0) has no eps_s; give omega_p");
    }
    hx_let(law, "strength", hx_given(law, "eps_s") ? "(eps_s - eps_inf) * omega_0^2" : "omega_p^2");
    add_pole(law);
}

static inline void add_poles(hx_law *law) {
    static const char *const single[] = {"omega_0", "omega_p", "eps_s", "gamma"};
    if (!hx_given(law, "poles")) {
        add_single_pole(law);
        return;
    }
    for (size_t i = 0; i < sizeof single / sizeof *single; i++) {
        hx_require(law, HX_REFUSE, hx_given(law, single[i]) ? "-1" : "0", single[i],
                   "with a list of poles, each entry has its own omega_0, omega_p and gamma");
    }
    for (int32_t i = 0; hx_entry(law, "poles", i); i++) {
        hx_let(law, "strength", "omega_p^2");
        add_pole(law);
    }
}

#endif
