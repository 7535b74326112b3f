#include "numerics/hermite/half_step.h"

#include <omp.h>
#include <time.h>

#include "foundation/base/communicator.h"
#include "numerics/equations/weak_field.h"
#include "numerics/hermite/wake.h"

enum { ARRANGE_INTERVAL = 32 };

typedef struct {
    const stepper *stepper;
    const step_request *request;
    batch_setting setting;
    int target_set;
    bool driven;      /* Some source or forcing is on. */
    bool weak;        /* The field is too weak for any nonlinearity. */
    int waking_order; /* of a quiet cell that it acts on */
} step_job;

/* A faint harmonic is often what a run is for, so what is left out must lie far below the tolerance. */
static double weak_field(const problem *problem, const scheme *scheme) {
    return weak_field_limit(problem, scheme->briefest, fmax(1e-3 * scheme->method.tolerance, 1e-12));
}

stepper stepper_new(subdomain *part, const interpolator *hermite, const excitation *excitations, const scheme *scheme,
                    field_scales *scales, layout_store *layouts) {
    const stepper made = {part,
                          hermite,
                          excitations,
                          scheme,
                          scales,
                          propagator_cache_new(hermite->table, scheme, layouts),
                          indicators_new(scheme, scales, layouts),
                          NEW(batch_thread *, part->pool.threads),
                          matrix_cache_new(scheme->tau),
                          weak_field(hermite->table->problem, scheme),
                          weak_limits_new(hermite->table, scheme, scales),
                          stray_rule_for(hermite->table->problem, scheme, scales)};
    for (int i = 0; i < part->pool.threads; i++) {
        made.threads[i] = allocate_aligned(1, sizeof(batch_thread));
        made.threads[i]->worker = part->pool.workers[i];
        made.threads[i]->peaks = allocate_aligned(scales->peak_count, sizeof(double));
    }
    return made;
}

void stepper_free(stepper *stepper) {
    for (int i = 0; stepper->threads != NULL && i < stepper->part->pool.threads; i++) {
        free(stepper->threads[i]->peaks);
        free(stepper->threads[i]);
    }
    free(stepper->threads);
    weak_limits_free(stepper->weak_cells);
    indicators_free(stepper->indicators);
    matrix_cache_free(&stepper->matrices, stepper->propagators.table);
    propagator_cache_free(&stepper->propagators);
}

bool field_is_weak(const stepper *stepper) {
    return stepper->scales->field_peak > 0 && stepper->scales->field_peak < stepper->weak_field;
}

/* A source may start abruptly, so in the first half step its quiet cells get the highest order. */
static int waking_order(const method *how, int64_t half_steps) {
    return half_steps == 0 ? how->high : MAX(how->low, MIN(1, how->high));
}

static void wake_forced_cells(const class_table *table, tile_view *view, const patch *target, int order) {
    for (int i = 0; i < view->cells.volume; i++) {
        if (view->orders[i] == QUIET && table->classes[target->nodes[i].class_id]->forced) {
            view->orders[i] = (int8_t)order;
        }
    }
}

static bool meets_wall(const tile_view *view) {
    bool meets = false;
    for (int axis = 0; axis < view->mesh->dimensions && view->target_set == PRIMAL; axis++) {
        const mesh_axis *line = &view->mesh->axes[axis];
        meets |=
            line->side[0] != PERIODIC &&
            (view->cells.first[axis] == 0 || view->cells.first[axis] + view->cells.count[axis] == line->nodes[PRIMAL]);
    }
    return meets;
}

/* Each cell goes with the simplest class that is right for now. */
static void sort_cells(const step_job *job, const tile_view *view, const patch *target, bucket_list *sorted) {
    const node *nodes = target->nodes;
    node simpler[LARGEST_TILE];
    const weak_limits *limits = job->stepper->weak_cells;
    /* On a plane wave's TF/SF boundary, the nodes hold only a part of the field. */
    const bool by_cell =
        !job->weak && weak_limits_apply(limits) && !tfsf_reaches(job->stepper->hermite->tfsf, view, false);
    if (job->weak || by_cell || (!job->driven && target->forced)) {
        cell_class *const *classes = job->stepper->hermite->table->classes;
        for (int i = 0; i < view->cells.volume; i++) {
            const int class_id = job->driven ? nodes[i].class_id : classes[nodes[i].class_id]->undriven;
            simpler[i] = nodes[i];
            simpler[i].class_id = (uint16_t)(job->weak ? classes[class_id]->weak : class_id);
        }
        if (by_cell) {
            mark_weak_cells(limits, view, simpler);
        }
        nodes = simpler;
    }
    buckets_sort(nodes, view->orders, view->cells.volume, sorted);
}

static void step_cells(const step_job *job, batch_thread *thread, patch *target) {
    const batch_setting *setting = &job->setting;
    const tile_view *view = &thread->worker->view;
    bucket_list sorted;
    sort_cells(job, view, target, &sorted);
    const bucket *const end = sorted.buckets + sorted.count;
    int64_t expected = 0;
    for (const bucket *alike = sorted.buckets; alike < end; alike++) {
        expected += (int64_t)alike->count * record_size(view->mesh, alike->class_id, alike->order);
    }
    patch_empty(target, view->cells.volume);
    patch_reserve(target, expected);
    for (const bucket *alike = sorted.buckets; alike < end; alike++) {
        step_bucket(setting, thread, target, alike);
    }
    for (int i = 0, count = meets_wall(view) ? view->cells.volume : 0; i < count; i++) {
        if (target->nodes[i].order != QUIET) {
            symmetrise_record(setting->hermite->table, view, i, &target->nodes[i],
                              target->data + target->nodes[i].offset);
        }
    }
    patch_trim(target);
}

static double thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void step_tile(worker *worker, int tile_index, void *context) {
    const step_job *job = context;
    const mesh *mesh = &job->stepper->part->mesh;
    tile *current = &mesh->tiles[tile_index];
    patch *target = &current->patches[job->target_set];
    const bool driven = job->driven && target->forced, timed = comm_size() > 1;
    const bool lit = tfsf_drives(job->stepper->hermite->tfsf, mesh, tile_index, job->target_set);
    if (!driven && !lit && tile_is_quiet(mesh, tile_index, job->target_set)) {
        if (target->used > 0) {
            patch_empty(target, mesh_block(mesh, tile_index, job->target_set).volume);
            patch_trim(target);
        }
        return;
    }
    const double start = omp_get_wtime(), processor_start = timed ? thread_seconds() : 0;
    view_open_cells(&worker->view, mesh, tile_index, job->target_set);
    if (job->request->observe != NULL) {
        job->request->observe(worker, tile_index, job->request->observer);
    }
    if (driven) {
        wake_forced_cells(job->stepper->hermite->table, &worker->view, target, job->waking_order);
    }
    if (lit) {
        tfsf_wake(job->stepper->hermite->tfsf, job->stepper->hermite->table, &worker->view,
                  job->stepper->scheme->method.high);
    }
    patch filled = *target; /* Other threads read the cache lines of the original. */
    step_cells(job, job->stepper->threads[worker->index], &filled);
    *target = filled;
    current->seconds += omp_get_wtime() - start;
    current->cost += timed ? thread_seconds() - processor_start : 0;
    if (worker->index == 0) { /* the main thread */
        comm_progress();
    }
}

static step_findings gather_findings(const stepper *stepper) {
    step_findings found;
    for (finding which = 0; which < FINDINGS; which++) {
        found.own[which] = NO_EXTREME;
        for (int i = 0; i < stepper->part->pool.threads; i++) {
            extreme *met = &stepper->threads[i]->extremes[which];
            extreme_offer(&found.own[which], met->value, met->position);
        }
        found.largest[which] = found.own[which].value;
    }
    comm_max(found.largest, FINDINGS);
    return found;
}

static bool sources_have_ended(const problem *problem, double time) {
    bool ended = true;
    for (int i = 0; i < problem->source_count; i++) {
        ended &= time > problem->sources[i].last;
    }
    return ended;
}

/* The inner tiles are stepped while the halo is on its way. */
step_findings half_step(stepper *stepper, const step_clock *clock, const step_request *request) {
    subdomain *part = stepper->part;
    const class_table *table = stepper->hermite->table;
    const int source_count = table->problem->source_count, set = clock_set(clock);
    double signals[MOST_SIGNALS][SIGNAL_SLOTS];
    const batch_setting setting = {stepper->hermite,
                                   &stepper->propagators,
                                   stepper->indicators,
                                   stepper->scheme,
                                   stepper->scales->weights,
                                   clock_time(clock),
                                   request->tau,
                                   clock->permittivity,
                                   request->measure,
                                   source_count * SIGNALS_PER_SOURCE,
                                   signals,
                                   request->tau == clock->tau ? &stepper->matrices : NULL,
                                   stepper->weak_cells,
                                   &stepper->strays};
    step_job job = {stepper,
                    request,
                    setting,
                    !set,
                    table->system->forced_always,
                    field_is_weak(stepper),
                    waking_order(&stepper->scheme->method, clock->half_steps)};
    if (stepper->matrices.tau != clock->tau) {
        matrix_cache_free(&stepper->matrices, table);
        stepper->matrices = matrix_cache_new(clock->tau);
    }
    weak_limits_renew(stepper->weak_cells);
    if (clock->half_steps % ARRANGE_INTERVAL == 2) {
        thread_pool_arrange(&part->pool, &part->mesh, &part->own);
    }
    halo_send(part->halo, &part->mesh, set, part->pool.threads);
    for (ptrdiff_t i = 0; i < source_count; i++) {
        job.driven |=
            excitation_signals(&stepper->excitations[i], setting.time, request->tau, signals + i * SIGNALS_PER_SOURCE);
    }
    for (int i = 0; i < part->pool.threads * FINDINGS; i++) {
        stepper->threads[i / FINDINGS]->extremes[i % FINDINGS].value = -INFINITY;
    }
    thread_pool_run_group(&part->pool, INNER_TILES, step_tile, &job);
    halo_receive(part->halo, &part->mesh, set);
    thread_pool_run_group(&part->pool, OUTER_TILES, step_tile, &job);
    if (stepper->strays.fade && request->measure && sources_have_ended(table->problem, setting.time)) {
        drop_wake(part, table, stepper->scales, stepper->scheme->budget, job.target_set);
    }
    halo_expire(part->halo, job.target_set);
    return gather_findings(stepper);
}

void stepper_collect_peaks(stepper *stepper) {
    field_scales *scales = stepper->scales;
    for (int thread = 0; thread < stepper->part->pool.threads; thread++) {
        for (int i = 0; i < scales->peak_count; i++) {
            scales->peaks[i] = MAX(scales->peaks[i], stepper->threads[thread]->peaks[i]);
        }
    }
    comm_max(scales->peaks, scales->peak_count);
    scales_update(scales, stepper->hermite->table->problem, stepper->hermite->table->system, stepper->scheme);
}

void stepper_forget_peaks(stepper *stepper) {
    for (int thread = 0; thread < stepper->part->pool.threads; thread++) {
        CLEAR(stepper->threads[thread]->peaks, stepper->scales->peak_count);
    }
}
