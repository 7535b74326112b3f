/* A law that uses every service of ABI 1. It is built against the frozen header beside it, and neither
 * may change. */
#include <hermax/plugin.h>

static const hx_parameter parameters[] = {
    {"eps_inf", "background", .flags = HX_POSITIVE},
    {"a", "Kerr", "m^2/V^2", .flags = HX_OPTIONAL},
    {"omega_0", "resonance", "rad/s", .list = "poles", .flags = HX_POSITIVE},
    {"strength", "static susceptibility", .list = "poles", .flags = HX_POSITIVE},
    {"gamma", "damping", "1/s", "0", .list = "poles", .flags = HX_NONNEGATIVE},
};

static void define(hx_law *law) {
    hx_add(law, HX_D, "eps_inf * E");
    hx_add(law, HX_LEAST_PERMITTIVITY, "eps_inf");
    if (hx_given(law, "a") && hx_number(law, "a") != 0) {
        hx_require(law, HX_WARN, "a", "a", "a defocusing medium can lose hyperbolicity");
        hx_add(law, HX_D, "a * dot(E, E) * E");
    }
    for (int32_t i = 0; hx_entry(law, "poles", i); i++) {
        hx_let(law, "drive", "strength * omega_0^2");
        hx_state(law, "P", HX_VECTOR, "V/m");
        hx_state(law, "J", HX_VECTOR, "V/m/s");
        hx_rate(law, "P", "J");
        hx_rate(law, "J", "drive * E - gamma * J - omega_0^2 * P");
        hx_add(law, HX_D, "P");
        hx_add(law, HX_FREQUENCY_SQUARED, "omega_0^2 + drive / eps_inf + gamma^2");
    }
}

HX_PLUGIN(parameters, .name = "abi1", .summary = "a law from the first release", .define = define);
