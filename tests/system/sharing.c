/* Threads that share the cut cells, and the barrier at which they meet. */
#include "numerics/mesh/barrier.h"

#include <omp.h>
#include <stdatomic.h>
#include <time.h>

#include "support/support.h"

SUITE(sharing);

/* In each round another thread comes late, so that a barrier that let the rest through would show every time. */
Test(sharing, no_thread_leaves_the_spinning_barrier_before_all_have_come) {
    enum { MOST_THREADS = 3, ROUNDS = 24 };
    unsetenv("OMP_WAIT_POLICY");
    barrier *place = keep(barrier_new());
    cr_assert_not(place->passive);
    for (int threads = 2; threads <= MOST_THREADS; threads++) {
        atomic_int arrived[ROUNDS] = {0};
        int complete = 0;
        place->arrivals = 0;
#pragma omp parallel num_threads(threads) reduction(+ : complete)
        for (int round = 0; round < ROUNDS; round++) {
            if (round % threads == omp_get_thread_num()) {
                nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
            }
            arrived[round]++;
            barrier_wait(place, threads);
            complete += arrived[round] == threads;
        }
        cr_expect_eq(complete, threads * ROUNDS);
    }
}

/* One edge runs the length of the box, and the field is nowhere zero. The longest box has work for three threads,
 * and the others leave some idle. */
static const char STRIP[] =
    "constants: {length: 15}\ndomain: {x: [0, length], y: [0, 0.8], spacing: 0.1, boundary: pec}\ntime: {end: 0.15}\n"
    "method: {m: 2}\nmaterial: air\ninitial: {Ez: sin(pi * y / 0.8) * sin(pi * x) * (2 + cos(1.7 * x))}\n"
    "regions: [{shape: box, min: [-1, -1], max: [16, 0.43], material: {model: kerr, eps_inf: 2, a: 0.01}}]\n";

Test(sharing, cut_cells_have_the_same_bits_on_threads_that_spin_or_sleep) {
    put_file("s.yaml", STRIP);
    for (const char *const *length = WORDS("constants.length=15", "constants.length=4", "constants.length=1");
         *length != NULL; length++) {
        solve_file("s.yaml", "alone", WORDS(*length, "--force"));
        for (int threads = 2; threads <= 3; threads++) {
            /* Only the cut cells' own barrier spins, so that the test stays quick on a busy machine. */
            const char *policy = threads == 2 ? "OMP_WAIT_POLICY=active" : "OMP_WAIT_POLICY=passive";
            const outcome result =
                finish(start_run(WORDS("env", policy, "GOMP_SPINCOUNT=0", in_build("hermax")), "s.yaml", "shared",
                                 WORDS(*length, format("--threads=%d", threads), "--force")));
            cr_assert_eq(result.status, 0, "%s", result.err);
            cr_expect_eq(summary_number("shared", "/threads"), threads);
            cr_expect(same_bits(read_dataset("shared", "Ez"), read_dataset("alone", "Ez")), "%s, %s", *length, policy);
        }
    }
}
