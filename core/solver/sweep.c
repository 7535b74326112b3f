#include "solver/sweep.h"

#include <math.h>
#include <omp.h>

#include "base/team.h"

double *buffer_reserve(buffer *b, int64_t size) {
    if (size > b->size) {
        free(b->data);
        b->data = allocate_aligned(size, sizeof(double));
        b->size = size;
    }
    return b->data;
}

void workers_start(solver *s, int threads) {
    s->threads = threads;
    s->workers = NEW(worker *, threads);
#pragma omp parallel for schedule(static, 1) num_threads(threads)
    for (int i = 0; i < threads; i++) {
        s->workers[i] = allocate_aligned(1, sizeof(worker));
        s->workers[i]->peaks = allocate_aligned(s->q.count, sizeof(double));
    }
}

void workers_free(solver *s) {
    for (int i = 0; i < s->threads; i++) {
        worker *w = s->workers[i];
        double *const blocks[] = {w->peaks,       w->arena.data,  w->work.data, w->spare_records.data,
                                  w->points.data, w->samples.data};
        for (int k = 0; k < COUNT_OF(blocks); k++) {
            free(blocks[k]);
        }
        free(w);
    }
    free(s->workers);
}

/* Stretches of equal length. Neighbouring tiles cost alike, so what is uneven is evened out by helping. */
static void deal_tasks(solver *s, int first, int end) {
    for (int i = 0; i < s->threads; i++) {
        worker *w = s->workers[i];
        atomic_store_explicit(&w->next_task, first + (int)((int64_t)(end - first) * i / s->threads),
                              memory_order_relaxed);
        w->end_task = first + (int)((int64_t)(end - first) * (i + 1) / s->threads);
    }
}

static void work_through(solver *s, worker *self, worker *stretch, tile_job *job, void *context) {
    while (atomic_load_explicit(&stretch->next_task, memory_order_relaxed) < stretch->end_task) {
        const int task = atomic_fetch_add_explicit(&stretch->next_task, 1, memory_order_relaxed);
        if (task < stretch->end_task) {
            job(s, self, s->tasks[task], context);
        }
    }
}

void sweep_tasks(solver *s, int first, int end, tile_job *job, void *context) {
    if (first == end) {
        return;
    }
    deal_tasks(s, first, end);
    const double start = omp_get_wtime();
#pragma omp parallel num_threads(s->threads)
    {
        const int self = omp_get_thread_num();
        flush_denormals();
        for (int i = 0; i < s->threads; i++) {
            work_through(s, s->workers[self], s->workers[(self + i) % s->threads], job, context);
        }
    }
    s->parallel_seconds += omp_get_wtime() - start;
}

void sweep(solver *s, tile_job *job, void *context) {
    sweep_tasks(s, 0, s->task_count, job, context);
}

void extremes_reset(solver *s) {
    for (int i = 0; i < s->threads * EXTREMES; i++) {
        s->workers[i / EXTREMES]->extremes[i % EXTREMES].value = -INFINITY;
    }
}

/* Ties go to the lowest position, so that the place named does not depend on the threads. */
void extreme_offer(extreme *e, double value, const double position[AXES]) {
    int axis = AXES - 1;
    while (axis > 0 && position[axis] == e->position[axis]) {
        axis--;
    }
    if (value > e->value || (value == e->value && position[axis] < e->position[axis])) {
        e->value = value;
        COPY(e->position, position, AXES);
    }
}

void extreme_offer_cell(const solver *s, worker *w, extreme_kind which, double value, int cell) {
    if (value >= w->extremes[which].value) {
        double position[AXES];
        mesh_node_position(&s->mesh, &w->cells, w->target_set, cell, position);
        extreme_offer(&w->extremes[which], value, position);
    }
}

extreme extreme_of_process(const solver *s, extreme_kind which) {
    extreme most = {.value = -INFINITY};
    for (int i = 0; i < s->threads; i++) {
        extreme_offer(&most, s->workers[i]->extremes[which].value, s->workers[i]->extremes[which].position);
    }
    return most;
}

extreme extreme_of_team(const solver *s, extreme_kind which) {
    extreme *all = NEW(extreme, team_size()), most = {.value = -INFINITY};
    all[team_rank()] = extreme_of_process(s, which);
    team_sum(&all[0].value, (int64_t)team_size() * (1 + AXES));
    for (int i = 0; i < team_size(); i++) {
        extreme_offer(&most, all[i].value, all[i].position);
    }
    free(all);
    return most;
}
