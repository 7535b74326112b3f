#include "numerics/multirate/batch_step.h"

#include "foundation/base/dense.h"

static void run_part(tick_setting *now, const element_batch *batch, int part) {
    now->dg->kernels->elements[now->dg->kind].run(batch->program[part].list, batch->program[part].count, now->areas);
}

/* The scratch in pieces of as many numbers as a vector of doubles has. */
static void *scratch_piece(const tick_setting *now, int at, int64_t piece) {
    const size_t lanes = (size_t)now->dg->kernels->lanes;
    return (char *)now->areas[SCRATCH] + lanes * ((size_t)at * sizeof(double) + (size_t)piece * size_in(now->dg->kind));
}

/* Gershgorin's bound mostly spares finding it. */
static double least_permittivity(const rate_remainder *rest, int size, const double *arena, double enough) {
    double m[AXES][AXES] = {{0}}, bound = INFINITY;
    for (int i = 0; i < size; i++) {
        double others = 0;
        for (int j = 0; j < size; j++) {
            m[i][j] = arena[rest->matrix_slabs[i][j]];
            others += i == j ? 0 : fabs(m[i][j]);
        }
        bound = MIN(bound, m[i][i] - others);
    }
    return bound < enough ? least_eigenvalue(size, m) : bound;
}

static void measure_softness(const tick_setting *now, const element_batch *batch, const frame *arenas, int first) {
    const int lanes = now->dg->kernels->lanes, width = now->dg->kernels->elements[now->dg->kind].width;
    for (int i = 0; i < arenas->groups * lanes; i++) {
        const int lane = (first * lanes + i) % width;
        const element *one = &now->dg->elements[batch->members[MIN(lane, batch->count - 1)]];
        if (lane < batch->count && one->held->strong && (first * lanes + i) / width < one->held->fixed.columns) {
            const double least =
                least_permittivity(&batch->physics->rest, batch->physics->local->electric_count,
                                   arenas->scratch + i / lanes * arenas->group_stride + i % lanes, one->permittivity);
            if (-least >= now->softest->value * one->permittivity) {
                extreme_offer(now->softest, -MIN(least / one->permittivity, 1), one->position);
            }
        }
    }
}

/* The tape works in double precision, on a few points at a time. Its outputs take the place of its inputs. */
static void find_remainder(tick_setting *now, const element_batch *batch) {
    enum { SLICE = 16 };
    const zone *dg = now->dg;
    const rate_remainder *rest = &batch->physics->rest;
    const lane_kernels *kernels = &dg->kernels->elements[dg->kind];
    const int64_t lanes = dg->kernels->lanes, groups = batch->points * (kernels->width / lanes);
    frame arenas = {NULL, 0, tape_stride(&rest->tape), now->time, 0, now->signals};
    arenas.scratch = buffer_reserve(&now->worker->arena, SLICE * arenas.group_stride);
    for (int first = 0; first < groups; first += SLICE) {
        arenas.groups = (int)MIN(SLICE, groups - first);
        for (int i = 0; i < rest->input_count; i++) {
            kernels->to_doubles(arenas.scratch + rest->input_slabs[i], arenas.group_stride,
                                scratch_piece(now, batch->points_at, i * groups + first), arenas.groups, 1 / dg->scale);
        }
        for (int i = 0; i < rest->fixed_count; i++) {
            dg->kernels->elements[DOUBLE].to_doubles(arenas.scratch + rest->fixed_slabs[i], arenas.group_stride,
                                                     batch->fixed + (i * groups + first) * lanes, arenas.groups, 1);
        }
        tape_play(&rest->tape, &arenas);
        for (int i = 0; i < rest->output_count; i++) {
            kernels->from_doubles(scratch_piece(now, batch->points_at, i * groups + first),
                                  arenas.scratch + rest->output_slabs[i], arenas.group_stride, arenas.groups,
                                  dg->scale);
        }
        if (now->softest != NULL && rest->matrix_moves) {
            measure_softness(now, batch, &arenas, first);
        }
    }
}

static void load_signals(const tick_setting *now, const element_batch *batch) {
    const int width = now->dg->kernels->elements[now->dg->kind].width;
    for (int i = 0; i < batch->physics->signal_count; i++) {
        const double value = now->dg->scale * now->signals[(ptrdiff_t)batch->physics->signals[i] * SIGNAL_SLOTS];
        for (int lane = 0; lane < width; lane++) {
            set_number(now->dg->kind, scratch_piece(now, batch->signals_at + i, 0), lane, value);
        }
    }
}

void publish_batch(tick_setting *now, const element_batch *batch) {
    const lane_kernels *kernels = &now->dg->kernels->elements[now->dg->kind];
    now->areas[VALUES] = batch->values[now->set];
    now->areas[TRACES] = batch->traces;
    run_part(now, batch, TO_TRACES);
    kernels->to_records(batch->traces, batch->outgoing, batch->trace_length / kernels->width, now->areas);
}

void step_batch(tick_setting *now, const element_batch *batch) {
    const lane_kernels *kernels = &now->dg->kernels->elements[now->dg->kind];
    const size_t bytes = (size_t)batch_length(batch) * (size_t)now->dg->kernels->lanes * sizeof(double);
    void *rates[MOST_PAST_RATES] = {NULL};
    for (int j = 0, place = (int)(now->steps % now->dg->method->steps); j < now->rate_count; j++) {
        rates[j] = (char *)batch->rates + (size_t)place * bytes;
        place = (place > 0 ? place : now->dg->method->steps) - 1;
    }
    now->areas[VALUES] = batch->values[now->set];
    now->areas[RATES] = rates[0];
    now->areas[TRACES] = batch->traces;
    kernels->blend(batch->blends, batch->blend_count, now->mixtures, now->areas);
    kernels->from_records(batch->incoming, batch->trace_length / kernels->width, now->areas, now->areas[SCRATCH]);
    load_signals(now, batch);
    run_part(now, batch, LINEAR_RATES);
    if (batch->strong) {
        run_part(now, batch, TO_POINTS);
        find_remainder(now, batch);
        run_part(now, batch, FROM_POINTS);
    }
    kernels->add_mixture(&(record_mixture){now->rate_count, (const void *const *)rates, now->rate_weights},
                         batch_length(batch), batch->values[now->set]);
    publish_batch(now, batch);
}
