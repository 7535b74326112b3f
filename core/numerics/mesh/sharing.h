/* Shares short loops among the threads: those over the DG zone, and over a plane wave's stations. */
#ifndef HERMAX_NUMERICS_MESH_SHARING_H
#define HERMAX_NUMERICS_MESH_SHARING_H

#include "numerics/mesh/thread_pool.h"

typedef void stretch_job(int64_t first, int64_t end, void *context);

/* In equal stretches. A thread is worth waking for `least` items. */
void share_loop(thread_pool *pool, int64_t count, int64_t least, stretch_job *job, void *context);

#endif
