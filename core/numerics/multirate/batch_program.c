#include "numerics/multirate/batch_program.h"

#include "numerics/elements/fluxes.h"

typedef struct {
    const zone *dg;
    const batch_faces *faces;
    element_batch *batch;
    program_writer *writer;
    /* The numbers of the matrices. */
    int derivatives[AXES], *traces, (*normals)[AXES];
    /* In the scratch. The first two are laid out as the traces. The oblique fluxes times each component of the normal
     * are laid out as that axis's, from the first oblique face on. */
    int fluxes_at, jumps_at, normal_fluxes_at[AXES], derivatives_at, spare_at;
    product_term *terms; /* room for one of each face */
} composer;

static const held_element *held_in(const composer *work, int lane) {
    return work->dg->elements[work->batch->members[lane]].held;
}

static const element_physics *physics_in(const composer *work, int lane) {
    return work->dg->elements[work->batch->members[lane]].physics;
}

static bool have_one_shape(const composer *work) {
    bool same = true;
    for (int lane = 1; lane < work->batch->count && same; lane++) {
        same = memcmp(held_in(work, lane)->derivatives, held_in(work, 0)->derivatives,
                      sizeof held_in(work, 0)->derivatives) == 0;
        for (int i = 0; i < work->faces->starts[FACE_GROUPS] && same; i++) {
            const element_face *own = work->faces->list[i].faces[lane], *first = work->faces->list[i].faces[0];
            same = own != NULL && first != NULL && own->trace == first->trace &&
                   memcmp(own->normals, first->normals, sizeof own->normals) == 0;
        }
    }
    return same;
}

static void enter_shapes(composer *work) {
    const int count = work->batch->count, dimensions = work->dg->mesh->dimensions;
    const bool shared = have_one_shape(work);
    const sparse_matrix *by_lane[WIDEST_BATCH] = {NULL};
    for (int axis = 0; axis < dimensions; axis++) {
        for (int lane = 0; lane < count; lane++) {
            by_lane[lane] = held_in(work, lane)->derivatives[axis];
        }
        work->derivatives[axis] = program_matrix(work->writer, by_lane, count, shared);
    }
    for (int i = 0; i < work->faces->starts[FACE_GROUPS]; i++) {
        const batch_face *face = &work->faces->list[i];
        for (int lane = 0; lane < count; lane++) {
            by_lane[lane] = face->faces[lane] != NULL ? face->faces[lane]->trace : NULL;
        }
        work->traces[i] = program_matrix(work->writer, by_lane, count, shared);
        for (int axis = 0; axis < dimensions && face->group == OBLIQUE; axis++) {
            for (int lane = 0; lane < count; lane++) {
                by_lane[lane] = face->faces[lane] != NULL ? face->faces[lane]->normals[axis] : NULL;
            }
            work->normals[i][axis] = program_matrix(work->writer, by_lane, count, shared);
        }
    }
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

static lane_place place_of_row(const composer *work, int row) {
    const int slots = work->batch->physics->local->count, modes = work->batch->modes;
    return row < slots ? (lane_place){VALUES, row * modes}
                       : (lane_place){SCRATCH, work->derivatives_at + (row - slots) * modes};
}

static int traced_variable(const composer *work, int group, int which) {
    return work->batch->physics->local->variable[work->batch->physics->traced[group][which]];
}

/* Two terms: a variable's values within a face and beyond it, for the mean or the jump. */
static void add_face_terms(const composer *work, const batch_face *face, int variable_index, bool of_jump, int sign,
                           sum_term terms[2]) {
    const int at = face->at + column_of(work->dg, face->group, variable_index);
    terms[0] = (sum_term){{TRACES, at}, {0}};
    terms[1] = (sum_term){{SCRATCH, at}, {0}};
    for (int lane = 0; lane < work->batch->count; lane++) {
        if (face->sides[lane] >= 0) {
            const variable_flux flux = flux_of(work->dg, face->sides[lane], variable_index, UPWIND);
            const face_weights weights = of_jump ? flux.jump : flux.mean;
            const int factor =
                of_jump || face->group == OBLIQUE ? sign : outwards_of_side(&work->dg->cut, face->sides[lane]);
            terms[0].weights[lane] = factor * weights.within;
            terms[1].weights[lane] = factor * weights.beyond;
        }
    }
}

/* Across an axis the flux includes the normal. An oblique face keeps its jumps apart for now. */
static void write_flux(const composer *work, const batch_face *face, int variable_index) {
    operation_list *to = &work->batch->program[LINEAR_RATES];
    const int at = face->at + column_of(work->dg, face->group, variable_index),
              stride = work->dg->column_count[face->group];
    sum_term terms[4];
    int sign = 0;
    const int partner = flux_partner(work->dg->system, variable_index, face->group % AXES, &sign);
    const bool with_jump = face->group != OBLIQUE && column_of(work->dg, face->group, partner) != ABSENT;
    add_face_terms(work, face, variable_index, false, 1, terms);
    if (with_jump) {
        add_face_terms(work, face, partner, true, sign, terms + 2);
    }
    program_sum(work->writer, to,
                (sum_request){terms, with_jump ? 4 : 2, {SCRATCH, work->fluxes_at + at}, face->rows, stride, false});
    if (face->group == OBLIQUE) {
        add_face_terms(work, face, variable_index, true, 1, terms);
        program_sum(work->writer, to,
                    (sum_request){terms, 2, {SCRATCH, work->jumps_at + at}, face->rows, stride, false});
    }
}

/* The terms that take each oblique face times a component of its normal: to itself, or to that axis's layout. */
static int normal_terms(const composer *work, int axis, bool in_place) {
    const int stride = work->dg->column_count[OBLIQUE], out_stride = in_place ? stride : work->dg->column_count[axis];
    int count = 0;
    for (int i = work->faces->starts[OBLIQUE], rows = 0; i < work->faces->starts[OBLIQUE + 1]; i++) {
        const batch_face *face = &work->faces->list[i];
        work->terms[count++] = (product_term){work->normals[i][axis],
                                              false,
                                              face->at,
                                              stride,
                                              in_place ? face->at : rows * out_stride,
                                              out_stride,
                                              face->rows};
        rows += face->rows;
    }
    return count;
}

/* The flux gains n x the jumps, one component of the normal and one sign at a time. */
static void write_oblique_jumps(const composer *work, int axis, int wanted_sign) {
    lane_place in[MOST_TRACED], out[MOST_TRACED];
    int columns = 0;
    for (int i = 0, sign = 0; i < work->batch->physics->traced_count[OBLIQUE]; i++) {
        const int own = traced_variable(work, OBLIQUE, i), partner = flux_partner(work->dg->system, own, axis, &sign);
        if (sign == wanted_sign && traces_variable(work->batch->physics, OBLIQUE, partner)) {
            in[columns] = (lane_place){SCRATCH, work->jumps_at + column_of(work->dg, OBLIQUE, partner)};
            out[columns++] = (lane_place){SCRATCH, work->fluxes_at + column_of(work->dg, OBLIQUE, own)};
        }
    }
    program_product(
        work->writer, &work->batch->program[LINEAR_RATES],
        (product_request){work->terms, normal_terms(work, axis, true), in, out, columns, true, wanted_sign});
}

static void write_lifts(const composer *work, int axis) {
    const element_physics *physics = work->batch->physics;
    operation_list *to = &work->batch->program[LINEAR_RATES];
    const int columns = physics->traced_count[axis], stride = work->dg->column_count[axis], modes = work->batch->modes;
    lane_place oblique[MOST_TRACED], with_normal[MOST_TRACED], fluxes[MOST_TRACED], derivatives[MOST_TRACED];
    for (int i = 0; i < columns; i++) {
        const int own = traced_variable(work, axis, i), column = column_of(work->dg, axis, own);
        oblique[i] = (lane_place){SCRATCH, work->fluxes_at + column_of(work->dg, OBLIQUE, own)};
        with_normal[i] = (lane_place){SCRATCH, work->normal_fluxes_at[axis] + column};
        fluxes[i] = (lane_place){SCRATCH, work->fluxes_at + column};
        derivatives[i] = place_of_row(work, physics->first_derivative[axis] + i);
    }
    program_product(
        work->writer, to,
        (product_request){work->terms, normal_terms(work, axis, false), oblique, with_normal, columns, false, 1});
    int count = 0;
    for (int i = 0, at = work->normal_fluxes_at[axis] - work->fluxes_at; i < work->faces->starts[FACE_GROUPS]; i++) {
        const batch_face *face = &work->faces->list[i];
        if (face->group == axis || face->group == OBLIQUE) {
            work->terms[count++] =
                (product_term){work->traces[i], true, face->group == axis ? face->at : at, stride, 0, 1, modes};
            at += face->group == OBLIQUE ? face->rows * stride : 0;
        }
    }
    program_product(work->writer, to, (product_request){work->terms, count, fluxes, derivatives, columns, false, 1});
}

static void write_derivatives(const composer *work, int axis, bool strong) {
    const element_physics *physics = work->batch->physics;
    lane_place in[MOST_TRACED], out[MOST_TRACED];
    int columns = 0;
    for (int i = 0; i < physics->traced_count[axis]; i++) {
        if (takes_strong_form(work->dg->system, traced_variable(work, axis, i)) == strong) {
            in[columns] = place_of_row(work, physics->traced[axis][i]);
            out[columns++] = place_of_row(work, physics->first_derivative[axis] + i);
        }
    }
    const product_term within = {work->derivatives[axis], !strong, 0, 1, 0, 1, work->batch->modes};
    program_product(work->writer, &work->batch->program[LINEAR_RATES],
                    (product_request){&within, 1, in, out, columns, true, strong ? 1 : -1});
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

static void write_traces(const composer *work, int group) {
    const element_physics *physics = work->batch->physics;
    lane_place in[MOST_TRACED], out[MOST_TRACED];
    for (int i = 0; i < physics->traced_count[group]; i++) {
        in[i] = place_of_row(work, physics->traced[group][i]);
        out[i] = (lane_place){TRACES, column_of(work->dg, group, traced_variable(work, group, i))};
    }
    int count = 0;
    for (int i = work->faces->starts[group]; i < work->faces->starts[group + 1]; i++) {
        const batch_face *face = &work->faces->list[i];
        work->terms[count++] =
            (product_term){work->traces[i], false, 0, 1, face->at, work->dg->column_count[group], face->rows};
    }
    program_product(work->writer, &work->batch->program[TO_TRACES],
                    (product_request){work->terms, count, in, out, physics->traced_count[group], false, 1});
}

static void write_all_derivatives(const composer *work) {
    for (int i = 0; i < work->faces->starts[FACE_GROUPS]; i++) {
        const batch_face *face = &work->faces->list[i];
        for (int k = 0; k < work->batch->physics->traced_count[face->group]; k++) {
            write_flux(work, face, traced_variable(work, face->group, k));
        }
    }
    for (int i = 0; i < 2 * work->dg->mesh->dimensions; i++) {
        write_oblique_jumps(work, i / 2, i % 2 ? -1 : 1);
    }
    for (int axis = 0; axis < work->dg->mesh->dimensions; axis++) {
        write_lifts(work, axis);
        write_derivatives(work, axis, true);
        write_derivatives(work, axis, false);
    }
}

void write_batch_program(zone *dg, const batch_faces *faces, element_batch *batch) {
    const int face_count = faces->starts[FACE_GROUPS];
    composer work = {dg,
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
