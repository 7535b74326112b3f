/* Work on all of this rank's tiles, shared among its threads. Which thread takes a tile varies from run to run, so a
 * job must give the same result on any. Only the main thread calls these. */
#ifndef HERMAX_NUMERICS_MESH_THREAD_POOL_H
#define HERMAX_NUMERICS_MESH_THREAD_POOL_H

#include <stdatomic.h>

#include "numerics/mesh/tile_view.h"

/* Aligned memory that grows on demand, and is first touched by the thread that uses it. */
typedef struct {
    double *data;
    int64_t size;
} buffer;

double *buffer_reserve(buffer *room, int64_t size);

/* One thread's scratch. */
typedef struct {
    int index;
    buffer arena, work, spare_records, points, samples;
    buffer zeros; /* never written */
    tile_view view;
} worker;

/* A rank's inner tiles need no other rank's nodes. */
typedef enum { INNER_TILES, OUTER_TILES, TILE_GROUPS } tile_group;

typedef struct {
    int *tiles; /* the inner ones first */
    int count, inner_count;
} tile_list;

typedef struct task task;
typedef struct task_range task_range;

typedef struct {
    int threads;
    worker **workers;
    task_range **ranges; /* by thread */
    task *queue;
    int task_count, inner_task_count;
    double parallel_seconds; /* spent so far in its loops */
} thread_pool;

thread_pool thread_pool_new(int threads);
void thread_pool_free(thread_pool *pool);

/* Gives each thread a stretch of neighbouring tiles, of equal work as measured since the last call. The heaviest
 * come first, so that little is left to wait for at the end. */
void thread_pool_arrange(thread_pool *pool, mesh *mesh, const tile_list *own);

typedef void tile_job(worker *worker, int tile_index, void *context);

/* Each thread starts on its own stretch, so that it keeps its tiles in its own memory and cache, and then helps
 * the others. */
void thread_pool_run_group(thread_pool *pool, tile_group group, tile_job *job, void *context);
void thread_pool_run(thread_pool *pool, tile_job *job, void *context);
/* The same for any tiles, in equal shares by number. */
void thread_pool_run_on(thread_pool *pool, const int *tiles, int count, tile_job *job, void *context);

#endif
