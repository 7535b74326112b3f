#include "edges/advance.h"

#include <omp.h>

#include "base/communicator.h"
#include "base/search.h"
#include "edges/radius.h"
#include "edges/sweeps.h"

/* The element at which a share of the cost from `first` to `end` has been reached. */
static int split_at(const band_stepper *stepper, int first, int end, int part, int parts) {
    return first + split_by_cost((cost_row){stepper->costs + first, NULL, end - first}, part, parts);
}

/* Only a cluster that is large, and a fair part of a rank's share, is split between ranks. */
static void share_among_ranks(band_stepper *stepper) {
    const band *edges = stepper->edges;
    const cluster *group = edges->clusters;
    for (int rank = 1; rank <= comm_size(); rank++) {
        const int start = split_at(stepper, 0, edges->count, rank, comm_size());
        while (group->end < start) {
            group++;
        }
        const bool whole = edges->mesh->dimensions == 1 || 4 * comm_size() * (group->end - group->first) < edges->count;
        stepper->rank_starts[rank] = whole ? group->end : start;
    }
}

band_stepper band_stepper_new(band *edges, thread_pool *pool, const outside_series *outside) {
    band_stepper stepper = {edges,
                            pool,
                            stage_memory_new(edges, outside),
                            NEW(double, edges->count + 1),
                            NEW(int, comm_size() + 1),
                            NEW(response_matrix, edges->cluster_count),
                            meeting_new()};
    for (int i = 0; i < edges->count; i++) {
        stepper.costs[i + 1] = stepper.costs[i] + edges->elements[i].program.cost;
    }
    share_among_ranks(&stepper);
#pragma omp parallel for schedule(dynamic) num_threads(pool->threads)
    for (int i = 0; i < edges->cluster_count; i++) {
        const bool adapts = edges->problem->method.tolerance > 0 && !has_response_matrix(edges, &edges->clusters[i]);
        flush_denormals();
        measure_radii(edges, &edges->clusters[i], adapts ? MIN(LOWEST_DEGREE, edges->degree) : edges->degree,
                      stepper.memory.traces[0], pool->workers[omp_get_thread_num()]);
    }
    return stepper;
}

void band_stepper_free(band_stepper *stepper) {
    for (int i = 0; stepper->edges != NULL && i < stepper->edges->cluster_count; i++) {
        response_matrix_free(&stepper->responses[i]);
    }
    stage_memory_free(&stepper->memory);
    free(stepper->costs);
    free(stepper->rank_starts);
    free(stepper->responses);
    free(stepper->stage_end);
}

static int64_t value_offset(const band *edges, int index) {
    return index < edges->count ? edges->elements[index].first_value : edges->value_count;
}

static int64_t trace_start(const band *edges, int index) {
    return index < edges->count ? edges->elements[index].first_trace : edges->trace_count;
}

static bool all_zero(const double *values, int64_t count) {
    int64_t i = 0;
    while (i < count && values[i] == 0) {
        i++;
    }
    return i == count;
}

/* Until a wave arrives, a cluster costs nothing. */
static bool is_silent(const band *edges, const cluster *group, const band_step *step) {
    const int64_t first = value_offset(edges, group->first), size = outside_size(step->outside);
    bool silent =
        all_zero(step->from->values + first, value_offset(edges, group->end) - first) &&
        all_zero(step->outside->series + group->first_outer * size, (group->end_outer - group->first_outer) * size);
    for (int i = group->first; i < group->end && silent; i++) {
        silent = !edges->elements[i].physics->local->forced;
    }
    return silent;
}

static void keep_silent(const band *edges, const cluster *group, const band_step *step) {
    CLEAR(step->to->values + value_offset(edges, group->first),
          value_offset(edges, group->end) - value_offset(edges, group->first));
}

/* `offset_of` places an element in `values`. Numbers of single precision travel in pairs. */
static void gather(const band_stepper *stepper, int first, int end, int64_t (*offset_of)(const band *, int),
                   precision kind, double *values) {
    int64_t *starts = NEW(int64_t, comm_size() + 1);
    for (int rank = 0; rank <= comm_size(); rank++) {
        starts[rank] =
            offset_of(stepper->edges, MIN(MAX(stepper->rank_starts[rank], first), end)) / (kind == SINGLE ? 2 : 1);
    }
    comm_gather(values, starts);
    free(starts);
}

static bool spans_ranks(const band_stepper *stepper, const cluster *group) {
    bool spans = false;
    for (int rank = 1; rank < comm_size(); rank++) {
        spans |= stepper->rank_starts[rank] > group->first && stepper->rank_starts[rank] < group->end;
    }
    return spans;
}

static bool is_own(const band_stepper *stepper, const cluster *group) {
    return group->first >= stepper->rank_starts[comm_rank()] && group->end <= stepper->rank_starts[comm_rank() + 1];
}

/* Whether all the threads take part in this cluster. Their meetings cost about a microsecond each. */
static bool is_shared(const band_stepper *stepper, const cluster *group, int threads) {
    const double own =
        stepper->costs[stepper->rank_starts[comm_rank() + 1]] - stepper->costs[stepper->rank_starts[comm_rank()]];
    const double cost = stepper->costs[group->end] - stepper->costs[group->first];
    return spans_ranks(stepper, group) || (is_own(stepper, group) && threads > 1 && 4 * threads * cost > own &&
                                           cost > 5e4 * threads && !has_response_matrix(stepper->edges, group));
}

static void advance_alone(band_stepper *stepper, const band_step *step, bool regular, int index, worker *worker,
                          extreme *softest) {
    const band *edges = stepper->edges;
    const cluster *group = &edges->clusters[index];
    if (is_silent(edges, group, step)) {
        keep_silent(edges, group, step);
    } else if (regular && has_response_matrix(edges, group)) {
        response_matrix_apply(&stepper->responses[index], &stepper->memory, group, step, worker);
    } else {
        const cluster_plan plan = plan_cluster(&stepper->memory, group, step->from->degrees, step->tau);
        sweep_alone(&(cluster_job){&stepper->memory, step, group, plan, worker, softest});
    }
}

/* All the threads meet after each tick, and so do the ranks that share the cluster. */
static void tick_together(const band_stepper *stepper, const cluster_job *job) {
    const cluster *group = job->group;
    const int low = MIN(MAX(stepper->rank_starts[comm_rank()], group->first), group->end),
              high = MIN(MAX(stepper->rank_starts[comm_rank() + 1], group->first), group->end);
    const int first = split_at(stepper, low, high, job->worker->index, omp_get_num_threads()),
              end = split_at(stepper, low, high, job->worker->index + 1, omp_get_num_threads());
    const bool spans = spans_ranks(stepper, group);
    for (int tick = -1; tick < job->plan.ticks; tick++) {
        tick_setting at;
        tick_prepare(&at, job->memory, job->step, job->plan, tick);
        take_tick(&at, first, end, job->worker, job->softest);
        meet(stepper->stage_end, omp_get_num_threads());
        if (spans && !at.last) {
#pragma omp master
            gather(stepper, group->first, group->end, trace_start, stepper->memory.kind,
                   stepper->memory.traces[(tick + 1) % 2]);
#pragma omp barrier
        }
    }
}

/* The front at which a thread's share of the cost begins. */
static int first_front(const band_stepper *stepper, const cluster *group, int thread, int threads) {
    return split_by_cost((cost_row){stepper->costs, group->front_starts, group->fronts}, thread, threads);
}

/* One thread has no wedge to fill, so the wedges must be a small part of the work. */
static bool can_sweep_together(const band_stepper *stepper, const cluster *group, int threads) {
    bool can = !spans_ranks(stepper, group);
    for (int thread = 0; thread < threads && can; thread++) {
        can = first_front(stepper, group, thread + 1, threads) - first_front(stepper, group, thread, threads) >=
              5 * SWEEP_DEPTH;
    }
    return can;
}

static void advance_together(const band_stepper *stepper, const band_step *step, const cluster *group, worker *worker,
                             extreme *softest) {
    const int threads = omp_get_num_threads();
    const cluster_job job = {
        &stepper->memory, step,   group, plan_cluster(&stepper->memory, group, step->from->degrees, step->tau),
        worker,           softest};
    if (is_silent(stepper->edges, group, step)) {
#pragma omp single nowait
        keep_silent(stepper->edges, group, step);
    } else if (can_sweep_together(stepper, group, threads)) {
        sweep_together(&job, first_front(stepper, group, worker->index, threads),
                       first_front(stepper, group, worker->index + 1, threads), stepper->stage_end);
    } else {
        tick_together(stepper, &job);
    }
}

/* Every thread of the region calls it, or one thread outside any. */
static void advance_clusters(band_stepper *stepper, const band_step *step, bool regular, extreme *softest) {
    const band *edges = stepper->edges;
    worker *worker = stepper->pool->workers[omp_get_thread_num()];
    const int threads = omp_get_num_threads();
    extreme own = NO_EXTREME;
    flush_denormals();
    for (const cluster *group = edges->clusters; group < edges->clusters + edges->cluster_count; group++) {
        if (is_shared(stepper, group, threads)) {
            advance_together(stepper, step, group, worker, &own);
        }
    }
#pragma omp for schedule(dynamic) nowait
    for (int i = 0; i < edges->cluster_count; i++) {
        if (is_own(stepper, &edges->clusters[i]) && !is_shared(stepper, &edges->clusters[i], threads)) {
            advance_alone(stepper, step, regular, i, worker, &own);
        }
    }
#pragma omp critical(softest)
    extreme_offer(softest, own.value, own.position);
}

extreme band_advance(band_stepper *stepper, const band_step *step, bool regular) {
    const double start = omp_get_wtime();
    extreme softest = NO_EXTREME;
    stepper->stage_end->arrivals = 0;
    if (stepper->pool->threads == 1) {
        advance_clusters(stepper, step, regular, &softest);
    } else {
#pragma omp parallel num_threads(stepper->pool->threads)
        advance_clusters(stepper, step, regular, &softest);
    }
    stepper->pool->parallel_seconds += omp_get_wtime() - start;
    if (comm_size() > 1) {
        gather(stepper, 0, stepper->edges->count, value_offset, DOUBLE, step->to->values);
    }
    COPY(step->to->degrees, step->from->degrees, stepper->edges->count);
    return softest;
}

double band_work(const band_stepper *stepper, double tau) {
    const band *edges = stepper->edges;
    int8_t *degrees = NEW(int8_t, edges->count);
    memset(degrees, edges->degree, (size_t)edges->count);
    double work = 0;
    for (const cluster *group = edges->clusters; group < edges->clusters + edges->cluster_count; group++) {
        const int ticks =
            has_response_matrix(edges, group) ? 2 : plan_cluster(&stepper->memory, group, degrees, tau).ticks;
        work += ticks * (stepper->costs[group->end] - stepper->costs[group->first]);
    }
    free(degrees);
    return work;
}
