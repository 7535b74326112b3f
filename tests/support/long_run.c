#include "support/long_run.h"

#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

void write_long_run(int dimensions) {
    static const char *const boxes[] = {
        "{x: [-20, 20], cells: 800, boundary: absorbing}\ntime: {end: 24}\nmethod: {m: [0, 4], tolerance: 1e-4}",
        "{x: [-4, 4], y: [0, 3], cells: [50, 18], boundary: {x: absorbing, y: [pmc, pec]}}\ntime: {end: 7}\nmethod: "
        "{m: [0, 2], tolerance: 1e-2}",
        "{x: [-4, 4], y: [0, 2], z: [0, 2], cells: [24, 7, 6], boundary: {x: [absorbing, pec], y: pmc}, absorber: "
        "{cells: 4}}\ntime: {end: 5}\nmethod: {m: [0, 1], tolerance: 1e-1}"};
    const char *rest = WORDS("", ", 0.7", ", 0.7, 0.3")[dimensions - 1];
    put_file(
        "long.yaml",
        format(
            "domain: %s\nmaterial: {model: kerr, eps_inf: 1.5, a: 0.01}\n"
            "regions: [{shape: ball, center: [1%s], radius: 1, width: 0.7, material: {model: kerr_lorentz_raman, " GLASS
            "}}]\n"
            "sources: [{position: -2, amplitude: 0.3, omega: 3, duration: 1.5, delay: 3.5}]\n"
            "monitors:\n- {name: p, type: probe, at: [0.5%s], fields: [Ez, Q]}\n- {name: s, type: spectrum, at: "
            "[-1%s], fields: [Ez], omega: [2, 3]}\n"
            "- {name: f, type: flux, at: {x: 0}, omega: {from: 2, to: 4, count: 24}}\noutput: {every: 0.9, fields: "
            "[Ez, Hy, Q, m]}\n",
            boxes[dimensions - 1], rest, rest, rest));
}

void expect_same_results(const char *folder, const char *expected) {
    for (const char *const *name = WORDS("t", "Ez", "Hy", "Q", "m"); *name != NULL; name++) {
        cr_expect(same_bits(read_dataset(folder, *name), read_dataset(expected, *name)), "%s differs in %s", *name,
                  folder);
    }
    for (const char *const *name = WORDS("energy.csv", "p.csv", "s.csv", "f.csv", "fields.xdmf"); *name != NULL;
         name++) {
        cr_expect(files_equal(format("%s/%s", folder, *name), format("%s/%s", expected, *name)), "%s differs in %s",
                  *name, folder);
    }
    cr_expect_str_eq(summary_text(folder, "/status"), "finished");
    cr_expect_str_eq(summary_text(folder, "/warnings"), summary_text(expected, "/warnings"));
}

void wait_for_file(const char *path, pid_t process) {
    siginfo_t state = {0};
    while (!path_exists(path) && waitid(P_PID, (id_t)process, &state, WEXITED | WNOHANG | WNOWAIT) == 0 &&
           state.si_pid == 0) {
        usleep(200);
    }
}

void wait_for_size(const char *path, int64_t size, pid_t process) {
    struct stat file;
    siginfo_t state = {0};
    while ((stat(path, &file) != 0 || file.st_size < size) &&
           waitid(P_PID, (id_t)process, &state, WEXITED | WNOHANG | WNOWAIT) == 0 && state.si_pid == 0) {
        usleep(200);
    }
}

const char *preload_faults(void) {
    if (!path_exists("faults.so")) {
        const outcome built = RUN("cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", "faults.so",
                                  in_source("tests/faults/faults.c"), "-ldl");
        cr_assert_eq(built.status, 0, "%s", built.err);
    }
    setenv("ASAN_OPTIONS", "verify_asan_link_order=0", 1);
    put_file("leaks.txt", "leak:H5FL__malloc\n"); /* HDF5 never frees a file whose closing has failed. */
    setenv("LSAN_OPTIONS", "suppressions=leaks.txt:print_suppressions=0", 1);
    return format("LD_PRELOAD=%s/faults.so", (char *)keep(getcwd(NULL, 0)));
}
