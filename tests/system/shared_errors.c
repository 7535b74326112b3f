/* Errors that the stages of a job could share, and so miss. Each claim is held against an exact answer. */
#include "results/accuracy/refinement.h"
#include "support/stack.h"
#include "support/support.h"

SUITE(shared_errors);

/* The worst of R, T and A, each over its largest value. `fill` gives the layers at a frequency, and their number. */
static double error_of_shares(const char *path, int (*fill)(double omega, film *films)) {
    const array omega = read_column(path, "omega");
    array exact[3] = {read_column(path, "R"), read_column(path, "T"), read_column(path, "A")};
    for (int row = 0; row < omega.count; row++) {
        film films[8];
        const int count = fill(omega.values[row], films);
        const film_shares shares = stack_shares(films, count, omega.values[row], 0, false);
        exact[0].values[row] = shares.reflected;
        exact[1].values[row] = shares.transmitted;
        exact[2].values[row] = 1 - shares.reflected - shares.transmitted;
    }
    const double of_loss = largest(exact[2]) > 1e-9 ? relative_error(read_column(path, "A"), exact[2]) : 0;
    return fmax(of_loss, fmax(relative_error(read_column(path, "R"), exact[0]),
                              relative_error(read_column(path, "T"), exact[1])));
}

static void expect_met_quietly(outcome result, const char *folder) {
    cr_expect_str_eq(summary_text(folder, "/accuracy/met"), "true");
    cr_expect_null(strstr(result.err, "warning"), "%s", result.err);
}

/* 100 nm of gold at 1 THz, with the wavelength as the unit: two skin depths in a 3,000th of a wavelength. */
static int thin_gold(double omega, film *films) {
    COPY(films, ((film[]){{1, 0}, {1 - 1.87e8 / (omega * (omega + 41 * I)), 3.3e-4}, {1, 0}}), 3);
    return 3;
}

#define GOLD "{model: lorentz, eps_inf: 1, omega_0: 0, omega_p: sqrt(1.87e8), gamma: 41}"
#define LIT "sources: [{type: plane_wave, omega: {from: 3.1, to: 9.4}}]\nmonitors: [{name: m, type: transmission}]\n"

Test(shared_errors, slow_a_conductor_far_thinner_than_a_cell) {
    expect_met_quietly(solve("domain: {x: [-0.7, 0.7], boundary: absorbing}\nmaterial: vacuum\n"
                             "regions: [{shape: box, min: [0], max: [3.3e-4], material: " GOLD "}]\n" LIT,
                             "out", AS_IS),
                       "out");
    EXPECT_BELOW(error_of_shares("out/m.csv", thin_gold), 1e-3, "R, T and A");
}

static int gold_on_silicon(double omega, film *films) {
    thin_gold(omega, films + 1);
    COPY(films, ((film[]){{1, 0}, {3.4 * 3.4, 0.22}}), 2);
    return 4;
}

Test(shared_errors, slow_a_thin_conductor_behind_a_resonant_layer) {
    expect_met_quietly(
        solve("domain: {x: [-0.7, 1], boundary: absorbing}\nmaterial: vacuum\nregions: [{shape: layers, "
              "start: 0, layers: [{thickness: 0.22, material: {n: 3.4}}, {thickness: 3.3e-4, material: " GOLD
              "}]}]\n" LIT,
              "out", AS_IS),
        "out");
    EXPECT_BELOW(error_of_shares("out/m.csv", gold_on_silicon), 1e-3, "R, T and A");
}

static int pane(double omega, film *films) {
    (void)omega;
    COPY(films, ((film[]){{1, 0}, {2.25, 20}, {1, 0}}), 3);
    return 3;
}

/* The third echo holds 1e-7 of the energy, and changes R by 1.5e-3. */
Test(shared_errors, slow_the_run_waits_for_a_faint_echo) {
    expect_met_quietly(solve("domain: {x: [-1, 21], boundary: absorbing}\nmaterial: air\n"
                             "regions: [{shape: box, min: [0], max: [20], material: {n: 1.5}}]\n"
                             "sources: [{type: plane_wave, wavelength: {from: 1, to: 1.6}}]\n"
                             "monitors: [{name: m, type: transmission}]\n",
                             "out", AS_IS),
                       "out");
    EXPECT_BELOW(error_of_shares("out/m.csv", pane), summary_number("out", "/accuracy/estimated"), "R and T");
}

/* Before the first echo, the spectrum behind a pane is quiet, and 4% of the energy is still to come out. */
Test(shared_errors, an_end_before_an_echo_is_warned_of) {
    EXPECT_TEXT(solve("domain: {x: [-1, 11], boundary: absorbing}\ntime: {end: 36}\nmaterial: air\naccuracy: 1e-2\n"
                      "regions: [{shape: box, min: [0], max: [10], material: {n: 1.5}}]\n"
                      "sources: [{type: plane_wave, omega: 3, duration: 1.5}]\n"
                      "monitors: [{name: m, type: spectrum, at: [10.5], fields: [Ez]}]\n",
                      "out", AS_IS)
                    .err,
                "of the peak energy was still in the box");
}

static const char NEAR_A_CURRENT[] =
    "domain: {x: [-0.4, 0.2], y: [-0.4, 0.4], boundary: absorbing}\nmaterial: vacuum\n"
    "sources: [{type: current, position: [0, 0], polarization: x, amplitude: 1, omega: {from: 7, to: 12.5}}]\n"
    "monitors: [{name: m, type: spectrum, at: [-0.05, 0.3], fields: [Hz], omega: {from: 7, to: 12.5, count: 12}},\n"
    "           {name: far, type: spectrum, at: [-0.35, 0.35], fields: [Hz], omega: {from: 7, to: 12.5, count: 12}}]\n";

static double complex dipole_field(double omega, double x, double y) {
    const double r = hypot(x, y);
    return (j1(omega * r) + I * y1(omega * r)) * y / r;
}

static double complex value_in(const char *path, int row) {
    return read_column(path, "Hz_re").values[row] + I * read_column(path, "Hz_im").values[row];
}

/* Hz goes as H1(k r) sin(phi), so the ratio of two monitors needs no spectrum of the source. */
Test(shared_errors, slow_the_near_field_of_a_current_is_that_of_a_point) {
    expect_met_quietly(solve(NEAR_A_CURRENT, "out", AS_IS), "out");
    const array omega = read_column("out/m.csv", "omega");
    double worst = 0, peak = 0;
    for (int row = 0; row < omega.count; row++) {
        const double complex exact = value_in("out/far.csv", row) * dipole_field(omega.values[row], -0.05, 0.3) /
                                     dipole_field(omega.values[row], -0.35, 0.35);
        worst = fmax(worst, cabs(value_in("out/m.csv", row) - exact));
        peak = fmax(peak, cabs(exact));
    }
    EXPECT_BELOW(worst / peak, 1e-3, "the near field");
}

Test(shared_errors, a_monitor_within_a_source_is_never_silent) {
    put_file("s.yaml", NEAR_A_CURRENT);
    EXPECT_TEXT(HERMAX("check", "s.yaml", "--set", "domain.spacing=0.1").err, "which this mesh spreads over");
    const outcome result = solve(NEAR_A_CURRENT, "out", WORDS("accuracy=1e-2", "monitors.0.at=[0, 1e-5]"));
    EXPECT_TEXT(result.err, "a monitor lies too close to a point or sheet source");
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "false");
}

Test(shared_errors, a_balance_that_fails_is_a_least_error) {
    stage_record stages[] = {{-1, NAN, 1e3, .imbalance = 2e-2}, {0, 1e-4, 2e3, .imbalance = 2e-2}};
    const problem line = {.dimensions = 1, .axes = {{.high = 1}}};
    const refinement climb = {
        {0.1, 3, .tolerance = 1e-4}, &line, .memory = 1e10, .ceiling = NO_CEILING, .stages = stages, .count = 2};
    int level = 0;
    cr_expect(mesh_error(&climb) >= 2e-2 && next_level(&climb, 1e-3, &level) == REFINE);
    solve("domain: {x: [-0.7, 0.7], boundary: absorbing}\nmaterial: vacuum\naccuracy: 1e-2\n"
          "regions: [{shape: box, min: [0], max: [0.3], material: {n: 2}}]\n" LIT,
          "out", AS_IS);
    const array reflected = read_column("out/m.csv", "R"), transmitted = read_column("out/m.csv", "T");
    double worst = 0;
    for (int row = 0; row < reflected.count; row++) {
        worst = fmax(worst, fabs(reflected.values[row] + transmitted.values[row] - 1));
    }
    cr_expect_float_eq(summary_number("out", "/accuracy/imbalance") * (largest(reflected) + largest(transmitted)),
                       worst, 1e-12);
}
