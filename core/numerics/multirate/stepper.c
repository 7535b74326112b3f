#include "numerics/multirate/stepper.h"

#include <omp.h>

#include "foundation/base/bytes.h"
#include "foundation/base/communicator.h"
#include "numerics/multirate/batch_program.h"
#include "numerics/multirate/ticks.h"

/* In multiply-adds of a lane: a thread is worth its barriers for this much in a tick. */
static const double WORK_FOR_A_THREAD = 8000;

static void write_programs(zone_stepper *stepper, const given_series *given) {
    zone *dg = stepper->dg;
    const int given_length = (int)(given_size(given) / dg->kernels->elements[dg->kind].width);
    int longest = 1;
#pragma omp parallel for schedule(dynamic) num_threads(stepper->pool->threads) reduction(max : longest)
    for (int i = 0; i < stepper->batch_count; i++) {
        element_batch *batch = &stepper->batches[i];
        if (batch->level != UNSTEPPED) {
            const batch_faces faces = list_batch_faces(dg, batch);
            write_batch_program(dg, &stepper->plan, &faces, batch);
            connect_batch(dg, &stepper->plan, &stepper->records, given_length, &faces, batch);
            longest = MAX(longest, batch->scratch_length);
            free(faces.list);
        }
    }
    stepper->scratch_length = longest;
}

/* A tick takes all the levels from some level on, so each is shared out to even what the finer ones have left. */
static void share_level(zone_stepper *stepper, int level, int first, int end, double *loads) {
    double total = 0;
    for (int i = first; i < end; i++) {
        total += stepper->batches[i].work;
    }
    for (int thread = 0; thread < stepper->threads; thread++) {
        total += loads[thread];
    }
    int *starts = stepper->starts[level] = NEW(int, stepper->threads + 1), next = first;
    for (int thread = 0; thread < stepper->threads; thread++) {
        const bool takes_all = level >= stepper->shared_levels || thread + 1 == stepper->threads;
        const double fair = total / (stepper->threads - thread);
        for (starts[thread] = next; next < end && (takes_all || loads[thread] + stepper->batches[next].work / 2 < fair);
             next++) {
            loads[thread] += stepper->batches[next].work;
        }
        total -= loads[thread];
    }
    starts[stepper->threads] = end;
}

static void share_among_threads(zone_stepper *stepper) {
    double from_level[MOST_LEVELS + 1] = {0}; /* the work of a tick that takes the levels from this one on */
    for (int i = 0; i < stepper->batch_count; i++) {
        for (int level = 0; level <= stepper->batches[i].level; level++) {
            from_level[level] += stepper->batches[i].work;
        }
    }
    stepper->threads = (int)fmax(fmin(from_level[0] / WORK_FOR_A_THREAD, stepper->pool->threads), 1);
    while (stepper->threads > 1 && from_level[stepper->shared_levels] >= 2 * WORK_FOR_A_THREAD) {
        stepper->shared_levels++;
    }
    double *loads = NEW(double, stepper->threads);
    for (int level = stepper->plan.count - 1, first = stepper->batch_count; level >= 0; level--) {
        const int end = first;
        while (first > 0 && stepper->batches[first - 1].level == level) {
            first--;
        }
        share_level(stepper, level, first, end, loads);
    }
    free(loads);
}

/* Each thread is the first to touch its batches' values, which then lie on its NUMA node. */
static void allocate_values(zone_stepper *stepper) {
    for (int i = 0; i < stepper->batch_count && stepper->batches[i].level == UNSTEPPED; i++) {
        batch_allocate(stepper->dg, &stepper->batches[i], 0);
    }
#pragma omp parallel for schedule(static, 1) num_threads(stepper->pool->threads)
    for (int thread = 0; thread < stepper->threads; thread++) {
        for (int level = 0; level < stepper->plan.count; level++) {
            for (int i = stepper->starts[level][thread]; i < stepper->starts[level][thread + 1]; i++) {
                batch_allocate(stepper->dg, &stepper->batches[i], stepper->dg->method->steps);
            }
        }
    }
}

zone_stepper zone_stepper_new(zone *dg, thread_pool *pool, const given_series *given) {
    zone_stepper stepper = {dg, pool, plan_levels(dg), .tick_end = barrier_new(), .next_number = -1};
    stepper.records = records_of_faces(dg, &stepper.plan);
    stepper.batches = form_batches(dg, &stepper.plan, &stepper.batch_count);
    stepper.given = allocate_lines(stepper.plan.count > 0 ? dg->outer_count * given_size(given) : 0, size_in(dg->kind));
    write_programs(&stepper, given);
    if (dg->mesh->dimensions == 1) {
        stepper.exact = exact_step_new(dg, pool);
    } else {
        store_clear(&dg->operators);
    }
    share_among_threads(&stepper);
    allocate_values(&stepper);
    return stepper;
}

void zone_stepper_free(zone_stepper *stepper) {
    for (int i = 0; i < stepper->batch_count; i++) {
        batch_free(&stepper->batches[i]);
    }
    for (int level = 0; level < stepper->plan.count; level++) {
        free(stepper->starts[level]);
    }
    exact_step_free(stepper->exact);
    face_records_free(&stepper->records);
    level_plan_free(&stepper->plan);
    free(stepper->batches);
    free(stepper->tick_end);
    free(stepper->given);
}

typedef void block_job(const zone_stepper *stepper, void *block, int64_t vectors, void *context);

/* All that the steps carry over but the values: each batch's rates and traces, and the rings. */
static void visit_past(const zone_stepper *stepper, block_job *job, void *context) {
    for (const element_batch *batch = stepper->batches; batch < stepper->batches + stepper->batch_count; batch++) {
        if (batch->level != UNSTEPPED) {
            job(stepper, batch->rates, (int64_t)stepper->dg->method->steps * batch_length(batch) + batch->trace_length,
                context);
        }
    }
    for (int ring = 0; ring < RINGS; ring++) {
        job(stepper, stepper->records.rings[ring], stepper->records.depths[ring] * stepper->records.sizes[ring],
            context);
    }
}

static void multiply_block(const zone_stepper *stepper, void *block, int64_t vectors, void *factor) {
    const precision kind = stepper->dg->kind;
    for (int64_t i = 0; i < vectors * stepper->dg->kernels->elements[kind].width; i++) {
        set_number(kind, block, i, *(const double *)factor * number_at_index(kind, block, i));
    }
}

static void transfer_block(const zone_stepper *stepper, void *block, int64_t vectors, void *bytes) {
    transfer(bytes, block, vectors, stepper->records.vector_bytes);
}

static void rescale(zone_stepper *stepper, const zone_step *step) {
    double factor = step->scale / stepper->dg->scale;
    if (factor != 1) {
        for (int i = 0; i < stepper->batch_count; i++) {
            multiply_block(stepper, stepper->batches[i].values[step->set], batch_length(&stepper->batches[i]), &factor);
        }
        visit_past(stepper, multiply_block, &factor);
        stepper->dg->scale = step->scale;
    }
}

static bool all_zero(precision kind, const void *numbers, int64_t count) {
    int64_t i = 0;
    while (i < count && number_at_index(kind, numbers, i) == 0) {
        i++;
    }
    return i == count;
}

/* Until a wave arrives, the zone costs nothing, and both sets of values stay 0. */
static bool is_silent(const zone_stepper *stepper, const zone_step *step) {
    const zone *dg = stepper->dg;
    bool silent = all_zero(DOUBLE, step->given->series, dg->outer_count * given_size(step->given));
    for (const element_batch *batch = stepper->batches; batch < stepper->batches + stepper->batch_count && silent;
         batch++) {
        const int64_t count = 2 * (int64_t)batch_length(batch) * dg->kernels->elements[dg->kind].width;
        silent = all_zero(dg->kind, batch->values[PRIMAL], count);
        for (int lane = 0; lane < batch->count; lane++) {
            silent &= !dg->elements[batch->members[lane]].physics->local->forced;
        }
    }
    return !comm_agree(!silent);
}

static extreme take_steps(zone_stepper *stepper, const zone_step *step) {
    const double start = omp_get_wtime();
    extreme softest = NO_EXTREME;
    stepper->tick_end->arrivals = 0;
    cycle_history after = stepper->history;
    if (stepper->threads == 1) {
        after = take_ticks(stepper, step, 0, &softest);
    } else {
#pragma omp parallel num_threads(stepper->pool->threads)
        if (omp_get_thread_num() < stepper->threads) {
            extreme own = NO_EXTREME;
            const cycle_history reached = take_ticks(stepper, step, omp_get_thread_num(), &own);
#pragma omp critical(softest)
            {
                extreme_offer(&softest, own.value, own.position);
                after = reached;
            }
        }
    }
    stepper->pool->parallel_seconds += omp_get_wtime() - start;
    stepper->history = after;
    stepper->has_traces = true;
    stepper->next_number = step->number + 1;
    return softest;
}

/* A look ahead leaves all as it was, but for the values of the other set. */
static extreme look_ahead(zone_stepper *stepper, const zone_step *step) {
    zone_stepper looker = *stepper;
    text past = {0};
    stream bytes = stream_writing(&past);
    visit_past(stepper, transfer_block, &bytes);
    const extreme softest = take_steps(&looker, step);
    bytes = stream_reading(&past);
    visit_past(stepper, transfer_block, &bytes);
    free(past.data);
    return softest;
}

/* A half step that is taken again, or that follows others which were not stepped, has no past rates. */
extreme zone_advance(zone_stepper *stepper, const zone_step *step) {
    rescale(stepper, step);
    if (stepper->next_number != step->number) {
        stepper->history = (cycle_history){0};
        stepper->has_traces = false;
    }
    if (stepper->exact != NULL && exact_step_advance(stepper->exact, step)) {
        return NO_EXTREME;
    }
    if (stepper->history.done == 0 && is_silent(stepper, step)) {
        return NO_EXTREME;
    }
    return step->tau == step->usual_tau ? take_steps(stepper, step) : look_ahead(stepper, step);
}
