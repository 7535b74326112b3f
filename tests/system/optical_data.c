/* Files of optical constants, their fits, the library, and what people type. */
#include "support/media.h"

SUITE(optical_data);

typedef struct {
    array wavelength, n, k, n_fit, k_fit;
    outcome said;
    int poles;
} fitted;

/* With no gnuplot on the path, no time goes into the picture. */
static fitted fit(const char *what, const char *from, const char *to) {
    fitted f = {
        .said = RUN("env", "PATH=/nowhere", in_build("hermax"), "fit", what, "--from", from, "--to", to, "-o", "fit")};
    cr_assert_eq(f.said.status, 0, "%s: %s", what, f.said.err);
    f.wavelength = read_column("fit/fit.csv", "wavelength");
    f.n = read_column("fit/fit.csv", "n");
    f.k = read_column("fit/fit.csv", "k");
    f.n_fit = read_column("fit/fit.csv", "n_fit");
    f.k_fit = read_column("fit/fit.csv", "k_fit");
    for (const char *at = f.said.out; (at = strstr(at + 1, "omega_0")) != NULL;) {
        f.poles++;
    }
    return f;
}

static double number_after(const char *line, const char *key, double fallback) {
    const char *at = strstr(line, key);
    return at != NULL && at < strchr(line, '\n') ? strtod(at + strlen(key), NULL) : fallback;
}

/* Of the printed material, for omega in rad/s. */
static double complex printed_permittivity(const char *printed, double omega) {
    double complex sum = strtod(strstr(printed, "eps_inf:") + strlen("eps_inf:"), NULL);
    for (const char *line = printed; (line = strstr(line + 1, "{omega_0")) != NULL;) {
        sum +=
            pow(number_after(line, "omega_p:", 0), 2) *
            (number_after(line, "weight:", 1) - I * omega * number_after(line, "tau:", 0)) /
            (pow(number_after(line, "omega_0:", 0), 2) - omega * omega - I * omega * number_after(line, "gamma:", 0));
    }
    return sum;
}

static double omega_of(double metres) {
    return 2 * M_PI * 299792458 / metres;
}

static double formula_index(int row, double w) {
    const double s = w * w, lorenz = 0.4525 + 0.0994 * s / (s - 0.0705) - 0.00015 * s;
    const double indices[] = {sqrt(1 + 1.2 * s / (s - 0.02) - 0.001 * s / (s - 0.01)),
                              sqrt(2.27 - 0.01 * s + 0.0105 / s + 0.0002 / (s * s)),
                              sqrt(2.74 + 0.0184 / (s - 0.0179) + 0.3 * s / (s - 36) - 0.0155 * s),
                              1.5 + 0.004 / s + 0.00005 / (s * s),
                              1 + 6.4e-5 + 0.0286 / (144 - 1 / s),
                              1.6 + 0.006 / (s - 0.028) - 1e-4 / pow(s - 0.028, 2) - 0.002 * s - 1e-5 * s * s,
                              sqrt((1 + 2 * lorenz) / (1 - lorenz)),
                              sqrt(2.5 + 0.024 / (s - 0.03) + 0.02 * (w - 1.52) / (pow(w - 1.52, 2) + 0.88))};
    return indices[row];
}

Test(optical_data, every_formula_is_followed_to_1e_4) {
    static const char *const coefficients[] = {"0 1.2 0.02 -0.001 0.01",
                                               "2.27 -0.01 2 0.0105 -2 0.0002 -4",
                                               "2.74 0.0184 0 0.0179 1 0.3 2 6 2 -0.0155 2",
                                               "1.5 0.004 -2 0.00005 -4",
                                               "6.4e-5 0.0286 144",
                                               "1.6 0.006 -1e-4 -0.002 -1e-5",
                                               "0.4525 0.0994 0.0705 -0.00015",
                                               "2.5 0.024 0.03 0.02 1.52 0.88"};
    for (int row = 0; row < COUNT_OF(coefficients); row++) {
        put_file("f.yml", format("DATA:\n  - type: formula %d\n    wavelength_range: 0.4 1.2\n    coefficients: %s\n",
                                 row + 2, coefficients[row]));
        const fitted f = fit("f.yml", "500nm", "900nm");
        for (int i = 0; i <= 20; i++) {
            const double wavelength = 0.5 + 0.02 * i;
            const double complex index = csqrt(printed_permittivity(f.said.out, omega_of(wavelength * 1e-6)));
            EXPECT_BELOW(cabs(index - formula_index(row, wavelength)), row + 2 == 4 ? 1e-11 : 1e-4, "formula %d",
                         row + 2);
        }
    }
}

Test(optical_data, coefficients_left_out_at_the_end_are_zero) {
    const double s = 0.7 * 0.7, lorenz = 0.3 + 0.05;
    const struct {
        const char *coefficients;
        double index;
    } formulas[] = {{"0 1.2 0.1 0.3", sqrt(1.3 + 1.2 * s / (s - 0.01))},
                    {"0 1.2 0.02 0.3", sqrt(1.3 + 1.2 * s / (s - 0.02))},
                    {"2 -0.01 2 0.25", sqrt(2.25 - 0.01 * s)},
                    {"2 0.02 0 0.02 1 0 0 0 1 0.25", sqrt(2.25 + 0.02 / (s - 0.02))},
                    {"1.4 0.004 -2 0.1", 1.5 + 0.004 / s},
                    {"0.5 0.002", 1.5 - 0.002 * s},
                    {"1.6 0.006", 1.6 + 0.006 / (s - 0.028)},
                    {"0.3 0.05", sqrt((1 + 2 * lorenz) / (1 - lorenz))},
                    {"2.5 0.024", sqrt(2.5 + 0.024 / s)}};
    for (int i = 0; i < COUNT_OF(formulas); i++) {
        put_file("f.yml", format("DATA:\n  - type: formula %d\n    wavelength_range: 0.4 1.2\n    coefficients: %s\n",
                                 i + 1, formulas[i].coefficients));
        const double complex found = printed_permittivity(fit("f.yml", "650nm", "750nm").said.out, omega_of(0.7e-6));
        EXPECT_BELOW(cabs(csqrt(found) - formulas[i].index), 1e-4, "formula %d", i + 1);
    }
}

Test(optical_data, slow_metals_are_fitted_passively_and_alike_every_time) {
    for (const char *const *name = WORDS("Ag", "Cu", "Al", "Au"); *name != NULL; name++) {
        const fitted f = fit(*name, "400nm", "1000nm");
        cr_expect_leq(f.poles, 5, "%s", *name);
        cr_expect_geq(f.n.count, 15);
        for (int64_t i = 0; i < f.n.count; i++) {
            const double complex given = f.n.values[i] + I * f.k.values[i],
                                 index = csqrt(printed_permittivity(f.said.out, omega_of(f.wavelength.values[i])));
            EXPECT_BELOW(cabs(index / given - 1), 0.02, "%s", *name);
            EXPECT_BELOW(cabs(index - f.n_fit.values[i] - I * f.k_fit.values[i]), 1e-8, "the table of %s", *name);
        }
        double gain = 0;
        for (int i = 0; i < 30000; i++) {
            gain = fmax(gain, -cimag(printed_permittivity(f.said.out, pow(10, 9 + i / 3000.0))));
        }
        cr_expect_eq(gain, 0, "%s has gain", *name);
        cr_expect_str_eq(fit(*name, "400nm", "1000nm").said.out, f.said.out);
    }
    cr_assert_eq(HERMAX("fit", "gold", "--from", "700nm", "--to", "1.3eV").status, 0);
    cr_expect(path_exists("gold.out/fit.png"));
}

Test(optical_data, slow_a_run_steps_the_fit_over_its_own_band) {
    const double complex published = 0.29 + 2.863 * I; /* Johnson and Christy, at 2.13 eV */
    const double complex found = measured_index("Au", 0.5821, "Ez", AS_IS);
    EXPECT_BELOW(cabs(found / published - 1), 0.02, "gold");
    const array wavelength = read_column("out/material-fit-1.csv", "wavelength");
    int row = 0;
    while (row + 1 < wavelength.count && wavelength.values[row] < 0.582e-6) {
        row++;
    }
    const double complex stated = read_column("out/material-fit-1.csv", "n_fit").values[row] +
                                  I * read_column("out/material-fit-1.csv", "k_fit").values[row];
    EXPECT_BELOW(cabs(found / stated - 1), 1e-4, "the stepped index");
    EXPECT_TEXT(HERMAX("check", "scenario.yaml", "--set", "monitors.0.wavelength=[291 nm]").err,
                "fitted from 0.291 to");
    EXPECT_TEXT(HERMAX("check", "scenario.yaml", "--set", "material={model: gold, fit: {from: 0.7 um, to: 1 um}}").err,
                "outside the valid range of the fit of gold");
    EXPECT_TEXT(HERMAX("check", "scenario.yaml", "--set",
                       "material={model: Ag, fit: {from: 0.5 um, to: 1 um, tolerance: 1e-5}}")
                    .err,
                "the fit is poor");
}

Test(optical_data, a_table_of_k_counts_where_its_loss_shows) {
    put_file("glass.yml", "DATA:\n  - type: formula 2\n    wavelength_range: 0.4 2\n    coefficients: 0 1.2 0.02\n"
                          "  - type: tabulated k\n    data: |\n      0.4 2e-4\n      2 2e-4\n");
    const double complex found = measured_index("{file: glass.yml}", 1, "Ez", AS_IS);
    cr_expect_float_eq(creal(found), sqrt(1 + 1.2 / 0.98), 2e-4);
    cr_expect_float_eq(cimag(found), 2e-4, 2.5e-5);
}

/* Each at a wavelength for which its index is commonly quoted, or at a point of its table. */
Test(optical_data, slow_the_library_has_the_published_indices) {
    static const struct {
        const char *name;
        double wavelength, n, k, within;
    } known[] = {{"gold", 0.8211, 0.16, 5.083, 0.08},
                 {"silver", 0.6168, 0.06, 4.152, 0.06},
                 {"aluminum", 0.5166, 0.873, 6.242, 0.1},
                 {"copper", 0.756, 0.24, 4.665, 0.07},
                 {"Si", 1.55, 3.4777, 0, 2e-4},
                 {"silicon", 0.6, 3.94, 0.0199, 0.01},
                 {"Ge", 10, 4.004, 0, 1e-3},
                 {"germanium", 0.6888, 5.067, 0.5, 0.02},
                 {"GaAs", 1.55, 3.370, 0, 1e-3},
                 {"gaas", 0.6199, 3.878, 0.211, 0.01},
                 {"TiO2", 0.6328, 2.584, 0, 1e-3},
                 {"Al2O3", 0.5893, 1.768, 0, 3e-4},
                 {"YAG", 1.064, 1.815, 0, 1e-3},
                 {"CaF2", 0.5876, 1.43385, 0, 1e-4},
                 {"H2O", 0.5893, 1.3333, 0, 1e-4},
                 {"Ar", 0.6328, 1.000267, 0, 1e-6},
                 {"SiO2", 0.5876, 1.45846, 0, 1e-5},
                 {"N-BK7", 0.5876, 1.5168, 0, 1e-5}};
    for (int i = 0; i < COUNT_OF(known); i++) {
        const double wavelength = known[i].wavelength;
        const fitted f = fit(known[i].name, format("%gum", 0.93 * wavelength), format("%gum", 1.07 * wavelength));
        const double complex index = csqrt(printed_permittivity(f.said.out, omega_of(wavelength * 1e-6)));
        EXPECT_BELOW(cabs(index - known[i].n - I * known[i].k), known[i].within, "%s", known[i].name);
    }
    cr_expect_float_eq(creal(measured_index("LiNbO3", 1.064, "Ey", AS_IS)), 2.232, 1e-3);
    cr_expect_float_eq(creal(measured_index("lithium_niobate", 1.064, "Ez", AS_IS)), 2.156, 1e-3);
    cr_expect_float_eq(creal(measured_index("BBO", 1.064, "Ey", AS_IS)), 1.655, 1e-3);
    cr_expect_float_eq(creal(measured_index("BBO", 1.064, "Ez", AS_IS)), 1.540, 3e-3);
}

Test(optical_data, tables_read_alike_however_they_were_saved) {
    static const char *const files[] = {
        "wavelength (nm),n,k\n500,1.5,0.25\n1000,1.75,0.5\n",
        "\xef\xbb\xbfSample 3, 30 nm film\r\n\r\nk;Wavelength [\xc2\xb5m];n\r\n0,5;1;1,75\r\n0,25;0,5;1,5\r\n;;\r\n",
        "Wavelength (\xb5m)\tn\tk\n0.5\t1.5\t-0.25\n1.0\t1.75\t-0.5\n",
        "Opt. Const. of a film\nAngstroms\nNK\n  5000   1.5   0.25\n 10000  1.75   0.5\n",
        "\"Energy (eV)\",\"eps1\",\"eps2\"\n\"2.479683968\",\"2.1875\",\"0.75\"\n\"1.239841984\",\"2.8125\",\"1.75\"\n",
        "wl,n\n0.5,1.5\n1,1.75\n\nwl,k\n0.5,0.25\n1,0.5\n",
        "Wavelength,n,k\nnm,,\n500.0,1.5,0.25\n\"1,000.0\",1.75,0.5\n",
        "# lambda n k\n5e-7 1.5 2.5E-01\n1e-6 1.75 0.5\n"};
    for (int i = 0; i < COUNT_OF(files); i++) {
        put_file("film.csv", files[i]);
        const fitted f = fit("film.csv", "500nm", "1um");
        cr_assert_eq(f.n.count, 2, "file %d", i);
        for (int row = 0; row < 2; row++) {
            const double off = fabs(f.wavelength.values[row] / 5e-7 - 1 - row) +
                               fabs(f.n.values[row] - 1.5 - 0.25 * row) + fabs(f.k.values[row] - 0.25 * (1 + row));
            EXPECT_BELOW(off, 1e-8, "file %d", i);
        }
    }
}

Test(optical_data, unclear_tables_are_named_as_such) {
    static const char *const cases[][2] = {{"nm,n,k\n500,1.5,0.1\n600,1.5x,0.1\n700,1.5,0.1\n", "film.csv:3:1: a cell"},
                                           {"500,1,5,0,1\n600,1,4,0,1\n", "heads that hermax knows"},
                                           {"nm,Psi,Delta\n500,30,120\n600,31,118\n", "heads that hermax knows"},
                                           {"energy,n,k\n1.5,2,0.1\n2.5,2,0.1\n", "needs its unit"},
                                           {"no numbers\n", "no line of this file"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        put_file("film.csv", cases[i][0]);
        expect_refusal(HERMAX("fit", "film.csv"), 2, cases[i][1]);
    }
    put_file("film.csv", "1.5,2,0.1\n2.5,2,0.1\n");
    EXPECT_TEXT(fit("film.csv", "1.5um", "2.5um").said.err, "warning: film.csv: the table has no unit");
    expect_refusal(HERMAX("fit", "film.csv", "--from", "400"), 2, "with its unit");
}

static const char PULSE[] =
    "constants: {f0: 375 THz, w0: 1.55 eV}\ndomain: {x: [-1 um, 2 um], spacing: 100 nm, boundary: pml}\n"
    "time: {end: 70 fs}\nmaterial: air\nsources: [{position: 0, frequency: w0, duration: 8 fs, amplitude: 1 V/m}]\n"
    "monitors: [{name: s, type: spectrum, at: [1 um], fields: [Ez], frequency: [1.55 eV, 2.3548645 rad/fs, w0 / (2 * "
    "pi), 2 * pi * f0, f0]}]\n";

Test(optical_data, a_frequency_counts_cycles_or_radians_as_its_unit_says) {
    solve(PULSE, "out", AS_IS);
    const array omega = read_column("out/s.csv", "omega");
    for (int i = 0; i < 5; i++) {
        cr_expect_float_eq(omega.values[i] / (i < 3 ? 2.3548645e15 : 2 * M_PI * 375e12), 1, 1e-7, "entry %d", i);
    }
    /* At its carrier, half the area of the envelope. */
    cr_expect_float_eq(cabs(spectral_line("out/s.csv", "Ez", 0)) / (4e-15 * sqrt(M_PI / (2 * M_LN2))), 1, 1e-4);
    for (const char *const *change =
             WORDS("sources.0={position: 0, omega: f0, duration: 8 fs, amplitude: 1 V/m}", "sources.0.chirp=f0 / 1 ps",
                   "material={model: lorentz, eps_inf: 1, eps_s: 2, omega_0: 3 * f0}");
         *change != NULL; change++) {
        expect_refusal(HERMAX("check", "scenario.yaml", "--set", *change), 2, "hertz count cycles");
    }
    expect_refusal(HERMAX("check", "scenario.yaml", "--set", "sources.0.frequency=f0 + w0"), 2,
                   "multiply the hertz by 2*pi");
    EXPECT_TEXT(HERMAX("check", "scenario.yaml", "--set", "material=bk7", "--set", "monitors.0.frequency=[3 * f0]").err,
                "the monitor's wavelength, 0.2665 um, lies outside the valid range of bk7");
}

Test(optical_data, units_are_taken_as_people_type_them) {
    static const char *const spellings[] = {"1e4 W/m^2", "1 W/cm2", "1 W/cm\u00b2", "10\u2074 W m\u207b\u00b2",
                                            "1e4 S/m * 1 V2/m"};
    for (int i = 0; i < COUNT_OF(spellings); i++) {
        solve(PULSE, "out",
              WORDS(format("sources.0={position: 0, frequency: f0, duration: 8 fs, intensity: %s}", spellings[i])));
        cr_expect_float_eq(cabs(spectral_line("out/s.csv", "Ez", 4)) / (4e-15 * sqrt(M_PI / (2 * M_LN2))),
                           sqrt(2e4 * 376.730313668), 0.3, "%s", spellings[i]);
    }
    solve("domain: {x: [0, 1], cells: 4}\ntime: {end: 0.1}\nmaterial: air\ninitial: {Ez: sin(30 deg) + cos(60\u00b0)}\n"
          "monitors: [{name: p, type: probe, at: [0], fields: [Ez]}]\n",
          "out", AS_IS);
    cr_expect_float_eq(last_probed("Ez"), 1, 1e-12);
    const outcome unknown = HERMAX("check", "scenario.yaml", "--set", "material=ZnSe");
    expect_refusal(unknown, 2, "unknown model 'ZnSe'; valid:");
    cr_expect_null(strstr(unknown.err, "did you mean"));
}

/* Nothing leaves a periodic box, so in a passive medium the energy can only fall, and never below 0. */
Test(optical_data, the_energy_of_a_fitted_metal_falls_and_stays_positive) {
    for (const char *const *name = WORDS("gold", "copper"); *name != NULL; name++) {
        solve(format("domain: {x: [0, 0.3 um], cells: 24}\ntime: {end: 30 fs}\nmethod: {m: 4}\n"
                     "material: {model: %s, fit: {from: 400 nm, to: 1 um}}\ninitial: {Hy: 1 A/m * cos(2 * pi * x / 0.3 "
                     "um)}\n",
                     *name),
              "out", AS_IS);
        const array energy = read_column("out/energy.csv", "energy");
        cr_assert_gt(energy.count, 10);
        for (int64_t i = 1; i < energy.count; i++) {
            cr_expect(energy.values[i] > 0 && energy.values[i] < energy.values[i - 1] * (1 + 1e-4), "%s, row %d", *name,
                      (int)i);
        }
    }
}
