#include "numerics/mesh/sharing.h"

#include <omp.h>

#include "foundation/kernels/kernels.h"

void share_loop(thread_pool *pool, int64_t count, int64_t least, stretch_job *job, void *context) {
    const double start = omp_get_wtime();
    const int64_t shares = MIN(pool->threads, count / least);
    if (shares <= 1) {
        job(0, count, context);
    } else {
#pragma omp parallel for schedule(static, 1) num_threads(pool->threads)
        for (int64_t share = 0; share < shares; share++) {
            flush_denormals();
            job(count * share / shares, count * (share + 1) / shares, context);
        }
    }
    pool->parallel_seconds += count >= 2 * least ? omp_get_wtime() - start : 0;
}
