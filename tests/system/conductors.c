/* Perfect conductors against closed forms, and against the walls that they stand for. */
#include "support/bessel.h"
#include "support/stack.h"
#include "support/support.h"

SUITE(conductors);

/* The scattering width is 4 / k times the sum of |J / H|^2 over all orders, or of |J' / H'|^2 if H is along the rod. */
static double rod_width(double k, double radius, bool h_along) {
    double sum = 0;
    for (int n = -12; n <= 12; n++) {
        const double complex wave =
            h_along ? hankel(n - 1, k * radius) - hankel(n + 1, k * radius) : hankel(n, k * radius);
        sum += pow(creal(wave) / cabs(wave), 2);
    }
    return 4 * sum / k;
}

/* Mie's series, with the Riccati-Hankel functions by their recurrence. */
static double sphere_area(double k, double radius) {
    const double x = k * radius;
    double complex before = cexp(I * x), wave = -I * before;
    double sum = 0;
    for (int n = 1; n <= 10; n++) {
        const double complex next = (2 * n - 1) / x * wave - before, slope = wave - n / x * next;
        before = wave;
        wave = next;
        sum += (2 * n + 1) * (pow(creal(wave) / cabs(wave), 2) + pow(creal(slope) / cabs(slope), 2));
    }
    return 2 * M_PI * sum / (k * k);
}

static array like(array other) {
    return (array){keep(NEW(double, other.count)), other.count};
}

static const char ROD[] =
    "domain: {x: [-0.5, 0.5], y: [-0.5, 0.5], spacing: 0.1, boundary: absorbing}\ntime: {end: 18}\nmaterial: {n: 1.2}\n"
    "method: {m: [0, 3], tolerance: 2e-4}\n"
    "regions: [{shape: ball, center: [0.013, -0.027], radius: 0.3, material: pec}]\n"
    "sources: [{type: plane_wave, omega: {from: 3, to: 6}}]\n"
    "monitors: [{name: m, type: cross_section, omega: {from: 3, to: 6, count: 4}}]\n";

static double rod_error(bool h_along) {
    const array omega = read_column("out/m.csv", "omega"), exact = like(omega);
    for (int i = 0; i < omega.count; i++) {
        exact.values[i] = rod_width(1.2 * omega.values[i], 0.3, h_along);
    }
    return relative_error(read_column("out/m.csv", "scattering"), exact);
}

Test(conductors, slow_a_rod_in_both_polarizations) {
    for (int h_along = 0; h_along < 2; h_along++) {
        const outcome result =
            solve(ROD, "out", WORDS("--force", h_along ? "sources.0.polarization=y" : "sources.0.polarization=z"));
        EXPECT_BELOW(rod_error(h_along), 1e-4, "with H along the rod: %d", h_along);
        cr_expect(largest(read_column("out/m.csv", "absorption")) == 0);
        cr_expect(strstr(result.err, "warning") == NULL, "%s", result.err);
    }
}

/* The square keeps flat sides of a thousandth of a cell, so that every part of a rounded box is there. */
Test(conductors, slow_fully_rounded_shapes_scatter_as_a_rod) {
    for (const char *const *shape = WORDS("box, min: [-0.28705, -0.32705], max: [0.31305, 0.27305]",
                                          "polygon, vertices: [[-0.3, -0.3], [0.9, -0.3], [-0.3, 0.6]]");
         *shape != NULL; shape++) {
        const outcome result = solve(ROD, "out",
                                     WORDS("--force", "sources.0.polarization=y",
                                           format("regions=[{shape: %s, round: 0.3, material: pec}]", *shape)));
        EXPECT_BELOW(rod_error(true), 5e-4, "%s", *shape);
        cr_expect(strstr(result.err, "warning") == NULL, "%s", result.err);
    }
}

/* The tube's wall is a ten thousandth of a cell thick. */
Test(conductors, slow_a_thin_tube_scatters_as_a_rod_and_stays_dark) {
    solve(ROD, "out",
          WORDS("regions=[{shape: ball, center: [0.013, -0.027], radius: 0.3, material: pec}, "
                "{shape: ball, center: [0.013, -0.027], radius: 0.29999, material: {n: 1.2}}]",
                "sources.0.polarization=y",
                "monitors=[{name: m, type: cross_section, omega: [4, 5]}, {name: p, type: probe, at: [-0.28, 0], "
                "fields: [Hz]}]"));
    EXPECT_BELOW(rod_error(true), 1e-4, "the tube");
    cr_expect(largest(read_column("out/p.csv", "Hz")) == 0);
}

Test(conductors, slow_a_sphere_follows_mie) {
    solve("domain: {x: [-0.45, 0.45], y: [0, 0.45], z: [0, 0.45], spacing: 0.15, "
          "boundary: {x: absorbing, y: [pmc, absorbing], z: [pec, absorbing]}}\n"
          "time: {end: 15}\nmethod: {m: [0, 2], tolerance: 1e-3}\nmaterial: air\n"
          "regions: [{shape: ball, center: [0.02, 0, 0], radius: 0.26, material: pec}]\n"
          "sources: [{type: plane_wave, omega: {from: 2.5, to: 6}, polarization: z}]\n"
          "monitors: [{name: m, type: cross_section, omega: {from: 3, to: 6, count: 4}}]\n",
          "out", AS_IS);
    const array omega = read_column("out/m.csv", "omega"), exact = like(omega);
    for (int i = 0; i < omega.count; i++) {
        exact.values[i] = sphere_area(omega.values[i], 0.26);
    }
    EXPECT_BELOW(relative_error(read_column("out/m.csv", "scattering"), exact), 2e-3, "the sphere");
}

/* The pulse comes back from x = 2.03 with its sign turned. The formulas go on into the conductor, where they must not
 * count. */
Test(conductors, a_mirror_turns_the_phase_and_holds_no_field) {
    solve("domain: {x: [-2, 3], cells: 50, boundary: pmc}\ntime: {end: 1.9}\nmethod: {m: 4}\nmaterial: air\n"
          "regions: [{shape: box, min: [2.03], max: [.inf], material: pec}]\n"
          "initial: {Ez: exp(-9*(x-1)^2) - exp(-9*(3.06-x)^2), Hy: -exp(-9*(x-1)^2) - exp(-9*(3.06-x)^2)}\n"
          "output: {fields: [Ez], samples: 101}\n",
          "out", AS_IS);
    const array found = last_snapshot("out", "Ez");
    for (int i = 0; i < found.count; i++) {
        const double x = -2 + 0.05 * i, exact = exp(-9 * pow(x - 2.9, 2)) - exp(-9 * pow(1.16 - x, 2));
        EXPECT_BELOW(fabs(found.values[i] - (x < 2.03 ? exact : 0)), x < 2.03 ? 1e-6 : 0, "Ez at %g", x);
    }
    EXPECT_BELOW(summary_number("out", "/energy/max_drift"), 1e-6, "the energy");
}

/* What the film absorbs depends on the mirror's phase. From the dispersive prism, each frequency has a Bloch run. */
Test(conductors, a_film_over_a_mirror_at_an_angle) {
    static const char screen[] =
        "domain: {x: [-0.3, 0.7], spacing: 0.05, boundary: absorbing}\ntime: {end: 40}\nmaterial: {n: 1.2}\n"
        "regions: [{shape: layers, start: 0.013, layers: [{thickness: 0.03, material: {model: lorentz, eps_inf: 4, "
        "poles: [{omega_0: 0, omega_p: 12, gamma: 5}]}}, {thickness: 0.21, material: {n: 1.5}}, "
        "{thickness: 1e-7, material: pec}]}]\n"
        "sources: [{type: plane_wave, omega: {from: 5, to: 8}, incidence: 0.9}]\n"
        "monitors: [{name: m, type: transmission, omega: [5.5, 7.5]}]\n";
    for (int trial = 0; trial < 4; trial++) {
        const bool p_polarized = trial % 2, prism = trial / 2;
        solve(screen, "out",
              WORDS("--force", p_polarized ? "sources.0.polarization=p" : "sources.0.polarization=s",
                    trial % 3 ? "regions.0.layers.2.thickness=.inf" : "regions.0.layers.2.thickness=1e-7",
                    prism ? "material={model: lorentz, eps_inf: 1.2, poles: [{omega_0: 30, omega_p: 15, gamma: 0}]}"
                          : "material={n: 1.2}"));
        const array omega = read_column("out/m.csv", "omega"), reflected = read_column("out/m.csv", "R"),
                    absorbed = read_column("out/m.csv", "A");
        for (int i = 0; i < omega.count; i++) {
            const double w = omega.values[i];
            const film films[] = {{prism ? 1.2 + 225 / (900 - w * w) : 1.44, 0},
                                  {4 - 144 / (w * (w + 5 * I)), 0.03},
                                  {2.25, 0.21},
                                  {-1e20, 0}};
            const double exact = stack_shares(films, 4, w, 0.9, p_polarized).reflected;
            EXPECT_BELOW(fabs(reflected.values[i] - exact) + fabs(absorbed.values[i] - 1 + exact), 1e-4, "case %d",
                         trial);
        }
        cr_expect(largest(read_column("out/m.csv", "T")) == 0);
    }
}

/* The frequencies are the zeros of J for E along the axis, and those of J' for H. */
Test(conductors, slow_the_modes_of_a_round_cavity) {
    static const double zeros[2][3] = {{2.404825558, 3.831705970, 5.135622302},
                                       {1.841183781, 3.054236928, 3.831705970}};
    for (int h_along = 0; h_along < 2; h_along++) {
        solve("domain: {x: [-1.2, 1.2], y: [-1.2, 1.2], cells: 8}\ntime: {end: 45}\nmethod: {m: [0, 3], tolerance: "
              "1e-5}\nmaterial: pec\n"
              "regions: [{shape: ball, center: [0.03, 0.01], radius: 1, material: air}]\n"
              "sources: [{type: current, position: [0.4, 0.25], amplitude: 1, omega: {from: 1.5, to: 5}}]\n"
              "monitors: [{name: m, type: resonances, at: [-0.55, 0.3], fields: [Ez], omega: {from: 1.5, to: 5.3}}]\n",
              "out",
              h_along ? WORDS("--force", "sources.0.polarization=y", "monitors.0.fields=[Hz]", "monitors.0.omega.to=4")
                      : AS_IS);
        const array omega = read_column("out/m.csv", "omega");
        cr_assert_geq(omega.count, 3);
        for (int i = 0; i < omega.count; i++) {
            double miss = INFINITY;
            for (int k = 0; k < 3; k++) {
                miss = fmin(miss, fabs(omega.values[i] / zeros[h_along][k] - 1));
            }
            EXPECT_BELOW(miss, 1e-5, "the mode at %g", omega.values[i]);
        }
    }
}

/* Weinstein's solution for strips as wide as their gaps: they pass sin^2 theta of a wave with E along them, and reflect
 * as much of the other. */
static double strip_share(double period_over_wavelength) {
    double theta = 0;
    for (int n = 1; n < 1000000; n++) {
        theta += asin(period_over_wavelength / (2 * n - 1)) - asin(period_over_wavelength / (2 * n));
    }
    return pow(sin(theta), 2);
}

/* A knife's edge leaves an error of first order in the spacing. These lie in the middle of their cells. */
Test(conductors, slow_thin_strips_across_a_seam) {
    for (int h_along = 0; h_along < 2; h_along++) {
        solve("domain: {x: [-0.75, 0.75], y: [0, 1], spacing: 0.125, boundary: {x: absorbing}}\ntime: {end: 22}\n"
              "method: {m: [0, 3], tolerance: 1e-4}\nmaterial: air\n"
              "regions: [{shape: box, min: [0.06, 0.81], max: [0.060001, 1.31], material: pec}]\n"
              "sources: [{type: plane_wave, omega: {from: 1.5, to: 3.5}}]\n"
              "monitors: [{name: m, type: transmission, omega: 3}]\n",
              "out", WORDS("--force", h_along ? "sources.0.polarization=y" : "sources.0.polarization=z"));
        const double reflected = read_column("out/m.csv", "R").values[0],
                     transmitted = read_column("out/m.csv", "T").values[0];
        EXPECT_BELOW(fabs((h_along ? reflected : transmitted) - strip_share(3 / (2 * M_PI))), 1e-2, "case %d", h_along);
        EXPECT_BELOW(fabs(reflected + transmitted - 1), 5e-3, "case %d", h_along);
    }
}

#define BUMP "{shape: ball, center: [0.23, 0], radius: 0.2, material: pec}"

/* By its image, half a rod on a mirror is a whole one that is lit from both sides. */
Test(conductors, slow_a_ground_plane_is_a_wall) {
    solve(ROD, "wall",
          WORDS("sources.0.polarization=y", format("regions=[%s]", BUMP), "domain.x=[-0.27, 0.23]",
                "method.tolerance=2e-5", "domain.boundary={x: [absorbing, pec], y: absorbing}"));
    const outcome result =
        solve(ROD, "out",
              WORDS("sources.0.polarization=y", "domain.x=[-0.3, 0.5]",
                    "regions=[" BUMP ", {shape: box, min: [0.23, -.inf], max: [.inf, .inf], material: pec}]"));
    EXPECT_BELOW(relative_error(read_column("out/m.csv", "scattering"), read_column("wall/m.csv", "scattering")), 1e-4,
                 "a bump on the ground");
    cr_expect(strstr(result.err, "warning") == NULL, "%s", result.err);
}

Test(conductors, a_nonlinear_glass_meets_it_as_it_does_a_wall) {
    static const char glass[] = "domain: {x: [-4, 1.03], cells: 100, boundary: pec}\ntime: {end: 4}\nmaterial: {model: "
                                "kerr_lorentz_raman, " GLASS "}\n"
                                "initial: {Ez: 2*exp(-4*(x+1.2)^2)*cos(2*x)}\n"
                                "output: {fields: [Ez], samples: 3}\n";
    solve(glass, "wall", AS_IS);
    solve(glass, "out",
          WORDS("domain.x=[-4, 6.06]", "domain.cells=201", "output.samples=5",
                "regions=[{shape: box, min: [1.03], max: [.inf], material: pec}]"));
    const array found = last_snapshot("out", "Ez"), expected = last_snapshot("wall", "Ez");
    EXPECT_BELOW(fabs(found.values[1] / expected.values[1] - 1), 1e-5, "the echo");
}

/* On the surface a current is its own image, and so radiates as one of twice the strength. */
Test(conductors, slow_a_current_may_stand_on_it) {
    static const char open[] =
        "domain: {x: [-0.6, 0.6], y: [-0.6, 0.6], spacing: 0.06, boundary: absorbing}\ntime: {end: 9}\nmaterial: air\n"
        "method: {m: [0, 3], tolerance: 1e-4}\n"
        "sources: [{type: current, position: [-0.43, 0], polarization: y, amplitude: 1, omega: 4, duration: 1}]\n"
        "monitors: [{name: m, type: flux, at: {x: 0.5}, omega: [3, 4]}]\n";
    solve(open, "free", AS_IS);
    solve(open, "out", WORDS("regions=[{shape: box, min: [-.inf, -.inf], max: [.inf, 0], material: pec}]"));
    const array found = read_column("out/m.csv", "flux");
    for (int i = 0; i < found.count; i++) {
        found.values[i] /= 2;
    }
    EXPECT_BELOW(relative_error(found, read_column("free/m.csv", "flux")), 2e-3, "half of four times the flux");
}

Test(conductors, the_same_bits_on_more_threads_and_after_a_stop) {
    static const char *const steps[] = {"time={end: 6, step: 0.0625}", "time={end: 4, step: 0.0625}"};
    solve(ROD, "whole", WORDS(steps[0], "method={m: 1}"));
    solve(ROD, "legs", WORDS(steps[1], "method={m: 1}", "--threads=2"));
    solve(ROD, "legs", WORDS(steps[0], "method={m: 1}", "--resume"));
    cr_expect_gt(largest(last_snapshot("whole", "Ez")), 0);
    cr_expect(same_bits(last_snapshot("legs", "Ez"), last_snapshot("whole", "Ez")));
}

Test(conductors, what_cannot_work_is_refused) {
    static const char *const cases[][2] = {
        {"regions.0.width=0.2", "'pec' cannot have a width"},
        {"regions.0.material={model: pec, n: 2}", "has no parameters"},
        {"regions.0.material=[pec, {n: 2}]", "no law can be added"},
        {"regions=[" BUMP ", {shape: box, min: [-0.2, -0.3], max: [-0.199999999, 0.3], material: pec}]",
         "too thin for the mesh to find"},
        {"material=pec", "fills the whole box"},
        {"regions=[{shape: box, min: [-.inf, -.inf], max: [0, .inf], material: pec}]",
         "come from inside a perfect conductor"},
        {"sources.0={type: current, position: [0.1, 0], amplitude: 1, omega: 5, duration: 1}",
         "lies inside a perfect conductor"},
        {"regions=[" BUMP ", {shape: ball, center: [0.1, 0], radius: 0.1, width: 0.1, material: air}]",
         "on top of a perfect conductor"},
        {"regions=[{shape: box, min: [0.02, -0.3], max: [0.021, 0.3], material: pec}, {shape: ball, center: [0, 0], "
         "radius: 0.1, width: 0.1, material: air}]",
         "on top of a perfect conductor"},
    };
    put_file("s.yaml", ROD);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        expect_refusal(HERMAX("check", "s.yaml", "--set", cases[i][0]), 2, cases[i][1]);
    }
}
