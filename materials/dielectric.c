#include "background.h"

static const hx_parameter parameters[] = {BACKGROUND_PARAMETERS};

static void define(hx_law *law) {
    hx_let(law, "weight", "1");
    add_background(law);
}

HX_PLUGIN(parameters, .name = "dielectric", .summary = "a linear medium without dispersion",
          .equations = "D = eps_inf E\n", .define = define);
