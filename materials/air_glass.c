#include "background.h"
#include "cubic.h"
#include "poles.h"

static const hx_parameter parameters[] = {
    BACKGROUND_PARAMETERS,
    POLE_PARAMETERS,
    KERR_PARAMETERS,
    RAMAN_PARAMETERS,
    {"width", "thickness of the interface", "m", "2 * spacing", .flags = HX_POSITIVE},
    {"center", "centre of a hole", "m", .list = "holes", .flags = HX_POINT},
    {"radius", "radius of a hole", "m", .list = "holes", .flags = HX_POSITIVE},
};

/* The weight rises from 0 in the air to 1 in the glass along a cubic with level ends. */
static void cut_hole(hx_law *law) {
    hx_require(law, HX_REFUSE, "radius - width / 2", "radius",
               "a hole's radius must be at least half the interface's width, which is 2 cells unless given");
    hx_let(law, "distance2", "dot(r - center, r - center)");
    hx_let(law, "s", "1 / 2 - (sqrt(distance2) - radius) / width");
    hx_let(law, "edge", "where(distance2 - (radius - width / 2)^2, 1 - 3 * s^2 + 2 * s^3, 0)");
    hx_let(law, "weight", "weight * where((radius + width / 2)^2 - distance2, edge, 1)");
}

static void define(hx_law *law) {
    hx_require(law, HX_REFUSE, hx_given(law, "holes") ? "0" : "-1", NULL,
               "air_glass needs 'holes', a list of {center, radius}");
    hx_let(law, "weight", "1");
    for (int32_t i = 0; hx_entry(law, "holes", i); i++) {
        cut_hole(law);
    }
    add_background(law);
    add_poles(law);
    add_kerr_and_raman(law);
}

HX_PLUGIN(parameters, .name = "air_glass", .summary = "kerr_lorentz_raman glass with holes of air",
          .equations = "The law of kerr_lorentz_raman, with a, omega_0, omega_p, omega_v and eps_inf - 1\n"
                       "multiplied by a weight that is 0 in the holes and 1 in the glass.\n",
          .define = define);
