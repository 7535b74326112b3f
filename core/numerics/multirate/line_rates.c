#include "numerics/multirate/line_rates.h"

#include "numerics/elements/fluxes.h"

matrix line_trace(const zone *dg, int index, int which) {
    const element *one = &dg->elements[index];
    const element_physics *physics = one->physics;
    const sparse_matrix *trace = one->held->faces[which].trace;
    const matrix to_record = matrix_new(value_count(one), dg->column_count[0]);
    for (int i = 0; i < physics->traced_count[0]; i++) {
        const int slot = physics->traced[0][i], column = column_of(dg, 0, physics->local->variable[slot]);
        for (int k = 0; k < trace->count; k++) {
            matrix_row(&to_record, slot * trace->rows + trace->entries[k].row)[column] = trace->entries[k].value;
        }
    }
    return to_record;
}

/* Adds a variable's values on both sides of a face to the flux, which has a row for each input. */
static void add_to_flux(const zone *dg, const matrix *trace, int first_beyond, int variable_index, face_weights weights,
                        int sign, const matrix *flux) {
    const int column = column_of(dg, 0, variable_index);
    for (int i = 0; i < trace->rows && column != ABSENT; i++) {
        matrix_row(flux, i)[0] += sign * weights.within * matrix_row(trace, i)[column];
    }
    matrix_row(flux, first_beyond + MAX(column, 0))[0] += column != ABSENT ? sign * weights.beyond : 0;
}

static void add_face(const zone *dg, int index, int which, int variable_index, const matrix *derivative) {
    const int side = side_of(dg, index, which);
    const matrix trace = line_trace(dg, index, which), flux = matrix_new(derivative->rows, 1),
                 to_face = dense_of(dg->elements[index].held->faces[which].trace), lift = matrix_transpose(&to_face);
    const int first_beyond = trace.rows + which * trace.columns;
    int sign = 0;
    const int partner = flux_partner(dg->system, variable_index, 0, &sign);
    add_to_flux(dg, &trace, first_beyond, variable_index, flux_of(dg, side, variable_index, 1).mean,
                outwards_of_side(&dg->cut, side), &flux);
    if (partner != ABSENT) {
        add_to_flux(dg, &trace, first_beyond, partner, flux_of(dg, side, partner, 1).jump, sign, &flux);
    }
    matrix_add_product(&dg->kernels->dense, &flux, &lift, derivative);
    double *const spent[] = {trace.entries, flux.entries, to_face.entries, lift.entries};
    for (int i = 0; i < COUNT_OF(spent); i++) {
        free(spent[i]);
    }
}

/* From the inputs to the modes of one row: a variable, or its derivative. */
static matrix row_from_inputs(const zone *dg, int index, int row, int inputs) {
    const element *one = &dg->elements[index];
    const element_physics *physics = one->physics;
    const int modes = basis_modes(&one->held->modes);
    const matrix made = matrix_new(inputs, modes);
    if (row < physics->local->count) {
        for (int mode = 0; mode < modes; mode++) {
            matrix_row(&made, row * modes + mode)[mode] = 1;
        }
        return made;
    }
    const int slot = physics->traced[0][row - physics->first_derivative[0]];
    const bool strong = takes_strong_form(dg->system, physics->local->variable[slot]);
    for (int k = 0; k < one->held->derivatives[0]->count; k++) {
        const struct sparse_entry entry = one->held->derivatives[0]->entries[k];
        matrix_row(&made, slot * modes + (strong ? entry.row : entry.column))[strong ? entry.column : entry.row] =
            strong ? entry.value : -entry.value;
    }
    for (int which = 0; which < side_count(dg, index); which++) {
        add_face(dg, index, which, physics->local->variable[slot], &made);
    }
    return made;
}

static void add_profile(const zone *dg, const element *one, int profile, int row, const matrix *from_inputs,
                        const matrix *rates) {
    const matrix weighting = profile > 0 ? dense_of(one->held->profiles[profile - 1]) : (matrix){0},
                 product = profile > 0 ? matrix_product(&dg->kernels->dense, from_inputs, &weighting)
                                       : matrix_copy(from_inputs);
    for (int slot = 0; slot < one->physics->local->count; slot++) {
        const double weight = weights_of(one->physics, profile, slot)[row];
        for (int i = 0; i < product.rows * product.columns && weight != 0; i++) {
            matrix_row(rates, i / product.columns)[slot * product.columns + i % product.columns] +=
                weight * matrix_row(&product, i / product.columns)[i % product.columns];
        }
    }
    free(weighting.entries);
    free(product.entries);
}

matrix line_rates(const zone *dg, int index) {
    const element *one = &dg->elements[index];
    const element_physics *physics = one->physics;
    const int slots = physics->local->count, inputs = value_count(one) + side_count(dg, index) * dg->column_count[0];
    const matrix rates = matrix_new(inputs + physics->signal_count, value_count(one));
    for (int row = 0; row < physics->rows; row++) {
        const matrix from_inputs = row_from_inputs(dg, index, row, inputs);
        for (int profile = 0; profile < physics->profile_count; profile++) {
            add_profile(dg, one, profile, row, &from_inputs, &rates);
        }
        free(from_inputs.entries);
    }
    for (int i = 0; i < physics->signal_count * slots; i++) {
        const sparse_matrix *drive = one->held->drives[i];
        for (int k = 0; k < drive->count; k++) {
            matrix_row(&rates, inputs + i / slots)[i % slots * drive->columns + drive->entries[k].column] =
                drive->entries[k].value;
        }
    }
    return rates;
}
