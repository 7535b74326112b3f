/* hermax-mpi against the plain build, over this machine's shared memory only. */
#include <signal.h>
#include <stdio.h>

#include "support/long_run.h"

SUITE(cluster);

#define MPIRUN(ranks)                                                                                                  \
    "mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader", "--mca",    \
        "oob_tcp_if_include", "lo", "--mca", "mpi_yield_when_idle", "1", "--quiet", "-n", format("%d", ranks),         \
        in_build("hermax-mpi")

static outcome on_ranks(int ranks, const char *scenario_path, const char *folder, const char *const *changes) {
    return finish(start_run(WORDS(MPIRUN(ranks)), scenario_path, folder, changes));
}

static void expect_the_plain_bits(int dimensions, const char *orders) {
    write_long_run(dimensions);
    solve_file("long.yaml", "plain", WORDS(orders));
    for (int ranks = 1; ranks <= 4; ranks++) {
        const outcome result =
            on_ranks(ranks, "long.yaml", "shared", WORDS(orders, ranks == 2 ? "--threads=2" : "--force"));
        cr_assert_eq(result.status, 0, "%s", result.err);
        cr_expect_eq(summary_number("shared", "/ranks"), ranks);
        cr_expect_geq(summary_number("shared", "/imbalance"), 0);
        expect_same_results("shared", "plain");
    }
}

Test(cluster, the_same_bits_in_1d) {
    expect_the_plain_bits(1, "method.m=[0, 4]");
    expect_the_plain_bits(1, "method.m=3");
}

Test(cluster, the_same_bits_in_2d) {
    expect_the_plain_bits(2, "method.m=[0, 2]");
    expect_the_plain_bits(2, "method.m=2");
}

Test(cluster, the_same_bits_in_3d) {
    expect_the_plain_bits(3, "method.m=[0, 1]");
    expect_the_plain_bits(3, "method.m=1");
}

Test(cluster, slow_the_same_bits_with_sharp_edges) {
    for (int dimensions = 1; dimensions <= 3; dimensions++) {
        write_long_run(dimensions);
        const char *end = dimensions == 1 ? "time.end=12" : "time.end=3.6";
        solve_file("long.yaml", "plain", WORDS("regions.0.width=0", end, "--threads=1", "--force"));
        const outcome result = on_ranks(3, "long.yaml", "shared", WORDS("regions.0.width=0", end, "--force"));
        cr_assert_eq(result.status, 0, "%s", result.err);
        expect_same_results("shared", "plain");
    }
}

Test(cluster, slow_the_same_bits_with_divided_cells) {
    put_file("s.yaml", "domain: {x: [-1, 1], y: [-1, 1], spacing: 0.25, boundary: absorbing}\ntime: {end: 8}\n"
                       "method: {m: [0, 2], tolerance: 1e-3}\nmaterial: air\n"
                       "regions: [{shape: box, min: [-0.3, -0.2], max: [0.4, 0.1], material: pec}]\n"
                       "sources: [{type: plane_wave, omega: {from: 2, to: 5}, polarization: y}]\n");
    solve_file("s.yaml", "plain", AS_IS);
    const outcome result = on_ranks(3, "s.yaml", "shared", AS_IS);
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_expect_gt(largest(last_snapshot("plain", "Hz")), 0);
    cr_expect(same_bits(last_snapshot("shared", "Hz"), last_snapshot("plain", "Hz")));
}

Test(cluster, slow_the_same_bits_with_a_conductor) {
    write_long_run(2);
    const char *const *changes = WORDS("regions.0.width=0", "regions.0.material=pec", "time.end=5",
                                       "material={model: raman, a: 0.01, theta: 0.3, modes: [{omega_v: 1}]}");
    solve_file("long.yaml", "plain", changes);
    const outcome result = on_ranks(3, "long.yaml", "shared", changes);
    cr_assert_eq(result.status, 0, "%s", result.err);
    expect_same_results("shared", "plain");
}

Test(cluster, more_ranks_than_tiles) {
    const char *path = in_source("tests/reference/kerr_1d.yaml");
    solve_file(path, "plain", AS_IS);
    cr_assert_eq(on_ranks(3, path, "shared", WORDS("output.plots=true")).status, 0);
    cr_expect(same_bits(read_dataset("shared", "Ez"), read_dataset("plain", "Ez")) &&
              path_exists("shared/spacetime.png"));
}

/* Each leg leaves a checkpoint in mid-run, by a signal to one process, for another number of ranks to take up. */
Test(cluster, a_checkpoint_resumes_on_any_ranks) {
    write_long_run(2);
    solve_file("long.yaml", "whole", AS_IS);
    const pid_t plain = start_run(WORDS(in_build("hermax")), "long.yaml", "out", WORDS("checkpoint.every=0"));
    wait_for_file("out/checkpoint.old", plain);
    kill(plain, SIGTERM);
    cr_assert_eq(finish(plain).status, 128 + SIGTERM);
    cr_assert_eq(remove("out/checkpoint.old"), 0);
    const pid_t shared = start_run(WORDS(MPIRUN(3)), "long.yaml", "out", WORDS("checkpoint.every=0", "--resume"));
    wait_for_file("out/checkpoint.old", shared);
    cr_assert_eq(RUN("pkill", "-TERM", "-n", "-P", format("%d", shared)).status, 0);
    expect_refusal(finish(shared), 128 + SIGTERM, "add --resume");
    cr_assert_eq(RUN("cp", "-r", "out", "copy").status, 0);
    cr_expect_eq(on_ranks(4, "long.yaml", "out", WORDS("--resume")).status, 0);
    expect_same_results("out", "whole");
    solve_file("long.yaml", "copy", WORDS("--resume"));
    expect_same_results("copy", "whole");
}

/* The run is stopped once the readings of the ring-down have made its checkpoint grow. */
Test(cluster, slow_a_ring_down_is_finished_to_the_same_bits) {
    put_file("s.yaml", "domain: {x: [-3, 3], y: [0, 0.4], spacing: 0.1, boundary: {x: absorbing, y: periodic}}\n"
                       "method: {m: 1}\nmaterial: air\n"
                       "regions: [{shape: box, min: [0, -1], max: [1, 1], material: {n: 2}}]\n"
                       "sources: [{type: plane_wave, omega: {from: 2, to: 4}}]\n"
                       "monitors:\n- {name: t, type: transmission}\n"
                       "- {name: m, type: map, fields: [Ez], omega: [3], samples: [100, 4]}\n");
    solve_file("s.yaml", "whole", AS_IS);
    const pid_t plain = start_run(WORDS(in_build("hermax")), "s.yaml", "out", WORDS("checkpoint.every=0"));
    wait_for_size("out/checkpoint.old", 300000, plain);
    kill(plain, SIGTERM);
    cr_assert_eq(finish(plain).status, 128 + SIGTERM);
    const outcome resumed = on_ranks(3, "s.yaml", "out", WORDS("--resume", "--threads=2"));
    cr_assert_eq(resumed.status, 0, "%s", resumed.err);
    cr_expect(files_equal("out/t.csv", "whole/t.csv") &&
              files_equal("out/plot-data/m-digest.csv", "whole/plot-data/m-digest.csv"));
}

static void expect_one_message(outcome result, int status, const char *words) {
    expect_refusal(result, status, words);
    const char *first = strstr(result.err, words);
    cr_expect(first == NULL || strstr(first + 1, words) == NULL, "said twice:\n%s", result.err);
}

Test(cluster, an_error_ends_all_with_one_message) {
    write_long_run(1);
    put_file("file", "");
    expect_one_message(on_ranks(3, "long.yaml", "out", WORDS("material.b=1")), 2, "unknown kerr parameter");
    expect_one_message(on_ranks(3, "long.yaml", "out", WORDS("initial={Ez: 1 / (x - 15)}")), 2, "singular");
    expect_one_message(on_ranks(3, "long.yaml", "file/out", AS_IS), 1, "cannot make the folder");
    expect_one_message(on_ranks(3, "long.yaml", "out", WORDS("material.a=-9", "initial={Ez: exp(-(x - 15)^2)}")), 3,
                       "near x = 14.98");
}

Test(cluster, a_worker_without_memory_ends_all_and_leaves_mpi_alone) {
    write_long_run(2);
    const outcome result = finish(
        start_run(WORDS("env", preload_faults(), "FAULT=worker", MPIRUN(2)), "long.yaml", "out", WORDS("--threads=2")));
    expect_refusal(result, 1, "out of memory");
    cr_expect_null(strstr(result.err, "MPI_Abort from a worker"));
}

Test(cluster, faces_travel_during_the_work) {
    write_long_run(1);
    const outcome result =
        finish(start_run(WORDS("env", preload_faults(), "FAULT=log", MPIRUN(2)), "long.yaml", "out",
                         WORDS("--threads=2", "time.end=1", "domain.cells=4000", "initial={Ez: exp(-x^2 / 30)}")));
    expect_refusal(result, 0, "MPI_Testall from the main thread");
    cr_expect_null(strstr(result.err, "from a worker"));
}

Test(cluster, compare_and_converge) {
    put_file("s.yaml",
             "domain: {x: [-8, 8], cells: 400}\ntime: {end: 2}\nmethod: {m: 2}\ninitial: {Ez: exp(-x^2) * cos(6*x)}\n");
    for (int i = 0; i < 2; i++) {
        const char *command = i ? "converge" : "compare", *column = i ? "error" : "difference";
        const char *const *changes =
            WORDS(i ? "material=air" : "compare={a: air, b: {model: kerr, eps_inf: 2, a: 0.01}}");
        cr_assert_eq(finish(start_run(WORDS(in_build("hermax"), command), "s.yaml", "plain", changes)).status, 0);
        cr_assert_eq(finish(start_run(WORDS(MPIRUN(3), command), "s.yaml", "shared", changes)).status, 0);
        cr_expect_eq(read_column(format("shared/%s.csv", command), column).values[1],
                     read_column(format("plain/%s.csv", command), column).values[1]);
    }
}

Test(cluster, an_unstable_run_goes_back_on_all_ranks_alike) {
    put_file("s.yaml",
             "domain: {x: [0, 1], y: [0, 1], cells: [18, 8]}\ntime: {end: 2}\nmethod: {m: 4}\n"
             "material: {model: kerr, eps_inf: 2, a: 3}\noutput: {samples: 9, fields: [Hz]}\n"
             "initial: {Hz: sin(2*pi*x) * cos(2*pi*y), Ex: 0.8 * cos(2*pi*x + 2*pi*y), Ey: 0.5 * sin(2*pi*x)}\n");
    solve_file("s.yaml", "plain", AS_IS);
    const outcome result = on_ranks(2, "s.yaml", "shared", AS_IS);
    cr_assert_eq(result.status, 0, "%s", result.err);
    EXPECT_TEXT(result.err, "goes back to its start");
    cr_expect(same_bits(read_dataset("shared", "Hz"), read_dataset("plain", "Hz")));
}

Test(cluster, a_sweep_to_an_accuracy) {
    put_file("s.yaml", "domain: {x: [-1, 9], boundary: absorbing}\nmaterial: air\nsweep: {sources.0.omega: [5, 6]}\n"
                       "sources: [{position: 0, omega: 6, duration: 2, amplitude: 1}]\n"
                       "monitors: [{name: f, type: flux, at: {x: 8}, omega: [5, 6]}]\n");
    solve_file("s.yaml", "plain", AS_IS);
    const outcome result = on_ranks(2, "s.yaml", "shared", AS_IS);
    cr_assert_eq(result.status, 0, "%s", result.err);
    cr_expect(files_equal("shared/f.csv", "plain/f.csv"));
}
