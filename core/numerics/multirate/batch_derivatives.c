#include "numerics/multirate/batch_derivatives.h"

#include "numerics/elements/fluxes.h"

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

void enter_shapes(composer *work) {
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
            const int side = face->sides[lane];
            const variable_flux flux =
                flux_of(work->dg, side, variable_index, upwind_share(work->dg, side, work->plan->levels));
            const face_weights weights = of_jump ? flux.jump : flux.mean;
            const int factor = of_jump || face->group == OBLIQUE ? sign : outwards_of_side(&work->dg->cut, side);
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

void write_all_derivatives(const composer *work) {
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

void write_traces(const composer *work, int group) {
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
