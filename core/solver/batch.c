#include "solver/batch.h"

#include <math.h>

#include "base/dense.h"
#include "solver/orders.h"
#include "solver/sweep.h"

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

/* Only the last substep can leave out what the node will not keep. */
static void evolve(const step_job *job, const program *pr, const plan *earlier, const plan *pl, frame *f) {
    double signals[MOST_SIGNALS][SIGNAL_SLOTS];
    f->tau = job->request.tau / pl->recipe.substeps;
    f->signals = signals[0];
    for (int substep = 0; substep < pl->recipe.substeps; substep++) {
        for (int i = 0; i < job->signal_count && pr->signalled; i++) {
            localise_signal(job->signals[i], &pl->recipe, substep, signals[i]);
        }
        f->time = job->time + substep * f->tau;
        tape_play(substep + 1 < pl->recipe.substeps ? &earlier->tape : &pl->tape, f);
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
        const int index = pr->variable[v];
        if (survey && !pr->outside) {
            w->peaks[index] = MAX(w->peaks[index], peak);
        } else if (survey && v < pr->field_count) {
            extreme_offer_cell(s, w, LAYER_FIELD, peak * s->weights[index], batch->cells[0]);
        }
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
    frame f = {.groups = (batch->count + lanes - 1) / lanes,
               .group_stride = *stride,
               .time = job->time,
               .signals = job->signals[0]};
    f.scratch = buffer_reserve(&w->arena, f.groups * f.group_stride);
    for (int g = 0; g < f.groups; g++) {
        cells_interpolate(s, w, batch, g * lanes, &pl->shape, pl->input, f.scratch + g * f.group_stride);
        if (s->kinds.programs[batch->kind]->positional) {
            cells_place(s, w, batch, g * lanes, f.scratch + g * f.group_stride);
        }
    }
    return f;
}

/* A cell is judged by its polynomial at the start, which tells beforehand how much of it to find. But where the
 * equations depend on the time, only the end shows what they did; and the paper's cutoff looks at the end too. */
static bool is_judged_after(const solver *s, const bucket *batch) {
    const program *pr = s->kinds.programs[batch->kind];
    return pr->timed || pr->forced || (s->p->method.paper && adapts(s));
}

static const plan *usual_plan(solver *s, const bucket *batch, contrast level) {
    return plan_for(s, batch->kind, batch->order, is_judged_after(s, batch) ? WHOLE_POLYNOMIAL : SAME_ORDER, level);
}

/* `f` holds the batch's polynomials. */
static void step_batch(solver *s, worker *w, const step_job *job, patch *target, const bucket *batch, frame f,
                       contrast level) {
    const program *pr = s->kinds.programs[batch->kind];
    const bool automatic = s->scheme.budget > 0, gauged = automatic || job->request.survey;
    const bool judged_after = is_judged_after(s, batch);
    const int lanes = s->kernels->lanes;
    const plan *pl = usual_plan(s, batch, level);
    int8_t orders[MOST_CELLS_IN_BATCH];
    memset(orders, batch->order, sizeof orders);
    if (gauged && !judged_after) {
        gauge_batch(s, w, batch, &f, pl, pl->input, automatic ? orders : NULL);
        pl = any_rises(batch, orders) ? plan_for(s, batch->kind, batch->order, ONE_ORDER_MORE, level) : pl;
    }
    const plan *earlier =
        pl->recipe.substeps > 1 ? plan_for(s, batch->kind, batch->order, WHOLE_POLYNOMIAL, level) : pl;
    const plan *larger = earlier->tape.size > pl->tape.size ? earlier : pl;
    if (tape_stride(&larger->tape) > f.group_stride) {
        f = load_batch(s, w, job, batch, larger);
    }
    evolve(job, pr, earlier, pl, &f);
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

/* A cell is treated by its own contrast, never by its neighbours' in the batch, so that symmetric data stay
 * symmetric. The cells of a mixed batch wait for others like them. */
void step_bucket(solver *s, worker *w, const step_job *job, patch *target, const bucket *cells) {
    const int size = batch_size(s, cells->order);
    const plan *mildest = usual_plan(s, cells, MILD);
    uint16_t waiting[CONTRASTS][LARGEST_TILE] = {{0}};
    int waiting_count[CONTRASTS] = {0};
    for (int first = 0; first < cells->count; first += size) {
        const bucket batch = bucket_part(cells, first, size);
        const frame f = load_batch(s, w, job, &batch, mildest);
        contrast levels[MOST_CELLS_IN_BATCH];
        if (gauge_contrast(s, &batch, &f, &mildest->gauge, levels)) {
            step_batch(s, w, job, target, &batch, f, levels[0]);
            continue;
        }
        for (int i = 0; i < batch.count; i++) {
            waiting[levels[i]][waiting_count[levels[i]]++] = batch.cells[i];
        }
    }
    for (contrast level = MILD; level < CONTRASTS; level++) {
        const bucket alike = {cells->kind, cells->order, waiting_count[level], waiting[level]};
        for (int first = 0; first < alike.count; first += size) {
            const bucket batch = bucket_part(&alike, first, size);
            step_batch(s, w, job, target, &batch, load_batch(s, w, job, &batch, usual_plan(s, cells, level)), level);
        }
    }
}
