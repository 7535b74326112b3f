#include "numerics/mesh/thread_pool.h"

#include <omp.h>

#include "foundation/base/search.h"
#include "foundation/kernels/kernels.h"

struct task {
    int tile;
    double seconds;
};

/* A thread's part of the queue, for each group. Other threads take tasks from it once idle. */
struct task_range {
    atomic_int next;
    int first[TILE_GROUPS], end[TILE_GROUPS];
};

double *buffer_reserve(buffer *room, int64_t size) {
    if (size > room->size) {
        free(room->data);
        room->data = allocate_aligned(size, sizeof(double));
        room->size = size;
    }
    return room->data;
}

thread_pool thread_pool_new(int threads) {
    const thread_pool pool = {
        .threads = threads, .workers = NEW(worker *, threads), .ranges = NEW(task_range *, threads)};
#pragma omp parallel for schedule(static, 1) num_threads(threads)
    for (int i = 0; i < threads; i++) {
        pool.workers[i] = allocate_aligned(1, sizeof(worker));
        pool.workers[i]->index = i;
        pool.ranges[i] = allocate_aligned(1, sizeof(task_range));
    }
    return pool;
}

void thread_pool_free(thread_pool *pool) {
    for (int i = 0; i < pool->threads; i++) {
        worker *own = pool->workers[i];
        double *const blocks[] = {own->arena.data,  own->work.data,    own->spare_records.data,
                                  own->points.data, own->samples.data, own->zeros.data};
        for (int k = 0; k < COUNT_OF(blocks); k++) {
            free(blocks[k]);
        }
        free(own);
        free(pool->ranges[i]);
    }
    free(pool->workers);
    free(pool->ranges);
    free(pool->queue);
}

static int heaviest_first(const void *a, const void *b) {
    const task *first = a, *second = b;
    return first->seconds != second->seconds ? (first->seconds < second->seconds ? 1 : -1) : first->tile - second->tile;
}

static void cut_ranges(thread_pool *pool, tile_group group, int first, int end) {
    double *sums = NEW(double, end - first + 1);
    const cost_row row = {sums, NULL, end - first};
    for (int i = 0; i < row.count; i++) {
        sums[i + 1] = sums[i] + pool->queue[first + i].seconds;
    }
    for (int thread = 0; thread < pool->threads; thread++) {
        const int start = first + split_by_cost(row, thread, pool->threads);
        const int next = first + split_by_cost(row, thread + 1, pool->threads);
        pool->ranges[thread]->first[group] = start;
        pool->ranges[thread]->end[group] = next;
        if (pool->threads > 1) {
            qsort(pool->queue + start, (size_t)(next - start), sizeof(task), heaviest_first);
        }
    }
    free(sums);
}

void thread_pool_arrange(thread_pool *pool, mesh *mesh, const tile_list *own) {
    static const double quiet_seconds = 1e-7;
    pool->task_count = own->count;
    pool->inner_task_count = own->inner_count;
    pool->queue = reallocate(pool->queue, own->count + 1, sizeof(task));
    for (int i = 0; i < own->count; i++) {
        tile *timed = &mesh->tiles[own->tiles[i]];
        pool->queue[i] = (task){own->tiles[i], timed->seconds + quiet_seconds};
        timed->seconds = 0;
    }
    cut_ranges(pool, INNER_TILES, 0, own->inner_count);
    cut_ranges(pool, OUTER_TILES, own->inner_count, own->count);
}

static void work_and_help(const thread_pool *pool, int thread, tile_group group, tile_job *job, void *context) {
    flush_denormals();
    for (int i = 0; i < pool->threads; i++) {
        task_range *range = pool->ranges[(thread + i) % pool->threads];
        while (atomic_load_explicit(&range->next, memory_order_relaxed) < range->end[group]) {
            const int taken = atomic_fetch_add_explicit(&range->next, 1, memory_order_relaxed);
            if (taken < range->end[group]) {
                job(pool->workers[thread], pool->queue[taken].tile, context);
            }
        }
    }
}

void thread_pool_run_group(thread_pool *pool, tile_group group, tile_job *job, void *context) {
    if (pool->inner_task_count == (group == INNER_TILES ? 0 : pool->task_count)) {
        return;
    }
    for (int i = 0; i < pool->threads; i++) {
        atomic_store_explicit(&pool->ranges[i]->next, pool->ranges[i]->first[group], memory_order_relaxed);
    }
    const double start = omp_get_wtime();
    if (pool->threads == 1) { /* Even a region of one thread makes a system call. */
        work_and_help(pool, 0, group, job, context);
    } else {
#pragma omp parallel num_threads(pool->threads)
        work_and_help(pool, omp_get_thread_num(), group, job, context);
    }
    pool->parallel_seconds += omp_get_wtime() - start;
}

void thread_pool_run(thread_pool *pool, tile_job *job, void *context) {
    thread_pool_run_group(pool, INNER_TILES, job, context);
    thread_pool_run_group(pool, OUTER_TILES, job, context);
}

void thread_pool_run_on(thread_pool *pool, const int *tiles, int count, tile_job *job, void *context) {
#pragma omp parallel num_threads(pool->threads)
    {
        flush_denormals();
#pragma omp for schedule(static)
        for (int i = 0; i < count; i++) {
            job(pool->workers[omp_get_thread_num()], tiles[i], context);
        }
    }
}
