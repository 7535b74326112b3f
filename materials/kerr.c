#include "background.h"
#include "cubic.h"

static const hx_parameter parameters[] = {BACKGROUND_PARAMETERS, KERR_PARAMETERS};

static void define(hx_law *law) {
    hx_let(law, "weight", "1");
    hx_let(law, "theta", "0");
    hx_let(law, "delayed", "0");
    add_background(law);
    if (find_couplings(law)) {
        add_kerr(law);
    }
}

HX_PLUGIN(parameters, .name = "kerr", .summary = "an instantaneous cubic response",
          .equations = "D = (eps_inf + a |E|^2) E\n", .define = define);
