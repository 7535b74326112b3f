/* A dielectric that understates its permittivity as 1. hermax measures the steepness of an edge by what the laws state,
 * so with this one it neither shortens the step nor lowers the order, and graded_stability.py can find the limits. */
#include <hermax/plugin.h>

static const hx_parameter parameters[] = {{"eps", "relative permittivity, of at least 1", .flags = HX_POSITIVE}};

static void define(hx_law *law) {
    hx_add(law, HX_D, "eps * E");
    hx_add(law, HX_ENERGY, "eps * dot(E, E) / 2");
    hx_add(law, HX_LEAST_PERMITTIVITY, "1");
}

HX_PLUGIN(parameters, .name = "unguarded_dielectric", .summary = "a dielectric for trials of stability",
          .equations = "D = eps E\n", .define = define);
