/* A permittivity that varies in time: a smooth step, a periodic modulation, or both. */
#include <hermax/plugin.h>

static const hx_parameter parameters[] = {
    {"eps_inf", "relative permittivity before the step", .flags = HX_POSITIVE},
    {"eps_final", "relative permittivity after it", .fallback = "eps_inf", .flags = HX_POSITIVE},
    {"switch_time", "the middle of the step", "s", .fallback = "0"},
    {"rise_time", "the step is tanh((t - switch_time) / rise_time)", "s", .flags = HX_OPTIONAL | HX_POSITIVE},
    {"depth", "amplitude of the modulation", .fallback = "0", .flags = HX_NONNEGATIVE},
    {"omega_m", "its frequency", "rad/s", "0", .flags = HX_NONNEGATIVE},
};

static void define(hx_law *law) {
    hx_let(law, "eps", "eps_inf + depth * sin(omega_m * t)");
    hx_let(law, "eps_rate", "depth * omega_m * cos(omega_m * t)");
    hx_add(law, HX_FREQUENCY_SQUARED, "omega_m^2");
    if (hx_given(law, "rise_time")) {
        hx_let(law, "u", "(t - switch_time) / rise_time");
        hx_let(law, "eps", "eps + (eps_final - eps_inf) * (1 + tanh(u)) / 2");
        hx_let(law, "eps_rate", "eps_rate + (eps_final - eps_inf) * sech(u)^2 / (2 * rise_time)");
        /* A Taylor series of tanh reaches only pi / 2, so the substeps must be well inside that. */
        hx_add(law, HX_FREQUENCY_SQUARED, "(8 / rise_time)^2");
    } else if (hx_given(law, "eps_final")) {
        hx_require(law, HX_REFUSE, "-1", "eps_final", "a step to eps_final needs a rise_time");
    }
    hx_let(law, "least", "min(eps_inf, eps_final) - depth");
    hx_require(law, HX_REFUSE, "least - 1e-3", "depth", "the modulation must leave the permittivity positive");
    hx_add(law, HX_LEAST_PERMITTIVITY, "least");

    hx_add(law, HX_D, "eps * E");
    hx_add(law, HX_ENERGY, "eps * dot(E, E) / 2");
    hx_add(law, HX_LOSS, "eps_rate * dot(E, E) / 2"); /* the work done on whatever changes eps */
}

HX_PLUGIN(parameters, .name = "time_varying", .summary = "a permittivity that is switched or modulated in time",
          .equations = "D = eps(t) E\n"
                       "eps = eps_inf + (eps_final - eps_inf) (1 + tanh((t - switch_time) / rise_time)) / 2\n"
                       "      + depth sin(omega_m t)\n",
          .define = define);
