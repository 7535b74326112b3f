#include "numerics/hermite/initial.h"

#include "foundation/base/communicator.h"
#include "numerics/control/health.h"

static term *initial_terms(const class_table *table) {
    term *terms = NEW(term, table->system->count);
    for (int i = 0; i < table->system->count; i++) {
        terms[i] = initial_term(table->system, i);
    }
    return terms;
}

static place place_of_data(const problem *problem, const equations *system) {
    for (int i = 0; i < system->count; i++) {
        if (initial_term(system, i) != ZERO) {
            return problem->fields[system->variables[i].field].initial_place;
        }
    }
    return problem->domain_place;
}

static double inspect_variable(const initial_data *data, int index) {
    const problem *problem = data->table->problem;
    const equations *system = data->table->system;
    graph *graph = problem->g;
    const term value = initial_term(system, index),
               size = graph_multiply(graph, graph_function(graph, OP_SIGN, value), value);
    const field *named = &problem->fields[system->variables[index].field];
    const extreme at[2] = {largest_on_set(data->on, size, PRIMAL), largest_on_set(data->on, size, DUAL)};
    const extreme *peak = &at[at[DUAL].value > at[PRIMAL].value];
    if (!(peak->value < 1e70)) {
        report_add(data->messages, ERROR, named->initial_place, "the initial %s is singular or overflows at %s",
                   named->name, problem_position(problem, peak->position).text);
    } else if (at[PRIMAL].value < 1e-3 * at[DUAL].value) {
        report_add(data->messages, WARNING, named->initial_place,
                   "the initial %s peaks between the nodes, at %s, and all but vanishes on them; use more cells",
                   named->name, problem_position(problem, peak->position).text);
    }
    return peak->value;
}

void initial_inspect(const initial_data *data, double *peaks) {
    const problem *problem = data->table->problem;
    const equations *system = data->table->system;
    double largest = 0;
    for (int i = 0; i < system->count; i++) {
        if (initial_term(system, i) != ZERO) {
            peaks[i] = inspect_variable(data, i);
            largest = fmax(largest, peaks[i]);
        }
    }
    if (largest < 1e-70 && !system->forced_always && problem->source_count == 0) {
        report_add(data->messages, ERROR, place_of_data(problem, system),
                   "the initial data are zero everywhere in the box, and there is no source or forcing");
    }
}

/* The series along each axis, on a line that passes beside the node: on a line through it, a
 * symmetric field might vanish. */
typedef struct {
    evaluation along[AXES];
    const mesh *mesh;
    const class_table *table;
    const scheme *scheme;
    const field_scales *scales;
    extreme *roughest; /* by thread */
} order_job;

enum { LOSSES = HIGHEST_ORDER + 2 };

/* losses[j + 1] is what order j would lose, and losses[0] the size of the field. */
static void measure_losses(const order_job *job, worker *worker, const bucket *all, int first,
                           double losses[LOSSES][MOST_LANES]) {
    const scheme *scheme = job->scheme;
    const kernel_set *kernels = job->along[0].tape.layout->kernels;
    for (int axis = 0; axis < scheme->dimensions; axis++) {
        double shift[AXES] = {0};
        for (int other = 0; other < scheme->dimensions; other++) {
            shift[other] = other == axis ? 0 : (0.23 + 0.08 * other) * scheme->spacing[other];
        }
        const evaluation *line = &job->along[axis];
        const frame arena = {evaluation_run(line, worker, all, first, shift), 1, tape_stride(&line->tape), 0, 0, NULL};
        for (int j = 0; j <= scheme->method.high + 1; j++) {
            const int32_t step = line->tape.layout->stride[axis], at[] = {2 * j * step, (2 * j + 1) * step};
            const double halves[] = {ldexp(1, -2 * j), ldexp(0.5, -2 * j)};
            double found[MOST_LANES];
            kernels->largest(&arena, &(weighted_offsets){job->scales->count, line->slabs, job->scales->weights},
                             &(weighted_offsets){2, at, halves}, found);
            for (int lane = 0; lane < kernels->lanes; lane++) {
                losses[j][lane] = fmax(losses[j][lane], isnan(found[lane]) ? INFINITY : found[lane]);
            }
        }
    }
}

static int8_t first_order(const scheme *scheme, double losses[LOSSES][MOST_LANES], int lane, bool forced) {
    const method *how = &scheme->method;
    int order = how->high;
    while (order > QUIET && scheme->budget > 0 && losses[order][lane] <= scheme->budget) {
        order--;
    }
    return (int8_t)(order == QUIET ? QUIET : (forced ? how->high : MAX(order, how->low)));
}

static void choose_tile_orders(worker *worker, int tile_index, void *context) {
    const order_job *job = context;
    const int lanes = job->along[0].tape.layout->kernels->lanes;
    uint16_t cells[LARGEST_TILE];
    const bucket all = view_open_nodes(&worker->view, job->mesh, tile_index, PRIMAL, cells);
    node *nodes = view_nodes(&worker->view);
    extreme roughest = job->roughest[worker->index];
    for (int first = 0; first < all.count; first += lanes) {
        double losses[LOSSES][MOST_LANES] = {{0}};
        measure_losses(job, worker, &all, first, losses);
        for (int i = first; i < MIN(first + lanes, all.count); i++) {
            const cell_class *local = job->table->classes[nodes[i].class_id];
            if (nodes[i].role == IN_ZONE || local->in_conductor) {
                continue;
            }
            nodes[i].order = first_order(job->scheme, losses, i - first, local->forced);
            extreme_offer_cell(&roughest, local->outside ? 0 : losses[job->scheme->method.high + 1][i - first],
                               &worker->view, i);
        }
    }
    job->roughest[worker->index] = roughest;
}

static bool warn_of_roughness(const initial_data *data, extreme roughest, double half_steps) {
    const problem *problem = data->table->problem;
    const equations *system = data->table->system;
    const double error = roughest.value * half_steps;
    const phrase where = problem_position(problem, roughest.position);
    if (!(roughest.value < 1e3)) { /* The top coefficients dwarf the field itself. */
        report_add(data->messages, ERROR, place_of_data(problem, system),
                   "the initial data are singular near %s, or far too rough for the mesh; they must be smooth",
                   where.text);
    } else if (error > error_limit(&problem->method)) {
        report_suspicion(
            data->messages, place_of_data(problem, system),
            "the mesh is too coarse to carry the initial data near %s with m = %d: the error may pass %.0e. "
            "%s",
            where.text, problem->method.high, error_limit(&problem->method),
            mesh_advice(problem, problem->method.high, error).text);
        return true;
    }
    return false;
}

static int64_t patch_size(const mesh *mesh, int tile_index) {
    const node *nodes = mesh->tiles[tile_index].patches[PRIMAL].nodes;
    int64_t size = 0;
    for (int i = 0, count = mesh_block(mesh, tile_index, PRIMAL).volume; i < count; i++) {
        size += record_size(mesh, nodes[i].class_id, nodes[i].order);
    }
    return size;
}

bool initial_choose_orders(const initial_data *data, const scheme *scheme, const field_scales *scales) {
    subdomain *part = data->on->part;
    term *terms = initial_terms(data->table);
    order_job job = {.mesh = &part->mesh, data->table, scheme, scales, NEW(extreme, part->pool.threads)};
    for (int axis = 0; axis < scheme->dimensions; axis++) {
        int extents[AXES] = {1, 1, 1};
        extents[axis] = 2 * scheme->method.high + 4;
        job.along[axis] = evaluation_new(data->on, extents, terms, scales->count);
    }
    thread_pool_run(&part->pool, choose_tile_orders, &job);
    for (int i = 1; i < part->pool.threads; i++) {
        extreme_offer(&job.roughest[0], job.roughest[i].value, job.roughest[i].position);
    }
    const bool warned = warn_of_roughness(data, extreme_over_ranks(job.roughest[0]), scheme->half_steps);
    for (int axis = 0; axis < scheme->dimensions; axis++) {
        evaluation_free(&job.along[axis]);
    }
    free(job.roughest);
    free(terms);
    return warned;
}

double initial_bytes(const subdomain *part) {
    double bytes = 0;
    for (int i = 0; i < part->own.count; i++) {
        bytes += (double)patch_size(&part->mesh, part->own.tiles[i]) * sizeof(double);
    }
    comm_sum(&bytes, 1);
    return bytes;
}

static void store_bucket(const cell_class *local, worker *worker, patch *patch, const bucket *alike,
                         const evaluation *values) {
    const kernel_set *kernels = values->tape.layout->kernels;
    const coefficient_list *all = &values->tape.layout->all;
    const int size = record_size(worker->view.mesh, alike->class_id, alike->order), lanes = kernels->lanes;
    int32_t *offsets = NEW(int32_t, size);
    for (int i = 0; i < size; i++) {
        offsets[i] = values->slabs[local->variable[i / all->count]] + all->at[i % all->count];
    }
    for (int first = 0; first < alike->count; first += lanes) {
        double *records[MOST_LANES] = {NULL};
        for (int i = first; i < MIN(first + lanes, alike->count); i++) {
            patch->nodes[alike->cells[i]].offset = (uint32_t)patch->used;
            records[i - first] = patch->data + patch->used;
            patch->used += size;
        }
        kernels->scatter(evaluation_run(values, worker, alike, first, NULL), offsets, size, records);
    }
    free(offsets);
}

typedef struct {
    const mesh *mesh;
    const class_table *table;
    evaluation by_order[HIGHEST_ORDER + 1];
} store_job;

static void store_tile(worker *worker, int tile_index, void *context) {
    const store_job *job = context;
    patch *patch = &job->mesh->tiles[tile_index].patches[PRIMAL];
    uint16_t cells[LARGEST_TILE];
    const int count = view_open_nodes(&worker->view, job->mesh, tile_index, PRIMAL, cells).count;
    for (int i = 0; i < count; i++) {
        worker->view.orders[i] = patch->nodes[i].order;
    }
    bucket_list sorted;
    buckets_sort(patch->nodes, worker->view.orders, count, &sorted);
    patch_reserve(patch, patch_size(job->mesh, tile_index));
    for (const bucket *alike = sorted.buckets; alike < sorted.buckets + sorted.count; alike++) {
        store_bucket(job->table->classes[alike->class_id], worker, patch, alike, &job->by_order[alike->order]);
    }
}

void initial_store(const initial_data *data) {
    const problem *problem = data->table->problem;
    term *terms = initial_terms(data->table);
    store_job job = {.mesh = &data->on->part->mesh, .table = data->table};
    for (int m = problem->method.low; m <= problem->method.high; m++) {
        const int *extents = cubic_layout(data->on->layouts, problem->dimensions, m + 1)->cut.extent;
        job.by_order[m] = evaluation_new(data->on, extents, terms, data->table->system->count);
    }
    thread_pool_run(&data->on->part->pool, store_tile, &job);
    for (int m = problem->method.low; m <= problem->method.high; m++) {
        evaluation_free(&job.by_order[m]);
    }
    free(terms);
}
