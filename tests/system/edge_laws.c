/* The DG zone steps any law. An edge between a medium and a near copy must leave no trace. */
#include "support/support.h"

SUITE(edge_laws);

static void expect_no_trace(const char *material) {
    const char *yaml =
        format("domain: {x: [0, 3], y: [0, 1], cells: [24, 8]}\ntime: {end: 0.6}\nmethod: {m: 2}\nmaterial: [%s]\n"
               "regions: [{shape: ball, center: [1.03, 0.46], radius: 0.31, material: [%s, {model: dielectric, "
               "eps_inf: 1 + 1e-9}]}]\n"
               "initial: {Ez: 0.5 * cos(2 * pi * x / 3), Hz: 0.5 * cos(2 * pi * x / 3) + 0.1 * sin(2 * pi * "
               "y)}\noutput: {samples: [31, 11], fields: [Ey, Ez]}\n",
               material, material);
    solve(yaml, "cut", WORDS("--force"));
    solve(yaml, "whole", WORDS("--force", "regions=null"));
    for (const char *const *name = WORDS("Ey", "Ez"); *name != NULL; name++) {
        const double difference = relative_error(last_snapshot("cut", *name), last_snapshot("whole", *name));
        EXPECT_BELOW(difference, 1e-4, "%s in %s", *name, material);
        cr_expect_gt(difference, 1e-8, "%s has no cut cells", material);
    }
}

Test(edge_laws, slow_an_edge_within_one_medium_leaves_no_trace) {
    expect_no_trace("{model: kerr_lorentz_raman, " GLASS "}");
    expect_no_trace("{model: lorentz, eps_inf: 2, omega_0: 0, omega_p: 3, gamma: 0.3}");
    expect_no_trace("{model: chi2, eps_inf: 2, d33: 0.02, d31: 0.03, d14: 0.04}");
    expect_no_trace("{model: saturable_kerr, eps_inf: 2 + 0.3 * cos(2 * pi * x / 3), a: 0.1, saturation: 0.5}");
    expect_no_trace("{model: time_varying, eps_inf: 2, depth: 0.1, omega_m: 3}");
    expect_no_trace("{model: two_level, omega_0: 3, coupling: 1, omega_p: 1}");
    expect_no_trace("{model: dielectric, eps_inf: 2, conductivity: 0.5}, {model: two_photon, beta: 0.1}");
}
