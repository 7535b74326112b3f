#include "numerics/solver/setup.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/machine.h"
#include "numerics/coupling/roles.h"
#include "numerics/elements/costs.h"
#include "numerics/elements/layout.h"
#include "numerics/equations/boundary_fit.h"
#include "numerics/equations/classify.h"
#include "numerics/equations/skin_depth.h"
#include "numerics/hermite/initial.h"
#include "numerics/solver/memory_estimate.h"
#include "numerics/solver/parts.h"
#include "numerics/solver/saving.h"

static void classify(void *context, const tile_list *tiles) {
    solver *run = context;
    classify_tiles(&run->evaluator, &run->table, tiles);
    mark_zone(run->dg, &run->part.mesh, tiles);
}

static void adopt(void *context, int tile_index) {
    sensors_adopt_tile(((solver *)context)->sensors, tile_index);
}

static void release(void *context, int tile_index) {
    sensors_release_tile(((solver *)context)->sensors, tile_index);
}

static void move(void *context, int tile_index, stream *bytes) {
    solver_transfer_tile(context, tile_index, bytes);
}

static void build_equations(solver *run) {
    const problem *problem = run->problem;
    equations_mix_media(&run->system, problem, run->messages);
    run->excitations = NEW(excitation, problem->source_count);
    for (int i = 0; i < problem->source_count; i++) {
        run->excitations[i] = excitation_new(problem, i, &run->layouts, run->messages);
    }
    equations_complete(&run->system, problem, run->excitations);
    run->table = class_table_new(problem, &run->system);
    run->hermite = interpolator_new(&run->table, run->layouts.kernels, &run->tfsf);
    run->total_field = run->hermite;
    run->total_field.total_field = true;
    run->scales = scales_new(&run->system, problem->medium_count);
}

/* A thread needs a few tiles in each half step to be worth waking. */
static int useful_threads(const problem *problem, const mesh *mesh, int threads) {
    enum { THREADS_FOR_SMALL_ZONE = 8 };
    const bool has_edges = mesh->dimensions > 1 && !graph_is_constant(problem->g, problem->filling);
    const int tiles = MAX((mesh->tile_count - 1) / comm_size() + 1, has_edges ? THREADS_FOR_SMALL_ZONE : 1);
    return MAX(1, MIN(threads, mesh->dimensions == 1 ? tiles / 2 : tiles));
}

static bool fits_in_memory(solver *run, double record_bytes, int threads) {
    run->memory = check_memory(run->problem, &run->system, &run->part.mesh, record_bytes, zone_memory(run->dg), threads,
                               run->messages);
    return run->memory > 0;
}

static bool build_mesh(solver *run, int threads) {
    const mesh *mesh = &run->part.mesh;
    run->part.mesh = mesh_plan(run->problem, run->system.absorbers.cells);
    threads = useful_threads(run->problem, mesh, threads);
    if (!fits_in_memory(run, certain_record_bytes(run->problem, &run->system, mesh), threads)) {
        return false;
    }
    run->evaluator = (evaluator){run->problem, &run->layouts, &run->part};
    run->sampler = (sampler){.part = &run->part, .hermite = &run->total_field, .layouts = &run->layouts};
    run->sensors = sensors_new(run->problem, &run->sampler);
    subdomain_start(&run->part, threads, (tile_hooks){classify, adopt, release, move, run});
    return true;
}

static void lay_out_zone(solver *run) {
    const zone_setting setting = zone_setting_of(run);
    run->sampler.dg = run->dg = zone_lay_out(&setting);
    mark_zone(run->dg, &run->part.mesh, &run->part.own);
}

static initial_data initial_data_of(const solver *run) {
    return (initial_data){&run->evaluator, &run->table, run->messages};
}

/* The media and the initial data decide the step, and the step decides the first orders. */
static bool plan_run(solver *run, int restarts) {
    const problem *problem = run->problem;
    const initial_data data = initial_data_of(run);
    const media_bounds bounds = check_media(&run->evaluator, &run->system, run->messages);
    if (run->messages->errors == 0) {
        lay_out_zone(run);
    }
    initial_inspect(&data, run->scales.peaks);
    for (int i = 0; i < problem->source_count; i++) {
        run->scales.peaks[FIRST_E] = fmax(run->scales.peaks[FIRST_E], run->excitations[i].peak);
    }
    media_variation variation = {0};
    if (run->messages->errors == 0) {
        check_skin_depths(&run->evaluator, run->messages);
        variation = measure_variation(&run->evaluator, &run->system);
    }
    run->scheme = scheme_new(problem, &run->system, bounds, variation, restarts);
    run->scheme.nonlinear = judge_nonlinearity(problem, &run->system, run->scales.peaks[FIRST_E], run->scheme.briefest);
    run->scheme.order_beside_zone = run->dg != NULL ? run->dg->node_order : problem->method.high;
    if (run->messages->errors == 0) {
        run->clock = clock_start(problem, &run->scheme, run->messages);
    }
    if (run->messages->errors > 0) {
        return false;
    }
    scales_update(&run->scales, problem, &run->system, &run->scheme);
    check_data_fit(problem, &run->system, run->scales.weights, fmin(error_limit(&problem->method), 1e-4),
                   run->messages);
    check_media_fit(problem, &run->system, bounds, run->messages);
    announce_graded_order(problem, &run->scheme, run->messages);
    run->health.warned_of_roughness = initial_choose_orders(&data, &run->scheme, &run->scales);
    return fits_in_memory(run, initial_bytes(&run->part), run->part.pool.threads) && run->messages->errors == 0;
}

static solver *unless_faulty(solver *run, bool sound) {
    if (!sound) {
        solver_free(run);
    }
    return sound ? run : NULL;
}

static solver *plan_after_restarts(const problem *problem, const kernel_set *kernels, int threads, report *messages,
                                   int restarts) {
    solver *run = NEW(solver, 1);
    *run = (solver){problem, messages, .layouts = {.kernels = kernels}, .shown.time = problem->time.start};
    build_equations(run);
    const bool planned = messages->errors == 0 && build_mesh(run, threads) && plan_run(run, restarts);
    if (planned) {
        run->tfsf = tfsf_new(problem, &run->system, &run->part.mesh, messages);
    }
    return unless_faulty(run, planned && messages->errors == 0);
}

static solver *equip(solver *run) {
    if (run == NULL) {
        return NULL;
    }
    run->stepper = stepper_new(&run->part, &run->hermite, run->excitations, &run->scheme, &run->scales, &run->layouts);
    run->coupling = coupling_new(run->dg, &run->stepper, &run->layouts, run->messages);
    return unless_faulty(run, run->messages->errors == 0);
}

solver *solver_plan(const problem *problem, const kernel_set *kernels, int threads, report *messages) {
    return plan_after_restarts(problem, kernels, threads, messages, 0);
}

solver *solver_new(const problem *problem, const kernel_set *kernels, int threads, report *messages) {
    return equip(solver_plan(problem, kernels, threads, messages));
}

bool solver_had_restart(const solver *run) {
    return run->verdict == RESTART;
}

/* What grew was there long before it showed, so the only state that is sure to be clean is the first. */
solver *solver_go_back(solver *run) {
    const problem *problem = run->problem;
    const kernel_set *kernels = run->layouts.kernels;
    const int threads = run->part.pool.threads, restarts = run->scheme.restarts + 1;
    report *messages = run->messages;
    solver_free(run);
    report_withdraw_unplaced(messages);
    return equip(plan_after_restarts(problem, kernels, threads, messages, restarts));
}

void solver_free(solver *run) {
    if (run == NULL) {
        return;
    }
    for (int i = 0; i < run->problem->source_count; i++) {
        excitation_free(&run->excitations[i]);
    }
    tfsf_free(&run->tfsf);
    sensors_free(run->sensors);
    sampler_free(&run->sampler);
    coupling_free(&run->coupling);
    zone_free(run->dg);
    stepper_free(&run->stepper);
    subdomain_free(&run->part);
    scales_free(&run->scales);
    class_table_free(&run->table);
    equations_free(&run->system);
    layout_store_free(&run->layouts);
    free(run->excitations);
    free(run);
}

void solver_start(solver *run) {
    const initial_data data = initial_data_of(run);
    initial_store(&data);
    coupling_start(&run->coupling);
    tfsf_move_to(&run->tfsf, PRIMAL, run->problem->time.start, &run->part.pool);
}
