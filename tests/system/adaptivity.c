#include "support/support.h"

SUITE(adaptivity);

static const char *reference_file(const char *name) {
    return in_source(format("tests/reference/%s.yaml", name));
}

Test(adaptivity, slow_the_soliton_meets_its_tolerance) {
    for (int digits = 3; digits <= 6; digits++) {
        solve_file(reference_file("soliton_1d"), "out",
                   WORDS("method.m=[0, 6]", format("method.tolerance=1e-%d", digits)));
        EXPECT_BELOW(reference_error("out", "soliton_1d"), pow(10, -digits), "the error");
        EXPECT_BELOW(summary_number("out", "/m/mean"), 2, "the mean order");
        cr_expect_str_eq(summary_text("out", "/warnings"), "[ ]");
    }
}

Test(adaptivity, a_run_without_a_method_is_adaptive_and_accurate) {
    for (const char *const *name = WORDS("kerr_1d", "elliptical_1d", "te_2d"); *name != NULL; name++) {
        solve_file(reference_file(*name), "out", WORDS("method=null"));
        EXPECT_BELOW(reference_error("out", *name), 3e-6, "%s", *name);
        EXPECT_BELOW(summary_number("out", "/m/mean"), 3.5, "%s", *name);
    }
}

Test(adaptivity, units_do_not_matter) {
    static const char pattern[] = "constants: {L: %g, T: %g, A: %g}\ndomain: {x: [-8*L, 8*L], cells: 200}\ntime: {end: "
                                  "4*T}\nmethod: {tolerance: 1e-4}\n"
                                  "vacuum: {epsilon: 4 * T/L, mu: T/L / 4}\noutput: {fields: [Ez, m]}\ninitial: {Ez: A "
                                  "* exp(-(x/L)^2) * cos(8*x/L)}\n"
                                  "material: {model: kerr_lorentz_raman, eps_inf: 2.25, eps_s: 5.25, omega_0: 5.84/T, "
                                  "a: 0.07/A^2, theta: 0.3, omega_v: 1.28/T, gamma_v: 0.9/T}\n";
    solve(format(pattern, 1.0, 1.0, 1.0), "plain", AS_IS);
    solve(format(pattern, 1e-6, 3e-15, 2e9), "scaled", AS_IS);
    const array scaled = last_snapshot("scaled", "Ez");
    for (int64_t i = 0; i < scaled.count; i++) {
        scaled.values[i] /= 2e9;
    }
    EXPECT_BELOW(relative_error(scaled, last_snapshot("plain", "Ez")), 1e-10, "the field");
    cr_expect_float_eq(summary_number("scaled", "/m/mean"), summary_number("plain", "/m/mean"), 1e-12);
    cr_expect_eq(summary_number("scaled", "/degrees_of_freedom"), summary_number("plain", "/degrees_of_freedom"));
}

Test(adaptivity, waves_are_not_clipped) {
    solve("domain: {x: [-20, 20], cells: 400}\ntime: {end: 30}\nmethod: {tolerance: 1e-5}\nmaterial: air\n"
          "constants: {u: exp(-4*(x + 15 - t)^2) * cos(5*(x - t))}\nexact: {Ez: u, Hy: -u}\n",
          "crossing", AS_IS);
    EXPECT_BELOW(summary_number("crossing", "/error"), 1e-5, "through a quiet zone");
    cr_expect_eq(summary_number("crossing", "/m/min"), 0);
    solve("domain: {x: [-8, 8], cells: 100}\ntime: {end: 2}\nmethod: {tolerance: 1e-5}\nmaterial: air\nconstants: {u: "
          "1e-9 * sin(t)^2 * exp(-x^2) * cos(4*x)}\n"
          "exact: {Ez: u, Hy: 0}\nforcing:\n  Ez: diff(u, t)\n  Hy: -diff(u, x)\n",
          "forced", AS_IS);
    EXPECT_BELOW(summary_number("forced", "/error"), 1e-5, "from nothing");
}

/* Every second half step, the point where all the fields vanish falls on a node. */
Test(adaptivity, a_zero_crossing_is_not_a_quiet_node) {
    solve("domain: {x: [-8, 8], spacing: 0.05}\ntime: {end: 1, step: 0.025}\nmethod: {m: [4, 6], tolerance: 1e-5}\n"
          "material: air\nconstants: {u: (x - t) * exp(-(x - t)^2)}\nexact: {Ez: u, Hy: -u}\n",
          "out", AS_IS);
    EXPECT_BELOW(summary_number("out", "/error"), 1e-5, "an odd pulse");
}

Test(adaptivity, a_weak_wave_survives_on_a_strong_background) {
    solve("domain: {x: [-8, 8], spacing: 0.1}\ntime: {end: 8}\nmethod: {tolerance: 1e-7}\nmaterial: air\n"
          "constants: {u: 1 + 1e-5 * exp(-(x + 4 - t)^2) * cos(8*(x - t))}\nexact: {Ez: u, Hy: -u}\n",
          "out", AS_IS);
    EXPECT_BELOW(summary_number("out", "/error"), 1e-7, "a ripple of 1e-5");
}

Test(adaptivity, a_uniform_field_is_followed_in_time) {
    solve("domain: {x: [0, 4], cells: 8}\ntime: {end: 20}\nmethod: {tolerance: 1e-6}\nmaterial: {model: lorentz, "
          "eps_inf: 1, omega_0: 0, omega_p: 7}\n"
          "exact: {Ez: cos(7*t)}\n",
          "plasma", AS_IS);
    EXPECT_BELOW(summary_number("plasma", "/error"), 1e-6, "a plasma oscillation");
    solve("domain: {x: [0, 4], cells: 8}\ntime: {end: 20}\nmethod: {tolerance: 1e-6}\nmaterial: {model: kerr, eps_inf: "
          "1, a: 0.1}\n"
          "constants: {u: sin(2*t)}\nexact: {Ez: u}\nforcing:\n  Ez: diff(u + 0.1 * u^3, t)\n",
          "driven", AS_IS);
    EXPECT_BELOW(summary_number("driven", "/error"), 1e-6, "a driven Kerr medium");
}

Test(adaptivity, the_papers_cutoff_follows_the_pulse) {
    double errors[2];
    for (int i = 0; i < 2; i++) {
        solve_file(in_source("configs/paper/pulse_1d.yaml"), "out",
                   WORDS("method.m=[0, 6]", i ? "method.tolerance=1e-6" : "method.tolerance=1e-3",
                         "method.max_substeps=3", "time.end=2"));
        errors[i] = summary_number("out", "/error");
        cr_expect(summary_number("out", "/m/min") <= 1 && summary_number("out", "/m/max") >= 3 + i);
    }
    EXPECT_BELOW(errors[1], fmin(errors[0] / 30, 1e-3), "the error");
}

Test(adaptivity, memory_follows_the_orders_in_use) {
    put_file("s.yaml", "domain: {x: [-8, 8], y: [-8, 8], z: [-8, 8], cells: 40}\ntime: {end: 0.1}\nmethod: {m: [0, 6], "
                       "tolerance: 1e-2}\n"
                       "material: {model: kerr_lorentz_raman, " GLASS
                       "}\ninitial: {Ez: 0.01 * exp(-(x^2 + y^2 + z^2))}\noutput: {samples: 4}\n");
    solve_file("s.yaml", "out", AS_IS);
    const double at_the_top_order = 2.0 * 40 * 40 * 40 * 343 * 14 * sizeof(double);
    EXPECT_BELOW(summary_number("out", "/peak_memory"), 0.1 * at_the_top_order, "the peak");
}

Test(adaptivity, a_shock_is_announced) {
    const outcome result = try_file(reference_file("kerr_1d"), "out", WORDS("time.end=3"));
    EXPECT_TEXT(result.err, "warning: the field is under-resolved at t = ");
    EXPECT_TEXT(summary_text("out", "/warnings"), "Use a spacing of");
}

Test(adaptivity, the_spacing_advised_will_do) {
    const outcome coarse = solve_file(reference_file("lorentz_1d"), "out", WORDS("method.m=2", "domain.cells=40"));
    const char *advice = strstr(coarse.err, "Use a spacing of ");
    cr_assert_not_null(advice, "%s", coarse.err);
    solve_file(reference_file("lorentz_1d"), "out",
               WORDS("method.m=2", format("domain.spacing=%g", strtod(advice + 17, NULL))));
    cr_expect_str_eq(summary_text("out", "/warnings"), "[ ]");
    EXPECT_BELOW(reference_error("out", "lorentz_1d"), 1e-2, "the error");
}

Test(adaptivity, check_finds_data_that_do_not_fit) {
    const char *file = reference_file("kerr_1d");
    EXPECT_TEXT(HERMAX("check", file, "--set", "initial.Ez=sin(120*pi*x)").err, "too coarse to carry the initial data");
    EXPECT_TEXT(HERMAX("check", file, "--set", "initial.Ez=sin(5*x)").err, "is not periodic along x");
    EXPECT_TEXT(HERMAX("check", file, "--set", "domain.boundary=pec").err, "Hy does not fit the wall");
    EXPECT_TEXT(HERMAX("check", file, "--set", "material.eps_inf=2 + x").err, "the medium is not periodic");
    cr_expect_str_empty(HERMAX("check", file).err);
}

/* Two pulses meet in a defocusing medium, where a stronger field travels faster. */
Test(adaptivity, the_step_shortens_when_waves_speed_up) {
    static const char meeting[] = "domain: {x: [-8, 8], cells: 320}\ntime: {end: 2}\nmethod: {m: 4}\nmaterial: {model: "
                                  "kerr, eps_inf: 1, a: -0.5}\n"
                                  "initial: {Hy: x * exp(-x^2 / 4) / 2}\n";
    EXPECT_TEXT(solve(meeting, "out", AS_IS).err, "the step is shortened");
    solve(meeting, "careful", WORDS("time.cfl=0.3"));
    EXPECT_BELOW(relative_error(last_snapshot("out", "Ez"), last_snapshot("careful", "Ez")), 1e-7,
                 "against short steps");
    cr_expect_eq(summary_number("out", "/time"), 2);
}

Test(adaptivity, converge_reports_the_order) {
    const outcome exact = HERMAX("converge", in_source("configs/paper/standing_1d.yaml"), "-o", "exact", "--set",
                                 "time.end=0.47", "--set", "method.m=2", "--levels", "3");
    cr_assert_eq(exact.status, 0, "%s", exact.err);
    cr_expect_float_eq(read_column("exact/converge.csv", "order").values[2], 5, 0.6);
    cr_expect(get_file("exact/converge.png").length > 5000);
    cr_assert_eq(HERMAX("converge", reference_file("lorentz_1d"), "-o", "estimated", "--set", "method.m=1").status, 0);
    const double estimate = read_column("estimated/converge.csv", "error").values[0];
    cr_expect_float_eq(estimate / relative_error(last_snapshot("estimated/level-1", "Ez"),
                                                 read_column(in_source("tests/reference/lorentz_1d.csv"), "Ez")),
                       1, 0.02);
    for (const char *const *sweep = WORDS("m", "tolerance"); *sweep != NULL; sweep++) {
        cr_assert_eq(
            HERMAX("converge", reference_file("lorentz_1d"), "-o", *sweep, "--sweep", *sweep, "--levels", "4").status,
            0);
        const array errors = read_column(format("%s/converge.csv", *sweep), "error");
        cr_expect(errors.values[2] < errors.values[0] / 20, "sweeping %s", *sweep);
    }
}
