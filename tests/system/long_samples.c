/* Long samples in 1-D: the exponential integrator, poled crystals without elements, and a cost that follows the pulse.
 */
#include <complex.h>
#include <signal.h>

#include "support/long_run.h"

SUITE(long_samples);

/* Its pole is five times as fast as the light. */
#define ULTRAVIOLET "{model: lorentz, eps_inf: 1, eps_s: 2.2, omega_0: 10 * pi}"
#define DOMAIN(d) "[" ULTRAVIOLET ", {model: crystal, eps_x: 1, eps_y: 1, eps_z: 1, d33: " d "}]"

static double index_at(double frequency) {
    return sqrt(1 + 1.2 / (1 - frequency * frequency / 25));
}

static const char GLASS_ROD[] =
    "domain: {x: [-3 um, 63 um], spacing: 230 nm, boundary: absorbing}\ntime: {end: 500 fs}\n"
    "method: {m: [0, 6], tolerance: 1e-4, only_monitors: true}\nmaterial: fused_silica\n"
    "sources: [{type: pulse, position: 0, wavelength: 800 nm, duration: 20 fs, intensity: 5 TW/cm^2}]\n"
    "monitors: [{name: f, type: flux, at: {x: 60 um}, wavelength: {from: 700 nm, to: 920 nm, count: 45}}]\n";

/* At a fixed order every cell takes the series in time. The spectrum changes by a tenth of its peak on the way. */
Test(long_samples, slow_the_exponential_integrator_agrees_with_the_series) {
    solve(GLASS_ROD, "series", WORDS("method={m: 4}", "domain.spacing=120 nm"));
    solve(GLASS_ROD, "weak", WORDS("sources.0.intensity=5 MW/cm^2"));
    solve(GLASS_ROD, "out", AS_IS);
    const array expected = read_column("series/f.csv", "flux"), weak = read_column("weak/f.csv", "flux");
    for (int i = 0; i < weak.count; i++) {
        weak.values[i] *= 1e6;
    }
    cr_expect_gt(relative_error(weak, expected), 0.05);
    EXPECT_BELOW(relative_error(read_column("out/f.csv", "flux"), expected), 1e-3, "the spectrum");
}

/* In a tilted crystal the three components drive each other. */
Test(long_samples, a_crystal_keeps_the_energy_that_it_converts) {
    solve("domain: {x: [0, 40 um], spacing: 130 nm, boundary: periodic}\ntime: {end: 160 fs}\n"
          "method: {m: [0, 6], tolerance: 1e-4}\nmaterial: {model: bbo, theta: 29.2 deg, phi: 90 deg}\n"
          "sources: [{type: pulse, position: 2 um, wavelength: 800 nm, duration: 10 fs, intensity: 2e12 W/cm^2, "
          "polarization: y}]\n",
          "out", AS_IS);
    const array energy = read_column("out/energy.csv", "energy");
    cr_expect_gt(largest(last_snapshot("out", "Ez")), 0.3 * largest(last_snapshot("out", "Ey")));
    EXPECT_BELOW(fabs(energy.values[energy.count - 1] / energy.values[energy.count * 3 / 4] - 1), 2e-5, "the drift");
}

static const char GRATING[] =
    "domain: {x: [-4, 32], spacing: 0.15, boundary: absorbing}\ntime: {end: 130}\n"
    "method: {m: [0, 6], tolerance: 1e-5, only_monitors: true}\nmaterial: " DOMAIN(
        "0") "\n"
             "regions: [{shape: layers, start: 0, layers: [{repeat: 3, layers: [{thickness: 4, material: " DOMAIN(
                 "1e-4") "}, "
                         "{thickness: 5.1, material: " DOMAIN("-1e-4") "}]}, {thickness: 0.3, material: " DOMAIN(
                             "2e-4") "}]}]\n"
                                     "sources: [{type: pulse, position: -2, frequency: 1, duration: 8, amplitude: 1}]\n"
                                     "monitors: [{name: s, type: spectrum, at: [30], fields: [Ez], frequency: [2]}]\n";

/* Without depletion, the harmonic at the centre of its line is the integral of d exp(i dk x), times a factor that is
 * the same for every grating. The pump's own dispersion is left out. */
static double complex grating_sum(const double (*domains)[2], int count) {
    const double mismatch = 4 * M_PI * (index_at(2) - index_at(1));
    double complex sum = 0;
    for (int i = 0; i < count; i++) {
        sum += domains[i][1] * (cexp(I * mismatch * domains[i + 1][0]) - cexp(I * mismatch * domains[i][0]));
    }
    return sum;
}

static double harmonic(const char *folder) {
    const char *path = format("%s/s.csv", folder);
    return hypot(read_column(path, "Ez_re").values[0], read_column(path, "Ez_im").values[0]);
}

Test(long_samples, poled_domains_need_no_elements) {
    static const double poled[][2] = {{0, 1},    {4, -1},    {9.1, 1},  {13.1, -1},
                                      {18.2, 1}, {22.2, -1}, {27.3, 2}, {27.6, 0}};
    static const double single[][2] = {{0, 1}, {4, 0}};
    solve(GRATING, "poled", AS_IS);
    solve(GRATING, "single", WORDS("regions.0.layers=[{thickness: 4, material: " DOMAIN("1e-4") "}]"));
    const double expected = cabs(grating_sum(poled, COUNT_OF(poled) - 1) / grating_sum(single, 1));
    EXPECT_BELOW(fabs(harmonic("poled") / harmonic("single") / expected - 1), 2e-3, "the harmonic");
    put_file("grating.yaml", GRATING);
    cr_expect_null(strstr(HERMAX("check", "grating.yaml").out, "elements"));
    EXPECT_TEXT(HERMAX("check", "grating.yaml", "--set=method.only_monitors=false").out, "elements");
    const outcome in_air = HERMAX("check", "grating.yaml", "--set=material={model: dielectric, n: 1}");
    EXPECT_BELOW(strtod(strstr(in_air.out, "edges") + strlen("edges"), NULL), 8, "the elements of two faces");
}

/* The vibration never decays, and on this mesh the third harmonic is taken for a backward wave. */
static const char RINGING_ROD[] =
    "domain: {x: [-3 um, 303 um], spacing: 240 nm, boundary: absorbing}\ntime: {end: 1.4 ps}\n"
    "method: {m: [0, 6], tolerance: 1e-4, only_monitors: true}\nmaterial: {model: fused_silica, tau2: 1 s}\n"
    "sources: [{type: pulse, position: 0, wavelength: 800 nm, duration: 15 fs, intensity: 1 TW/cm^2}]\n"
    "monitors: [{name: f, type: flux, at: {x: 250 um}, wavelength: {from: 700 nm, to: 920 nm, count: 45}}]\n"
    "output: {fields: [Ez, m]}\n";

static double share_in_use(const char *folder) {
    const array field = last_snapshot(folder, "Ez");
    int64_t used = 0;
    for (int64_t i = 0; i < field.count; i++) {
        used += field.values[i] != 0;
    }
    return (double)used / (double)field.count;
}

Test(long_samples, slow_what_no_monitor_sees_costs_nothing) {
    solve(RINGING_ROD, "out", AS_IS);
    solve(RINGING_ROD, "all", WORDS("method.only_monitors=false", "domain.spacing=130 nm"));
    cr_expect_gt(share_in_use("all"), 0.8);
    EXPECT_BELOW(share_in_use("out"), 0.4, "the box");
    EXPECT_BELOW(relative_error(read_column("out/f.csv", "flux"), read_column("all/f.csv", "flux")), 2e-4, "the flux");
}

Test(long_samples, slow_they_have_the_same_bits_on_any_threads_and_after_resuming) {
    put_file("rod.yaml", RINGING_ROD);
    solve_file("rod.yaml", "whole", AS_IS);
    const pid_t child = start_run(AS_IS, "rod.yaml", "out", WORDS("checkpoint.every=50 ms", "--threads=2"));
    wait_for_file("out/checkpoint.old", child);
    kill(child, SIGTERM);
    finish(child);
    solve_file("rod.yaml", "out", WORDS("--resume", "--threads=3"));
    cr_expect(same_bits(read_dataset("out", "Ez"), read_dataset("whole", "Ez")));
    cr_expect(files_equal("out/f.csv", "whole/f.csv") && files_equal("out/energy.csv", "whole/energy.csv"));
}

Test(long_samples, they_get_a_coarse_mesh_at_the_highest_order) {
    const outcome checked = HERMAX("check", in_source("tests/benchmarks/jobs/window.yaml"));
    EXPECT_TEXT(checked.out, "m = 0 to 6");
    EXPECT_BELOW(strtod(strstr(checked.out, "mesh") + strlen("mesh"), NULL), 6000, "the cells");
}
