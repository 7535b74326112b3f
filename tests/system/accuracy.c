/* Scenarios that ask for an accuracy, or give no mesh or no end, against exact answers. */
#include <complex.h>
#include <signal.h>

#include "results/accuracy/refinement.h"
#include "support/long_run.h"

SUITE(accuracy);

enum { MOST_FILMS = 4 };

typedef struct {
    double index[MOST_FILMS], thickness[MOST_FILMS];
    int count;
} stack;

static const char *stack_scenario(const stack *films) {
    const char *layers = "";
    for (int i = 0; i < films->count; i++) {
        layers = format("%s{thickness: %.17g, material: {model: dielectric, eps_inf: %.17g}}, ", layers,
                        films->thickness[i], pow(films->index[i], 2));
    }
    return format("domain: {x: [-0.3, 1.6], boundary: absorbing}\nmaterial: air\nregions: [{shape: layers, start: 0, "
                  "layers: [%s]}]\n"
                  "sources: [{type: plane_wave, omega: {from: 5, to: 7.5}}]\n"
                  "monitors: [{name: film, type: transmission, omega: {from: 5, to: 7.5, count: 41}}]\n",
                  layers);
}

/* By characteristic matrices, from the far side. */
static array exact_transmission(const stack *films, const char *folder) {
    const array exact = read_column(format("%s/film.csv", folder), "omega");
    for (int row = 0; row < exact.count; row++) {
        double complex e = 1, h = 1;
        for (int i = films->count - 1; i >= 0; i--) {
            const double n = films->index[i], phase = exact.values[row] * n * films->thickness[i];
            const double complex before = cos(phase) * e - I * sin(phase) * h / n;
            h = cos(phase) * h - I * sin(phase) * n * e;
            e = before;
        }
        exact.values[row] = 4 / pow(cabs(e + h), 2);
    }
    return exact;
}

static double true_error(const stack *films, const char *folder) {
    return relative_error(read_column(format("%s/film.csv", folder), "T"), exact_transmission(films, folder));
}

static const stack ETALON = {{3, 1.2, 3}, {0.08, 0.42, 0.08}, 3};

Test(accuracy, slow_random_films_get_what_they_ask_for) {
    srand48(16);
    for (int round = 0; round < 10; round++) {
        stack films = {.count = 1 + round % MOST_FILMS};
        for (int i = 0; i < films.count; i++) {
            films.index[i] = 1.2 + 1.8 * drand48();
            films.thickness[i] = 0.01 + 0.3 * drand48();
        }
        const double accuracy = pow(10, -2 - round % 5);
        cr_expect_str_empty(
            solve(stack_scenario(&films), "out", WORDS(format("accuracy=%g", accuracy), "--force", "--quiet")).err);
        cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
        EXPECT_BELOW(true_error(&films, "out"), accuracy, "round %d", round);
        EXPECT_BELOW(summary_number("out", "/accuracy/estimated"), accuracy, "round %d", round);
    }
}

/* T of a metal film is (4 |n| / |(1 + n)^2 exp(-i p) - (1 - n)^2 exp(i p)|)^2, with p = omega n d; here below 1e-3. */
Test(accuracy, a_faint_transmission_counts_against_its_own_largest_value) {
    solve(
        stack_scenario(&(stack){{1}, {0.1}, 1}), "out",
        WORDS(
            "accuracy=1e-2",
            "regions.0.layers.0.material={model: lorentz, eps_inf: 1, poles: [{omega_0: 0, omega_p: 40, gamma: 1}]}"));
    const array exact = read_column("out/film.csv", "omega");
    for (double *omega = exact.values; omega < exact.values + exact.count; omega++) {
        const double complex n = csqrt(1 - 1600 / (*omega * (*omega + I))), turn = cexp(I * *omega * n * 0.1);
        *omega = pow(cabs(4 * n / ((1 + n) * (1 + n) / turn - (1 - n) * (1 - n) * turn)), 2);
    }
    EXPECT_BELOW(relative_error(read_column("out/film.csv", "T"), exact), 1e-2, "T");
    EXPECT_BELOW(largest(read_column("out/film.csv", "T_error")) / largest(exact), 1e-2, "its error bars");
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
}

Test(accuracy, the_results_carry_their_errors) {
    const outcome result = solve(stack_scenario(&ETALON), "out", WORDS("output.plots=true"));
    EXPECT_TEXT(result.err, "stage-2: ");
    EXPECT_TEXT(result.out, "for an accuracy of 0.001: met");
    cr_expect(strncmp(get_file("out/film.csv").data, "omega,R,T,A,R_error,T_error,A_error\n", 36) == 0);
    const array found = read_column("out/film.csv", "T"), bars = read_column("out/film.csv", "T_error"),
                exact = exact_transmission(&ETALON, "out");
    for (int i = 0; i < found.count; i++) {
        EXPECT_BELOW(fabs(found.values[i] - exact.values[i]), bars.values[i], "row %d", i);
    }
    EXPECT_BELOW(largest(bars), 1e-3, "the error bars");
    for (const char *const *key = WORDS("/chosen/spacing", "/chosen/m", "/chosen/tolerance", "/chosen/end");
         *key != NULL; key++) {
        cr_expect_gt(summary_number("out", *key), 0, "%s", *key);
    }
    EXPECT_TEXT(get_file("out/film.gp").data, "filledcurves fillstyle transparent");
    cr_expect(get_file("out/film.png").length > 5000 && get_file("out/spacetime.png").length > 5000 &&
              !path_exists("out/stage-1"));
    cr_expect_gt(read_dataset("out", "x").count, 0);
    EXPECT_TEXT(HERMAX("check", "scenario.yaml").out, "first guess");
}

Test(accuracy, slow_what_the_scenario_fixes_is_kept_and_measured) {
    const char *yaml = stack_scenario(&ETALON);
    EXPECT_TEXT(solve(yaml, "short", WORDS("time.end=22")).err, "time.end cuts the signal short");
    cr_expect(summary_number("short", "/time") == 22 && same(summary_text("short", "/accuracy/met"), "false"));
    EXPECT_BELOW(fabs(log(summary_number("short", "/accuracy/estimated") / true_error(&ETALON, "short"))), log(4),
                 "the tail's estimate");

    EXPECT_TEXT(solve(yaml, "coarse", WORDS("accuracy=1e-4", "domain.cells=30", "method.m=1")).err,
                "that the scenario fixes");
    cr_expect(summary_number("coarse", "/cells/0") == 30 && summary_number("coarse", "/chosen/m") == 1);
    cr_expect_float_eq(largest(read_column("coarse/film.csv", "T_error")) / true_error(&ETALON, "coarse"), 1, 0.15);

    solve(yaml, "fine", WORDS("accuracy=1e-4", "domain.cells=60"));
    cr_expect(summary_number("fine", "/cells/0") == 60 && same(summary_text("fine", "/accuracy/met"), "true"));
    EXPECT_BELOW(true_error(&ETALON, "fine"), 1e-4, "on the given mesh");
}

Test(accuracy, a_mesh_without_an_end_runs_once_until_it_has_settled) {
    solve(stack_scenario(&ETALON), "out", WORDS("domain.cells=40", "output.times=[9]"));
    EXPECT_BELOW(true_error(&ETALON, "out"), 1e-3, "the transmission");
    cr_expect(strstr(get_file("out/summary.json").data, "\"accuracy\"") == NULL && read_dataset("out", "t").count == 2);
    solve(stack_scenario(&ETALON), "half",
          WORDS("domain.cells=40", format("time.end=%g", summary_number("out", "/time") / 2)));
    cr_expect_gt(true_error(&ETALON, "half"), 1e-3, "it ran twice as long as it had to");
}

Test(accuracy, without_monitors_the_field_is_the_result) {
    solve(
        "domain: {x: [-8, 8]}\ntime: {end: 3}\nmaterial: air\ninitial: {Ez: exp(-x^2) * cos(9 * x)}\naccuracy: 1e-6\n",
        "out", AS_IS);
    const array exact = read_dataset("out", "x");
    for (double *x = exact.values; x < exact.values + exact.count; x++) {
        *x = (exp(-pow(*x - 3, 2)) * cos(9 * (*x - 3)) + exp(-pow(*x + 3, 2)) * cos(9 * (*x + 3))) / 2;
    }
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    EXPECT_BELOW(relative_error(last_snapshot("out", "Ez"), exact), 1e-6, "the field");
}

Test(accuracy, a_map_is_judged_away_from_its_source) {
    solve("domain: {x: [-1, 2], boundary: absorbing}\nmaterial: air\nmonitors: [{name: m, type: map, fields: [Ez]}]\n"
          "sources: [{position: -0.4, omega: 6, duration: 2, amplitude: 1}]\n",
          "out", AS_IS);
    cr_expect_str_eq(summary_text("out", "/accuracy/met"), "true");
    cr_expect(path_exists("out/m.h5"));
}

Test(accuracy, slow_a_shock_is_out_of_reach_and_says_so) {
    const outcome result =
        solve("domain: {x: [0, 1]}\ntime: {end: 2.5}\nmaterial: {model: kerr, eps_inf: 1, a: 0.1}\naccuracy: 1e-4\n"
              "initial: {Ez: sin(2*pi*x), Hy: -sin(2*pi*x)}\n",
              "out", AS_IS);
    EXPECT_TEXT(result.err, "an accuracy of 0.0001 is out of reach");
    EXPECT_TEXT(summary_text("out", "/accuracy/reason"), "shock");
    cr_expect(same(summary_text("out", "/accuracy/met"), "false") && largest(last_snapshot("out", "Ez")) > 0.3);
}

Test(accuracy, an_interrupted_job_resumes_to_the_same_bits) {
    solve(stack_scenario(&ETALON), "whole", AS_IS);
    const pid_t child = start_run(WORDS(in_build("hermax")), "scenario.yaml", "out", WORDS("checkpoint.every=0"));
    wait_for_file("out/stage-2/checkpoint.old", child);
    kill(child, SIGTERM);
    expect_refusal(finish(child), 128 + SIGTERM, "add --resume");
    cr_expect_str_eq(summary_text("out", "/status"), "interrupted");
    expect_refusal(try_file("scenario.yaml", "out", WORDS("accuracy=1e-4", "--resume")), 2, "accuracy was 0.001");
    EXPECT_TEXT(solve_file("scenario.yaml", "out", WORDS("--resume")).err, "resuming out/stage-2");
    cr_expect(files_equal("out/film.csv", "whole/film.csv") && files_equal("out/energy.csv", "whole/energy.csv"));
    EXPECT_TEXT(solve_file("scenario.yaml", "out", WORDS("--resume")).err, "has finished already");
}

/* The last stage is on the given mesh, and would take hours. */
Test(accuracy, the_results_so_far_outlive_a_job_with_their_error) {
    put_file("s.yaml", stack_scenario(&ETALON));
    const pid_t child =
        start_run(WORDS(in_build("hermax")), "s.yaml", "out", WORDS("accuracy=1e-3", "domain.cells=200000"));
    wait_for_file("out/summary.json", child);
    cr_expect_str_eq(summary_text("out", "/status"), "running");
    wait_for_file("out/stage-3/energy.csv", child);
    kill(child, SIGTERM);
    expect_refusal(finish(child), 128 + SIGTERM, "add --resume");
    cr_expect_str_eq(summary_text("out", "/status"), "interrupted");
    EXPECT_BELOW(true_error(&ETALON, "out"), summary_number("out", "/accuracy/estimated"), "so far");
    cr_expect_gt(largest(read_column("out/film.csv", "T_error")), 0);
}

/* Once the first run is over, a checkpoint grows only by the results of the others. */
Test(accuracy, slow_a_series_of_bloch_runs_stops_and_resumes) {
    enum { BYTES_PER_RUN = 64 };
    solve("domain: {x: [-0.3, 0.3], cells: 4, boundary: absorbing}\ntime: {end: 1}\nmethod: {m: [0, 2], tolerance: "
          "1e-2}\n"
          "material: {n: 1.5}\nregions: [{shape: box, min: [0], max: [.inf], material: air}]\n"
          "sources: [{type: plane_wave, omega: {from: 5, to: 6}, incidence: 0.8}]\ncheckpoint: {every: 1000}\n"
          "monitors: [{name: m, type: transmission, omega: {from: 5, to: 6, count: 4}}]\n",
          "whole", AS_IS);
    const int64_t with_one_run = get_file("whole/checkpoint.bin").length - (int64_t)3 * BYTES_PER_RUN;
    const pid_t child = start_run(WORDS(in_build("hermax")), "scenario.yaml", "out", WORDS("checkpoint.every=0"));
    wait_for_size("out/checkpoint.bin", with_one_run, child);
    kill(child, SIGINT);
    expect_refusal(finish(child), 128 + SIGINT, "interrupted at t = 1,");
    cr_expect(!path_exists("out/m.csv") && get_file("out/checkpoint.bin").length >= with_one_run);
    solve_file("scenario.yaml", "out", WORDS("--resume"));
    cr_expect(files_equal("out/m.csv", "whole/m.csv") && files_equal("out/energy.csv", "whole/energy.csv"));
    cr_expect_eq(get_file("out/checkpoint.bin").length, get_file("whole/checkpoint.bin").length, "a run was repeated");
}

Test(accuracy, studies_need_no_mesh) {
    stack films = {{2}, {0.3}, 1};
    solve(stack_scenario(&films), "swept", WORDS("sweep={regions.0.layers.0.thickness: [0.1, 0.2]}", "--threads=2"));
    films.thickness[0] = 0.2;
    EXPECT_BELOW(true_error(&films, "swept/1"), 1e-3, "the second run");
    cr_expect_eq(read_column("swept/film.csv", "T_error").count, 82);
    const char *const *media =
        WORDS("regions.0.layers.0.material=compare",
              "compare={low: {model: dielectric, eps_inf: 2}, high: {model: dielectric, eps_inf: 9}}");
    const outcome compared =
        finish(start_run(WORDS(in_build("hermax"), "compare"), "scenario.yaml", "compared", media));
    cr_assert_eq(compared.status, 0, "%s", compared.err);
    EXPECT_BELOW(true_error(&(stack){{3}, {0.3}, 1}, "compared/high"), 1e-3, "the second medium");
    cr_expect_gt(read_column("compared/compare.csv", "difference").values[1], 0.1);
}

Test(accuracy, converge_needs_neither_a_mesh_nor_an_end) {
    put_file("s.yaml", stack_scenario(&(stack){{2}, {1.2}, 1}));
    const outcome result =
        finish(start_run(WORDS(in_build("hermax"), "converge"), "s.yaml", "out", WORDS("--levels=3")));
    cr_expect(result.status == 0 && strstr(result.err, "warning") == NULL, "%s", result.err);
    cr_expect_eq(summary_number("out/level-1", "/time"), summary_number("out/level-3", "/time"));
    cr_expect_gt(read_column("out/converge.csv", "order").values[1], 4);
}

/* A slab of index n and thickness 1 rings at omega = pi q / n, with Q = pi q / (2 log((n + 1) / (n - 1))). */
Test(accuracy, resonances_get_their_frequencies_and_q) {
    solve("domain: {x: [-0.5, 1.5], boundary: absorbing}\nmaterial: air\n"
          "regions: [{shape: box, min: [0], max: [1], material: {n: 6}}]\n"
          "sources: [{type: current, position: [0.31], amplitude: 1, omega: {from: 4.9, to: 6}}]\n"
          "monitors: [{name: m, type: resonances, at: [0.81], fields: [Ez]}]\n",
          "out", AS_IS);
    const array omega = read_column("out/m.csv", "omega"), quality = read_column("out/m.csv", "Q");
    cr_assert(omega.count == 2 && same(summary_text("out", "/accuracy/met"), "true"));
    for (int i = 0; i < omega.count; i++) {
        EXPECT_BELOW(fabs(omega.values[i] * 6 / (M_PI * (10 + i)) - 1), 1e-3, "omega");
        EXPECT_BELOW(fabs(quality.values[i] * 2 * log(1.4) / (M_PI * (10 + i)) - 1), 1e-3, "Q");
    }
}

Test(accuracy, a_lack_of_memory_leads_to_no_finer_mesh) {
    put_file("s.yaml", "domain: {x: [0, 1e5], y: [0, 1e5]}\ntime: {end: 1}\nmaterial: air\ninitial: {Ez: sin(2*pi*x)}\n"
                       "output: {samples: [4, 4]}\n");
    const outcome result = try_file("s.yaml", "out", AS_IS);
    expect_refusal(result, 2, "of memory");
    cr_expect(strstr(result.err, "stage-1") != NULL && strstr(result.err, "stage-2") == NULL, "%s", result.err);
}

Test(accuracy, refinement_stays_within_memory) {
    stage_record stages[] = {{-1, NAN, 1e3, .bytes = 6e8}, {0, 0.5, 2e3, .bytes = 1e9}};
    const problem square = {.dimensions = 2, .axes = {{.high = 1}, {.high = 1}}};
    refinement climb = {{0.1, 3, .tolerance = 1e-4}, &square,          .memory = 1e10,
                        .ceiling = NO_CEILING,       .stages = stages, .count = 2};
    int level = 0;
    cr_expect(next_level(&climb, 1e-3, &level) == REFINE && level == 2);
    climb.memory = 2e9;
    cr_expect(next_level(&climb, 1e-3, &level) == REFINE && level == 1);
    climb.memory = 1.5e9;
    cr_expect_eq(next_level(&climb, 1e-3, &level), NO_ROOM);
    cr_expect_eq(next_level(&climb, 1.3, &level), REACHED);
    cr_expect(first_level(&climb, 1e9) == FIRST_LEVEL && first_level(&climb, 4e9) == FIRST_LEVEL - 2);
}

Test(accuracy, a_monitor_that_reads_nothing_in_the_base_differs_by_one) {
    put_file("s.yaml", "domain: {x: [-3, 1], cells: 40, boundary: absorbing}\ntime: {end: 20}\nmaterial: air\n"
                       "regions: [{shape: box, min: [0], max: [.inf], material: compare}]\n"
                       "compare: {nothing: air, glass: {n: 2}}\n"
                       "sources: [{position: -1.5, amplitude: 1, omega: 6, duration: 1.5}]\n"
                       "monitors: [{name: back, type: flux, at: {x: -2.7}}]\n");
    cr_assert_eq(finish(start_run(WORDS(in_build("hermax"), "compare"), "s.yaml", "out", AS_IS)).status, 0);
    cr_expect_eq(read_column("out/compare.csv", "back_difference").values[1], 1);
}

Test(accuracy, an_end_is_needed_where_the_field_stays) {
    put_file("s.yaml", stack_scenario(&ETALON));
    expect_refusal(try_file("s.yaml", "out", WORDS("sources.0={type: plane_wave, omega: 6, envelope: continuous}")), 2,
                   "is not known to end");
    expect_refusal(try_file("s.yaml", "out",
                            WORDS("sources=null", "monitors=null", "initial={Ez: exp(-9*x^2)}", "domain.boundary=pec")),
                   2, "neither leave the box nor be absorbed");
    expect_refusal(try_file("s.yaml", "out", WORDS("accuracy=99")), 2, "from 1e-10 to 0.3");
    expect_refusal(try_file("s.yaml", "out", WORDS("acuracy=1e-3")), 2, "did you mean 'accuracy'");
    cr_expect(!path_exists("out"));
}
