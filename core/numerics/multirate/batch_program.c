#include "numerics/multirate/batch_program.h"

#include "numerics/multirate/batch_derivatives.h"

static const element_physics *physics_in(const composer *work, int lane) {
    return work->dg->elements[work->batch->members[lane]].physics;
}

static int enter_matrix(const composer *work, const sparse_matrix *const *by_lane) {
    bool shared = true;
    for (int lane = 1; lane < work->batch->count; lane++) {
        shared &= by_lane[lane] == by_lane[0];
    }
    return program_matrix(work->writer, by_lane, work->batch->count, shared);
}

static int take_scratch(const composer *work, int length) {
    work->batch->scratch_length += length;
    return work->batch->scratch_length - length;
}

static void lay_out_scratch(composer *work) {
    const element_batch *batch = work->batch;
    const element_physics *physics = batch->physics;
    int oblique_rows = 0;
    for (int i = work->faces->starts[OBLIQUE]; i < work->faces->starts[OBLIQUE + 1]; i++) {
        oblique_rows += work->faces->list[i].rows;
    }
    take_scratch(work, batch->trace_length);
    work->fluxes_at = take_scratch(work, batch->trace_length);
    work->jumps_at = take_scratch(work, oblique_rows > 0 ? batch->trace_length : 0);
    for (int axis = 0; axis < AXES; axis++) {
        work->normal_fluxes_at[axis] = take_scratch(work, oblique_rows * work->dg->column_count[axis]);
    }
    work->derivatives_at = take_scratch(work, (physics->rows - physics->local->count) * batch->modes);
    work->spare_at = take_scratch(work, MAX(physics->local->count, physics->rest.input_count) * batch->modes);
    work->batch->signals_at = take_scratch(work, physics->signal_count);
    work->batch->points_at =
        take_scratch(work, MAX(physics->rest.input_count, physics->rest.output_count) * batch->points);
}

/* False if no lane has any weight. */
static bool weigh_rows(const composer *work, int profile, int slot, sum_term *terms) {
    bool any = false;
    for (int row = 0; row < work->batch->physics->rows; row++) {
        terms[row] = (sum_term){place_of_row(work, row), {0}};
        for (int lane = 0; lane < work->batch->count; lane++) {
            terms[row].weights[lane] = weights_of(physics_in(work, lane), profile, slot)[row];
            any |= terms[row].weights[lane] != 0;
        }
    }
    return any;
}

/* The first profile is 1, and its sums start the rates. */
static void write_profile(const composer *work, int profile, sum_term *terms) {
    const element_physics *physics = work->batch->physics;
    operation_list *to = &work->batch->program[LINEAR_RATES];
    const int modes = work->batch->modes;
    lane_place sums[MOST_SLOTS], rates[MOST_SLOTS];
    int columns = 0;
    for (int slot = 0; slot < physics->local->count; slot++) {
        if (weigh_rows(work, profile, slot, terms) || profile == 0) {
            rates[columns] = (lane_place){RATES, slot * modes};
            sums[columns] = profile == 0 ? rates[columns] : (lane_place){SCRATCH, work->spare_at + columns * modes};
            program_sum(work->writer, to, (sum_request){terms, physics->rows, sums[columns++], modes, 1, false});
        }
    }
    if (profile > 0) {
        const sparse_matrix *by_lane[WIDEST_BATCH] = {NULL};
        for (int lane = 0; lane < work->batch->count; lane++) {
            by_lane[lane] = held_in(work, lane)->profiles[profile - 1];
        }
        const product_term product = {enter_matrix(work, by_lane), false, 0, 1, 0, 1, modes};
        program_product(work->writer, to, (product_request){&product, 1, sums, rates, columns, true, 1});
    }
}

static void write_drives(const composer *work) {
    const element_physics *physics = work->batch->physics;
    const int slots = physics->local->count, modes = work->batch->modes;
    product_term *terms = NEW(product_term, (int64_t)slots * physics->signal_count);
    for (int i = 0; i < slots * physics->signal_count; i++) {
        const int slot = i / physics->signal_count, signal = i % physics->signal_count;
        const sparse_matrix *by_lane[WIDEST_BATCH] = {NULL};
        for (int lane = 0; lane < work->batch->count; lane++) {
            by_lane[lane] = held_in(work, lane)->drives[signal * slots + slot];
        }
        terms[i] = (product_term){
            program_matrix(work->writer, by_lane, work->batch->count, false), false, signal, 1, slot * modes, 1, modes};
    }
    program_product(work->writer, &work->batch->program[LINEAR_RATES],
                    (product_request){terms, slots * physics->signal_count,
                                      &(lane_place){SCRATCH, work->batch->signals_at}, &(lane_place){RATES, 0}, 1, true,
                                      1});
    free(terms);
}

static void write_way_to_points(const composer *work, sum_term *terms) {
    const element_batch *batch = work->batch;
    const rate_remainder *rest = &batch->physics->rest;
    operation_list *to = &work->batch->program[TO_POINTS];
    const int rows = batch->physics->rows;
    lane_place *in = NEW(lane_place, 2 * (int64_t)rest->input_count), *out = in + rest->input_count;
    for (int i = 0; i < rest->input_count; i++) {
        for (int row = 0; row < rows; row++) {
            terms[row] = (sum_term){place_of_row(work, row), {0}};
            for (int lane = 0; lane < batch->count; lane++) {
                terms[row].weights[lane] = rest->inputs[i * rows + row];
            }
        }
        in[i] = (lane_place){SCRATCH, work->spare_at + i * batch->modes};
        out[i] = (lane_place){SCRATCH, batch->points_at + i * batch->points};
        program_sum(work->writer, to, (sum_request){terms, rows, in[i], batch->modes, 1, false});
    }
    const sparse_matrix *by_lane[WIDEST_BATCH] = {NULL};
    for (int lane = 0; lane < batch->count; lane++) {
        by_lane[lane] = held_in(work, lane)->to_points;
    }
    const product_term there = {enter_matrix(work, by_lane), false, 0, 1, 0, 1, batch->points};
    program_product(work->writer, to, (product_request){&there, 1, in, out, rest->input_count, false, 1});
    free(in);
}

static void write_way_back(const composer *work) {
    const element_batch *batch = work->batch;
    const rate_remainder *rest = &batch->physics->rest;
    operation_list *to = &work->batch->program[FROM_POINTS];
    const sum_term weighed = {{SCRATCH, batch->points_at}, {1}};
    program_sum(work->writer, to, (sum_request){&weighed, 1, weighed.in, rest->output_count * batch->points, 1, false});
    lane_place in[MOST_SLOTS], out[MOST_SLOTS];
    for (int i = 0; i < rest->output_count; i++) {
        in[i] = (lane_place){SCRATCH, batch->points_at + i * batch->points};
        out[i] = (lane_place){RATES, rest->outputs[i] * batch->modes};
    }
    const sparse_matrix *by_lane[WIDEST_BATCH] = {NULL};
    for (int lane = 0; lane < batch->count; lane++) {
        by_lane[lane] = held_in(work, lane)->from_points;
    }
    const product_term back = {enter_matrix(work, by_lane), false, 0, 1, 0, 1, batch->modes};
    program_product(work->writer, to, (product_request){&back, 1, in, out, rest->output_count, true, 1});
}

/* Spare lanes and points repeat others, so that nothing there is divided by 0. */
static void gather_fixed(const composer *work) {
    element_batch *batch = work->batch;
    const int width = work->dg->kernels->elements[work->dg->kind].width;
    const int count = batch->physics->rest.fixed_count * batch->points * width;
    batch->fixed = NEW(double, count);
    for (int i = 0; i < count; i++) {
        const matrix *own = &held_in(work, MIN(i % width, batch->count - 1))->fixed;
        batch->fixed[i] = matrix_row(own, i / width / batch->points)[MIN(i / width % batch->points, own->columns - 1)];
    }
}

void write_batch_program(zone *dg, const level_plan *plan, const batch_faces *faces, element_batch *batch) {
    const int face_count = faces->starts[FACE_GROUPS];
    composer work = {dg,
                     plan,
                     faces,
                     batch,
                     program_begin(dg->kind, dg->kernels->elements[dg->kind].width, &dg->lasting),
                     .traces = NEW(int, face_count),
                     .normals = allocate(face_count, sizeof *work.normals),
                     .terms = NEW(product_term, face_count)};
    sum_term *terms = NEW(sum_term, batch->physics->rows);
    enter_shapes(&work);
    lay_out_scratch(&work);
    write_all_derivatives(&work);
    for (int profile = 0; profile < batch->physics->profile_count; profile++) {
        write_profile(&work, profile, terms);
    }
    write_drives(&work);
    if (batch->physics->rest.output_count > 0) {
        write_way_to_points(&work, terms);
        write_way_back(&work);
        gather_fixed(&work);
    }
    for (int group = 0; group < FACE_GROUPS; group++) {
        write_traces(&work, group);
    }
    batch->numbers = program_end(work.writer, batch->program, PROGRAM_PARTS, &batch->work);
    batch->work +=
        10.0 * batch->trace_length + 14.0 * batch_length(batch) + 4.0 * batch->points * batch->physics->rest.tape.count;
    void *const spent[] = {work.traces, work.normals, work.terms, terms};
    for (int i = 0; i < COUNT_OF(spent); i++) {
        free(spent[i]);
    }
}
