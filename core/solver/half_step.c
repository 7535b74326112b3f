#include "solver/half_step.h"

#include <math.h>
#include <omp.h>
#include <time.h>

#include "base/dense.h"
#include "base/team.h"
#include "solver/ghosts.h"
#include "solver/monitors.h"
#include "solver/orders.h"
#include "solver/sweep.h"

enum { MOST_SIGNALS = SIGNALS_PER_SOURCE * MOST_SOURCES };

typedef struct {
    step_request request;
    double time;
    int target_set;
    bool driven; /* Some source or forcing is on. */
    int signal_count;
    double (*signals)[SIGNAL_SLOTS];
} step_job;

static const plan *plan_for(solver *s, int kind, int order, yield wanted, contrast level) {
    program *pr = s->kinds.programs[kind];
    plan *pl = atomic_load_explicit(&pr->plans[order][wanted][level], memory_order_acquire);
    if (pl == NULL) {
#pragma omp critical(layouts)
        {
            pl = pr->plans[order][wanted][level];
            if (pl == NULL) {
                const recipe how = scheme_recipe(&s->scheme, pr, order, wanted, level);
                pl = plan_new(pr, &how, &s->scheme, &s->layouts);
                atomic_store_explicit(&pr->plans[order][wanted][level], pl, memory_order_release);
            }
        }
    }
    return pl;
}

/* From a series about the start of the half step, to one about a substep's, or its values at the stages. */
static void localise_signal(const double *whole, const recipe *how, int substep, double *local) {
    const double length = 1.0 / how->substeps;
    double shifted[SIGNAL_ORDERS], power = 1;
    COPY(shifted, whole, SIGNAL_ORDERS);
    for (int k = 0; k < SIGNAL_ORDERS; k++) {
        for (int j = SIGNAL_ORDERS - 2; j >= k && substep > 0; j--) {
            shifted[j] += substep * length * shifted[j + 1];
        }
        local[k] = shifted[k] *= power;
        power *= length;
    }
    for (int stage = 0; stage < RUNGE_KUTTA_STAGES && how->runge_kutta; stage++) {
        local[stage] = 0;
        for (int k = SIGNAL_ORDERS - 1; k >= 0; k--) {
            local[stage] = local[stage] * STAGE_TIMES[stage] + shifted[k];
        }
    }
}

static void evolve(const step_job *job, const program *pr, const plan *pl, frame *f) {
    double signals[MOST_SIGNALS][SIGNAL_SLOTS];
    f->tau = job->request.tau / pl->recipe.substeps;
    f->signals = signals[0];
    for (int substep = 0; substep < pl->recipe.substeps; substep++) {
        for (int i = 0; i < job->signal_count && pr->signalled; i++) {
            localise_signal(job->signals[i], &pl->recipe, substep, signals[i]);
        }
        f->time = job->time + substep * f->tau;
        tape_play(&pl->tape, f);
    }
    f->signals = NULL;
}

/* Gershgorin's bound clears most cells; only the others need an eigenvalue. */
static void check_matrix(const solver *s, worker *w, const bucket *batch, const frame *f, const plan *pl) {
    const int n = s->kinds.programs[batch->kind]->electric_count, lanes = s->kernels->lanes;
    const double *arena = f->scratch;
    for (int cell = 0, lane = 0; cell < batch->count; cell++, lane++) {
        if (lane == lanes) {
            arena += f->group_stride;
            lane = 0;
        }
        double m[AXES][AXES];
        bool doubtful = false;
        for (int i = 0; i < n; i++) {
            double others = 0;
            for (int j = 0; j < n; j++) {
                m[i][j] = arena[pl->matrix[i][j] + lane];
                others += i == j ? 0 : fabs(m[i][j]);
            }
            doubtful |= m[i][i] - others < s->clock.permittivity;
        }
        if (doubtful) {
            extreme_offer_cell(s, w, SOFTNESS, -least_eigenvalue(n, m), batch->cells[cell]);
        }
    }
}

static void check_values(const solver *s, worker *w, const bucket *batch, const frame *f, const plan *pl, bool survey) {
    static const int32_t centre_offset = 0;
    static const double ones[FIRST_STATE] = {1, 1, 1, 1, 1, 1};
    const weighted_offsets centre = {1, &centre_offset, ones};
    const program *pr = s->kinds.programs[batch->kind];
    double sizes[MOST_CELLS_IN_BATCH];
    for (int v = 0; v < (survey ? pr->count : 1); v++) {
        s->kernels->largest(f, &(weighted_offsets){survey ? 1 : pr->field_count, pl->output + v, ones}, &centre, sizes);
        double peak = 0;
        for (int i = 0; i < batch->count; i++) {
            peak = MAX(peak, sizes[i]);
            if (!(sizes[i] < 1e140)) {
                extreme_offer_cell(s, w, BLOW_UP, 1, batch->cells[i]);
            }
        }
        double *known = &w->peaks[pr->variable[v]];
        *known = survey ? MAX(*known, peak) : *known;
    }
}

static void store_group(const solver *s, patch *target, const bucket *group, const double *arena, const plan *pl,
                        const int8_t *orders) {
    unsigned waiting = 0;
    for (int i = 0; i < group->count; i++) {
        waiting |= orders[i] == QUIET ? 0 : 1U << orders[i];
    }
    for (; waiting != 0; waiting &= waiting - 1) {
        const int order = __builtin_ctz(waiting), size = record_size(s, group->kind, order);
        int64_t needed = target->used;
        for (int i = 0; i < group->count; i++) {
            needed += orders[i] == order ? size : 0;
        }
        patch_reserve(target, needed);
        double *records[MOST_LANES] = {NULL};
        for (int i = 0; i < group->count; i++) {
            if (orders[i] == order) {
                node *n = &target->nodes[group->cells[i]];
                n->offset = (uint32_t)target->used;
                n->order = (int8_t)order;
                records[i] = target->data + target->used;
                target->used += size;
            }
        }
        s->kernels->scatter(arena, pl->record_offsets[order], size, records);
    }
}

static bool any_rises(const bucket *batch, const int8_t *orders) {
    bool rises = false;
    for (int i = 0; i < batch->count; i++) {
        rises |= orders[i] > batch->order;
    }
    return rises;
}

/* An order's arenas only grow, so that they seldom prove too small for the plan that a batch turns out to need. */
static frame load_batch(const solver *s, worker *w, const step_job *job, const bucket *batch, const plan *pl) {
    const int lanes = s->kernels->lanes;
    ptrdiff_t *stride = &w->arena_strides[batch->order];
    *stride = MAX(*stride, MAX(tape_stride(&pl->tape), pl->gauge.tape.size | lanes));
    frame f = {.groups = (batch->count + lanes - 1) / lanes, .group_stride = *stride, .time = job->time, .signals = job->signals[0]};
    f.scratch = buffer_reserve(&w->arena, f.groups * f.group_stride);
    for (int g = 0; g < f.groups; g++) {
        cells_interpolate(s, w, batch, g * lanes, &pl->shape, pl->input, f.scratch + g * f.group_stride);
        if (s->kinds.programs[batch->kind]->positional) {
            cells_place(s, w, batch, g * lanes, f.scratch + g * f.group_stride);
        }
    }
    return f;
}

/* The auto scheme judges a cell by its polynomial at the start, and so knows beforehand how much of it
 * to find. Where the equations depend on the time, only the end shows what they did. */
static void step_batch(solver *s, worker *w, const step_job *job, patch *target, const bucket *batch) {
    const program *pr = s->kinds.programs[batch->kind];
    const bool automatic = s->scheme.budget > 0, gauged = automatic || job->request.survey;
    const bool judged_after = pr->timed || pr->forced || s->p->method.paper;
    const int lanes = s->kernels->lanes;
    yield wanted = judged_after ? WHOLE_POLYNOMIAL : SAME_ORDER;
    const plan *pl = plan_for(s, batch->kind, batch->order, wanted, MILD);
    frame f = load_batch(s, w, job, batch, pl);
    int8_t orders[MOST_CELLS_IN_BATCH];
    memset(orders, batch->order, sizeof orders);
    if (gauged && !judged_after) {
        gauge_batch(s, w, batch, &f, pl, pl->input, automatic ? orders : NULL);
        wanted = any_rises(batch, orders) ? ONE_ORDER_MORE : wanted;
    }
    pl = plan_for(s, batch->kind, batch->order, wanted, gauge_contrast(s, batch, &f, &pl->gauge));
    if (tape_stride(&pl->tape) > f.group_stride) {
        f = load_batch(s, w, job, batch, pl);
    }
    evolve(job, pr, pl, &f);
    if (gauged && judged_after) {
        gauge_batch(s, w, batch, &f, pl, pl->output, automatic ? orders : NULL);
    }
    if (adapts(s) && !automatic) {
        cut_off_batch(s, batch, &f, pl, orders);
    }
    if (pl->matrix_moves) {
        check_matrix(s, w, batch, &f, pl);
    }
    check_values(s, w, batch, &f, pl, job->request.survey);
    for (int g = 0; g < f.groups; g++) {
        const bucket group = bucket_part(batch, g * lanes, lanes);
        store_group(s, target, &group, f.scratch + g * f.group_stride, pl, orders + (ptrdiff_t)g * lanes);
    }
}

/* Small polynomials go several groups at a time, to spread the cost of each kernel call. */
static int batch_size(const solver *s, int order) {
    const int coefficients = whole_power_of(2 * order + 2, s->mesh.dimensions);
    const int size = coefficients <= 16 ? 32 : (coefficients <= 36 ? 16 : 8);
    return s->mesh.dimensions == 1 || order < 3 ? size : s->kernels->lanes;
}

/* A source may start abruptly, so in the first half step its quiet cells get the highest order. */
static void wake_forced_cells(const solver *s, worker *w, const patch *target) {
    const method *how = &s->p->method;
    const int order = s->clock.half_steps == 0 ? how->high : MAX(how->low, MIN(1, how->high));
    for (int i = 0; i < w->cells.volume; i++) {
        if (w->orders[i] == QUIET && s->kinds.programs[target->nodes[i].kind]->forced) {
            w->orders[i] = (int8_t)order;
        }
    }
}

static void empty_patch(patch *p, int count) {
    for (int i = 0; i < count; i++) {
        p->nodes[i].order = QUIET;
    }
    p->used = 0;
}

static bool meets_wall(const solver *s, const worker *w) {
    bool meets = false;
    for (int axis = 0; axis < s->mesh.dimensions && w->target_set == PRIMAL; axis++) {
        const mesh_axis *a = &s->mesh.axes[axis];
        meets |= a->side[0] != PERIODIC &&
                 (w->cells.first[axis] == 0 || w->cells.first[axis] + w->cells.count[axis] == a->nodes[PRIMAL]);
    }
    return meets;
}

static void step_cells(solver *s, worker *w, const step_job *job, patch *target) {
    sorting sorted;
    cells_sort(target->nodes, w->orders, w->cells.volume, &sorted);
    const bucket *const end = sorted.buckets + sorted.count;
    int64_t expected = 0;
    for (const bucket *b = sorted.buckets; b < end; b++) {
        expected += (int64_t)b->count * record_size(s, b->kind, b->order);
    }
    empty_patch(target, w->cells.volume);
    patch_reserve(target, expected);
    for (const bucket *b = sorted.buckets; b < end; b++) {
        for (int first = 0, size = batch_size(s, b->order); first < b->count; first += size) {
            const bucket batch = bucket_part(b, first, size);
            step_batch(s, w, job, target, &batch);
        }
    }
    for (int i = 0, count = meets_wall(s, w) ? w->cells.volume : 0; i < count; i++) {
        if (target->nodes[i].order != QUIET) {
            cells_symmetrise(s, w, i, &target->nodes[i], target->data + target->nodes[i].offset);
        }
    }
    patch_trim(target);
}

static double thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void step_tile(solver *s, worker *w, int tile_index, void *context) {
    const step_job *job = context;
    tile *t = &s->mesh.tiles[tile_index];
    patch *target = &t->patches[job->target_set];
    const bool driven = job->driven && target->forced, timed = team_size() > 1;
    if (!driven && tile_is_quiet(s, tile_index, job->target_set)) {
        if (target->used > 0) {
            empty_patch(target, mesh_block(&s->mesh, tile_index, job->target_set).volume);
            patch_trim(target);
        }
        return;
    }
    const double start = timed ? thread_seconds() : 0;
    cells_open(s, w, tile_index, job->target_set);
    if (t->watched && job->request.watch) {
        monitors_visit(s, w, tile_index, job->request.monitor_weight);
    }
    if (driven) {
        wake_forced_cells(s, w, target);
    }
    step_cells(s, w, job, target);
    t->cost += timed ? thread_seconds() - start : 0;
}

void half_step(solver *s, const step_request *request) {
    double signals[MOST_SIGNALS][SIGNAL_SLOTS];
    step_job job = {
        *request, current_time(s), !current_set(s), s->q.forced_always, s->p->source_count * SIGNALS_PER_SOURCE,
        signals};
    ghosts_send(s, current_set(s));
    for (ptrdiff_t i = 0; i < s->p->source_count; i++) {
        job.driven |= emitter_signals(&s->emitters[i], job.time, request->tau, signals + i * SIGNALS_PER_SOURCE);
    }
    extremes_reset(s);
    const double start = omp_get_wtime();
    sweep_tasks(s, 0, s->inner_task_count, step_tile, &job);
    ghosts_receive(s, current_set(s));
    sweep_tasks(s, s->inner_task_count, s->task_count, step_tile, &job);
    s->serial_seconds -= omp_get_wtime() - start;
    ghosts_expire(s, job.target_set);
}
