/* A law that is no polynomial: the Kerr shift levels off at a / saturation. */
#include <hermax/plugin.h>

static const hx_parameter parameters[] = {
    {"eps_inf", "relative permittivity in a weak field", .flags = HX_POSITIVE},
    {"a", "third-order susceptibility", .unit = "m^2/V^2"},
    {"saturation", "1 / |E|^2 at which the response is halved", "m^2/V^2", .flags = HX_NONNEGATIVE},
};

static void define(hx_law *law) {
    hx_let(law, "phi", "dot(E, E)");
    hx_let(law, "u", "saturation * phi");
    hx_add(law, HX_D, "(eps_inf + a * phi / (1 + u)) * E");
    hx_add(law, HX_CHI_REAL, "eps_inf - 1");

    /* W is the integral of E . dD. The closed form cancels for small u, where its series serves. */
    hx_let(law, "closed", "1 / (1 + u) - (u - log(1 + u)) / (2 * u^2)");
    hx_let(law, "series", "3 / 4 - 5 * u / 6 + 7 * u^2 / 8 - 9 * u^3 / 10");
    hx_add(law, HX_ENERGY, "eps_inf * phi / 2 + a * phi^2 * where(u - 1e-3, closed, series)");
}

HX_PLUGIN(parameters, .name = "saturable_kerr", .summary = "a Kerr response that saturates",
          .equations = "D = (eps_inf + a |E|^2 / (1 + saturation |E|^2)) E\n", .define = define);
