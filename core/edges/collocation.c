#include "edges/collocation.h"

#include <lapacke.h>
#include <math.h>

#include "expression/algebra.h"

void element_position(const mesh *mesh, const element *one, const double at[AXES], double position[AXES]) {
    double lattice[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const double cells = (double)mesh->axes[axis].nodes[DUAL];
        lattice[axis] = (double)one->anchor[axis] + 0.5 + at[axis];
        lattice[axis] -= mesh->axes[axis].side[0] == PERIODIC ? cells * floor(lattice[axis] / cells) : 0;
    }
    lattice_position(mesh, lattice, position);
}

matrix terms_at(const mesh *mesh, const element *one, const graph *g, const term *terms, int count,
                const quadrature_rule *places) {
    const matrix values = matrix_new(count, places->count);
    for (int point = 0; point < places->count && count > 0; point++) {
        graph_point at = {0};
        element_position(mesh, one, places->points[point].at, at.coordinates);
        double *all = graph_values(g, &at);
        for (int i = 0; i < count; i++) {
            matrix_row(&values, i)[point] = all[terms[i]];
        }
        free(all);
    }
    return values;
}

/* Approximate Fekete points: again and again, the point whose row has the most that the chosen ones do not span. */
static void choose_round(const dense_kernels *kernels, const matrix *values, const matrix *turned, bool *chosen) {
    const int modes = values->columns;
    const matrix spanned = matrix_new(modes, modes), work = matrix_new(2, values->rows);
    double *left = matrix_row(&work, 0), *along = matrix_row(&work, 1);
    for (int i = 0; i < values->rows * modes; i++) {
        left[i / modes] += chosen[i / modes] ? 0 : pow(matrix_row(values, i / modes)[i % modes], 2);
    }
    for (int step = 0; step < modes; step++) {
        int best = 0;
        for (int point = 0; point < values->rows; point++) {
            best = left[point] > left[best] ? point : best;
        }
        if (!(left[best] > 1e-9)) {
            break;
        }
        chosen[best] = true;
        double *direction = matrix_row(&spanned, step);
        COPY(direction, matrix_row(values, best), modes);
        for (int earlier = 0; earlier <= step; earlier++) {
            const double *other = matrix_row(&spanned, earlier);
            double overlap = 0;
            for (int i = 0; i < modes; i++) {
                overlap += direction[i] * other[i];
            }
            for (int i = 0; i < modes; i++) {
                direction[i] = earlier < step ? direction[i] - overlap * other[i] : direction[i] / sqrt(overlap);
            }
        }
        kernels->multiply(turned, 1, (const double *[]){direction}, &along, false);
        for (int point = 0; point < values->rows; point++) {
            left[point] = point == best ? 0 : left[point] - along[point] * along[point];
        }
    }
    free(spanned.entries);
    free(work.entries);
}

/* A curved piece's rule has far more points than modes. A few well spread ones do, each weighted by the Christoffel
 * function, which is what its weight would be in a Gauss rule. */
static quadrature_rule choose_points(const dense_kernels *kernels, const element *one) {
    const matrix values = modes_at(kernels, &one->modes, one->rule.points, one->rule.count),
                 turned = matrix_transpose(&values);
    bool *chosen = NEW(bool, one->rule.count);
    for (int round = 0; round < (one->modes.dimensions == AXES ? 2 : 3); round++) {
        choose_round(kernels, &values, &turned, chosen);
    }
    quadrature_rule few = {0};
    for (int point = 0; point < one->rule.count; point++) {
        double square = 0;
        for (int i = 0; i < values.columns; i++) {
            square += pow(matrix_row(&values, point)[i], 2);
        }
        if (chosen[point]) {
            *APPEND(few.points, few.count) = one->rule.points[point];
            few.points[few.count - 1].weight = 1 / square;
        }
    }
    free(values.entries);
    free(turned.entries);
    free(chosen);
    return few;
}

/* Weighted least squares: W V (V' W V)^-1. With the element's own rule that last factor is 1, and with well spread
 * points it is near 1, so Cholesky's method loses nothing. It has no entries if the points miss some mode. */
static matrix projection(const dense_kernels *kernels, const matrix *values, const matrix *turned,
                         const quadrature_rule *rule) {
    static const double LEAST_PIVOT = 1e-5;
    const matrix weighted = matrix_new(values->rows, values->columns);
    for (int i = 0; i < values->rows * values->stride; i++) {
        weighted.entries[i] = values->entries[i] * rule->points[i / values->stride].weight;
    }
    const matrix gram = matrix_product(kernels, turned, &weighted);
    bool solved = LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', gram.rows, weighted.rows, gram.entries, gram.stride,
                                     weighted.entries, weighted.stride) == 0;
    for (int i = 0; i < gram.rows && solved; i++) {
        solved = matrix_row(&gram, i)[i] > LEAST_PIVOT;
    }
    free(gram.entries);
    if (!solved) {
        free(weighted.entries);
        return (matrix){0};
    }
    return weighted;
}

static bool collocate(const dense_kernels *kernels, const mesh *mesh, matrix_store *store, const quadrature_rule *rule,
                      element *one) {
    const matrix values = modes_at(kernels, &one->modes, rule->points, rule->count), turned = matrix_transpose(&values);
    const matrix from_points = projection(kernels, &values, &turned, rule);
    free(values.entries);
    if (from_points.entries == NULL) {
        free(turned.entries);
        return false;
    }
    one->from_points = matrix_keep(store, from_points);
    one->to_points = matrix_keep(store, turned);
    one->fixed = terms_at(mesh, one, one->physics->g, one->physics->fixed, one->physics->fixed_count, rule);
    return true;
}

bool build_collocation(const dense_kernels *kernels, const mesh *mesh, matrix_store *store, element *one) {
    bool done = one->physics->output_count == 0;
    if (!done && mesh->dimensions > 1 &&
        one->rule.count > 2.2 * whole_power_of(one->modes.degree + 1, mesh->dimensions)) {
        const quadrature_rule few = choose_points(kernels, one);
        done = collocate(kernels, mesh, store, &few, one);
        free(few.points);
    }
    return done || collocate(kernels, mesh, store, &one->rule, one);
}
