#include "edges/fluxes.h"

#include <math.h>

/* A sum writes whole vectors, so each column has room for one more. */
void lay_out_traces(element *one, int64_t first_trace, int *outer_count, precision least) {
    int size = 0;
    for (int group = 0; group < FACE_GROUPS; group++) {
        const int rows = one->traces[group].columns;
        one->group_at[group] = size;
        one->column_length[group] = rows > 0 ? padded_in(least, rows) + padded_in(least, 1) : 0;
        size += one->column_length[group] * one->physics->traced_count[group];
    }
    one->flux_size = size + 2 * one->column_length[OBLIQUE] * one->physics->traced_count[OBLIQUE];
    for (element_face *side = one->faces; side < one->faces + one->face_count; side++) {
        if (has_outside_values(side)) {
            side->outer = (*outer_count)++;
            side->outside_at = size;
            size += padded_in(least, side->rows * one->physics->traced_count[side->group]) + padded_in(least, 1);
        }
    }
    one->first_trace = first_trace;
    one->trace_size = size;
}

/* Which of the components of E and H a variable is, or is the twin of; FIRST_STATE or more for any other. */
static int component_of(const band_physics *physics, int variable_index) {
    return variable_index >= physics->first_twin ? variable_index - physics->first_twin : variable_index;
}

int flux_partner(const band_physics *physics, int variable_index, int axis, int *sign) {
    const int component = component_of(physics, variable_index), k = component % AXES, l = AXES - k - axis;
    *sign = axis == (k + 1) % AXES ? 1 : -1;
    return component >= FIRST_STATE || k == axis
               ? ABSENT
               : variable_index - component + (component < FIRST_H ? FIRST_H : FIRST_E) + l;
}

/* Where a variable's values on one side of a face lie, and their sign; 0 if it has none there. */
typedef struct {
    int32_t at;
    double sign;
} face_values;

typedef struct {
    const equations *system;
    const mesh *mesh;
    element *one;
    const element_face *side;
    const element *other; /* or NULL */
} face_setting;

static face_values values_in(const element *one, const element_face *side, int variable_index) {
    const int column = traced_column(one->physics, side->group, variable_index);
    return column == ABSENT ? (face_values){0}
                            : (face_values){trace_offset(one, side->group, column) + side->first_row, 1};
}

static face_values values_within(const face_setting *face, int variable_index) {
    return values_in(face->one, face->side, variable_index);
}

static face_values values_given(const face_setting *face, int variable_index) {
    const int column = traced_column(face->one->physics, face->side->group, variable_index);
    return column == ABSENT ? (face_values){0} : (face_values){face->side->outside_at + face->side->rows * column, 1};
}

/* Only the tangential fields enter a curl, so on a surface of any direction each component takes the sign that it has
 * along an electric wall. That is its sign in two of the three walls. */
static int sign_along_conductor(const variable *unknown) {
    return unknown->image[true][0] + unknown->image[true][1] + unknown->image[true][2] > 0 ? 1 : -1;
}

/* This is the one place where a face gets its values from outside. A variable that ends at the face does not jump. */
static face_values values_beyond(const face_setting *face, int variable_index) {
    const element_face *side = face->side;
    face_values found = values_within(face, variable_index);
    if (found.sign == 0) {
        return found;
    }
    if (side->other == IN_BULK) {
        return values_given(face, variable_index);
    }
    if (side->other == IN_CONDUCTOR) {
        found.sign = sign_along_conductor(&face->system->variables[variable_index]);
        return found;
    }
    if (face->other == NULL) {
        const boundary end = face->mesh->axes[side->group].side[side->outwards > 0];
        found.sign = end == ABSORBING ? 0 : face->system->variables[variable_index].image[end == PEC][side->group];
        return found;
    }
    const element_face *twin = face->other->faces;
    while (twin->source != (side->source ^ 1)) {
        twin++;
    }
    face_values beyond = values_in(face->other, twin, variable_index);
    beyond.at += (int32_t)(face->other->first_trace - face->one->first_trace);
    return beyond.sign != 0 ? beyond : found;
}

static void add_term(vector_sum *sum, int place, face_values values, double weight) {
    sum->in[place] = values.at;
    sum->weight[place] = values.sign * weight;
}

static vector_sum *add_sum(const face_setting *face, int out) {
    vector_sum *sum = APPEND(face->one->fluxes, face->one->flux_count);
    *sum = (vector_sum){.out = out + face->side->first_row, .length = face->side->rows};
    return sum;
}

/* The admittance for E, and the impedance for H. Under a shift of the time the element's permittivity is the shifted
 * one. If the shift is along an absent axis, the waves are oblique: the admittance is n / cos theta for the pair with E
 * along that axis, and n cos theta for the other. */
static double flux_weight(const element *one, const problem *problem, int variable_index) {
    const int component = component_of(one->physics, variable_index);
    double admittance = sqrt(problem->epsilon * one->permittivity / problem->mu);
    for (int axis = 0; axis < AXES; axis++) {
        const double shift = fabs(problem->slowness[axis]) / problem->mu;
        if (axis < problem->dimensions) {
            admittance += shift;
        } else if ((component % AXES == axis) == (component < FIRST_H)) {
            admittance += shift * shift / admittance;
        }
    }
    return component < FIRST_H ? admittance : (component < FIRST_STATE ? 1 / admittance : 1);
}

static void add_jump(const face_setting *face, vector_sum *sum, int variable_index, double weight) {
    add_term(sum, 2, values_beyond(face, variable_index), weight);
    add_term(sum, 3, values_within(face, variable_index), -weight);
}

/* What the jump of this variable is multiplied by in the other field's flux. */
static double jump_weight(const face_setting *face, const problem *problem, int variable_index) {
    const double total = 1 / flux_weight(face->one, problem, variable_index) +
                         1 / flux_weight(face->other ? face->other : face->one, problem, variable_index);
    return (component_of(face->one->physics, variable_index) < FIRST_H ? -1 : 1) / total;
}

static void write_column(const face_setting *face, const problem *problem, int column) {
    const element *one = face->one;
    const int group = face->side->group, index = one->physics->local->variable[one->physics->traced[group][column]];
    const double own = flux_weight(one, problem, index),
                 beyond = flux_weight(face->other ? face->other : one, problem, index);
    vector_sum *sum = add_sum(face, trace_offset(one, group, column));
    add_term(sum, 0, values_within(face, index), face->side->outwards * (own / (own + beyond) - 0.5));
    add_term(sum, 1, values_beyond(face, index), face->side->outwards * beyond / (own + beyond));
    int sign = 0;
    const int partner = group == OBLIQUE ? ABSENT : flux_partner(one->physics, index, group, &sign);
    if (partner != ABSENT) {
        add_jump(face, sum, partner, sign * jump_weight(face, problem, partner));
    }
    if (face->side->on_rim) {
        sum = add_sum(face, trace_offset(one, group, column));
        sum->adds = true;
        add_term(sum, 0, values_given(face, index), face->side->outwards * beyond / (own + beyond));
        if (partner != ABSENT) {
            add_term(sum, 1, values_given(face, partner), sign * jump_weight(face, problem, partner));
        }
    }
    for (int negated = 0; negated < 2 && group == OBLIQUE && component_of(one->physics, index) < FIRST_STATE;
         negated++) {
        add_jump(face, add_sum(face, jump_offset(one, column, negated)), index,
                 (negated ? -1 : 1) * jump_weight(face, problem, index));
    }
}

void write_fluxes(const equations *system, const problem *problem, const mesh *mesh, const element *elements,
                  element *one) {
    for (const element_face *side = one->faces; side < one->faces + one->face_count; side++) {
        const face_setting face = {system, mesh, one, side, side->other >= 0 ? &elements[side->other] : NULL};
        for (int column = 0; column < one->physics->traced_count[side->group]; column++) {
            write_column(&face, problem, column);
        }
    }
}
