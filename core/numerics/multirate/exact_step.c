/* What drives the elements is polynomials in time. Their coefficients are further unknowns, with c_k' = (k + 1)
 * c_(k+1), so the exponential takes them in too. The parts of the vector are the elements, the outer faces and the
 * signals. */
#include "numerics/multirate/exact_step.h"

#include <math.h>

#include "numerics/mesh/sharing.h"
#include "numerics/multirate/block_matrix.h"
#include "numerics/multirate/levels.h"
#include "numerics/multirate/line_rates.h"

enum { MOST_DOUBLINGS = 64 };

struct exact_step {
    const zone *dg;
    thread_pool *pool;
    bool *linear; /* by element */
    bool all_linear, all_linear_if_weak;
    exact_step *while_weak; /* takes all the elements, so that each kind of half step keeps its matrices; or NULL */

    /* What the matrices were made for, and over what time. */
    bool takes_all;
    double tau, substep;
    int parts, *sizes; /* 0 for a part that is left out */
    sparse_blocks rates;
    sparse_blocks changes[MOST_DOUBLINGS + 1]; /* over a substep, and then each over half as long */
    int doublings;
    double **values, **products, **sums;
    const double **nonzero; /* the values, or NULL */
};

exact_step *exact_step_new(const zone *dg, thread_pool *pool) {
    exact_step *exact = NEW(exact_step, 1);
    *exact = (exact_step){dg, pool, linear_clusters(dg), true, .all_linear_if_weak = true};
    for (int i = 0; i < dg->count; i++) {
        exact->all_linear &= exact->linear[i];
        exact->all_linear_if_weak &= dg->elements[i].physics->linear_if_weak;
    }
    return exact;
}

static void forget_matrices(exact_step *exact) {
    blocks_free(&exact->rates);
    for (int i = 0; i <= exact->doublings; i++) {
        blocks_free(&exact->changes[i]);
    }
    for (int part = 0; part < exact->parts; part++) {
        free(exact->values[part]);
    }
    free(exact->sizes);
    free(exact->values);
    free((void *)exact->nonzero);
}

void exact_step_free(exact_step *exact) {
    if (exact != NULL) {
        exact_step_free(exact->while_weak);
        forget_matrices(exact);
        free(exact->linear);
        free(exact);
    }
}

static int part_of_face(const exact_step *exact, int outer) {
    return exact->dg->count + outer;
}

static int part_of_signal(const exact_step *exact, int signal) {
    return exact->dg->count + exact->dg->outer_count + signal;
}

static void size_parts(exact_step *exact, const zone_step *step) {
    const zone *dg = exact->dg;
    exact->parts = part_of_signal(exact, step->signal_count);
    exact->sizes = NEW(int, exact->parts);
    for (int i = 0; i < dg->count; i++) {
        const element *one = &dg->elements[i];
        exact->sizes[i] = exact->takes_all || exact->linear[i] ? value_count(one) : 0;
        for (int which = 0; which < side_count(dg, i) && exact->sizes[i] > 0; which++) {
            if (one->held->faces[which].outer >= 0) {
                exact->sizes[part_of_face(exact, one->held->faces[which].outer)] =
                    step->given->orders * dg->column_count[0];
            }
        }
        for (int k = 0; k < one->physics->signal_count && exact->sizes[i] > 0; k++) {
            exact->sizes[part_of_signal(exact, one->physics->signals[k])] = SIGNAL_ORDERS;
        }
    }
    exact->values = NEW(double *, 3 * (int64_t)exact->parts);
    exact->products = exact->values + exact->parts;
    exact->sums = exact->products + exact->parts;
    exact->nonzero = NEW(const double *, exact->parts);
    for (int part = 0; part < exact->parts; part++) {
        const ptrdiff_t room = padded(exact->sizes[part]);
        exact->values[part] = NEW(double, 3 * room);
        exact->products[part] = exact->values[part] + room;
        exact->sums[part] = exact->products[part] + room;
    }
}

/* The rows go to the first ones of the block. */
static void add_rows(exact_step *exact, int from, int to, matrix rows) {
    const matrix *block = block_between(&exact->rates, from, to);
    for (int i = 0; i < rows.rows * rows.stride; i++) {
        block->entries[i] += rows.entries[i];
    }
}

static void add_neighbour(exact_step *exact, int index, int side, const matrix *from_record) {
    const zone *dg = exact->dg;
    const int other = beyond_side(&dg->cut, side);
    int which = 0;
    while (side_of(dg, other, which) != (side ^ 1)) {
        which++;
    }
    const matrix trace = line_trace(dg, other, which);
    matrix_add_product(&dg->kernels->dense, &trace, from_record, block_between(&exact->rates, other, index));
    free(trace.entries);
}

static void add_element(exact_step *exact, int index) {
    const zone *dg = exact->dg;
    const element *one = &dg->elements[index];
    const matrix rates = line_rates(dg, index);
    int row = value_count(one);
    add_rows(exact, index, index, matrix_rows(&rates, 0, row));
    for (int which = 0; which < side_count(dg, index); which++, row += dg->column_count[0]) {
        const matrix from_record = matrix_rows(&rates, row, dg->column_count[0]);
        if (beyond_side(&dg->cut, side_of(dg, index, which)) >= 0) {
            add_neighbour(exact, index, side_of(dg, index, which), &from_record);
        }
        if (one->held->faces[which].outer >= 0) {
            add_rows(exact, part_of_face(exact, one->held->faces[which].outer), index, from_record);
        }
    }
    for (int k = 0; k < one->physics->signal_count; k++) {
        add_rows(exact, part_of_signal(exact, one->physics->signals[k]), index, matrix_rows(&rates, row + k, 1));
    }
    free(rates.entries);
}

/* Its coefficients come by order and then by column, and count the time in substeps. */
static void add_polynomial(exact_step *exact, int part, int columns) {
    const matrix *block = block_between(&exact->rates, part, part);
    for (int i = columns; i < exact->sizes[part]; i++) {
        const int order = i / columns;
        matrix_row(block, i)[i - columns] = order / exact->substep;
    }
}

static double fastest_rate(const exact_step *exact) {
    const problem *problem = exact->dg->problem;
    double fastest = SIGNAL_ORDERS / exact->substep;
    for (int i = 0; i < exact->dg->count; i++) {
        const element *one = &exact->dg->elements[i];
        const double speed = 1 / sqrt(problem->epsilon * problem->mu * one->permittivity);
        fastest =
            fmax(fastest, exact->sizes[i] > 0 ? speed * one->held->trace_bound + one->frequency + one->damping : 0);
    }
    return fastest;
}

static void make_matrices(exact_step *exact, const zone_step *step, bool takes_all) {
    const zone *dg = exact->dg;
    forget_matrices(exact);
    exact->takes_all = takes_all;
    exact->tau = step->usual_tau;
    exact->substep = exact->tau / step->given->substeps;
    size_parts(exact, step);
    exact->rates = blocks_new(&dg->kernels->dense, exact->parts, exact->sizes);
    for (int part = 0; part < exact->parts; part++) {
        if (exact->sizes[part] > 0 && part < dg->count) {
            add_element(exact, part);
        } else if (exact->sizes[part] > 0) {
            add_polynomial(exact, part, part < part_of_signal(exact, 0) ? dg->column_count[0] : 1);
        }
    }
    const int last = exact->doublings =
        (int)fmin(ceil(log2(fastest_rate(exact) * exact->substep / SHORT_PHASE)), MOST_DOUBLINGS);
    const double least = fmax(1e-17, 1e-8 * dg->problem->method.tolerance);
    exact->changes[last] =
        blocks_short_change(&exact->rates, ldexp(exact->substep, -last), ldexp(least, -last), exact->pool->threads);
    for (int i = last - 1; i >= 0; i--) {
        exact->changes[i] = blocks_doubled_change(&exact->changes[i + 1], ldexp(least, -i), exact->pool->threads);
    }
}

typedef struct {
    exact_step *exact;
    const sparse_blocks *by;
} product_job;

static void multiply_parts(int64_t first, int64_t end, void *context) {
    const product_job *job = context;
    for (int64_t part = first; part < end; part++) {
        blocks_apply(job->by, (int)part, job->exact->nonzero, job->exact->products[part]);
    }
}

/* Parts that no wave has reached cost nothing. */
static void multiply(exact_step *exact, double *const *vector, const sparse_blocks *by) {
    for (int part = 0; part < exact->parts; part++) {
        int zeros = 0;
        while (zeros < exact->sizes[part] && vector[part][zeros] == 0) {
            zeros++;
        }
        exact->nonzero[part] = zeros < exact->sizes[part] ? vector[part] : NULL;
    }
    share_loop(exact->pool, exact->parts, 64, multiply_parts, &(product_job){exact, by});
}

/* out = the values + factor * the products */
static void add_products(const exact_step *exact, double factor, double *const *out) {
    for (int part = 0; part < exact->parts; part++) {
        for (int i = 0; i < exact->sizes[part]; i++) {
            out[part][i] = exact->values[part][i] + factor * exact->products[part][i];
        }
    }
}

/* A share of a substep is taken by its binary digits, and what they leave by the series. */
static void advance_by(exact_step *exact, double share) {
    for (int i = 0; i <= exact->doublings && share > 0; i++) {
        if (share >= ldexp(1, -i)) {
            share -= ldexp(1, -i);
            multiply(exact, exact->values, &exact->changes[i]);
            add_products(exact, 1, exact->values);
        }
    }
    for (int k = share > 0 ? SERIES_TERMS : 0; k > 0; k--) {
        multiply(exact, k == SERIES_TERMS ? exact->values : exact->sums, &exact->rates);
        add_products(exact, share * exact->substep / k, k == 1 ? exact->values : exact->sums);
    }
}

/* The series counts the time in units of `length`. */
static void load_polynomial(const exact_step *exact, int part, const double *series, ptrdiff_t stride, int columns,
                            double length) {
    double factor = 1;
    for (ptrdiff_t order = 0; order < exact->sizes[part] / columns; order++) {
        for (int i = 0; i < columns; i++) {
            exact->values[part][order * columns + i] = factor * series[order * stride + i];
        }
        factor = fmin(factor * exact->substep / length, 1e200);
    }
}

static void load_values(const exact_step *exact, const zone_step *step) {
    const zone *dg = exact->dg;
    for (int i = 0; i < dg->count; i++) {
        const element *one = &dg->elements[i];
        const ptrdiff_t modes = basis_modes(&one->held->modes);
        for (int slot = 0; slot < one->physics->local->count && exact->sizes[i] > 0; slot++) {
            element_modes(dg, one, step->set, slot, exact->values[i] + slot * modes);
        }
        for (int k = 0; k < one->physics->local->field_count * modes && exact->sizes[i] > 0 && step->loss > 0; k++) {
            exact->values[i][k] *= 1 - step->loss;
        }
    }
    for (int signal = 0; signal < step->signal_count; signal++) {
        load_polynomial(exact, part_of_signal(exact, signal), step->signals[signal], 1, 1, step->tau);
    }
}

static void store_values(const exact_step *exact, int set) {
    for (int i = 0; i < exact->dg->count; i++) {
        const element *one = &exact->dg->elements[i];
        for (ptrdiff_t slot = 0; slot < one->physics->local->count && exact->sizes[i] > 0; slot++) {
            element_set_modes(exact->dg, one, set, (int)slot, exact->values[i] + slot * basis_modes(&one->held->modes));
        }
    }
}

bool exact_step_advance(exact_step *exact, const zone_step *step) {
    const zone *dg = exact->dg;
    const given_series *given = step->given;
    const bool takes_all = exact->all_linear || (step->weak && exact->all_linear_if_weak);
    if (dg->first == dg->end) {
        return takes_all;
    }
    if (takes_all && !exact->all_linear) {
        exact = exact->while_weak = exact->while_weak != NULL ? exact->while_weak : exact_step_new(dg, exact->pool);
    }
    if (exact->tau != step->usual_tau) {
        make_matrices(exact, step, takes_all);
    }
    load_values(exact, step);
    for (int64_t substep = 0; substep < given->substeps; substep++) {
        for (int outer = 0; outer < dg->outer_count; outer++) {
            load_polynomial(exact, part_of_face(exact, outer),
                            given->series + outer * given_size(given) + substep * given->orders * given->stride,
                            given->stride, MAX(dg->column_count[0], 1), step->tau / given->substeps);
        }
        advance_by(exact, step->tau / exact->tau);
    }
    store_values(exact, !step->set);
    return takes_all;
}
