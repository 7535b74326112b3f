/* Materials with two ranges of data, and fits that must serve a pump and its harmonics alike. */
#include "support/media.h"
#include "support/stack.h"

SUITE(two_ranges);

static const char FILM[] =
    "domain: {x: [-1 um, 2 um], spacing: 40 nm, boundary: absorbing}\ntime: {end: 200 fs}\nmethod: {m: 3}\n"
    "material: air\nregions: [{shape: box, min: [0], max: [200 nm], material: silicon}]\n"
    "sources: [{position: -0.5 um, wavelength: 1550 nm, duration: 25 fs, intensity: 1e10 W/cm^2}]\n"
    "monitors: [{name: s, type: spectrum, at: [1.5 um], fields: [Ez], wavelength: [1550 nm, 516.67 nm]}]\n";

/* The field in a film in air that a wave of amplitude 1 falls on, with k the wavenumber of vacuum. */
static double complex field_in_film(double complex n, double k, double thickness, double x) {
    const double complex r = (n - 1) / (n + 1), round_trip = cexp(2 * I * n * k * thickness);
    return 2 / (n + 1) * (cexp(I * n * k * x) + r * round_trip * cexp(-I * n * k * x)) / (1 - r * r * round_trip);
}

/* The spectrum of the third harmonic over that of the pump, both behind the film, to first order. The polarisation
 * a E^3 / 4 radiates, by reciprocity, with the weight of a wave that comes from behind. It is a mean over the triples
 * of the pulse's frequencies that add up to the harmonic, and the cube of a Gaussian has a spectrum that is lower by
 * the root of 3. The indices are Salzberg's, with its slope, and Green's. */
static double exact_harmonic(double intensity) {
    enum { POINTS = 100, SIDE = 9 };
    const double n = 3.4777, n2 = 4.84e-18, k = 2 * M_PI / 1.55, thickness = 0.2;
    const double deviation = sqrt(4 * M_LN2) / (25 * 0.299792458), a_times_square = 4 * n * n * n2 / 3 * 2 * intensity;
    double complex overlap = 0;
    double total = 0;
    for (int triple = 0; triple < SIDE * SIDE; triple++) {
        const int first = triple / SIDE - SIDE / 2, second = triple % SIDE - SIDE / 2;
        const double offsets[] = {0.7 * first, 0.7 * second, -0.7 * (first + second)};
        const double weight = exp(-(pow(offsets[0], 2) + pow(offsets[1], 2) + pow(offsets[2], 2)) / 2);
        total += weight;
        for (int i = 0; i < POINTS; i++) {
            const double x = (i + 0.5) / POINTS * thickness;
            double complex product = field_in_film(4.2083 + 0.03733 * I, 3 * k, thickness, thickness - x);
            for (int j = 0; j < COUNT_OF(offsets); j++) {
                const double own = k + deviation * offsets[j];
                product *= field_in_film(n - 0.082 * (2 * M_PI / own - 1.55), own, thickness, x);
            }
            overlap += weight * product * thickness / POINTS;
        }
    }
    return 3 * k / 2 * a_times_square / 4 * cabs(overlap / total / field_in_film(n, k, thickness, thickness)) / sqrt(3);
}

static void expect_harmonic(const char *table, double intensity) {
    const double found = cabs(spectral_line(table, "Ez", 1) / spectral_line(table, "Ez", 0));
    EXPECT_BELOW(fabs(found / exact_harmonic(intensity) - 1), 0.02, "%s has %g", table, found);
}

Test(two_ranges, silicon_makes_its_third_harmonic_whatever_the_monitor_names) {
    const outcome named = solve(FILM, "named", AS_IS);
    cr_expect_null(strstr(named.err, "warning"), "%s", named.err);
    expect_harmonic("named/s.csv", 1e14);
    solve(FILM, "unnamed", WORDS("monitors.0.wavelength=[1550 nm]"));
    cr_expect(same_bits(read_dataset("unnamed", "Ez"), read_dataset("named", "Ez")));
    const array energy = read_column("named/energy.csv", "energy");
    EXPECT_BELOW(fabs(energy.values[energy.count - 1]) / largest(energy), 1e-8, "the energy that is left");
}

/* Too weak a pump for harmonics leaves the exact formula, unless a monitor asks for more. */
Test(two_ranges, a_monitor_far_from_a_weak_pump_leaves_the_pump_and_n2_alone) {
    const char *weak = "sources.0.intensity=1e6 W/cm^2";
    solve(FILM, "exact", WORDS(weak, "monitors.0.wavelength=[1550 nm, 1300 nm]"));
    cr_expect_not(path_exists("exact/material-fit-1.csv"));
    solve(FILM, "fitted", WORDS(weak));
    const double complex pump = spectral_line("fitted/s.csv", "Ez", 0);
    EXPECT_BELOW(cabs(pump / spectral_line("exact/s.csv", "Ez", 0) - 1), 1e-4, "the pump");
    expect_harmonic("fitted/s.csv", 1e10);
}

/* Between the rows of the fit that a run has written. */
static double complex fitted_index(double wavelength) {
    const array at = read_column("out/material-fit-1.csv", "wavelength"),
                n = read_column("out/material-fit-1.csv", "n_fit"), k = read_column("out/material-fit-1.csv", "k_fit");
    int row = 1;
    while (row + 1 < at.count && at.values[row] < wavelength * 1e-6) {
        row++;
    }
    const double share = (wavelength * 1e-6 - at.values[row - 1]) / (at.values[row] - at.values[row - 1]);
    return (1 - share) * (n.values[row - 1] + I * k.values[row - 1]) + share * (n.values[row] + I * k.values[row]);
}

/* Skauli's and Burnett's formulas at the pumps, and a point of Aspnes's tables near each third harmonic. */
Test(two_ranges, slow_a_strong_pump_gets_both_ranges_unasked) {
    const double s = 1.86 * 1.86, t = 2.4 * 2.4;
    const struct {
        const char *name;
        double pump, permittivity, harmonic;
        double complex index;
    } cases[] = {{"GaAs", 1.86,
                  5.372514 + 5.466742 * s / (s - pow(0.4431307, 2)) + 0.0242996 * s / (s - pow(0.8746453, 2)) +
                      1.957522 * s / (s - pow(36.9166, 2)),
                  0.6199, 3.878 + 0.211 * I},
                 {"Ge", 2.4,
                  1 + 0.4886331 * t / (t - 1.393959) + 14.5142535 * t / (t - 0.1626427) + 0.0091224 * t / (t - 752.19),
                  0.7749, 4.763 + 0.345 * I}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        solve(FILM, "out",
              WORDS(format("regions.0.material={model: %s, n2: 1e-17 m^2/W}", cases[i].name), "monitors=[]",
                    format("sources.0.wavelength=%g um", cases[i].pump), "sources.0.duration=60 fs", "time.end=1 fs",
                    "--force"));
        const double complex pump = fitted_index(cases[i].pump);
        EXPECT_BELOW(fabs(creal(pump) - sqrt(cases[i].permittivity)), 1e-4, "%s", cases[i].name);
        EXPECT_BELOW(cimag(pump), 1e-5, "%s", cases[i].name);
        EXPECT_BELOW(cabs(fitted_index(cases[i].harmonic) / cases[i].index - 1), 5e-3, "%s", cases[i].name);
    }
    EXPECT_TEXT(HERMAX("check", "scenario.yaml", "--set=regions.0.material=Ge", "--set=sources.0.wavelength=2.4 um",
                       "--set=sources.0.duration=60 fs", "--set=monitors.0.wavelength=[1.2 um, 800 nm]")
                    .err,
                "which has no data from 0.8266 to 2 um");
}

/* The sample is of a release that took silicon's formula alone, however strong the pump. */
Test(two_ranges, a_released_run_goes_on_with_the_medium_that_it_had) {
    cr_assert_eq(RUN("cp", "-r", in_source("tests/compatibility/format2_silicon"), "old").status, 0);
    const char *scenario_path = in_source("tests/compatibility/format2_silicon.yaml");
    EXPECT_TEXT(solve_file(scenario_path, "old", WORDS("time.end=80 fs", "--resume")).err, "resuming");
    cr_expect_not(path_exists("old/material-fit-1.csv"));
    solve_file(scenario_path, "new", AS_IS);
    EXPECT_TEXT(solve_file(scenario_path, "new", WORDS("time.end=80 fs", "--resume")).err, "resuming");
    cr_expect(path_exists("new/material-fit-1.csv"));
    EXPECT_BELOW(relative_error(last_snapshot("old", "Ez"), last_snapshot("new", "Ez")), 1e-2, "Ez");
}

Test(two_ranges, a_band_within_one_range_takes_nothing_of_the_other) {
    for (const char *const *name = WORDS("Si", "Ge", "GaAs"); *name != NULL; name++) {
        EXPECT_TEXT(RUN("env", "PATH=/nowhere", in_build("hermax"), "fit", *name, "--from=3um", "--to=5um").out,
                    "exactly");
        EXPECT_TEXT(RUN("env", "PATH=/nowhere", in_build("hermax"), "fit", *name, "--from=0.6um", "--to=0.7um").out,
                    "From 0.6 to 0.7 um");
    }
}

Test(two_ranges, a_spectrum_runs_through_both) {
    solve(FILM, "out",
          WORDS("sources=[{type: plane_wave, wavelength: {from: 600 nm, to: 2 um}}]", "time.end=120 fs",
                "monitors=[{name: m, type: transmission, wavelength: [600 nm, 2 um]}]"));
    const double complex indices[] = {3.94 + 0.019934 * I, 3.4527};
    const double wavelengths[] = {0.6, 2};
    for (int i = 0; i < COUNT_OF(indices); i++) {
        const film films[] = {{1, 0}, {indices[i] * indices[i], 0.2}, {1, 0}};
        const film_shares exact = stack_shares(films, COUNT_OF(films), 2 * M_PI / wavelengths[i], 0, false);
        cr_expect_float_eq(read_column("out/m.csv", "T").values[i], exact.transmitted, 0.01);
    }
}

/* One table, which is transparent at the pump and absorbs where the monitor looks. */
Test(two_ranges, a_monitor_does_not_loosen_the_fit_of_a_file_at_the_pump) {
    text table = {0};
    for (int nm = 400; nm <= 2000; nm += 10) {
        const double omega = 1000.0 / nm, loss = 0.4 * omega * pow(omega * omega - 0.42, 2);
        const double n = 2 + 0.03 * omega * omega, k = nm < 1000 ? 0.002 * loss : 0;
        text_add(&table, "%d,%.8f,%.8f\n", nm, n, k);
    }
    put_file("n.csv", keep(table.data));
    solve(FILM, "out", WORDS("regions.0.material={file: n.csv, unit: nm}", "time.end=1 fs"));
    EXPECT_BELOW(fabs(creal(fitted_index(1.55)) - 2 - 0.03 / (1.55 * 1.55)), 1e-4, "n");
    EXPECT_BELOW(cimag(fitted_index(1.55)), 1e-5, "k");
}
