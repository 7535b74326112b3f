/* Linear runs that end long before their ring-down, and gratings at a Rayleigh anomaly. */
#include "support/stack.h"
#include "support/support.h"

SUITE(forecasts);

/* It rings at omega = 6. */
static const char CAVITY[] =
    "domain: {x: [-0.4, 1.3], spacing: 0.05, boundary: absorbing}\nmethod: {m: 3}\nmaterial: air\n"
    "regions:\n- {shape: layers, start: 0, layers: [&high {thickness: pi / 60, material: {n: 5}},\n"
    "   &low {thickness: pi / 12, material: air}, *high, {thickness: pi / 6, material: air}, *high]}\n"
    "sources: [{type: plane_wave, omega: {from: 5, to: 7}, amplitude: 1}]\n"
    "monitors:\n- {name: t, type: transmission, omega: &line {from: 5.9, to: 6.1, count: 41}}\n"
    "- {name: f, type: flux, at: {x: 1.2}, omega: *line}\n"
    "- {name: s, type: spectrum, at: [0.6], fields: [Ez], omega: *line}\n"
    "- {name: m, type: map, fields: [Ez], omega: [6], samples: 40}\n";

static array exact_transmission(const char *path, const film *films, int count) {
    const array exact = read_column(path, "omega");
    for (int i = 0; i < exact.count; i++) {
        exact.values[i] = stack_shares(films, count, exact.values[i], 0, false).transmitted;
    }
    return exact;
}

Test(forecasts, every_spectral_monitor_is_finished_from_the_modes) {
    const film high = {25, M_PI / 60}, films[] = {{1, 0}, high, {1, M_PI / 12}, high, {1, M_PI / 6}, high, {1, 0}};
    solve(CAVITY, "short", AS_IS);
    solve(CAVITY, "cut", WORDS(format("time.end=%g", summary_number("short", "/time"))));
    cr_expect_gt(relative_error(read_column("cut/t.csv", "T"), read_column("short/t.csv", "T")), 0.05);
    EXPECT_BELOW(relative_error(read_column("short/t.csv", "T"), exact_transmission("short/t.csv", films, 7)), 2e-4,
                 "T");
    solve(CAVITY, "whole", WORDS("time.end=700"));
    static const char *const results[][2] = {
        {"f.csv", "flux"}, {"s.csv", "Ez_re"}, {"plot-data/m-digest.csv", "Ez_im"}};
    for (int i = 0; i < COUNT_OF(results); i++) {
        EXPECT_BELOW(relative_error(read_column(format("short/%s", results[i][0]), results[i][1]),
                                    read_column(format("whole/%s", results[i][0]), results[i][1])),
                     2e-4, "%s", results[i][0]);
    }
}

/* Each round trip takes 35, and leaves 0.31 of the field. Between the echoes the monitor is silent. */
Test(forecasts, echoes_are_waited_for_until_they_can_be_foretold) {
    solve("domain: {x: [-0.5, 5.5], spacing: 0.035, boundary: absorbing}\nmethod: {m: 3}\nmaterial: air\n"
          "regions: [{shape: box, min: [0], max: [5], material: {n: 3.5}}]\n"
          "sources: [{type: plane_wave, omega: {from: 5, to: 7}}]\nmonitors: [{name: t, type: transmission}]\n",
          "out", AS_IS);
    const film films[] = {{1, 0}, {12.25, 5}, {1, 0}};
    EXPECT_BELOW(summary_number("out", "/time"), 4.5 * 35, "the end");
    EXPECT_BELOW(relative_error(read_column("out/t.csv", "T"), exact_transmission("out/t.csv", films, 3)), 2e-4, "T");
}

static const char FILM[] = "domain: {x: [-0.5, 1], spacing: 0.1, boundary: absorbing}\nmethod: {m: 3}\nmaterial: air\n"
                           "regions: [{shape: box, min: [0], max: [0.4], material: {n: 2}}]\ncheckpoint: {every: 100}\n"
                           "sources: [{type: plane_wave, omega: {from: 5.99, to: 6.01}}]\n"
                           "monitors: [{name: t, type: transmission}]\n";

/* The band's own pulse would peak at t = 1,170. */
Test(forecasts, a_narrow_band_needs_no_long_pulse) {
    const film films[] = {{1, 0}, {4, 0.4}, {1, 0}};
    solve(FILM, "out", AS_IS);
    EXPECT_BELOW(summary_number("out", "/time"), 40, "the end");
    EXPECT_BELOW(relative_error(read_column("out/t.csv", "T"), exact_transmission("out/t.csv", films, 3)), 2e-4, "T");
    EXPECT_TEXT(solve(FILM, "out", WORDS("time.end=60", "--resume")).err, "resuming out");
    EXPECT_BELOW(relative_error(read_column("out/t.csv", "T"), exact_transmission("out/t.csv", films, 3)), 2e-4, "T");
}

Test(forecasts, a_probe_sees_the_pulse_of_the_band) {
    solve(FILM, "out",
          WORDS("sources.0.omega={from: 5.8, to: 6.2}", "monitors.0={name: p, type: probe, at: [0], fields: [Ez]}"));
    cr_expect_gt(summary_number("out", "/time"), 90);
}

/* Its ringing is 1e-6 of the pulse, but lasts for 1e4. */
Test(forecasts, a_faint_narrow_line_is_not_taken_for_silence) {
    solve(FILM, "out",
          WORDS("sources.0.omega={from: 5, to: 7}", "monitors.0.omega=[5.5, 6]",
                "regions.0.material={model: lorentz, eps_inf: 4, poles: [{omega_0: 6, omega_p: 0.003, gamma: 2e-4}]}"));
    const film films[] = {{1, 0}, {4 + 0.003 * 0.003 / (6 * 2e-4) * I, 0.4}, {1, 0}};
    const double exact = stack_shares(films, 3, 6, 0, false).transmitted;
    EXPECT_BELOW(fabs(read_column("out/t.csv", "T").values[1] - exact), 2e-4, "T");
}

/* The first orders graze the air at the wavelength 1. */
static const char GRATING[] = "domain: {x: [-0.5, 1], y: [0, 0.5], spacing: 0.125, boundary: {x: absorbing, y: pmc}}\n"
                              "method: {m: [0, 3], tolerance: 3e-5}\nmaterial: air\n"
                              "regions:\n- {shape: box, min: [0, -1], max: [0.5, 0.25], material: {n: 1.5}}\n"
                              "- {shape: box, min: [0.5, -.inf], max: [.inf, .inf], material: {n: 1.5}}\n"
                              "sources: [{type: plane_wave, wavelength: {from: 0.8, to: 1.2}, polarization: z}]\n"
                              "monitors: [{name: t, type: transmission, wavelength: [0.95, 0.999, 1, 1.002]}]\n";

/* The answers are those of the Fourier modal method in tests/benchmarks/exact_answers.py. */
Test(forecasts, slow_a_grating_is_right_at_its_anomaly_and_beside_it) {
    solve(GRATING, "out", AS_IS);
    const array exact = {(double[]){0.0321712, 0.0215698, 0.0084974, 0.0064081}, 4};
    EXPECT_BELOW(relative_error(read_column("out/t.csv", "R"), exact), 5e-4, "R");
    EXPECT_BELOW(summary_number("out", "/time"), 300, "the end");
}

Test(forecasts, what_cannot_serve_an_anomaly_is_warned_of) {
    EXPECT_TEXT(solve(GRATING, "cut", WORDS("time.end=30", "method.m=1", "method.tolerance=null")).err,
                "at wavelength = 1, so close to a Rayleigh anomaly that this run is too short");
    put_file("s.yaml", GRATING);
    EXPECT_TEXT(HERMAX("check", "s.yaml", "--set=domain.absorber.cells=6").err, "a diffraction order nearly grazes");
}

/* Light from glass is totally reflected from 41.810 degrees on, and at 41.85 reaches four wavelengths into the air. */
Test(forecasts, a_film_is_right_just_beyond_the_critical_angle) {
    solve("domain: {x: [-0.3, 0.4], spacing: 0.07, boundary: absorbing}\nmethod: {m: [0, 3], tolerance: 1e-5}\n"
          "material: {n: 1.5}\nregions:\n- {shape: box, min: [0], max: [.inf], material: air}\n"
          "- {shape: box, min: [0], max: [0.04], material: {model: lorentz, eps_inf: 6, poles: [{omega_0: 0, omega_p: "
          "45, gamma: 1}]}}\n"
          "sources: [{type: plane_wave, omega: {from: 8, to: 10}, incidence: 41.85 deg, polarization: p}]\n"
          "monitors: [{name: t, type: transmission, omega: [9]}]\n",
          "out", AS_IS);
    const film films[] = {{2.25, 0}, {6 - 45.0 * 45 / (81 + 9 * I), 0.04}, {1, 0}};
    const double exact = stack_shares(films, 3, 9, 41.85 * M_PI / 180, true).reflected;
    EXPECT_BELOW(fabs(read_column("out/t.csv", "R").values[0] - exact), 5e-5, "R");
}
