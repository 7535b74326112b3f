#include "numerics/mesh/barrier.h"

#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <strings.h>

#include "foundation/base/memory.h"

barrier *barrier_new(void) {
    const char *policy = getenv("OMP_WAIT_POLICY");
    barrier *made = allocate_lines(1, sizeof(barrier));
    made->passive = policy != NULL && strcasecmp(policy, "passive") == 0;
    return made;
}

/* A thread that has waited long gives way, as the one that it waits for may need its core. */
void barrier_wait(barrier *place, int threads) {
    enum { PATIENCE = 20000 };
    if (place->passive && threads == omp_get_num_threads()) {
#pragma omp barrier
        return;
    }
    const int64_t complete =
        (atomic_fetch_add_explicit(&place->arrivals, 1, memory_order_acq_rel) / threads + 1) * threads;
    for (int64_t looks = 0; atomic_load_explicit(&place->arrivals, memory_order_acquire) < complete; looks++) {
        if (looks > PATIENCE || place->passive) {
            sched_yield();
        }
    }
}
