/* Physical units, and materials by name and from files. */
#include <complex.h>

#include "support/support.h"

SUITE(physical);

static const double C = 299792458, Z0 = 376.730313668;

Test(physical, a_scenario_equals_its_scaled_twin) {
    solve("domain: {x: [-16 um, 16000 nm], cells: 160}\ntime: {end: 40 fs}\nmethod: {m: 4}\noutput: {fields: [Ez, Hy, "
          "Q]}\n"
          "material: {model: kerr_lorentz_raman, eps_inf: 2, eps_s: 3, omega_0: 5 rad/fs, a: 1e-21 m^2/V^2, theta: "
          "0.3, tau1: 12 fs, tau2: 32 fs}\n"
          "initial: {Ez: 5 GV/m * exp(-(x / 2 \u00b5m)^2) * cos(2 * pi * x / 1.5 um)}\n",
          "physical", AS_IS);
    solve(format("constants: {T: 2e-6 / %.0f / 1e-15}\ndomain: {x: [-8, 8], cells: 160}\ntime: {end: 40 / T}\nmethod: "
                 "{m: 4}\noutput: {fields: [Ez, Hy, Q]}\n"
                 "material: {model: kerr_lorentz_raman, eps_inf: 2, eps_s: 3, omega_0: 5 * T, a: 0.025, theta: 0.3, "
                 "omega_v: T * sqrt(1/12^2 + 1/32^2), gamma_v: T / 16}\n"
                 "initial: {Ez: exp(-x^2) * cos(8 * pi * x / 3)}\n",
                 C),
          "scaled", AS_IS);
    const double scales[] = {5e9, 5e9 / Z0, 25e18};
    for (int i = 0; i < COUNT_OF(scales); i++) {
        const char *name = WORDS("Ez", "Hy", "Q")[i];
        const array scaled = last_snapshot("scaled", name);
        for (int64_t k = 0; k < scaled.count; k++) {
            scaled.values[k] *= scales[i];
        }
        EXPECT_BELOW(relative_error(last_snapshot("physical", name), scaled), 1e-9, "%s", name);
    }
    cr_expect_float_eq(read_dataset("physical", "x").values[0] / -16e-6, 1, 1e-12);
    cr_expect_float_eq(summary_number("physical", "/time") / 40e-15, 1, 1e-12);
    cr_expect_float_eq(summary_number("physical", "/energy/initial") / summary_number("scaled", "/energy/initial") /
                           (25e18 * 2e-6 / (Z0 * C)),
                       1, 1e-9);
}

/* The phase at the carrier, over the last stretch of a probe. */
static double final_phase(const char *path, double omega) {
    const array t = read_column(path, "t"), field = read_column(path, "Ez");
    const int64_t first = t.count * 9 / 10;
    double complex sum = 0;
    for (int64_t i = first; i < t.count; i++) {
        sum += pow(sin(M_PI * (double)(i - first) / (double)(t.count - first)), 4) * field.values[i] *
               cexp(I * omega * t.values[i]);
    }
    return carg(sum);
}

Test(physical, slow_self_phase_modulation_in_silica) {
    static const char rod[] =
        "domain: {x: [-1 um, 21 um], spacing: 0.1 um, boundary: absorbing}\ntime: {end: 500 fs}\nmethod: {m: "
        "4}\nmaterial: fused_silica\n"
        "sources: [{position: 0, wavelength: 800 nm, intensity: 1 W/cm^2, envelope: continuous, duration: 30 fs}]\n"
        "monitors: [{name: p, type: probe, at: [20 um], fields: [Ez]}]\n";
    const double omega = 2 * M_PI * C / 800e-9;
    solve(rod, "weak", AS_IS);
    solve(rod, "strong", WORDS("sources.0.intensity=1e12 W/cm^2"));
    const double shift = remainder(final_phase("strong/p.csv", omega) - final_phase("weak/p.csv", omega), 2 * M_PI);
    cr_expect_float_eq(shift / (2.74e-20 * 1e16 * omega / C * 20e-6), 1, 0.02, "the shift is %g", shift);
    cr_expect_str_eq(summary_text("strong", "/warnings"), "[ ]");
}

static const char ROD[] = "domain: {x: [-1 um, 3 um], spacing: 0.05 um, boundary: absorbing}\ntime: {end: 110 "
                          "fs}\nmethod: {m: 4}\nmaterial: {file: glass.yml}\n"
                          "sources: [{position: 0, wavelength: 1 um, amplitude: 1 V/m, duration: 10 fs}]\n"
                          "monitors:\n- {name: a, type: spectrum, at: [1 um], fields: [Ez], wavelength: [1 um]}\n- "
                          "{name: b, type: spectrum, at: [1.2 um], fields: [Ez], wavelength: [1 um]}\n";

static double measured_index(const char *material) {
    solve(ROD, "out", WORDS(format("material=%s", material)));
    double complex lines[2];
    for (int i = 0; i < 2; i++) {
        lines[i] = read_column(i ? "out/b.csv" : "out/a.csv", "Ez_re").values[0] +
                   I * read_column(i ? "out/b.csv" : "out/a.csv", "Ez_im").values[0];
    }
    return carg(lines[1] / lines[0]) / (2 * M_PI * 0.2);
}

Test(physical, index_files_and_names_give_their_formulas) {
    put_file("glass.yml", "REFERENCES: |\n  made up\nDATA:\n  - type: formula 1\n    wavelength_range: 0.4 2\n    "
                          "coefficients: 0.1 0.9 0.11 0.5 8\n");
    cr_expect_float_eq(measured_index("{file: glass.yml}"), sqrt(1.1 + 0.9 / (1 - 0.0121) + 0.5 / (1 - 64)), 1e-6);
    put_file("glass.yml", "DATA:\n  - type: formula 2\n    wavelength_range: 0.4 2\n    coefficients: 0 1.2 0.02\n  - "
                          "type: tabulated k\n    data: |\n      0.5 1e-8\n");
    cr_expect_float_eq(measured_index("{file: glass.yml, n2: 1e-20 m^2/W}"), sqrt(1 + 1.2 / 0.98), 1e-6);
    EXPECT_TEXT(HERMAX("check", "scenario.yaml").err, "table of k is left out");
    EXPECT_TEXT(HERMAX("check", "scenario.yaml", "--set", "sources.0.wavelength=2.5 um").err,
                "outside the valid range");
    cr_expect_float_eq(measured_index("fused_silica"), 1.4504, 1e-4);
    cr_expect_float_eq(measured_index("bk7"), 1.5075, 1e-4);
    cr_expect_float_eq(measured_index("silicon_nitride"), 2.0137, 1e-4);
}

Test(physical, unusable_index_files_are_refused) {
    static const char *const cases[][2] = {
        {"DATA:\n  - type: tabulated n2\n    data: |\n      0.5 1e-20\n",
         "glass.yml:2:11: data of type 'tabulated n2'"},
        {"DATA:\n  - type: tabulated nk\n    data: |\n      0.5 1 2\n", "at two wavelengths or more"},
        {"DATA:\n  - type: tabulated nk\n    data: |\n      0.5 1\n      0.6 1\n      0.7 1\n",
         "3 numbers on each line"},
        {"DATA:\n  - type: tabulated k\n    data: |\n      0.5 1\n      2 1\n", "k but no n"},
        {"DATA:\n  - type: tabulated n\n    data: |\n      3 1.5\n      4 1.4\n", "wholly outside the valid range"},
        {"DATA:\n  - type: formula 1\n    coefficients: 0 0,69 0,06\n", "decimal comma"},
        {"DATA:\n  - type: formula 1\n    wavelength_range: 0.5 2\n", "needs 'coefficients'"},
        {"n: 1.5\n", "expected a refractiveindex.info file"}};
    put_file("s.yaml", ROD);
    expect_refusal(HERMAX("check", "s.yaml"), 2, "glass.yml does not exist");
    for (int i = 0; i < COUNT_OF(cases); i++) {
        put_file("glass.yml", cases[i][0]);
        expect_refusal(HERMAX("check", "s.yaml"), 2, cases[i][1]);
    }
}

Test(physical, dimensions_are_checked) {
    static const char *const cases[][2] = {
        {"time.end=100", "end needs a unit with the dimension of s"},
        {"time.end=100 nm", "needs the dimension of s, but has that of m"},
        {"initial={Ez: 1 V/m * sin(x)}", "sin takes a pure number"},
        {"initial={Ez: 1 V/m + x}", "different dimensions"},
        {"material={model: kerr, eps_inf: 2 fs, a: 0}", "is a pure number"},
        {"material={model: lorentz, eps_inf: 1, omega_0: 500 THz, eps_s: 2}", "hertz count cycles"},
        {"time.end=100 femtoseconds", "no known unit"}};
    put_file("s.yaml", ROD);
    for (int i = 0; i < COUNT_OF(cases); i++) {
        expect_refusal(HERMAX("check", "s.yaml", "--set", "material=air", "--set", cases[i][0]), 2, cases[i][1]);
    }
    expect_refusal(HERMAX("check", in_source("tests/reference/kerr_1d.yaml"), "--set", "material=fused_silica"), 2,
                   "in physical units");
}
