/* What hermax takes from the machine, and what it does when the disk fails late. */
#include "foundation/base/machine.h"

#include <sched.h>
#include <sys/resource.h>

#include "foundation/base/communicator.h"
#include "support/long_run.h"
#include "support/media.h"

SUITE(machine);

static outcome with_fault(const char *fault, const char *const *changes) {
    const char *const *launcher = WORDS("env", preload_faults(), format("FAULT=%s", fault), in_build("hermax"));
    return finish(start_run(launcher, "long.yaml", "out", changes));
}

Test(machine, a_quota_that_shows_late_fails_the_run) {
    write_long_run(1);
    expect_refusal(with_fault("close:fields.h5", WORDS("time.end=1")), 1, "fields.h5: Disk quota exceeded");
    cr_expect_str_eq(summary_text("out", "/status"), "failed");
    solve_file("long.yaml", "out", WORDS("time.end=1", "--force"));
    const text before = get_file("out/checkpoint.bin");
    for (const char *const *name = WORDS("fields.h5.partial", "fields.h5", "p.csv", "checkpoint.bin.partial");
         *name != NULL; name++) {
        expect_refusal(with_fault(format("fsync:%s", *name), WORDS("time.end=2", "--resume")), 1, "quota exceeded");
        cr_expect_str_eq(summary_text("out", "/status"), "failed");
        const text after = get_file("out/checkpoint.bin");
        cr_expect(after.length == before.length && memcmp(after.data, before.data, (size_t)after.length) == 0);
    }
    expect_refusal(with_fault("fsync:f.csv", WORDS("time.end=2", "--resume")), 1, "f.csv: Disk quota exceeded");
}

static void expect_in_order(const char *log, const char *const *lines) {
    for (const char *rest = log; *lines != NULL; lines++) {
        rest = strstr(rest, *lines);
        cr_assert_not_null(rest, "'%s' does not come in its turn:\n%s", *lines, log);
    }
}

Test(machine, a_short_leg_replaces_nothing_before_it_is_on_the_disk) {
    write_long_run(1);
    solve_file("long.yaml", "out", WORDS("time.end=1"));
    expect_in_order(with_fault("log", WORDS("time.end=3", "--resume")).err,
                    WORDS("fsync fields.h5.partial\n", "rename out/fields.h5.partial", "fsync checkpoint.bin.partial\n",
                          "fsync fields.h5\n", "rename out/checkpoint.bin.partial", "fsync out\n"));
}

Test(machine, a_file_name_that_is_not_utf8_leaves_the_summary_readable) {
    put_file("caf\xe9 \xc3\xa9\xed\xa0\x80.yaml",
             "domain: {x: [0, 1], cells: 10}\ntime: {end: 0.1}\nmaterial: air\ninitial: {Ez: x}\n");
    solve_file("caf\xe9 \xc3\xa9\xed\xa0\x80.yaml", "out", AS_IS);
    EXPECT_TEXT(summary_text("out", "/warnings/0"), "caf\\xe9 \xc3\xa9\\xed\\xa0\\x80.yaml:4");
    cr_expect_eq(RUN("iconv", "-f", "UTF-8", "-t", "UTF-16", "out/summary.json").status, 0);
}

Test(machine, control_groups_of_both_versions_limit_cores_and_memory) {
    put_file("second", "0::/job/step\n");
    put_file("groups/job/cpu.max", "250000 100000\n");
    put_file("groups/job/memory.max", "max\n");
    put_file("groups/job/step/cpu.max", "max 100000\n");
    put_file("groups/job/step/memory.max", "3000000\n");
    const group_limits second = read_group_limits("second", "groups");
    cr_expect(second.cores == 2.5 && second.memory == 3e6);
    put_file("first", "4:memory:/a\n2:cpu,cpuacct:/b\n1:name=systemd:/\n");
    put_file("old/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    put_file("old/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    cr_expect(isinf(read_group_limits("first", "old").cores));
    put_file("old/cpu,cpuacct/b/cpu.cfs_quota_us", "150000\n");
    put_file("old/cpu,cpuacct/b/cpu.cfs_period_us", "50000\n");
    put_file("old/memory/memory.limit_in_bytes", "7000000\n");
    const group_limits first = read_group_limits("first", "old");
    cr_expect(first.cores == 3 && first.memory == 7e6);
}

Test(machine, ranks_divide_only_the_processors_that_they_may_use) {
    int *own = keep(NEW(int, MOST_PROCESSORS)), *users = keep(NEW(int, MOST_PROCESSORS));
    for (int i = 0; i < 12; i++) { /* Three ranks share six processors, and a fourth has six more to itself. */
        own[2000 + i] = i < 6;
        users[2000 + i] = i < 6 ? 3 : 1;
    }
    cr_expect_float_eq(processor_share(own, users), 2, 1e-12);
    cpu_set_t mask;
    cr_assert_eq(sched_getaffinity(0, sizeof mask, &mask), 0);
    cr_expect_eq(comm_processors(), CPU_COUNT(&mask));
    CPU_ZERO(&mask);
    CPU_SET((size_t)sched_getcpu(), &mask);
    cr_assert_eq(sched_setaffinity(0, sizeof mask, &mask), 0);
    cr_expect_eq(core_share(comm_processors(), 1), 1);
}

/* OpenMP then confines the main thread to one of them. */
Test(machine, bound_threads_still_have_all_the_processors) {
    put_file("s.yaml", "domain: {x: [0, 1], y: [0, 1], cells: 64}\ntime: {end: 0.01}\nmethod: {m: 1}\nmaterial: air\n"
                       "initial: {Ez: 1}\noutput: {plots: false}\n");
    for (const char *const *bind = WORDS("false", "true"); *bind != NULL; bind++) {
        const outcome result = RUN("env", "-u", "OMP_NUM_THREADS", format("OMP_PROC_BIND=%s", *bind),
                                   in_build("hermax"), "s.yaml", "-o", *bind);
        cr_assert_eq(result.status, 0, "%s", result.err);
    }
    cr_expect_eq(summary_number("true", "/threads"), summary_number("false", "/threads"));
}

#define IGNORING_CHILDREN "env", "--ignore-signal=CHLD", in_build("hermax")

Test(machine, children_are_heard_though_the_parent_ignored_them) {
    put_file("s.yaml", "domain: {x: [0, 1], cells: 10}\ntime: {end: 0.1}\nmaterial: {n: 1}\ninitial: {Ez: 1}\n");
    const outcome swept =
        finish(start_run(WORDS(IGNORING_CHILDREN), "s.yaml", "swept", WORDS("sweep={material.n: [1, 2]}")));
    cr_expect_eq(swept.status, 0, "%s", swept.err);
    EXPECT_TEXT(get_file("swept/sweep.csv").data, "1,2,finished");
    const outcome drawn = RUN(IGNORING_CHILDREN, "fit", "water", "--from", "500nm", "--to", "600nm", "-o", "fit");
    cr_expect(drawn.status == 0 && strstr(drawn.err, "gnuplot") == NULL && path_exists("fit/fit.png"), "%s", drawn.err);
    compile_plugin("tests/broken_plugins/broken.c", "include", "-DFAULT=CRASH_ON_LOAD", "crash.so");
    expect_refusal(RUN(IGNORING_CHILDREN, "s.yaml", "--set=material={model: crash.so}"), 2, "crashes or hangs");
}

/* A sanitizer needs more address space, hence the name. */
Test(machine, slow_the_address_space_is_not_shared_among_processes) {
    const double whole = memory_share(1), limit = floor(whole / 8);
    cr_expect_eq(memory_share(4), whole / 4);
    cr_assert_eq(setrlimit(RLIMIT_AS, &(struct rlimit){(rlim_t)limit, RLIM_INFINITY}), 0);
    cr_expect_eq(memory_share(4), limit);
}

Test(machine, the_peak_memory_leaves_out_the_launcher) {
    enum { BALLAST = 300000000 };
    volatile char *ballast = keep(NEW(char, BALLAST));
    for (int64_t i = 0; i < BALLAST; i += PAGE) {
        ballast[i] = 1;
    }
    solve("domain: {x: [0, 1], cells: 10}\ntime: {end: 0.1}\nmaterial: air\ninitial: {Ez: 1}\n", "out", AS_IS);
    const double peak = summary_number("out", "/peak_memory");
    cr_expect(peak > 1e6 && peak < BALLAST / 2.0, "%g", peak);
}
