#include "numerics/multirate/ticks.h"

#include "foundation/base/communicator.h"

typedef struct {
    const zone_stepper *stepper;
    const zone_step *step;
    int thread;
    bool has_met; /* No thread has worked since the last barrier. */
    cycle_history history;
    bool even;
    double even_weights[MOST_LEVELS][MOST_PAST_RATES], weights[MOST_PAST_RATES];
    /* What the mixtures point to. */
    const void *orders[MOST_GIVEN_ORDERS], *versions[MOST_LEVELS][HIGHEST_ADAMS_ORDER];
    double powers[MOST_GIVEN_ORDERS], shares[MOST_LEVELS][HIGHEST_ADAMS_ORDER];
    tick_setting now;
} ticker;

static void meet(ticker *own) {
    if (!own->has_met && own->stepper->threads > 1) {
        barrier_wait(own->stepper->tick_end, own->stepper->threads);
    }
    own->has_met = true;
}

static int64_t steps_before(const ticker *own, int level, int64_t in_cycle) {
    return (own->history.done << level) + in_cycle;
}

/* The share is that of the half step which has passed. */
static void mix_given(ticker *own, double share) {
    const given_series *given = own->step->given;
    const int substep = MIN((int)(share * given->substeps + 1e-9), given->substeps - 1);
    const size_t bytes = (size_t)given->stride * size_in(own->stepper->dg->kind);
    for (int k = 0; k < given->orders; k++) {
        own->orders[k] = (const char *)own->stepper->given + (size_t)(substep * given->orders + k) * bytes;
        own->powers[k] = k == 0 ? 1 : own->powers[k - 1] * (share * given->substeps - substep);
    }
    own->now.mixtures[GIVEN_VALUES] = (record_mixture){given->orders, own->orders, own->powers};
    own->now.time = own->step->time + share * own->step->tau;
    for (ptrdiff_t i = 0; i < own->step->signal_count; i++) {
        double sum = 0;
        for (int k = SIGNAL_ORDERS - 1; k >= 0; k--) {
            sum = sum * share + own->step->signals[i][k];
        }
        own->now.signals[i * SIGNAL_SLOTS] = sum;
    }
}

/* A level that is within a step has already left its records for that step's end. */
static void mix_records(ticker *own, int level, int64_t tick) {
    static const double WHOLE = 1;
    const face_records *records = &own->stepper->records;
    const int finer = finest_level(&own->stepper->plan) - level;
    const int64_t in_cycle = tick >> finer, within = tick - (in_cycle << finer),
                  steps = steps_before(own, level, in_cycle);
    own->now.areas[PRESENT_RING + level] = ring_version(records, SHALLOW, steps);
    own->now.mixtures[ring_mixture(level, SHALLOW)] =
        (record_mixture){1, (const void *const *)&own->now.areas[PRESENT_RING + level], &WHOLE};
    const int count = within == 0 ? 1
                                  : value_weights(own->stepper->dg->method, &own->history, level, in_cycle,
                                                  (double)within / (double)((int64_t)1 << finer), own->shares[level]);
    for (int k = 0; k < count; k++) {
        own->versions[level][k] = ring_version(records, DEEP, steps + (within > 0) - k);
    }
    own->now.mixtures[ring_mixture(level, DEEP)] =
        (record_mixture){count, own->versions[level], within == 0 ? &WHOLE : own->shares[level]};
}

static void aim_at_version(ticker *own, int64_t steps) {
    for (int ring = 0; ring < RINGS; ring++) {
        own->now.areas[NEXT_RING + ring] = ring_version(&own->stepper->records, ring, steps);
    }
}

static void step_level(ticker *own, int level, int64_t in_cycle) {
    const zone_stepper *stepper = own->stepper;
    const int *starts = stepper->starts[level] + own->thread;
    if (starts[0] == starts[1]) {
        return;
    }
    own->now.steps = steps_before(own, level, in_cycle);
    own->now.rate_count = own->even ? stepper->dg->method->steps
                                    : rate_weights(stepper->dg->method, &own->history, level, in_cycle, own->weights);
    own->now.rate_weights = own->even ? own->even_weights[level] : own->weights;
    aim_at_version(own, own->now.steps + 1);
    for (int i = starts[0]; i < starts[1]; i++) {
        step_batch(&own->now, &stepper->batches[i]);
    }
}

static void exchange(ticker *own, int lowest, int64_t tick) {
    const int finest = finest_level(&own->stepper->plan);
    for (int level = lowest; level <= finest && own->thread == 0; level++) {
        deliver_records(&own->stepper->records, level, steps_before(own, level, tick >> (finest - level)) + 1);
    }
    own->has_met = false;
}

/* It starts and ends at these shares of the half step. M is looked at in each level's last step. */
static void take_cycle(ticker *own, double from, double to, extreme *softest) {
    const zone_stepper *stepper = own->stepper;
    const int finest = finest_level(&stepper->plan);
    const int64_t ticks = (int64_t)1 << finest;
    for (int64_t tick = 0; tick < ticks; tick++) {
        const int lowest = tick == 0 ? 0 : finest - __builtin_ctzll((uint64_t)tick);
        const bool shared = lowest < stepper->shared_levels;
        if (shared) {
            meet(own);
        }
        if (shared || own->thread == 0) {
            mix_given(own, from + (to - from) * (double)tick / (double)ticks);
            for (int level = 0; level <= finest; level++) {
                mix_records(own, level, tick);
            }
            for (int level = finest; level >= lowest; level--) {
                own->now.softest = tick + (ticks >> level) == ticks ? softest : NULL;
                step_level(own, level, tick >> (finest - level));
            }
        }
        own->has_met = false;
        if (shared) {
            meet(own);
        }
        if (comm_size() > 1) {
            exchange(own, lowest, tick);
        }
    }
    own->history.done++;
}

static void plan_cycle(ticker *own, double length) {
    const adams_method *method = own->stepper->dg->method;
    begin_cycle(&own->history, length);
    const bool even = cycles_are_even(&own->history, method);
    for (int level = 0; level < own->stepper->plan.count && even && !own->even; level++) {
        rate_weights(method, &own->history, level, 0, own->even_weights[level]);
    }
    own->even = even;
}

/* The remainder counts in those lanes whose elements are strong. */
static void choose_lanes(const zone *dg, element_batch *batch) {
    batch->strong = false;
    for (int lane = 0; lane < batch->count && batch->physics->rest.output_count > 0; lane++) {
        const bool strong = dg->elements[batch->members[lane]].held->strong;
        set_number(dg->kind, (void *)batch->program[FROM_POINTS].list->numbers, lane, strong);
        batch->strong |= strong;
    }
}

static void begin_batch(ticker *own, element_batch *batch) {
    const zone *dg = own->stepper->dg;
    const zone_step *step = own->step;
    memcpy(batch->values[!step->set], batch->values[step->set],
           (size_t)batch_length(batch) * own->stepper->records.vector_bytes);
    choose_lanes(dg, batch);
    if (!own->stepper->has_traces) {
        aim_at_version(own, steps_before(own, batch->level, 0));
        publish_batch(&own->now, batch);
    }
    if (step->loss > 0) {
        dg->kernels->elements[dg->kind].add_mixture(
            &(record_mixture){1, (const void *[]){batch->values[step->set]}, (double[]){-step->loss}},
            batch->physics->local->field_count * batch->modes, batch->values[!step->set]);
    }
}

static void convert_given(const ticker *own) {
    const zone_stepper *stepper = own->stepper;
    const zone *dg = stepper->dg;
    const int64_t size = given_size(own->step->given),
                  first = (int64_t)dg->outer_count * own->thread / stepper->threads,
                  end = (int64_t)dg->outer_count * (own->thread + 1) / stepper->threads;
    dg->kernels->elements[dg->kind].from_doubles((char *)stepper->given + (size_t)(first * size) * size_in(dg->kind),
                                                 own->step->given->series + first * size, dg->kernels->lanes,
                                                 (end - first) * size / dg->kernels->lanes, dg->scale);
}

/* After a checkpoint has been read, the other ranks lack every version of the deep rings. */
static void begin_half_step(ticker *own) {
    const zone_stepper *stepper = own->stepper;
    convert_given(own);
    for (int level = 0; level < stepper->plan.count; level++) {
        for (int i = stepper->starts[level][own->thread]; i < stepper->starts[level][own->thread + 1]; i++) {
            begin_batch(own, &stepper->batches[i]);
        }
    }
    meet(own);
    for (int i = 0; i < stepper->plan.count * stepper->dg->method->order && !stepper->has_traces; i++) {
        if (own->thread == 0) {
            deliver_records(&stepper->records, i / stepper->dg->method->order, i % stepper->dg->method->order);
        }
        own->has_met = false;
    }
}

static void start_ticker(ticker *own, const zone_stepper *stepper, const zone_step *step, int thread) {
    static _Alignas(CACHE_LINE) double zeros[WIDEST_VECTOR];
    worker *worker = stepper->pool->workers[thread];
    own->stepper = stepper;
    own->step = step;
    own->thread = thread;
    own->has_met = own->even = false;
    own->history = stepper->history;
    own->now.dg = stepper->dg;
    own->now.worker = worker;
    own->now.set = !step->set;
    own->now.areas[SCRATCH] =
        buffer_reserve(&worker->work, (int64_t)stepper->scratch_length * stepper->dg->kernels->lanes);
    own->now.areas[NOTHING] = zeros;
}

cycle_history take_ticks(const zone_stepper *stepper, const zone_step *step, int thread, extreme *softest) {
    ticker own; /* It is large, and so is not cleared. */
    start_ticker(&own, stepper, step, thread);
    flush_denormals();
    begin_half_step(&own);
    const double longest = stepper->plan.cycle * step->caution;
    double from = 0, share = 1, allowed = 0;
    for (int64_t left = 1; left > 0; left--) {
        const double next = longest_next_cycle(&own.history, longest, stepper->dg->kind);
        if (next != allowed) {
            allowed = next;
            left = (int64_t)fmax(ceil((1 - from) * step->tau / allowed - 1e-9), 1);
            share = (1 - from) / (double)left;
        }
        plan_cycle(&own, share * step->tau);
        take_cycle(&own, from, from + share, left == 1 ? softest : NULL);
        from += share;
    }
    return own.history;
}
