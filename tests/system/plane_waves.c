/* Plane waves, and the monitors that compare with them, against closed forms. */
#include "support/stack.h"
#include "support/support.h"

SUITE(plane_waves);

#define METAL "{model: lorentz, eps_inf: 4, poles: [{omega_0: 0, omega_p: 30, gamma: 0.8}]}"
#define PRISM "{model: lorentz, eps_inf: 2, poles: [{omega_0: 30, omega_p: 15, gamma: 0}]}"

static double complex metal(double omega) {
    return 4 - 900 / (omega * (omega + 0.8 * I));
}

static double complex prism(double omega) {
    return 2 + 225 / (900 - omega * omega);
}

static double complex air(double omega) {
    return omega / omega;
}

static double complex glass(double omega) {
    return 2.25 * air(omega);
}

static const char COATING[] =
    "domain: {x: [-0.3, 0.7], spacing: 0.05, boundary: absorbing}\ntime: {end: 30}\nmaterial: air\n"
    "regions:\n- {shape: box, min: [0.013], max: [0.21], material: {n: 2}}\n"
    "- {shape: box, min: [0.21], max: [0.24], material: " METAL "}\n"
    "- {shape: box, min: [0.24], max: [.inf], material: {n: 1.5}}\n"
    "sources: [{type: plane_wave, omega: {from: 5, to: 8}}]\n"
    "monitors: [{name: m, type: transmission, omega: {from: 5, to: 8, count: 4}}]\n";

typedef double complex dispersion(double omega);

typedef struct {
    dispersion *before, *behind;
    double incidence;
    bool p_polarized, reversed;
} lighting;

static double coating_error(lighting how) {
    const array omega = read_column("out/m.csv", "omega"), reflected = read_column("out/m.csv", "R"),
                transmitted = read_column("out/m.csv", "T"), absorbed = read_column("out/m.csv", "A");
    double worst = 0;
    for (int i = 0; i < omega.count; i++) {
        const double w = omega.values[i];
        const film onward[] = {{how.before(w), 0}, {4, 0.197}, {metal(w), 0.03}, {how.behind(w), 0}};
        const film back[] = {onward[3], onward[2], onward[1], onward[0]};
        const film_shares exact = stack_shares(how.reversed ? back : onward, 4, w, how.incidence, how.p_polarized);
        worst =
            fmax(worst, fabs(reflected.values[i] - exact.reflected) + fabs(transmitted.values[i] - exact.transmitted) +
                            fabs(absorbed.values[i] - exact.entering + exact.transmitted));
    }
    return worst;
}

static outcome light_coating(lighting how, const char *const *changes) {
    const char *words[16] = {"--force", format("sources.0.incidence=%g", how.incidence),
                             how.p_polarized ? "sources.0.polarization=p" : "sources.0.polarization=s",
                             how.reversed ? "sources.0.direction=-x" : "sources.0.direction=+x"};
    for (int i = 0; changes[i] != NULL; i++) {
        words[4 + i] = changes[i];
    }
    return solve(COATING, "out", words);
}

Test(plane_waves, a_coating_at_any_angle_from_either_side) {
    static const lighting cases[] = {{air, glass, 0, false, false},
                                     {air, glass, 0.9, false, false},
                                     {air, glass, -0.9, true, false},
                                     {air, glass, 0.5, true, true}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const outcome result = light_coating(cases[i], AS_IS);
        EXPECT_BELOW(coating_error(cases[i]), 1e-5, "case %d", i);
        cr_expect(strstr(result.err, "warning") == NULL, "%s", result.err);
    }
}

Test(plane_waves, the_shift_goes_with_the_papers_scheme_and_plain_absorbers) {
    const lighting how = {air, glass, 0.6, true, false};
    light_coating(how, WORDS("method={m: 3, scheme: paper}", "domain.absorber.type=plain", "time.end=20"));
    EXPECT_BELOW(coating_error(how), 1e-4, "R, T and A");
}

Test(plane_waves, what_a_substrate_absorbs_is_transmitted) {
    const lighting how = {air, metal, 0.4, true, false};
    light_coating(how, WORDS("regions.2.material={model: lorentz, poles: [{omega_0: 0, omega_p: 30, gamma: 0.8}], "
                             "eps_inf: 4}"));
    EXPECT_BELOW(coating_error(how), 1e-5, "R, T and A");
}

Test(plane_waves, slow_beyond_the_critical_angle_and_from_a_dispersive_prism) {
    const lighting total = {air, glass, 0.9, false, true}, dispersive = {prism, glass, 0.4, true, false};
    light_coating(total, WORDS("monitors.0.omega.count=2"));
    EXPECT_BELOW(coating_error(total), 1e-4, "beyond the critical angle");
    light_coating(dispersive, WORDS(format("material=%s", PRISM), "monitors.0.omega.count=25",
                                    "method={m: [0, 3], tolerance: 1e-5}"));
    EXPECT_BELOW(coating_error(dispersive), 1e-4, "from a prism");
    const char *steep =
        "sources.0={type: plane_wave, omega: 6, duration: 2, amplitude: 1, incidence: 50 deg, direction: -x}";
    expect_refusal(HERMAX("check", "scenario.yaml", "--set", steep, "--set",
                          "regions.0.material={model: kerr, eps_inf: 4, a: 0.01}"),
                   2, "beyond 41.8 degrees");
}

#define DARK_PRISM "material={model: lorentz, eps_inf: 4, poles: [{omega_0: 12, omega_p: 30, gamma: 0.15}]}"

static double complex dark_prism(double omega) {
    return 4 + 900 / (144 - omega * omega - 0.15 * I * omega);
}

/* A spectrum as wide as the angle allows would reach the prism's resonance, whose waves are too short for the mesh. */
Test(plane_waves, slow_from_a_prism_that_absorbs) {
    static const lighting cases[] = {{dark_prism, glass, 0, false, false}, {dark_prism, glass, 0.2, true, false}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        light_coating(cases[i], WORDS(DARK_PRISM, "monitors.0.omega=[6, 8]", "time.end=50",
                                      "method={m: [0, 5], tolerance: 1e-5}"));
        EXPECT_BELOW(coating_error(cases[i]), 1e-4, "case %d", i);
    }
    expect_refusal(HERMAX("check", "scenario.yaml", "--set", DARK_PRISM, "--set", "domain.x=[-40, 0.7]"), 2,
                   "start the box within");
    expect_refusal(
        try_file("scenario.yaml", "broad", WORDS(DARK_PRISM, "sources.0={type: plane_wave, omega: 8, duration: 0.5}")),
        2, "too short for the mesh");
}

/* The ball is of the glass around it, and only puts its cut cells on one of the planes. */
Test(plane_waves, slow_light_tunnels_through_a_gap_in_2d) {
    solve("domain: {x: [-0.3, 0.6], y: [0, 0.4], spacing: 0.1, boundary: {x: absorbing}}\ntime: {end: 1}\n"
          "method: {m: [0, 2], tolerance: 1e-3}\nmaterial: {n: 1.5}\n"
          "regions: [{shape: box, min: [0, -.inf], max: [0.2, .inf], material: air}, "
          "{shape: ball, center: [0.33, 0.2], radius: 0.12, material: {n: 1.5000001}}]\n"
          "sources: [{type: plane_wave, omega: {from: 5, to: 6}, incidence: 0.8, polarization: p}]\n"
          "monitors: [{name: m, type: transmission, omega: 5.5}]\n",
          "out", AS_IS);
    const film_shares exact = stack_shares((film[]){{2.25, 0}, {1, 0.2}, {2.25, 0}}, 3, 5.5, 0.8, true);
    EXPECT_BELOW(fabs(read_column("out/m.csv", "R").values[0] - exact.reflected), 1e-3, "R");
    EXPECT_BELOW(fabs(read_column("out/m.csv", "T").values[0] - exact.transmitted), 1e-3, "T");
}

Test(plane_waves, the_wave_arrives_as_asked_up_to_the_faces) {
    solve("domain: {x: [0, 1], y: [0, 0.6], spacing: 0.1, boundary: absorbing}\ntime: {end: 5}\nmaterial: {n: 1.5}\n"
          "sources: [{type: plane_wave, direction: -y, polarization: circular, omega: 5, duration: 1.2, intensity: 6, "
          "phase: 0.3}]\noutput: {fields: [Ex, Ez], samples: 4}\n",
          "out", AS_IS);
    const array first = last_snapshot("out", "Ez"), second = last_snapshot("out", "Ex");
    for (int i = 0; i < first.count; i++) {
        const int row = i / 4;
        const double since = 5 - 3.5 * 1.2 - 1.5 * (0.6 - 0.2 * row), size = 2 * exp(-2 * M_LN2 * pow(since / 1.2, 2));
        EXPECT_BELOW(fabs(first.values[i] - size * cos(5 * since + 0.3)), 1e-5, "Ez at point %d", i);
        EXPECT_BELOW(fabs(second.values[i] + size * sin(5 * since + 0.3)), 1e-5, "Ex at point %d", i);
    }
}

static const char OPEN_BOX[] =
    "domain: {x: [-0.5, 0.5], y: [-0.5, 0.5], spacing: 0.1, boundary: absorbing}\ntime: {end: 16}\nmaterial: air\n"
    "method: {m: [0, 4], tolerance: 1e-5}\n"
    "sources: [{type: plane_wave, omega: {from: 4, to: 7}, polarization: y}]\n"
    "monitors: [{name: m, type: cross_section, omega: {from: 4, to: 7, count: 4}}]\n";

/* The box's perimeter is 4. */
static double leak(const char *const *changes) {
    solve(OPEN_BOX, "out", changes);
    const array scattered = read_column("out/m.csv", "scattering");
    return sqrt(largest(scattered) / 4);
}

Test(plane_waves, slow_nothing_leaks_into_the_scattered_field) {
    EXPECT_BELOW(leak(WORDS("material=" PRISM, "--force")), 1e-5, "in glass");
    EXPECT_BELOW(leak(WORDS("domain.boundary={x: [absorbing, pec], y: absorbing}", "time.end=20", "--force")), 1e-5,
                 "over a mirror");
    EXPECT_BELOW(leak(WORDS("regions=[{shape: layers, start: -0.43, layers: [{thickness: 0.3, material: {n: 1.4}}, "
                            "{thickness: 0.9, material: " PRISM "}]}]",
                            "time.end=22", "--force")),
                 1e-5, "over layers");
}

#define COARSE "method={m: [0, 2], tolerance: 1e-3}"

/* No closed form is at hand, but its cross section cannot depend on the box, and it absorbs nothing. */
Test(plane_waves, slow_a_rod_on_a_substrate) {
    static const char scene[] = "regions=[{shape: box, min: [0.12, -.inf], max: [.inf, .inf], material: {n: 1.5}}, "
                                "{shape: ball, center: [-0.12, 0], radius: 0.2, material: {n: 1.8}}]";
    const outcome result = solve(OPEN_BOX, "whole", WORDS(scene, COARSE));
    solve(OPEN_BOX, "half",
          WORDS(scene, COARSE, "domain.y=[0, 0.5]", "domain.boundary={x: absorbing, y: [pec, absorbing]}"));
    EXPECT_BELOW(relative_error(read_column("half/m.csv", "scattering"), read_column("whole/m.csv", "scattering")),
                 1e-3, "with a wall of symmetry");
    cr_expect(strstr(result.err, "warning") == NULL, "%s", result.err);
}

static const char GRATING[] =
    "domain: {x: [-0.5, 0.7], y: [-0.7, 0.7], spacing: 0.14, boundary: {x: absorbing}}\ntime: {end: 40}\n"
    "method: {m: [0, 2], tolerance: 1e-4}\n"
    "material: air\nregions: [{shape: ball, center: [0.1, 0], radius: 0.3, material: {n: 1.4}}]\n"
    "sources: [{type: plane_wave, omega: 6.7, duration: 4, polarization: y}]\n"
    "monitors: [{name: m, type: transmission, omega: [6.5, 7]}]\n";

Test(plane_waves, slow_walls_give_the_orders_of_the_whole_grating) {
    solve(GRATING, "whole", AS_IS);
    solve(GRATING, "half", WORDS("domain.y=[0, 0.7]", "domain.boundary.y=pec"));
    const array orders = read_column("whole/m_orders.csv", "efficiency");
    cr_assert_eq(orders.count, 12);
    EXPECT_BELOW(relative_error(read_column("half/m_orders.csv", "efficiency"), orders), 1e-3, "the orders");
    double sum = 0;
    for (int i = 0; i < 6; i++) {
        sum += orders.values[i];
    }
    EXPECT_BELOW(fabs(sum - 1), 1e-3, "the orders' sum");
    cr_expect_gt(orders.values[3], 0.05);
}

Test(plane_waves, the_same_bits_on_more_threads_and_after_a_stop) {
    static const char scene[] = "regions=[{shape: box, min: [0.12, -.inf], max: [.inf, .inf], material: {n: 1.5}}]";
    static const char *const steps[] = {"time={end: 9, step: 0.0625}", "time={end: 7, step: 0.0625}"};
    solve(OPEN_BOX, "whole", WORDS(scene, COARSE, steps[0], "method.m=1"));
    solve(OPEN_BOX, "threads", WORDS(scene, COARSE, steps[0], "method.m=1", "--threads=2"));
    solve(OPEN_BOX, "legs", WORDS(scene, COARSE, steps[1], "method.m=1"));
    solve(OPEN_BOX, "legs", WORDS(scene, COARSE, steps[0], "method.m=1", "--resume"));
    cr_expect(files_equal("threads/m.csv", "whole/m.csv"));
    cr_expect(same_bits(last_snapshot("legs", "Ey"), last_snapshot("whole", "Ey")));
}

/* To first order, a slab of D = E + a E^3 adds -(L / 2 cos theta) d/dt (a E^3) to the wave. The third harmonic of a
 * Gaussian pulse has 1/4 of its amplitude cubed, and a spectrum that is lower by sqrt 3. */
Test(plane_waves, an_oblique_third_harmonic_is_given_against_the_peak) {
    solve("domain: {x: [-0.2, 0.8], spacing: 0.04, boundary: absorbing}\ntime: {end: 26}\nmaterial: air\n"
          "regions: [{shape: box, min: [0.01], max: [0.61], material: {model: kerr, eps_inf: 1, a: 1e-5}}]\n"
          "sources: [{type: plane_wave, omega: 5, duration: 3, amplitude: 2, incidence: 40 deg, polarization: s}]\n"
          "monitors: [{name: m, type: transmission, omega: [5, 15]}]\n",
          "out", AS_IS);
    const array transmitted = read_column("out/m.csv", "T"), of_peak = read_column("out/m.csv", "of_peak");
    const double expected = pow(0.6 / (2 * cos(40 * M_PI / 180)) * 15 * 1e-5 * 4 / 4, 2) / 3;
    EXPECT_BELOW(fabs(transmitted.values[1] / expected - 1), 1e-3, "the harmonic");
    EXPECT_BELOW(fabs(transmitted.values[0] - 1), 1e-5, "the fundamental");
    cr_expect(of_peak.values[0] == 0 && of_peak.values[1] == 1);
}

/* Kronig and Penney: cos(k a) = cos p cos q - (Y / Y' + Y' / Y) sin p sin q / 2, with the phases p and q of the layers.
 */
Test(plane_waves, bloch_boundaries_give_the_bands) {
    solve("domain: {x: [0, 1], cells: 10, boundary: bloch, wave_vector: [1.9, 0.8]}\ntime: {end: 80}\nmaterial: air\n"
          "regions: [{shape: box, min: [0.53], max: [0.88], material: {n: 2.5}}]\n"
          "sources: [{type: current, position: [0.2], polarization: z, amplitude: 1, omega: {from: 0.8, to: 5.5}}]\n"
          "monitors: [{name: m, type: resonances, at: [0.31], fields: [Ez]}]\n",
          "out", AS_IS);
    const array omega = read_column("out/m.csv", "omega");
    cr_expect_eq(omega.count, 3);
    for (int i = 0; i < omega.count; i++) {
        const double w = omega.values[i], outer = sqrt(w * w - 0.64), inner = sqrt(6.25 * w * w - 0.64);
        const double trace = cos(0.65 * outer) * cos(0.35 * inner) -
                             (outer / inner + inner / outer) * sin(0.65 * outer) * sin(0.35 * inner) / 2;
        EXPECT_BELOW(fabs(trace - cos(1.9)), 1e-5, "the mode at %g", w);
    }
}

Test(plane_waves, what_makes_no_sense_is_refused) {
    static const char *const cases[][2] = {
        {"domain.boundary={x: periodic, y: absorbing}", "which must be absorbing"},
        {"domain.boundary={x: absorbing, y: [pmc, absorbing]}", "lacks the symmetry of the pmc wall"},
        {"domain.boundary={x: absorbing, y: periodic}", "has no cross section"},
        {"regions=[{shape: ball, center: [0, 0.45], radius: 0.07, material: {n: 2}}]", "may touch the boundary"},
        {"regions=[{shape: ball, center: [-0.5, 0.13], radius: 0.001, material: {n: 2}}]", "one uniform medium"},
        {"material={model: dielectric, eps_inf: 2 + y}", "one uniform medium"},
        {"material=" METAL, "no wave travels"},
        {"sources.0.incidence=20 deg", "periodic along y"},
        {"sources.0.incidence=20", "write degrees"},
        {"sources.0.waist=1", "has no waist"},
        {"sources.0={type: plane_wave, omega: 5, envelope: continuous}", "over before the run ends"},
        {"sources.0={type: pulse, position: 0, amplitude: 1, omega: 5, duration: 1}", "needs a source of type"},
        {"domain.wave_vector=[0, 1]", "needs the boundary 'bloch'"},
        {"domain.boundary=bloch", "wave_vector"},
    };
    put_file("s.yaml", OPEN_BOX);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        expect_refusal(HERMAX("check", "s.yaml", "--set", cases[i][0]), 2, cases[i][1]);
    }
    expect_refusal(HERMAX("check", "s.yaml", "--set", "monitors.0.type=transmission", "--set",
                          "regions=[{shape: ball, center: [0, 0], radius: 0.2, material: {n: 2}}]"),
                   2, "use a monitor of type 'cross_section'");
}
