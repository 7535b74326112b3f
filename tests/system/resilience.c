/* Checkpoints, and what can go wrong around a run. */
#include <signal.h>
#include <unistd.h>

#include "support/long_run.h"

SUITE(resilience);

static pid_t start_long(const char *folder, const char *const *changes) {
    return start_run(WORDS(in_build("hermax")), "long.yaml", folder, changes);
}

/* With a checkpoint at every half step, the run is slow enough to be caught well before its end. */
static outcome interrupt(const char *folder, int number, const char *threads) {
    const pid_t child = start_long(folder, WORDS("checkpoint.every=0", "--resume", threads));
    wait_for_file(format("%s/checkpoint.old", folder), child);
    kill(child, number);
    return finish(child);
}

Test(resilience, a_resumed_run_has_the_same_bits) {
    for (int dimensions = 1; dimensions <= 3; dimensions++) {
        const char *whole = format("whole%d", dimensions), *parts = format("parts%d", dimensions);
        write_long_run(dimensions);
        solve_file("long.yaml", whole, AS_IS);
        const int number = dimensions == 2 ? SIGINT : SIGTERM;
        const outcome stopped = interrupt(parts, number, "--threads=3");
        expect_refusal(stopped, 128 + number, "add --resume");
        EXPECT_TEXT(stopped.err, "starts from the beginning");
        cr_expect_str_eq(summary_text(parts, "/status"), "interrupted");
        EXPECT_TEXT(solve_file("long.yaml", parts, WORDS("--resume", "--threads=2")).err, "resuming");
        expect_same_results(parts, whole);
        solve_file("long.yaml", parts, WORDS("--resume"));
        expect_same_results(parts, whole);
    }
}

Test(resilience, slow_sharp_edges_resume_to_the_same_bits) {
    write_long_run(2);
    solve_file("long.yaml", "whole", WORDS("regions.0.width=0", "--threads=1"));
    const pid_t child = start_long("out", WORDS("regions.0.width=0", "checkpoint.every=0", "--threads=2"));
    wait_for_file("out/checkpoint.old", child);
    usleep(50000);
    kill(child, SIGKILL);
    finish(child);
    EXPECT_TEXT(solve_file("long.yaml", "out", WORDS("regions.0.width=0", "--resume", "--threads=3")).err, "resuming");
    expect_same_results("out", "whole");
}

Test(resilience, usr1_saves_and_goes_on) {
    write_long_run(2);
    const pid_t child = start_long("out", WORDS("checkpoint.every=never"));
    wait_for_file("out/fields.xdmf", child);
    kill(child, SIGUSR1);
    cr_expect_eq(finish(child).status, 0);
    cr_assert(path_exists("out/checkpoint.bin"));
    solve_file("long.yaml", "whole", AS_IS);
    solve_file("long.yaml", "out", WORDS("--resume"));
    expect_same_results("out", "whole");
}

static void expect_finished_snapshots(const char *folder, array whole, int64_t samples) {
    if (path_exists(format("%s/fields.h5", folder))) {
        const int64_t count = read_dataset(folder, "t").count * samples;
        const array field = read_dataset(folder, "Ez");
        cr_assert(field.count >= count && memcmp(field.values, whole.values, (size_t)count * sizeof(double)) == 0);
    }
}

/* Most of this run's time goes into writing, so most kills land in a write. */
Test(resilience, slow_kills_at_random_moments_lose_nothing) {
    write_long_run(1);
    solve_file("long.yaml", "whole", WORDS("output.every=0.05"));
    const array whole = read_dataset("whole", "Ez");
    srand48(3);
    for (int round = 0; round < 25; round++) {
        const pid_t child = start_long("out", WORDS("output.every=0.05", "checkpoint.every=1 ms", "--resume"));
        wait_for_file("out/.hermax-files", child);
        usleep((useconds_t)(20000 + 60000 * drand48()));
        kill(child, SIGKILL);
        const outcome result = finish(child);
        cr_assert(result.status == 0 || result.status == 128 + SIGKILL, "%s", result.err);
        expect_finished_snapshots("out", whole, read_dataset("whole", "x").count);
    }
    solve_file("long.yaml", "out", WORDS("output.every=0.05", "--resume"));
    expect_same_results("out", "whole");
}

Test(resilience, a_running_folder_can_be_read_but_not_shared) {
    write_long_run(1);
    solve_file("long.yaml", "whole", AS_IS);
    const pid_t child = start_long("out", WORDS("checkpoint.every=0"));
    wait_for_file("out/checkpoint.old", child);
    kill(child, SIGSTOP);
    cr_expect_gt(read_dataset("out", "t").count, 0);
    expect_finished_snapshots("out", read_dataset("whole", "Ez"), read_dataset("whole", "x").count);
    expect_refusal(try_file("long.yaml", "out", WORDS("--force")), 1, "in use by another run");
    kill(child, SIGTERM);
    kill(child, SIGCONT);
    cr_expect_eq(finish(child).status, 128 + SIGTERM);
    solve_file("long.yaml", "out", WORDS("--resume"));
    expect_same_results("out", "whole");
}

Test(resilience, a_finished_run_can_be_extended) {
    write_long_run(1);
    solve_file("long.yaml", "whole", AS_IS);
    solve_file("long.yaml", "out", WORDS("time.end=9"));
    expect_refusal(try_file("long.yaml", "out", WORDS("time.end=5", "--resume")), 2, "the checkpoint is already at 9");
    expect_refusal(try_file("long.yaml", "out", WORDS("output.times=[1.234]", "--resume")), 2, "before the checkpoint");
    solve_file("long.yaml", "out", WORDS("--resume"));
    EXPECT_BELOW(relative_error(read_dataset("out", "t"), read_dataset("whole", "t")), 1e-15, "the times");
    EXPECT_BELOW(relative_error(read_dataset("out", "Ez"), read_dataset("whole", "Ez")), 1e-4, "the field");
    EXPECT_BELOW(relative_error(read_column("out/f.csv", "flux"), read_column("whole/f.csv", "flux")), 1e-3,
                 "the flux");
    const array times = read_column("out/p.csv", "t");
    for (int64_t i = 1; i < times.count; i++) {
        cr_assert_float_eq(times.values[i] - times.values[i - 1], times.values[1], 0.01 * times.values[1]);
    }
}

Test(resilience, a_changed_scenario_or_law_is_refused) {
    write_long_run(1);
    solve_file("long.yaml", "out", WORDS("time.end=1"));
    expect_refusal(try_file("long.yaml", "out", WORDS("material.a=0.02", "--resume")), 2,
                   "material.a was 0.01, and is now 0.02");
    expect_refusal(try_file("long.yaml", "out", WORDS("method.scheme=paper", "--resume")), 2, "method.scheme is new");
    solve_file("long.yaml", "out", WORDS("material.a=1e-2", "title=Renamed", "time.end=2", "--resume"));
    cr_assert_eq(HERMAX("plugin", "new", "mine").status, 0);
    cr_assert_eq(RUN("make", "-C", "mine", "CFLAGS=", "LDFLAGS=").status, 0);
    solve_file("mine/mine.yaml", "own", WORDS("time.end=3"));
    solve_file("mine/mine.yaml", "own", WORDS("time.end=4", "--resume"));
    cr_assert_eq(RUN("sed", "-i", "s/eps_inf + a \\* phi/eps_inf + 2 * a * phi/", "mine/mine.c").status, 0);
    cr_assert_eq(RUN("make", "-B", "-C", "mine", "CFLAGS=", "LDFLAGS=").status, 0);
    expect_refusal(try_file("mine/mine.yaml", "own", WORDS("--resume")), 2, "the law of medium 1 (mine) was");
}

Test(resilience, a_damaged_checkpoint_is_never_used) {
    write_long_run(1);
    solve_file("long.yaml", "whole", AS_IS);
    interrupt("out", SIGTERM, "--threads=1");
    const text good = get_file("out/checkpoint.bin"), spare = get_file("out/checkpoint.old");
    unlink("out/checkpoint.old");
    for (int i = 0; i < 8; i++) {
        good.data[good.length * i / 8] ^= 1;
        put_bytes("out/checkpoint.bin", good.data, good.length);
        expect_refusal(try_file("long.yaml", "out", WORDS("--resume")), 1, "damaged");
        good.data[good.length * i / 8] ^= 1;
        put_bytes("out/checkpoint.bin", good.data, good.length * i / 8);
        expect_refusal(try_file("long.yaml", "out", WORDS("--resume")), 1, "cut short");
    }
    put_bytes("out/checkpoint.old", spare.data, spare.length);
    EXPECT_TEXT(solve_file("long.yaml", "out", WORDS("--resume")).err, "the checkpoint before it");
    expect_same_results("out", "whole");
    put_file("out/fields.h5", "lost");
    expect_refusal(try_file("long.yaml", "out", WORDS("--resume")), 1, "fields.h5 is missing or damaged");
}

Test(resilience, compare_resumes) {
    write_long_run(1);
    const char *const media = "compare={one: air, two: {model: kerr, eps_inf: 1.5, a: 0.01}}";
    solve_file("long.yaml", "whole", AS_IS);
    const char *const *launcher = WORDS(in_build("hermax"), "compare");
    const pid_t child = start_run(launcher, "long.yaml", "out", WORDS("material=null", media, "checkpoint.every=2 ms"));
    wait_for_file("out/two/checkpoint.old", child);
    kill(child, SIGTERM);
    cr_expect_eq(finish(child).status, 128 + SIGTERM);
    const outcome resumed = finish(start_run(launcher, "long.yaml", "out", WORDS("material=null", media, "--resume")));
    cr_assert_eq(resumed.status, 0, "%s", resumed.err);
    EXPECT_TEXT(resumed.err, "resuming out/two from t = ");
    expect_same_results("out/two", "whole");
    cr_expect_eq(read_column("out/compare.csv", "peak").count, 2);
}

/* The disk is a small tmpfs in a private mount namespace; it is then enlarged, and the run resumed. */
Test(resilience, a_full_disk_is_named_and_recovered_from) {
    write_long_run(1);
    cr_assert(make_folders("disk"));
    if (RUN("unshare", "-rm", "mount", "-t", "tmpfs", "none", "disk").status != 0) {
        cr_skip_test("this system allows no private mounts");
    }
    solve_file("long.yaml", "whole", AS_IS);
    static const char job[] =
        "mount -t tmpfs -o size=$1 none disk; shift; \"$@\"; echo status $?; rm -rf full out; cp -r disk/out full;"
        "mount -o remount,size=50m disk; \"$@\" && cp -r disk/out out";
    for (const char *const *size = WORDS("40k", "400k", "900k", "2000k", "3500k"); *size != NULL; size++) {
        const outcome result =
            finish(start_run(WORDS("unshare", "-rm", "sh", "-c", job, "sh", *size, in_build("hermax")), "long.yaml",
                             "disk/out", WORDS("checkpoint.every=10 ms", "--resume", "--quiet")));
        expect_refusal(result, 0, "No space left on device");
        EXPECT_TEXT(result.out, "status 1");
        expect_finished_snapshots("full", read_dataset("whole", "Ez"), read_dataset("whole", "x").count);
        expect_same_results("out", "whole");
    }
}

Test(resilience, a_folder_that_cannot_be_written_is_named) {
    write_long_run(1);
    put_file("file", "");
    expect_refusal(try_file("long.yaml", "file/out", AS_IS), 1, "cannot make the folder file/out: Not a directory");
    expect_refusal(try_file("long.yaml", "/proc/self", AS_IS), 1, "cannot write in the folder /proc/self");
    expect_refusal(finish(start_run(WORDS("prlimit", "--fsize=20000", in_build("hermax")), "long.yaml", "out", AS_IS)),
                   1, "File too large");
}

/* A sanitizer cannot start under a limit on the address space, hence the name. */
Test(resilience, slow_too_little_memory_is_named) {
    const char *const *launcher = WORDS("prlimit", "--as=400000000", in_build("hermax"));
    put_file("s.yaml", "domain: {x: [-4, 4], y: [-4, 4], z: [-4, 4], cells: 48}\ntime: {end: 3}\nmethod: {m: 4}\n"
                       "material: air\ninitial: {Ez: exp(-9*(x^2 + y^2 + z^2))}\noutput: {samples: 4, times: [0]}\n");
    expect_refusal(finish(start_run(launcher, "s.yaml", "out", AS_IS)), 2, "GB of memory, and 400 MB is available");
    cr_expect(!path_exists("out"));
    expect_refusal(finish(start_run(launcher, "s.yaml", "out", WORDS("method.m=[0, 3]", "method.tolerance=1e-9"))), 1,
                   "out of memory");
    cr_expect_eq(read_dataset("out", "t").count, 1);
}

Test(resilience, results_and_checkpoints_of_format_1_open) {
    const char *scenario_path = in_source("tests/compatibility/format1.yaml");
    cr_assert_eq(RUN("cp", "-r", in_source("tests/compatibility/format1"), "old").status, 0);
    cr_expect_eq(HERMAX("plot", "old").status, 0);
    const array before = read_dataset("old", "Ez");
    EXPECT_TEXT(solve_file(scenario_path, "old", WORDS("time.end=8", "--resume")).err, "resuming old from t = 4");
    EXPECT_TEXT(solve_file(scenario_path, "old", WORDS("time.end=8", "--resume")).err, "keeps that release's defaults");
    solve_file(scenario_path, "new", WORDS("time.end=8"));
    cr_expect_eq(get_file("old/checkpoint.bin").data[8], get_file("new/checkpoint.bin").data[8], "the formats differ");
    cr_expect(same_bits((array){read_dataset("old", "Ez").values, before.count}, before));
    EXPECT_BELOW(relative_error(read_dataset("old", "Ez"), read_dataset("new", "Ez")), 1e-4, "the field");
    EXPECT_BELOW(relative_error(read_column("old/f.csv", "flux"), read_column("new/f.csv", "flux")), 2e-3, "the flux");
    EXPECT_BELOW(relative_error(read_column("old/s.csv", "Ez_re"), read_column("new/s.csv", "Ez_re")), 1e-3,
                 "the spectrum");
}

/* The second resumption starts from the present format, and must still know the edges and the tiles. */
Test(resilience, a_checkpoint_of_format_1_is_converted_to_other_tiles_and_sums) {
    const char *scenario_path = in_source("tests/compatibility/format1_2d.yaml");
    cr_assert_eq(RUN("cp", "-r", in_source("tests/compatibility/format1_2d"), "old").status, 0);
    EXPECT_TEXT(solve_file(scenario_path, "old", WORDS("--resume")).err, "resuming old from t = 6.798");
    solve_file(scenario_path, "new", WORDS("regions.0.width=0.375"));
    EXPECT_BELOW(relative_error(read_dataset("old", "Ez"), read_dataset("new", "Ez")), 1e-4, "the field");
    EXPECT_BELOW(relative_error(read_column("old/f.csv", "flux"), read_column("new/f.csv", "flux")), 1e-4, "the flux");
    EXPECT_TEXT(solve_file(scenario_path, "old", WORDS("time.end=11", "--resume")).err, "resuming old from t = 10");
    solve_file(scenario_path, "new", WORDS("regions.0.width=0.375", "time.end=11", "--resume"));
    EXPECT_BELOW(relative_error(read_dataset("old", "Ez"), read_dataset("new", "Ez")), 1e-4, "the later field");
}

Test(resilience, results_and_checkpoints_of_format_2_open) {
    const char *scenario_path = in_source("tests/compatibility/format2.yaml");
    cr_assert_eq(RUN("cp", "-r", in_source("tests/compatibility/format2"), "old").status, 0);
    cr_expect_eq(HERMAX("plot", "old").status, 0);
    EXPECT_TEXT(solve_file(scenario_path, "old", WORDS("time.end=8", "--resume")).err, "resuming old from t = 4");
    solve_file(scenario_path, "new", WORDS("time.end=8"));
    EXPECT_BELOW(relative_error(read_dataset("old", "Ez"), read_dataset("new", "Ez")), 1e-4, "the field");
    EXPECT_BELOW(relative_error(read_column("old/f.csv", "flux"), read_column("new/f.csv", "flux")), 2e-3, "the flux");
}

/* The pulse is in the box at the checkpoint. */
static void expect_cut_cells_to_resume(const char *name, double allowed) {
    const char *scenario_path = in_source(format("tests/compatibility/%s.yaml", name));
    cr_assert_eq(RUN("cp", "-r", in_source(format("tests/compatibility/%s", name)), "old").status, 0);
    EXPECT_TEXT(solve_file(scenario_path, "old", WORDS("time.end=8.4", "--resume")).err, "resuming old from t = 8");
    solve_file(scenario_path, "new", WORDS("time.end=8.4"));
    EXPECT_BELOW(relative_error(last_snapshot("old", "Hz"), last_snapshot("new", "Hz")), allowed, "the field");
}

/* The two runs differ in their elements' degrees, and so by up to their tolerance. */
Test(resilience, a_wider_zone_of_format_2_is_converted) {
    expect_cut_cells_to_resume("format2_2d", 1e-2);
}

Test(resilience, a_checkpoint_of_format_3_opens) {
    expect_cut_cells_to_resume("format3", 1e-3);
}

Test(resilience, a_stage_that_an_earlier_release_chose_goes_on) {
    cr_assert_eq(RUN("cp", "-r", in_source("tests/compatibility/earlier_stage"), "old").status, 0);
    const outcome run = solve_file(in_source("tests/compatibility/earlier_stage.yaml"), "old", WORDS("--resume"));
    EXPECT_TEXT(run.err, "resuming old/stage-1 from t = ");
    solve_file(in_source("tests/compatibility/earlier_stage.yaml"), "new", AS_IS);
    EXPECT_BELOW(relative_error(read_column("old/m.csv", "Ez_re"), read_column("new/m.csv", "Ez_re")), 1e-3,
                 "the field");
}
