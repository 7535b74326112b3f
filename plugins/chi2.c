/* Second-harmonic generation, with a tensor that couples the components. It is that of a polar
 * crystal with its axis along z (class 4mm or 6mm), plus the d14 of a zinc-blende one, with
 * Kleinman's symmetry, so that the response is the gradient of a potential. */
#include <hermax/plugin.h>

static const hx_parameter parameters[] = {
    {"eps_inf", "relative permittivity", .flags = HX_POSITIVE},
    {"d33", "couples Ez to itself; half of chi2_zzz", "m/V", .fallback = "0"},
    {"d31", "couples Ex^2 and Ey^2 to Ez", "m/V", .fallback = "0"},
    {"d14", "couples each component to the product of the other two", "m/V", .fallback = "0"},
};

static void define(hx_law *law) {
    hx_let(law, "P2",
           "2 * d33 * vec(0, 0, Ez^2) + 2 * d31 * vec(2 * Ex * Ez, 2 * Ey * Ez, Ex^2 + Ey^2)"
           "+ 4 * d14 * vec(Ey * Ez, Ex * Ez, Ex * Ey)");
    hx_add(law, HX_D, "eps_inf * E + P2");
    hx_add(law, HX_ENERGY, "eps_inf * dot(E, E) / 2 + 2 * dot(E, P2) / 3");
    hx_add(law, HX_CHI_REAL, "eps_inf - 1");
}

HX_PLUGIN(parameters, .name = "chi2", .summary = "a second-order response, for second-harmonic generation",
          .equations = "Dx = eps_inf Ex + 4 d31 Ex Ez + 4 d14 Ey Ez\n"
                       "Dy = eps_inf Ey + 4 d31 Ey Ez + 4 d14 Ex Ez\n"
                       "Dz = eps_inf Ez + 2 d33 Ez^2 + 2 d31 (Ex^2 + Ey^2) + 4 d14 Ex Ey\n",
          .define = define);
