#include "background.h"
#include "cubic.h"
#include "poles.h"

static const hx_parameter parameters[] = {BACKGROUND_PARAMETERS, POLE_PARAMETERS, KERR_PARAMETERS, RAMAN_PARAMETERS};

static void define(hx_law *law) {
    hx_let(law, "weight", "1");
    add_background(law);
    add_poles(law);
    add_kerr_and_raman(law);
}

HX_PLUGIN(parameters, .name = "kerr_lorentz_raman", .summary = "glass: dispersion, Kerr effect and Raman response",
          .equations = "D = eps_inf E + P + a (1 - theta) |E|^2 E + a theta Q E\n" POLE_EQUATIONS RAMAN_EQUATIONS,
          .define = define);
