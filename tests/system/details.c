/* Details far below a cell, on meshes that only follow the wavelength. */
#include <complex.h>

#include "support/bessel.h"
#include "support/support.h"

SUITE(details);

/* It keeps the monitor out of the near field. */
static const char OPEN_BOX[] =
    "domain: {x: [-1, 1], y: [-1, 1], spacing: 0.25, boundary: absorbing}\ntime: {end: 32}\nmaterial: air\n"
    "method: {m: [0, 3]}\n"
    "sources: [{type: plane_wave, omega: {from: 2, to: 4}, polarization: y}]\n"
    "monitors: [{name: m, type: cross_section, omega: 3}]\n";

static double scattering_of(const char *regions, double tolerance) {
    const outcome result =
        solve(OPEN_BOX, "out",
              WORDS("--force", format("regions=[%s]", regions), format("method.tolerance=%g", tolerance),
                    format("method.detail_tolerance=%g", fmax(tolerance, 1e-5))));
    cr_expect_null(strstr(result.err, "unstable"), "%s", result.err);
    return read_column("out/m.csv", "scattering").values[0];
}

/* By the Bessel series, with H along the rod. */
static double rod_width(double k, double radius, double index) {
    const double x = k * radius, y = index * x;
    double sum = 0;
    for (int n = -4; n <= 4; n++) {
        const double inner = (jn(n - 1, y) - jn(n + 1, y)) / (index * jn(n, y));
        const double complex wave = hankel(n - 1, x) - hankel(n + 1, x) - inner * hankel(n, x);
        sum += pow(creal(wave) / cabs(wave), 2);
    }
    return 4 * sum / k;
}

/* One lies within a cell, and the other across a side. The tolerance is on the whole field, of which they scatter some
 * thousandths. */
Test(details, slow_a_rod_of_a_fifth_of_a_cell) {
    static const char *const centres[] = {"[0.07, 0.11]", "[0.006, -0.1]"};
    for (int i = 0; i < COUNT_OF(centres); i++) {
        const double found =
            scattering_of(format("{shape: ball, center: %s, radius: 0.025, material: {n: 3}}", centres[i]), 1e-7);
        EXPECT_BELOW(fabs(found / rod_width(3, 0.025, 3) - 1), 1e-3, "%s", centres[i]);
    }
}

Test(details, slow_a_corner_may_lie_anywhere_in_its_cell) {
    const double on_nodes = scattering_of("{shape: box, min: [-0.25, -0.25], max: [0.25, 0], material: pec}", 1e-4),
                 off_them = scattering_of("{shape: box, min: [-0.18, -0.09], max: [0.32, 0.16], material: pec}", 1e-4);
    EXPECT_BELOW(fabs(off_them / on_nodes - 1), 1e-3, "%g and %g", on_nodes, off_them);
}

/* A cell is nearly 60 skin depths. */
Test(details, slow_a_skin_gets_elements_of_its_own) {
    const double complex index = csqrt(1 - 14400 / (9 + 3.0 * I));
    for (int dimensions = 1; dimensions <= 2; dimensions++) {
        solve(
            format("domain: {x: [-1.5, 3], %s spacing: 0.5}\ntime: {end: 32}\nmaterial: air\n"
                   "method: {m: [0, 3], tolerance: 1e-5}\nregions: [{shape: box, min: [0.1%s], max: [1.7%s], material: "
                   "{model: lorentz, eps_inf: 1, omega_0: 0, omega_p: 120, gamma: 1}}]\n"
                   "sources: [{type: plane_wave, omega: {from: 2, to: 4}, polarization: y}]\n"
                   "monitors: [{name: m, type: transmission, omega: 3}]\n",
                   dimensions == 1 ? "boundary: absorbing," : "y: [0, 0.5], boundary: {x: absorbing, y: periodic},",
                   dimensions == 1 ? "" : ", -.inf", dimensions == 1 ? "" : ", .inf"),
            "out", WORDS("--force"));
        const double lost = 1 - read_column("out/m.csv", "R").values[0],
                     exact = 1 - pow(cabs((index - 1) / (index + 1)), 2);
        EXPECT_BELOW(fabs(lost / exact - 1), 1e-2, "in %d-D: %g for %g", dimensions, lost, exact);
    }
}

Test(details, slow_divided_cells_resume_with_the_same_bits_on_other_threads) {
    static const char speck[] = "regions=[{shape: box, min: [-0.03, 0.02], max: [0.04, 0.1], material: {n: 3}}]";
    static const char current[] =
        "sources=[{type: current, position: [-0.6, 0.5], amplitude: 1, omega: 3, duration: 1, "
        "delay: 3, polarization: y}]";
    solve(OPEN_BOX, "whole", WORDS(speck, current, "monitors=null", "method={m: 1}", "time={end: 6, step: 0.125}"));
    solve(OPEN_BOX, "legs",
          WORDS(speck, current, "monitors=null", "method={m: 1}", "time={end: 4, step: 0.125}", "--threads=2"));
    solve(OPEN_BOX, "legs",
          WORDS(speck, current, "monitors=null", "method={m: 1}", "time={end: 6, step: 0.125}", "--resume"));
    cr_expect_gt(largest(last_snapshot("whole", "Hz")), 0);
    cr_expect(same_bits(last_snapshot("legs", "Hz"), last_snapshot("whole", "Hz")));
}
