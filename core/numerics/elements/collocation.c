#include "numerics/elements/collocation.h"

#include <lapacke.h>
#include <math.h>

#include "foundation/expression/algebra.h"
#include "numerics/elements/deltas.h"

/* Approximate Fekete points: again and again, the point whose modes have the most that the chosen ones do not span. */
static void choose_round(const dense_kernels *kernels, const matrix *values, int count, bool *chosen) {
    const matrix spanned = matrix_new(count, values->rows), turned = matrix_new(values->rows, count),
                 work = matrix_new(2, values->columns);
    double *restrict left = matrix_row(&work, 0), *along = matrix_row(&work, 1);
    for (int mode = 0; mode < values->rows; mode++) {
        for (int point = 0; point < values->columns; point++) {
            left[point] += chosen[point] ? 0 : matrix_row(values, mode)[point] * matrix_row(values, mode)[point];
        }
    }
    for (int step = 0; step < count; step++) {
        int best = 0;
        for (int point = 0; point < values->columns; point++) {
            best = left[point] > left[best] ? point : best;
        }
        if (!(left[best] > 1e-9)) {
            break;
        }
        chosen[best] = true;
        double *direction = matrix_row(&spanned, step), parts[MOST_MODES + WIDEST_VECTOR];
        const double scale = 1 / sqrt(left[best]);
        for (int mode = 0; mode < values->rows; mode++) {
            direction[mode] = scale * matrix_row(values, mode)[best];
        }
        const matrix earlier = matrix_rows(&spanned, 0, step);
        kernels->multiply(&turned, 1, (const double *[]){direction}, (double *[]){parts}, false);
        kernels->multiply(&earlier, 1, (const double *[]){parts}, &direction, true);
        for (int mode = 0; mode < values->rows; mode++) {
            matrix_row(&turned, mode)[step] = -direction[mode];
        }
        kernels->multiply(values, 1, (const double *[]){direction}, &along, false);
#pragma omp simd
        for (int point = 0; point < values->columns; point++) {
            left[point] -= along[point] * along[point];
        }
        left[best] = 0;
    }
    free(spanned.entries);
    free(turned.entries);
    free(work.entries);
}

/* A curved piece's rule has far more points than modes. A few well spread ones do, each weighted by the Christoffel
 * function, which is what its weight would be in a Gauss rule. */
static quadrature_rule spread_points(const dense_kernels *kernels, const basis *modes, const quadrature_rule *all,
                                     int wanted) {
    const matrix values = modes_at(kernels, modes, all, false);
    bool *chosen = NEW(bool, all->count);
    for (int left = wanted; left > 0; left -= values.rows) {
        choose_round(kernels, &values, MIN(left, values.rows), chosen);
    }
    quadrature_rule few = {0};
    for (int point = 0; point < all->count; point++) {
        double square = 0;
        for (int mode = 0; mode < values.rows && chosen[point]; mode++) {
            square += pow(matrix_row(&values, mode)[point], 2);
        }
        if (chosen[point]) {
            *APPEND(few.points, few.count) = all->points[point];
            few.points[few.count - 1].weight = 1 / square;
        }
    }
    free(values.entries);
    free(chosen);
    return few;
}

static double *roots_of_weights(const quadrature_rule *rule) {
    double *roots = NEW(double, rule->count);
    for (int point = 0; point < rule->count; point++) {
        roots[point] = sqrt(rule->points[point].weight);
    }
    return roots;
}

/* Weighted least squares: W V (V' W V)^-1. With the element's own rule that last factor is 1, and with well spread
 * points it is near 1, so Cholesky's method loses nothing. It has no entries if the points miss some mode. */
static matrix projection(const dense_kernels *kernels, const basis *modes, const quadrature_rule *rule) {
    static const double LEAST_PIVOT = 1e-5;
    const matrix values = modes_at(kernels, modes, rule, true), gram = matrix_overlap(kernels, &values, &values);
    bool solved = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', gram.rows, gram.entries, gram.stride) == 0;
    for (int i = 0; i < gram.rows && solved; i++) {
        solved = matrix_row(&gram, i)[i] > LEAST_PIVOT;
    }
    solved = solved && LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'U', gram.rows, gram.entries, gram.stride) == 0;
    for (int e = 0; e < gram.rows * gram.rows; e++) { /* LAPACK fills one triangle. */
        const int i = e / gram.rows, j = e % gram.rows;
        matrix_row(&gram, i)[j] = matrix_row(&gram, MAX(i, j))[MIN(i, j)];
    }
    double *roots = roots_of_weights(rule);
    matrix_scale_columns(&values, roots);
    const matrix turned = matrix_transpose(&values),
                 result = solved ? matrix_product(kernels, &turned, &gram) : (matrix){0};
    void *const spent[] = {values.entries, gram.entries, turned.entries, roots};
    for (int i = 0; i < COUNT_OF(spent); i++) {
        free(spent[i]);
    }
    return result;
}

/* Only the remainder is aliased, and a field that the element resolves has little in the modes that it aliases. */
static int points_wanted(const zone *dg, const basis *modes) {
    const double tolerance = dg->problem->method.tolerance;
    const double most = dg->mesh->dimensions == AXES ? 2 : 3;
    return (int)ceil(basis_modes(modes) * (tolerance >= 1e-4 ? 1.4 : (tolerance >= 1e-6 ? 2 : most)));
}

static bool collocate(zone *dg, const basis *modes, quadrature_rule rule, element_points *points) {
    const matrix back = projection(&dg->kernels->dense, modes, &rule);
    if (back.entries == NULL) {
        free(rule.points);
        return false;
    }
    const matrix there = modes_at(&dg->kernels->dense, modes, &rule, false);
    points->few = rule;
    points->to_points = sparse_keep(&dg->operators, &there, dg->kind);
    points->from_points = sparse_keep(&dg->operators, &back, dg->kind);
    free(there.entries);
    free(back.entries);
    return true;
}

static quadrature_rule copy_of_rule(const quadrature_rule *rule) {
    const quadrature_rule copy = {NEW(weighted_point, rule->count), rule->count};
    COPY(copy.points, rule->points, rule->count);
    return copy;
}

/* A Gauss rule is better than as many other points, so it stays unless it has many more. */
void choose_few_points(zone *dg, const basis *modes, element_points *points) {
    const int wanted = points_wanted(dg, modes);
    const bool too_many = dg->mesh->dimensions > 1 && points->all.count > 1.4 * wanted;
    if (!too_many || !collocate(dg, modes, spread_points(&dg->kernels->dense, modes, &points->all, wanted), points)) {
        collocate(dg, modes, copy_of_rule(&points->all), points);
    }
}

/* A row for each term, with a column for each point. */
static matrix terms_at(const zone *dg, int index, const graph *g, const term *terms, int count,
                       const quadrature_rule *rule) {
    const element *one = &dg->elements[index];
    matrix deltas = {0};
    if (one->delta_count > 0) {
        const matrix moments = delta_modes(dg, one, &one->held->modes),
                     modes = modes_at(&dg->kernels->dense, &one->held->modes, rule, false);
        deltas = matrix_product(&dg->kernels->dense, &moments, &modes);
        free(moments.entries);
        free(modes.entries);
    }
    const matrix values = matrix_new(count, rule->count);
    for (int point = 0; point < rule->count && count > 0; point++) {
        double symbols[MOST_SOURCES] = {0};
        for (int i = 0; i < deltas.rows; i++) {
            symbols[i] = matrix_row(&deltas, i)[point];
        }
        graph_point at = {.symbols = symbols};
        element_position(&dg->cut, index, rule->points[point].at, at.coordinates);
        double *all = graph_values(g, &at);
        for (int i = 0; i < count; i++) {
            matrix_row(&values, i)[point] = all[terms[i]];
        }
        free(all);
    }
    free(deltas.entries);
    return values;
}

/* The integrals of each row of `data` with the modes, whose values are weighted. */
static matrix projected(const dense_kernels *kernels, const quadrature_rule *rule, const matrix *data,
                        const matrix *modes) {
    double *roots = roots_of_weights(rule);
    const matrix weighted = matrix_copy(data);
    matrix_scale_columns(&weighted, roots);
    const matrix integrals = matrix_overlap(kernels, &weighted, modes);
    free(weighted.entries);
    free(roots);
    return integrals;
}

static void build_profiles(zone *dg, int index, const quadrature_rule *rule, const matrix *modes) {
    const element *one = &dg->elements[index];
    const element_physics *physics = one->physics;
    const matrix values = terms_at(dg, index, physics->g, physics->profiles + 1, physics->profile_count - 1, rule);
    one->held->profiles = NEW(const sparse_matrix *, values.rows);
    for (int i = 0; i < values.rows; i++) {
        const matrix scaled = matrix_copy(modes);
        matrix_scale_columns(&scaled, matrix_row(&values, i));
        const matrix product = matrix_overlap(&dg->kernels->dense, &scaled, modes);
        one->held->profiles[i] = sparse_keep(&dg->operators, &product, dg->kind);
        free(scaled.entries);
        free(product.entries);
    }
    free(values.entries);
}

/* The drives on the slots differ too much in size to be rounded alike. */
static void build_drives(zone *dg, int index, const quadrature_rule *rule, const matrix *modes) {
    const element *one = &dg->elements[index];
    const element_physics *physics = one->physics;
    const int slots = physics->local->count;
    const matrix values = terms_at(dg, index, physics->g, physics->drives, physics->signal_count * slots, rule),
                 integrals = projected(&dg->kernels->dense, rule, &values, modes);
    one->held->drives = NEW(const sparse_matrix *, integrals.rows);
    for (int i = 0; i < integrals.rows; i++) {
        const matrix row = matrix_rows(&integrals, i, 1);
        one->held->drives[i] = sparse_keep(&dg->operators, &row, dg->kind);
    }
    free(values.entries);
    free(integrals.entries);
}

void apply_physics(zone *dg, int index, const element_points *points) {
    held_element *held = dg->elements[index].held;
    const element_physics *physics = dg->elements[index].physics;
    if (physics->profile_count > 1 || physics->signal_count > 0) {
        const matrix modes = modes_at(&dg->kernels->dense, &held->modes, &points->all, true);
        build_profiles(dg, index, &points->all, &modes);
        build_drives(dg, index, &points->all, &modes);
        free(modes.entries);
    }
    if (physics->rest.output_count > 0) {
        held->to_points = points->to_points;
        held->from_points = points->from_points;
        held->fixed = terms_at(dg, index, physics->g, physics->rest.fixed, physics->rest.fixed_count, &points->few);
    }
    if (!physics->energy_is_quadratic && dg->system->has_energy && !physics->local->outside) {
        held->rule = copy_of_rule(&points->all);
        held->rule.points =
            store_keep(&dg->lasting, held->rule.points, held->rule.count * (int64_t)sizeof(weighted_point));
    }
}

matrix project_on_modes(const dense_kernels *kernels, const basis *modes, const quadrature_rule *rule,
                        const matrix *data) {
    const matrix at_points = modes_at(kernels, modes, rule, true), values = projected(kernels, rule, data, &at_points);
    free(at_points.entries);
    return values;
}

void project_values(const zone *dg, int index, int set, const quadrature_rule *rule, const matrix *data) {
    const element *one = &dg->elements[index];
    const matrix values = project_on_modes(&dg->kernels->dense, &one->held->modes, rule, data);
    for (int slot = 0; slot < values.rows; slot++) {
        element_set_modes(dg, one, set, slot, matrix_row(&values, slot));
    }
    free(values.entries);
}

static void project_terms(const zone *dg, rule_cache *cache, int index, const graph *g, const term *data) {
    const cell_class *local = dg->elements[index].physics->local;
    term terms[MOST_SLOTS];
    for (int slot = 0; slot < local->count; slot++) {
        terms[slot] = data[local->variable[slot]];
    }
    const quadrature_rule rule = element_rule(&dg->cut, cache, index, dg->elements[index].degree);
    const matrix values = terms_at(dg, index, g, terms, local->count, &rule);
    project_values(dg, index, PRIMAL, &rule, &values);
    free(values.entries);
    free(rule.points);
}

void project_initial_data(const zone *dg, int threads) {
    graph *g = graph_new();
    term *data = NEW(term, dg->system->count);
    rewriter copy = rewriter_new(dg->problem->g, g);
    rewriter_replace(&copy, OP_COORDINATE, TIME_AXIS, graph_constant(g, dg->problem->time.start));
    bool any = false;
    for (int i = 0; i < dg->system->count; i++) {
        data[i] = rewrite(&copy, initial_term(dg->system, i));
        any |= data[i] != ZERO;
    }
#pragma omp parallel num_threads(threads)
    {
        rule_cache cache = {0};
#pragma omp for schedule(dynamic, ELEMENTS_IN_BLOCK)
        for (int i = dg->first; i < (any ? dg->end : 0); i++) {
            project_terms(dg, &cache, i, g, data);
        }
        rule_cache_free(&cache);
    }
    rewriter_free(&copy);
    graph_free(g);
    free(data);
}
