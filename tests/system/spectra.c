/* Maps, resonances, the flux along the way and spectrograms, against closed forms. */
#include <complex.h>
#include <hdf5.h>

#include "support/support.h"

SUITE(spectra);

/* A complex dataset comes as pairs. */
static array read_array(const char *path, const char *name) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT), dataset = H5Dopen2(file, name, H5P_DEFAULT);
    cr_assert(dataset >= 0, "no %s in %s", name, path);
    const hid_t type = H5Dget_type(dataset);
    if (H5Tget_class(type) == H5T_COMPOUND) {
        cr_expect(H5Tget_member_index(type, "r") == 0 && H5Tget_member_index(type, "i") == 1);
    }
    array all = {.count = (int64_t)(H5Dget_storage_size(dataset) / sizeof(double))};
    all.values = keep(NEW(double, all.count));
    cr_assert(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, all.values) >= 0);
    H5Tclose(type);
    H5Dclose(dataset);
    H5Fclose(file);
    return all;
}

static double complex pair_at(array pairs, int64_t index) {
    return pairs.values[2 * index] + I * pairs.values[2 * index + 1];
}

/* A line of current I radiates E = -omega I H0(omega r) / 4. */
Test(spectra, a_map_shows_a_line_source_as_a_hankel_function) {
    solve("domain: {x: [0, 2], y: [0, 1.6], spacing: 0.2, boundary: {x: [pmc, absorbing], y: [pmc, absorbing]}}\n"
          "time: {end: 25}\nmethod: {m: 3}\nmaterial: vacuum\n"
          "sources: [{type: current, position: [0, 0], amplitude: 1, omega: {from: 2, to: 5}}]\n"
          "monitors: [{name: m, type: map, fields: [Hx, Ez], min: [1, 0], samples: [6, 9], omega: {from: 2, to: 5, "
          "count: 31}}]\n",
          "out", WORDS("output.plots=true"));
    const array omega = read_array("out/m.h5", "omega"), x = read_array("out/m.h5", "x"),
                y = read_array("out/m.h5", "y"), field = read_array("out/m.h5", "Ez"),
                current = read_array("out/m.h5", "source_spectrum");
    cr_assert(x.count == 6 && y.count == 9 && field.count == (int64_t)2 * 31 * 9 * 6 && x.values[0] == 1 &&
              y.values[8] == 1.6);
    for (int64_t i = 0; i < field.count / 2; i++) {
        const double w = omega.values[i / 54], u = w * hypot(x.values[i % 6], y.values[i / 6 % 9]);
        const double complex expected = -w / 4 * (j0(u) + I * y0(u)) * pair_at(current, i / 54);
        EXPECT_BELOW(cabs(pair_at(field, i) / expected - 1), 2e-3, "point %d", (int)i);
    }
    cr_expect(path_exists("out/m.png") && !path_exists("out/m.csv"));
}

/* Past the critical angle, the wave in the air falls off as exp(-kappa x). */
Test(spectra, slow_a_map_has_the_phase_of_an_oblique_wave) {
    put_file("s.yaml", "domain: {x: [-1, 1], y: [0, 0.5], spacing: 0.25, boundary: {x: absorbing}}\ntime: {end: 45}\n"
                       "method: {m: 2}\nmaterial: vacuum\n"
                       "regions: [{shape: box, min: [-.inf, -.inf], max: [0, .inf], material: {n: 1.5}}]\n"
                       "sources: [{type: plane_wave, omega: 2, duration: 4, amplitude: 1}]\n"
                       "monitors: [{name: m, type: map, fields: [Ez], min: [0.5, 0], omega: 2, samples: 2}]\n");
    for (int beyond = 0; beyond < 2; beyond++) {
        const double angle = beyond ? 1 : 0.4, across = 3 * sin(angle);
        solve_file("s.yaml", "out",
                   WORDS(format("sources.0.incidence=%g", angle), beyond ? "time.end=230" : "time.end=45", "--force"));
        const array field = read_array("out/m.h5", "Ez");
        EXPECT_BELOW(cabs(pair_at(field, 2) / pair_at(field, 0) - cexp(0.25 * I * across)), 1e-3, "at %g", angle);
        EXPECT_BELOW(cabs(pair_at(field, 1) / pair_at(field, 0) - cexp(0.5 * I * csqrt(4 - across * across))), 1e-3,
                     "at %g", angle);
    }
    expect_refusal(try_file("s.yaml", "out", WORDS("sources.0.incidence=1", "monitors.0.omega=2.2")), 2,
                   "one frequency");
}

/* In a conductor the flux falls as exp(-2 Im(k) x). */
Test(spectra, the_flux_along_the_way_follows_beers_law) {
    solve(
        "domain: {x: [-1, 4], spacing: 0.1, boundary: absorbing}\ntime: {end: 60}\nmethod: {m: 4}\n"
        "material: {model: lorentz, eps_inf: 2, omega_0: 0, omega_p: 1.5, gamma: 3}\n"
        "sources: [{position: 0, amplitude: 1, omega: {from: 4, to: 8}}]\n"
        "monitors: [{name: f, type: flux, at: {x: {from: 1, to: 4, count: 7}}}, {name: one, type: flux, at: {x: 1}}]\n",
        "out", WORDS("output.plots=true"));
    cr_expect(strncmp(get_file("out/f.csv").data, "omega,flux,x\n", 13) == 0 && path_exists("out/f.png"));
    const array omega = read_column("out/f.csv", "omega"), flux = read_column("out/f.csv", "flux"),
                x = read_column("out/f.csv", "x"), first = read_column("out/one.csv", "flux");
    cr_assert_eq(flux.count, 7 * first.count);
    for (int64_t i = 0; i < flux.count; i++) {
        const double w = omega.values[i], loss = 2 * w * cimag(csqrt(2 - 2.25 / (w * (w + 3 * I))));
        EXPECT_BELOW(fabs(flux.values[i] / first.values[i % first.count] * exp(loss * (x.values[i] - 1)) - 1), 1e-4,
                     "row %d", (int)i);
    }
}

/* The field has harmonics and a broad initial pulse, neither of which may leave an alias. */
Test(spectra, many_frequencies_give_what_a_few_give) {
    solve("domain: {x: [0, 6], spacing: 0.05, boundary: absorbing}\ntime: {end: 9}\nmethod: {m: 4}\n"
          "material: {model: kerr, eps_inf: 1, a: 0.01}\ninitial: {Ez: exp(-40*(x - 4)^2)}\n"
          "sources: [{position: 1, amplitude: 1, omega: 6, duration: 1.5}]\nmonitors:\n"
          "  - {name: many, type: map, fields: [Ez], samples: 37, omega: {from: 5, to: 7, count: 41}}\n"
          "  - {name: few, type: map, fields: [Ez], samples: 37, omega: [5, 7]}\n",
          "out", AS_IS);
    const array many = read_array("out/many.h5", "Ez"), few = read_array("out/few.h5", "Ez");
    for (int end = 0; end < 2; end++) {
        EXPECT_BELOW(relative_error((array){many.values + end * (many.count - 74), 74},
                                    (array){few.values + (ptrdiff_t)end * 74, 74}),
                     1e-9, "at end %d", end);
    }
}

/* Initial data, however faint, have every half step read. The cavity still rings when each part of the run ends. */
Test(spectra, sparse_readings_of_a_linear_run_lose_nothing) {
    put_file("s.yaml",
             "domain: {x: [0, 1], cells: 30, boundary: pec}\nmethod: {m: 3}\nmaterial: vacuum\n"
             "sources: [{type: current, position: [0.37], amplitude: 1, omega: {from: 3, to: 10}}]\n"
             "monitors: [{name: m, type: map, fields: [Ez], samples: 9, omega: {from: 3, to: 10, count: 25}}]\n");
    for (const char *const *end = WORDS("time.end=15", "time.end=41.3"); *end != NULL; end++) {
        solve_file("s.yaml", "sparse", WORDS(*end, "--resume"));
        solve_file("s.yaml", "dense", WORDS(*end, "initial.Ez=1e-30 * sin(pi*x)", "--resume"));
        const double difference = relative_error(read_array("sparse/m.h5", "Ez"), read_array("dense/m.h5", "Ez"));
        cr_expect(difference > 1e-12 && difference < 1e-6, "with %s they differ by %.3g", *end, difference);
    }
}

static void expect_modes(const double complex *expected, int count, double in_omega, double in_quality) {
    const array omega = read_column("out/r.csv", "omega"), quality = read_column("out/r.csv", "Q");
    cr_assert_eq(omega.count, count, "%s", get_file("out/r.csv").data);
    for (int i = 0; i < count; i++) {
        EXPECT_BELOW(fabs(omega.values[i] / creal(expected[i]) - 1), in_omega, "mode %d", i);
        EXPECT_BELOW(fabs(-2 * quality.values[i] * cimag(expected[i]) / creal(expected[i]) - 1), in_quality, "mode %d",
                     i);
    }
}

/* Between walls, a mode of wavenumber k in a Drude medium has omega^2 - omega_p^2 omega / (omega + i gamma) = k^2. */
Test(spectra, resonances_of_a_lossy_cavity) {
    double complex modes[5];
    for (int i = 0; i < COUNT_OF(modes); i++) {
        modes[i] = (i + 1) * M_PI;
        for (int pass = 0; pass < 50; pass++) {
            modes[i] = csqrt(pow((i + 1) * M_PI, 2) + modes[i] / (modes[i] + 0.5 * I));
        }
    }
    const outcome result =
        solve("domain: {x: [0, 1], cells: 24, boundary: pec}\ntime: {end: 16}\nmethod: {m: 4}\n"
              "material: {model: lorentz, eps_inf: 1, omega_0: 0, omega_p: 1, gamma: 0.5}\n"
              "sources: [{type: current, position: [0.37], amplitude: 1, omega: {from: 2.5, to: 17}}]\n"
              "monitors: [{name: r, type: resonances, at: [0.71], fields: [Ez, Hy]}]\n",
              "out", WORDS("output.plots=true"));
    expect_modes(modes, COUNT_OF(modes), 1e-8, 1e-4);
    cr_expect(path_exists("out/r.png") && strstr(result.err, "warning") == NULL, "%s", result.err);
}

Test(spectra, resonances_have_their_amplitudes_and_none_is_spurious) {
    const outcome closed =
        solve("domain: {x: [0, 1], cells: 16, boundary: pec}\ntime: {end: 12}\nmaterial: vacuum\n"
              "initial: {Ez: 2*sin(pi*x) + 0.001*sin(2*pi*x) + sin(5*pi*x) + sin(9*pi*x)}\n"
              "monitors: [{name: r, type: resonances, at: [0.3], fields: [Ez], omega: {from: 1, to: 20}}]\n",
              "out", AS_IS);
    const array amplitude = read_column("out/r.csv", "amplitude"), quality = read_column("out/r.csv", "Q");
    const double expected[] = {2 * sin(0.3 * M_PI), 0.001 * sin(0.6 * M_PI), 1};
    cr_assert_eq(amplitude.count, 3, "%s", closed.err);
    for (int i = 0; i < 3; i++) {
        EXPECT_BELOW(fabs(amplitude.values[i] / expected[i] - 1), 1e-5, "mode %d", i);
        cr_expect_gt(quality.values[i], 1e6);
    }
    const outcome open =
        solve("domain: {x: [-3, 3], spacing: 0.1, boundary: absorbing}\ntime: {end: 60}\nmaterial: air\n"
              "sources: [{type: current, position: [-2], amplitude: 1, omega: {from: 3, to: 8}}]\n"
              "monitors: [{name: r, type: resonances, at: [2], fields: [Ez]}]\n",
              "open", AS_IS);
    cr_expect_str_eq(get_file("open/r.csv").data, "omega,Q,amplitude,error,Q_is_lower_bound\n");
    EXPECT_TEXT(open.err, "found no resonance");
}

/* For A = exp(-a t^2) and a gate exp(-b t^2), the transform is sqrt(pi / (a + b)) / 2 times
 * exp((2 b t + i (omega - carrier))^2 / 4 (a + b) - b t^2), and a chirp makes `a` complex. */
Test(spectra, the_spectrogram_of_a_chirped_pulse) {
    solve(
        "domain: {x: [-1, 2], spacing: 0.05, boundary: absorbing}\ntime: {end: 45}\nmethod: {m: 4}\nmaterial: vacuum\n"
        "sources: [{position: 0, amplitude: 1, omega: 12, duration: 5, chirp: 0.4, delay: 20}]\n"
        "monitors: [{name: s, type: spectrogram, at: [1], fields: [Ey, Ez], window: 2}]\n",
        "out", WORDS("output.plots=true"));
    const array times = read_array("out/s.h5", "t"), omega = read_array("out/s.h5", "omega"),
                power = read_array("out/s.h5", "power"), expected = {keep(NEW(double, power.count)), power.count};
    cr_assert_eq(power.count, times.count * omega.count);
    const double complex a = 2 * M_LN2 / 25 + 0.2 * I, b = 2 * M_LN2 / 4;
    for (int64_t i = 0; i < power.count; i++) {
        const double t = times.values[i / omega.count] - 21;
        const double complex u = 2 * b * t + I * (omega.values[i % omega.count] - 12);
        expected.values[i] = pow(cabs(csqrt(M_PI / (a + b)) / 2 * cexp(u * u / (4 * (a + b)) - b * t * t)), 2);
    }
    EXPECT_BELOW(relative_error(power, expected), 1e-5, "the spectrogram");
    cr_expect(path_exists("out/s.png"));
}

Test(spectra, senseless_monitors_are_refused) {
    static const char *const cases[][3] = {
        {"envelope: continuous", "type: resonances, at: [1], fields: [Ez], omega: {from: 5, to: 7}", "never does"},
        {"duration: 2", "type: resonances, at: [1], fields: [Ez]", "run until"},
        {"duration: 1", "type: resonances, at: [1], fields: [Ez], omega: 6", "sought in a band"},
        {"duration: 1", "type: map, fields: [Ez], min: [1], max: [0]", "lies above"},
        {"duration: 1", "type: map, fields: [Ez], max: [7]", "outside"},
        {"duration: 1", "type: flux, at: {x: {from: 1, to: 1}}", "coincide"},
        {"envelope: continuous", "type: spectrogram, at: [1], fields: [Ez]", "needs a 'window'"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        put_file("s.yaml",
                 format("domain: {x: [-1, 2], spacing: 0.1}\ntime: {end: 12}\nmaterial: air\nsources: [{position: 0, "
                        "amplitude: 1, omega: 6, %s}]\nmonitors: [{name: a, %s}]\n",
                        cases[i][0], cases[i][1]));
        expect_refusal(HERMAX("check", "s.yaml"), 2, cases[i][2]);
    }
}
