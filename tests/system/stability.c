/* Passive media run as they come, and what goes wrong is called by its name. */
#include <complex.h>
#include <signal.h>
#include <unistd.h>

#include "support/long_run.h"

SUITE(stability);

/* The power that a slab from 0 to `thickness` with erf edges lets through: E'' = -k^2 eps E, back from its far side. */
static double slab_transmission(double eps, double thickness, double width, double k) {
    enum { SLICES = 20000 };
    const double slice = (thickness + 6 * width) / SLICES;
    double complex field = 1, slope = I * k;
    for (int i = 0; i < SLICES; i++) {
        const double x = thickness + 3 * width - (i + 0.5) * slice;
        const double fill = (1 + erf(3 * x / width)) * (1 + erf(3 * (thickness - x) / width)) / 4;
        const double q = k * sqrt(1 + (eps - 1) * fill);
        const double complex before = field * cos(q * slice) - slope * sin(q * slice) / q;
        slope = slope * cos(q * slice) + field * q * sin(q * slice);
        field = before;
    }
    return 4 / pow(cabs(field + slope / (I * k)), 2);
}

static double transmission(const char *yaml, outcome *result) {
    solve(yaml, "empty", WORDS("regions=[]"));
    *result = solve(yaml, "out", AS_IS);
    return read_column("out/T.csv", "flux").values[0] / read_column("empty/T.csv", "flux").values[0];
}

/* SCHOTT gives n = 1.50065 at 1550 nm. */
Test(stability, slow_a_pane_of_glass_runs_at_any_spacing) {
    static const int spacings[] = {30, 50, 100, 140};
    for (int i = 0; i < COUNT_OF(spacings); i++) {
        outcome result;
        const double found = transmission(
            format("domain: {x: [-2 um, 2.2 um], spacing: %d nm, boundary: absorbing}\ntime: {end: 120 fs}\n"
                   "material: air\nregions: [{shape: box, min: [0], max: [1 um], width: %d nm, material: bk7}]\n"
                   "sources: [{position: -1.5 um, wavelength: 1550 nm, duration: 10 fs, amplitude: 1 V/m}]\n"
                   "monitors: [{name: T, type: flux, at: {x: 2 um}, wavelength: 1550 nm}]\n",
                   spacings[i], 3 * spacings[i]),
            &result);
        cr_expect_float_eq(found, slab_transmission(pow(1.50065, 2), 1000, 3.0 * spacings[i], 2 * M_PI / 1550),
                           spacings[i] > 100 ? 5e-4 : 1e-5, "%d nm: T = %.6f", spacings[i], found);
        cr_expect_str_eq(summary_text("out", "/warnings"), "[ ]", "%s", result.err);
        cr_expect_null(strstr(result.err, "unstable"));
    }
}

static const char NARROW[] =
    "domain: {x: [-0.4, 0.3], spacing: 0.01, boundary: absorbing}\ntime: {end: 7}\nmaterial: air\n"
    "regions: [{shape: box, min: [0], max: [0.1], width: 0.02, material: {model: dielectric, eps_inf: 11.56}}]\n"
    "sources: [{position: -0.3, frequency: 2, duration: 0.5, amplitude: 1}]\n"
    "monitors: [{name: T, type: flux, at: {x: 0.25}, frequency: 2}]\n";

Test(stability, a_narrow_edge_gets_a_shorter_step) {
    outcome result;
    cr_expect_float_eq(transmission(NARROW, &result), slab_transmission(11.56, 0.1, 0.02, 4 * M_PI), 1e-4);
    cr_expect_null(strstr(result.err, "unstable"));
    result = try_file("scenario.yaml", "out", WORDS("time.cfl=0.9"));
    expect_refusal(result, 3, "the step that the scenario sets is too long");
    cr_expect_null(strstr(result.err, "harmonics"));
    cr_expect_null(strstr(result.err, "shock"));
}

/* At m = 3 and 4 these edges grew slowly at the step that their steepness gave them, too smoothly to be caught. */
Test(stability, a_very_steep_edge_gets_a_lower_order) {
    static const char *const cases[][3] = {{"3", "222", "8.25"}, {"4", "27", "8.5"}, {"4", "61", "8.13"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        solve(format("domain: {x: [0, 16], cells: 16}\ntime: {end: 600}\nmethod: {m: %s}\nmaterial: air\n"
                     "regions: [{material: {model: dielectric, eps_inf: %s}, shape: ball, center: [%s], radius: 4.05, "
                     "width: 1.2}]\ninitial: {Ez: exp(-2 * (x - 1.5)^2)}\n",
                     cases[i][0], cases[i][1], cases[i][2]),
              "out", AS_IS);
        EXPECT_BELOW(summary_number("out", "/energy/final") / summary_number("out", "/energy/initial"), 1, "case %d",
                     i);
    }
}

static double draw(unsigned short seed[3], double low, double high) {
    return low * pow(high / low, erand48(seed));
}

/* A dielectric, a glass with a stiff pole, a resonance near the band, or a metal; for light of frequency 1. */
static const char *random_medium(unsigned short seed[3]) {
    const double strength = draw(seed, 0.5, 1.8), background = draw(seed, 1, 4), size = erand48(seed);
    switch (nrand48(seed) % 4) {
    case 0:
        return format("{model: dielectric, eps_inf: %g}", pow(16, size));
    case 1:
        return format("{model: lorentz, eps_inf: 1, omega_0: %g, eps_s: %g}", 25 + 100 * size, 1 + strength);
    case 2:
        return format("{model: lorentz, eps_inf: %g, omega_0: %g, omega_p: %g, gamma: 0.1}", background, 9 + 30 * size,
                      10 * strength);
    default:
        return format("{model: lorentz, eps_inf: %g, omega_0: 0, omega_p: %g, gamma: 0.3}", background, 5 + 35 * size);
    }
}

static const char *random_stack(int dimensions, int number) {
    unsigned short seed[3] = {(unsigned short)(7919 * number), (unsigned short)number, (unsigned short)dimensions};
    const double spacing = draw(seed, dimensions == 1 ? 0.04 : 0.08, 0.12);
    const char *regions = "", *lower = dimensions == 1 ? "" : ", -.inf", *upper = dimensions == 1 ? "" : ", .inf";
    double x = 0;
    for (int films = 1 + (int)(nrand48(seed) % 3); films > 0; films--) {
        const double thickness = draw(seed, 0.1, 0.4), blur = spacing * draw(seed, 1.05, 4);
        const double width = nrand48(seed) % 3 == 0 ? 0 : blur;
        regions = format("%s- {shape: box, min: [%g%s], max: [%g%s], width: %g, material: %s}\n", regions, x, lower,
                         x + thickness, upper, width, random_medium(seed));
        x += thickness + 0.2 * (double)(nrand48(seed) % 2);
    }
    const int highest = 2 + (int)(nrand48(seed) % (dimensions == 1 ? 5 : 3)), lowest = nrand48(seed) % 2 ? 0 : highest;
    return format("domain: {x: [-1.4, 1.8]%s, spacing: %g, boundary: {x: absorbing}}\ntime: {end: %d}\n"
                  "method: {m: [%d, %d]}\nmaterial: air\nregions:\n%soutput: {samples: 2}\n"
                  "sources: [{type: current, position: [-1%s], polarization: %c, frequency: 1, duration: 1, "
                  "amplitude: 1}]\n",
                  dimensions == 1 ? "" : format(", y: [0, %g]", 2 * spacing), spacing, dimensions == 1 ? 25 : 12,
                  lowest, highest, regions, dimensions == 1 ? "" : ", 0.03", nrand48(seed) % 2 ? 'y' : 'z');
}

/* Once the source is over, the energy may only fall. */
static void expect_passive(int dimensions, int stacks) {
    for (int number = 0; number < stacks; number++) {
        const char *yaml = random_stack(dimensions, number);
        solve(yaml, "out", AS_IS);
        const array time = read_column("out/energy.csv", "t"), energy = read_column("out/energy.csv", "energy");
        double least = INFINITY, gain = 0;
        for (int64_t i = 0; i < time.count; i++) {
            least = time.values[i] > 6 ? fmin(least, energy.values[i]) : least;
            gain = fmax(gain, energy.values[i] - least);
        }
        EXPECT_BELOW(gain / largest(energy), 1e-3, "%s", yaml);
    }
}

Test(stability, slow_random_passive_stacks_in_1d) {
    expect_passive(1, 24);
}

Test(stability, slow_random_passive_stacks_in_2d) {
    expect_passive(2, 8);
}

Test(stability, a_skin_depth_far_below_a_cell_is_refused) {
    put_file("s.yaml", "domain: {x: [-600 um, 600 um], spacing: 10 um, boundary: absorbing}\ntime: {end: 14 ps}\n"
                       "material: air\nregions: [{shape: box, min: [0], max: [100 um], material: {model: lorentz, "
                       "eps_inf: 1, omega_0: 0, omega_p: 7.4 eV, gamma: 0.009 eV}}]\n"
                       "sources: [{position: -300 um, frequency: 1 THz, duration: 1.5 ps, amplitude: 1 V/m}]\n");
    cr_expect_eq(HERMAX("check", "s.yaml").status, 0, "its skin gets elements");
    expect_refusal(HERMAX("check", "s.yaml", "--set", "domain.spacing=30 um"), 2, "material: pec");
    expect_refusal(HERMAX("check", "s.yaml", "--set", "regions.0.width=30 um"), 2, "skin depth of this medium, 4.9");
    cr_expect_eq(HERMAX("check", "s.yaml", "--set", "regions.0.material.omega_p=0.03 eV").status, 0);
    cr_expect_eq(HERMAX("check", "s.yaml", "--set", "regions.0.max=[100 nm]").status, 0, "a film of two skin depths");
}

static const char COARSE[] =
    "domain: {x: [0, 1], y: [0, 1], cells: [18, 8]}\ntime: {end: 2}\nmethod: {m: 4}\n"
    "material: {model: kerr, eps_inf: 2, a: 3}\noutput: {every: 0.25, samples: 9, fields: [Hz]}\n"
    "initial: {Hz: sin(2*pi*x) * cos(2*pi*y), Ex: 0.8 * cos(2*pi*x + 2*pi*y), Ey: 0.5 * sin(2*pi*x)}\n"
    "monitors: [{name: p, type: probe, at: [0.3, 0.4], fields: [Hz]}]\n";

static void expect_same_course(const char *folder) {
    cr_expect(same_bits(read_dataset(folder, "Hz"), read_dataset("whole", "Hz")), "%s", folder);
    cr_expect(files_equal(format("%s/p.csv", folder), "whole/p.csv"), "%s", folder);
    cr_expect(files_equal(format("%s/energy.csv", folder), "whole/energy.csv"), "%s", folder);
    cr_expect_str_eq(summary_text(folder, "/warnings"), summary_text("whole", "/warnings"));
}

/* The run is stopped again and again, so that it resumes in each of its tries. */
Test(stability, slow_an_unstable_run_goes_back_with_the_same_bits) {
    const outcome result = solve(COARSE, "whole", AS_IS);
    EXPECT_TEXT(result.err, "goes back to its start with a shorter step");
    EXPECT_TEXT(summary_text("whole", "/warnings"), "under-resolved");
    cr_expect_not(path_exists("whole/previous-1"));
    cr_expect_eq(read_dataset("whole", "t").count, 9);
    cr_expect_float_eq(summary_number("whole", "/energy/final") / summary_number("whole", "/energy/initial"), 0.8,
                       0.21);
    solve(COARSE, "shared", WORDS("--threads=2"));
    expect_same_course("shared");
    int status = 128 + SIGTERM;
    for (int leg = 0; leg < 12 && status == 128 + SIGTERM; leg++) {
        const pid_t child =
            start_run(WORDS(in_build("hermax")), "scenario.yaml", "parts", WORDS("checkpoint.every=0", "--resume"));
        wait_for_file("parts/checkpoint.old", child);
        usleep(40000);
        kill(child, SIGTERM);
        status = finish(child).status;
    }
    solve(COARSE, "parts", WORDS("--resume"));
    expect_same_course("parts");
}

Test(stability, sources_in_a_box_with_no_stated_boundary_get_a_warning) {
    put_file("s.yaml", "domain: {x: [0, 2], spacing: 0.05}\ntime: {end: 20}\nmaterial: air\n"
                       "sources: [{position: 1, frequency: 1, duration: 2, amplitude: 1}]\n");
    EXPECT_TEXT(HERMAX("check", "s.yaml").err, "with no 'boundary' the box is periodic");
    cr_expect_str_eq(HERMAX("check", "s.yaml", "--set", "domain.boundary=periodic").err, "");
    cr_expect_str_eq(HERMAX("check", "s.yaml", "--set", "sources=[]", "--set", "initial={Ez: sin(pi*x)}").err, "");
}

Test(stability, a_law_that_changes_branch_inside_a_cell_gets_a_warning) {
    put_file("clipped.c", "#include <hermax/plugin.h>\n"
                          "static const hx_parameter parameters[] = {{\"top\", \"\", .fallback = \"1\"}};\n"
                          "static void define(hx_law *law) {\n"
                          "    hx_add(law, HX_D, \"E + 0.05 * min(dot(E, E), top) * E\");\n"
                          "}\n"
                          "HX_PLUGIN(parameters, .name = \"clipped\", .summary = \"Kerr with a ceiling\",\n"
                          "          .equations = \"D = E + 0.05 min(E^2, top) E\", .define = define);\n");
    const outcome built = RUN("cc", "-shared", "-fPIC", "-I", in_source("include"), "-o", "clipped.so", "clipped.c");
    cr_assert_eq(built.status, 0, "%s", built.err);
    setenv("HERMAX_PLUGIN_PATH", ".", 1);
    static const char wave[] =
        "domain: {x: [0, 1], cells: 30}\ntime: {end: 0.5}\nmaterial: {model: clipped, top: 0.4}\n"
        "initial: {Hy: sin(2*pi*x)}\n";
    EXPECT_TEXT(solve(wave, "out", AS_IS).err, "changes branch inside a cell");
    cr_expect_str_eq(solve(wave, "out", WORDS("material.top=2", "--quiet")).err, "");
}

/* Each cell errs little, but the pulse crosses 400 of them. */
Test(stability, the_errors_of_a_driven_wave_add_up_on_its_way) {
    static const char line[] =
        "domain: {x: [-2, 100], spacing: 0.25, boundary: absorbing}\ntime: {end: 110}\nmethod: {m: 2}\nmaterial: air\n"
        "sources: [{position: 0, frequency: 1, duration: 2, amplitude: 1}]\n"
        "monitors: [{name: p, type: probe, at: [98], fields: [Ez]}]\n";
    const outcome coarse = solve(line, "out", AS_IS);
    cr_expect_lt(largest(read_column("out/p.csv", "Ez")), 0.99);
    EXPECT_TEXT(coarse.err, "under-resolved");
    cr_expect_null(strstr(solve(line, "out", WORDS("method.m=4")).err, "under-resolved"));
}

Test(stability, slow_the_order_is_steady_in_a_strongly_nonlinear_medium) {
    double errors[3];
    for (int level = 0; level < 3; level++) {
        const int cells = (int[]){16, 24, 32}[level];
        solve_file(in_source("tests/reference/te_2d.yaml"), "out",
                   WORDS("method.m=2", format("domain.cells=[%d, %d]", cells, 3 * cells / 2)));
        errors[level] = reference_error("out", "te_2d") * pow(cells, 5);
        cr_expect_float_eq(errors[level] / errors[0], 1, 0.4, "%d cells: %g", cells, errors[level] / errors[0]);
    }
}

Test(stability, the_advice_on_a_rough_field_is_practical) {
    put_file("s.yaml", "domain: {x: [0, 1], cells: 20}\ntime: {end: 50}\nmethod: {m: 0}\nmaterial: air\n"
                       "initial: {Ez: sin(4*pi*x)}\n");
    EXPECT_TEXT(HERMAX("check", "s.yaml").err, "Let method.m go up");
}
