#include "numerics/hermite/batch.h"

#include <math.h>

#include "foundation/base/dense.h"
#include "numerics/propagators/dormand_prince.h"

static const cell_class *class_of(const batch_setting *setting, const bucket *batch) {
    return setting->hermite->table->classes[batch->class_id];
}

static void note(batch_thread *thread, finding which, double value, int cell) {
    extreme_offer_cell(&thread->extremes[which], value, &thread->worker->view, cell);
}

/* From a series about the start of the half step, to one about a substep's, or its values at the stages. */
static void localise_signal(const double *whole, const integrator *how, int substep, double *local) {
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
static void evolve(const batch_setting *setting, const cell_class *local, const propagator *earlier,
                   const propagator *compiled, frame *arenas) {
    double signals[MOST_SIGNALS][SIGNAL_SLOTS];
    arenas->tau = setting->tau / compiled->integrator.substeps;
    arenas->signals = signals[0];
    for (int substep = 0; substep < compiled->integrator.substeps; substep++) {
        for (int i = 0; i < setting->signal_count && local->signalled; i++) {
            localise_signal(setting->signals[i], &compiled->integrator, substep, signals[i]);
        }
        arenas->time = setting->time + substep * arenas->tau;
        tape_play(substep + 1 < compiled->integrator.substeps ? &earlier->tape : &compiled->tape, arenas);
    }
    arenas->signals = NULL;
}

/* Gershgorin's bound clears most cells; only the others need an eigenvalue. */
static void check_matrix(const batch_setting *setting, batch_thread *thread, const bucket *batch, const frame *arenas,
                         const propagator *compiled) {
    const int rows = class_of(setting, batch)->electric_count, lanes = setting->hermite->kernels->lanes;
    const double *arena = arenas->scratch;
    for (int cell = 0, lane = 0; cell < batch->count; cell++, lane++) {
        if (lane == lanes) {
            arena += arenas->group_stride;
            lane = 0;
        }
        if (rows == 1 && !(arena[compiled->matrix[0][0] + lane] < setting->permittivity)) {
            continue;
        }
        double m[AXES][AXES];
        bool doubtful = false;
        for (int i = 0; i < rows; i++) {
            double others = 0;
            for (int j = 0; j < rows; j++) {
                m[i][j] = arena[compiled->matrix[i][j] + lane];
                others += i == j ? 0 : fabs(m[i][j]);
            }
            doubtful |= m[i][i] - others < setting->permittivity;
        }
        if (doubtful) {
            note(thread, SOFTNESS, -least_eigenvalue(rows, m), batch->cells[cell]);
        }
    }
}

static void note_peak(const batch_setting *setting, batch_thread *thread, const bucket *batch, int slot,
                      const double *sizes) {
    const cell_class *local = class_of(setting, batch);
    const int index = local->variable[slot];
    double peak = 0;
    for (int i = 0; i < batch->count; i++) {
        peak = MAX(peak, sizes[i]);
    }
    if (local->outside) {
        if (slot < local->field_count) {
            note(thread, ABSORBER_FIELD, peak * setting->weights[index], batch->cells[0]);
        }
        return;
    }
    thread->peaks[index] = MAX(thread->peaks[index], peak);
    if (local->medium != ABSENT && slot < local->field_count) {
        double *in_medium =
            thread->peaks + setting->hermite->table->system->count + (ptrdiff_t)local->medium * FIRST_STATE;
        in_medium[index] = MAX(in_medium[index], peak);
    }
}

static void check_values(const batch_setting *setting, batch_thread *thread, const bucket *batch, const frame *arenas,
                         const propagator *compiled) {
    const bool measure = setting->measure;
    static const int32_t centre_offset = 0;
    static const double ones[FIRST_STATE] = {1, 1, 1, 1, 1, 1};
    const weighted_offsets centre = {1, &centre_offset, ones};
    const cell_class *local = class_of(setting, batch);
    double sizes[MOST_CELLS_IN_BATCH];
    for (int v = 0; v < (measure ? local->count : 1); v++) {
        setting->hermite->kernels->largest(
            arenas, &(weighted_offsets){measure ? 1 : local->field_count, compiled->output + v, ones}, &centre, sizes);
        for (int i = 0; i < batch->count; i++) {
            if (!(sizes[i] < 1e140)) {
                note(thread, BLOW_UP, 1, batch->cells[i]);
            }
        }
        if (measure) {
            note_peak(setting, thread, batch, v, sizes);
        }
    }
}

static void store_group(const kernel_set *kernels, const mesh *mesh, patch *target, const bucket *group,
                        const double *arena, const propagator *compiled, const int8_t *orders) {
    const int count = group->count;
    unsigned waiting = 0;
    for (int i = 0; i < count; i++) {
        waiting |= 1U << (orders[i] - QUIET);
    }
    for (waiting >>= 1; waiting != 0; waiting &= waiting - 1) {
        const int order = __builtin_ctz(waiting), size = record_size(mesh, group->class_id, order);
        int64_t used = target->used;
        node *const nodes = target->nodes;
        if (used + (int64_t)count * size > target->capacity) {
            int64_t needed = used;
            for (int i = 0; i < count; i++) {
                needed += orders[i] == order ? size : 0;
            }
            patch_reserve(target, needed);
        }
        double *records[MOST_LANES] = {NULL}, *const data = target->data;
        for (int i = 0; i < count; i++) {
            if (orders[i] == order) {
                node *centre = &nodes[group->cells[i]];
                centre->offset = (uint32_t)used;
                centre->order = (int8_t)order;
                records[i] = data + used;
                used += size;
            }
        }
        target->used = used;
        kernels->scatter(arena, compiled->record_offsets[order], size, records);
    }
}

static bool any_rises(const bucket *batch, const int8_t *orders) {
    bool rises = false;
    for (int i = 0; i < batch->count; i++) {
        rises |= orders[i] > batch->order;
    }
    return rises;
}

/* An order's arenas only grow, so that they seldom prove too small for the propagator that a batch needs. */
static frame load_batch(const batch_setting *setting, batch_thread *thread, const bucket *batch,
                        const propagator *compiled) {
    const int lanes = setting->hermite->kernels->lanes;
    ptrdiff_t *stride = &thread->arena_strides[batch->order];
    *stride = MAX(*stride, MAX(tape_stride(&compiled->tape), compiled->probe.tape.size | lanes));
    frame arenas = {.groups = (batch->count + lanes - 1) / lanes,
                    .group_stride = *stride,
                    .time = setting->time,
                    .signals = setting->signals[0]};
    arenas.scratch = buffer_reserve(&thread->worker->arena, arenas.groups * arenas.group_stride);
    for (int g = 0; g < arenas.groups; g++) {
        interpolate_cells(setting->hermite, thread->worker, batch, g * lanes, &compiled->shape, compiled->input,
                          arenas.scratch + g * arenas.group_stride);
        if (class_of(setting, batch)->positional) {
            view_place(&thread->worker->view, batch, g * lanes, lanes, arenas.scratch + g * arenas.group_stride);
        }
    }
    return arenas;
}

/* A cell is judged by its polynomial at the start, which tells beforehand how much of it to find. But where the
 * equations depend on the time, only the end shows what they did; and the paper's cutoff looks at the end too. */
static bool is_judged_after(const batch_setting *setting, const bucket *batch) {
    const cell_class *local = class_of(setting, batch);
    return local->timed || local->forced || method_has_cutoff(&setting->scheme->method);
}

static const propagator *usual_propagator(const batch_setting *setting, const bucket *batch, inhomogeneity level) {
    return propagator_for(setting->propagators, batch->class_id, batch->order,
                          is_judged_after(setting, batch) ? WHOLE_POLYNOMIAL : SAME_ORDER, level);
}

/* Across a diffuse edge a state may be rough where it has next to no share. What it does to the field shows there. */
static void judge_batch(const batch_setting *setting, batch_thread *thread, loaded_batch batch,
                        const propagator *compiled, const int32_t *slabs, int8_t *orders) {
    roughest_cell roughest = estimate_errors(setting->indicators, batch, compiled, slabs, orders);
    if (!batch.local->outside && batch.cells->order >= scheme_highest_order(setting->scheme, batch.local)) {
        if (batch.local->on_edge && batch.local->graded && batch.local->count > batch.local->field_count) {
            roughest = estimate_field_errors(setting->indicators, batch, compiled, slabs);
        }
        const bool beside_zone = view_nodes(&thread->worker->view)[roughest.cell].role == BESIDE_ZONE;
        note(thread, batch.local->on_edge || beside_zone ? EDGE_ROUGHNESS : ROUGHNESS, roughest.error, roughest.cell);
    }
}

/* A variable that is still zero everywhere has no scale to be judged by. */
static void check_kinks(const batch_setting *setting, batch_thread *thread, loaded_batch batch,
                        const propagator *compiled) {
    const int lanes = setting->hermite->kernels->lanes;
    double weights[MOST_SLOTS], errors[MOST_LANES];
    for (int v = 0; v < batch.local->count; v++) {
        const double weight = setting->weights[batch.local->variable[v]];
        weights[v] = batch.local->felt[v] && weight < 1e100 ? weight : 0;
    }
    const ptrdiff_t size = tape_stride(&compiled->kinks.tape);
    const frame now = {
        buffer_reserve(&thread->worker->work, size), 1, size, setting->time, setting->tau, setting->signals[0]};
    for (int first = 0; first < batch.cells->count; first += lanes) {
        const double *arena = batch.frame->scratch + first / lanes * batch.frame->group_stride;
        kink_probe_read(&compiled->kinks, batch.local, (polynomial_group){arena, compiled->input, compiled->shape},
                        &now, weights, errors);
        for (int i = first; i < MIN(first + lanes, batch.cells->count); i++) {
            note(thread, KINK, errors[i - first], batch.cells->cells[i]);
        }
    }
}

/* Next to cells whose order is held down, the others climb back by one order in each half step. */
static void limit_orders(const scheme *scheme, const cell_class *local, const node *nodes, const bucket *batch,
                         int8_t *orders) {
    const int highest = MIN(batch->order + 1, scheme_highest_order(scheme, local));
    for (int i = 0; i < batch->count && MIN(scheme->graded_order, scheme->order_beside_zone) < scheme->method.high;
         i++) {
        const int most = nodes[batch->cells[i]].role == BESIDE_ZONE ? MIN(highest, scheme->order_beside_zone) : highest;
        orders[i] = (int8_t)(orders[i] == QUIET ? QUIET : MIN(MAX(orders[i], scheme->method.low), most));
    }
}

/* In half cells, along the axis where it is deepest. */
static int depth_in_absorbers(const absorbers *around, const tile_view *view, int cell) {
    int64_t deepest = 0;
    for (int axis = 0; axis < view->mesh->dimensions; cell /= view->cells.count[axis++]) {
        const int64_t place = 2 * (view->cells.first[axis] + cell % view->cells.count[axis]) + view->target_set;
        const int64_t upper = 2 * (view->mesh->axes[axis].nodes[DUAL] - around->cells[axis][1]);
        deepest = MAX(deepest, MAX(2 * (int64_t)around->cells[axis][0] - place, place - upper));
    }
    return (int)deepest;
}

/* A cell takes the least order of its corners, so the scattered field must not lack what a plane wave needs; and the
 * order falls to the absorber's own by one in each half cell. */
static void choose_absorber_orders(const batch_setting *setting, const tile_view *view, const bucket *batch,
                                   int8_t *orders) {
    const absorbers *around = &setting->hermite->table->system->absorbers;
    const int highest = scheme_highest_order(setting->scheme, class_of(setting, batch));
    for (int i = 0; i < batch->count; i++) {
        const int wished =
            setting->hermite->tfsf->on && orders[i] != QUIET ? MIN(batch->order + 1, highest) : orders[i];
        const int allowed =
            wished > around->order ? highest + 1 - depth_in_absorbers(around, view, batch->cells[i]) : 0;
        orders[i] = (int8_t)MIN(wished, MAX(allowed, around->order));
    }
}

typedef struct {
    const bucket *cells;
    inhomogeneity level;
    kept_part wanted;
    const propagator *compiled; /* for that part */
} stepped_batch;

static void widen_arenas(const batch_setting *setting, batch_thread *thread, stepped_batch batch, ptrdiff_t stride,
                         frame *arenas) {
    if (stride > arenas->group_stride) {
        thread->arena_strides[batch.cells->order] = stride;
        *arenas = load_batch(setting, thread, batch.cells, batch.compiled);
    }
}

/* By matrices if it can, and else by substeps. Returns whether the arenas then hold an M that needs checking. */
static bool advance(const batch_setting *setting, batch_thread *thread, stepped_batch batch, frame *arenas) {
    const int class_id = batch.cells->class_id, order = batch.cells->order;
    const condensed_step *whole =
        setting->matrices ? condensed_step_for(setting->matrices, setting->propagators, class_id, order, batch.wanted)
                          : NULL;
    widen_arenas(setting, thread, batch, tape_stride(&batch.compiled->tape), arenas);
    const loaded_batch loaded = {class_of(setting, batch.cells), batch.cells, arenas};
    if (whole != NULL && (whole->exponential == NULL || batch_is_weak(setting->weak_cells, loaded, batch.compiled))) {
        setting->hermite->kernels->apply_matrix(&whole->matrix, arenas);
        return false;
    }
    if (whole != NULL) {
        widen_arenas(setting, thread, batch, exponential_stride(whole->exponential), arenas);
        if (exponential_play(whole->exponential, setting->weights, setting->scheme->budget, arenas)) {
            return false;
        }
    }
    const propagator *earlier =
        batch.compiled->integrator.substeps > 1
            ? propagator_for(setting->propagators, class_id, order, WHOLE_POLYNOMIAL, batch.level)
            : batch.compiled;
    widen_arenas(setting, thread, batch, tape_stride(&earlier->tape), arenas);
    evolve(setting, loaded.local, earlier, batch.compiled, arenas);
    return batch.compiled->matrix_moves;
}

/* `arenas` holds the batch's polynomials. */
static void step_batch(const batch_setting *setting, batch_thread *thread, patch *target, const bucket *batch,
                       frame arenas, inhomogeneity level) {
    const cell_class *local = class_of(setting, batch);
    const bool automatic = setting->scheme->budget > 0, judged = automatic || setting->measure;
    const bool judged_after = is_judged_after(setting, batch);
    const int lanes = setting->hermite->kernels->lanes;
    const propagator *compiled = usual_propagator(setting, batch, level);
    int8_t orders[MOST_CELLS_IN_BATCH];
    memset(orders, batch->order, sizeof orders);
    if (setting->measure && compiled->kinks.tape.count > 0) {
        check_kinks(setting, thread, (loaded_batch){local, batch, &arenas}, compiled);
    }
    if (judged && !judged_after) {
        judge_batch(setting, thread, (loaded_batch){local, batch, &arenas}, compiled, compiled->input,
                    automatic ? orders : NULL);
    }
    limit_orders(setting->scheme, local, target->nodes, batch, orders);
    if (local->outside && !judged_after) {
        choose_absorber_orders(setting, &thread->worker->view, batch, orders);
    }
    const kept_part wanted = judged_after ? WHOLE_POLYNOMIAL : (any_rises(batch, orders) ? ONE_ORDER_MORE : SAME_ORDER);
    if (wanted == ONE_ORDER_MORE) {
        compiled = propagator_for(setting->propagators, batch->class_id, batch->order, ONE_ORDER_MORE, level);
    }
    const bool has_matrix = advance(setting, thread, (stepped_batch){batch, level, wanted, compiled}, &arenas);
    if (judged && judged_after) {
        judge_batch(setting, thread, (loaded_batch){local, batch, &arenas}, compiled, compiled->output,
                    automatic ? orders : NULL);
        limit_orders(setting->scheme, local, target->nodes, batch, orders);
    }
    if (method_has_cutoff(&setting->scheme->method)) {
        apply_cutoff(setting->indicators, (loaded_batch){local, batch, &arenas}, compiled, orders);
    }
    if (local->outside && judged_after) {
        choose_absorber_orders(setting, &thread->worker->view, batch, orders);
    }
    if (has_matrix) {
        check_matrix(setting, thread, batch, &arenas, compiled);
    }
    fade_strays(setting->strays, &thread->worker->view, (loaded_batch){local, batch, &arenas}, compiled);
    check_values(setting, thread, batch, &arenas, compiled);
    for (int g = 0; g < arenas.groups; g++) {
        const bucket group = bucket_part(batch, g * lanes, lanes);
        store_group(setting->hermite->kernels, thread->worker->view.mesh, target, &group,
                    arenas.scratch + g * arenas.group_stride, compiled, orders + (ptrdiff_t)g * lanes);
    }
}

/* Small polynomials go several groups at a time, to spread the cost of each kernel call. */
static int batch_size(int dimensions, int lanes, int order) {
    const int coefficients = whole_power_of(2 * order + 2, dimensions);
    const int size = coefficients <= 16 ? 32 : (coefficients <= 36 ? 16 : 8);
    return dimensions == 1 || order < 3 ? size : lanes;
}

/* A cell is treated by its own inhomogeneity, never by its neighbours' in the batch, so that symmetric data stay
 * symmetric. The cells of a mixed batch wait for others like them. */
void step_bucket(const batch_setting *setting, batch_thread *thread, patch *target, const bucket *cells) {
    const propagator *mildest = usual_propagator(setting, cells, MILD);
    const int lanes = setting->hermite->kernels->lanes;
    const int size =
        MAX(batch_size(setting->scheme->dimensions, lanes, cells->order), mildest->packs_two ? 2 * lanes : 0);
    int waiting[INHOMOGENEITIES] = {0};
    for (int first = 0; first < cells->count; first += size) {
        const bucket batch = bucket_part(cells, first, size);
        const frame arenas = load_batch(setting, thread, &batch, mildest);
        inhomogeneity levels[MOST_CELLS_IN_BATCH];
        if (estimate_inhomogeneity(setting->indicators, (loaded_batch){class_of(setting, cells), &batch, &arenas},
                                   &mildest->probe, levels)) {
            step_batch(setting, thread, target, &batch, arenas, levels[0]);
            continue;
        }
        for (int i = 0; i < batch.count; i++) {
            thread->waiting_cells[levels[i]][waiting[levels[i]]++] = batch.cells[i];
        }
    }
    for (inhomogeneity level = MILD; level < INHOMOGENEITIES; level++) {
        const bucket alike = {cells->class_id, cells->order, waiting[level], thread->waiting_cells[level]};
        for (int first = 0; first < alike.count; first += size) {
            const bucket batch = bucket_part(&alike, first, size);
            step_batch(setting, thread, target, &batch,
                       load_batch(setting, thread, &batch, usual_propagator(setting, cells, level)), level);
        }
    }
}
