#include "numerics/elements/basis.h"

#include <lapacke.h>
#include <math.h>

#include "foundation/base/memory.h"

int count_modes(int dimensions, int degree) {
    return dimensions == 0 ? 1 : count_modes(dimensions - 1, degree) * (degree + dimensions) / dimensions;
}

void list_powers(int dimensions, int degree, int (*powers)[AXES]) {
    for (int total = 0; total <= (dimensions > 0 ? degree : 0); total++) {
        for (int z = 0; z <= (dimensions > 2 ? total : 0); z++) {
            for (int y = 0; y <= (dimensions > 1 ? total - z : 0); y++, powers++) {
                COPY(*powers, ((int[]){total - y - z, y, z}), AXES);
            }
        }
    }
}

void legendre_values(double x, int degree, double *values) {
    values[0] = 1;
    for (int n = 1; n <= degree; n++) {
        values[n] = (2 - 1.0 / n) * x * values[n - 1] - (n > 1 ? (1 - 1.0 / n) * values[n - 2] : 0);
    }
}

matrix legendre_at(const dense_kernels *kernels, const legendre_box *box, const quadrature_rule *rule, bool weighted) {
    const matrix values = matrix_new(count_modes(box->dimensions, box->degree), rule->count);
    kernels->legendre(box, rule->points, weighted, &values);
    return values;
}

static void replace_by_product(const dense_kernels *kernels, const matrix *left, matrix *right) {
    const matrix product = matrix_product(kernels, left, right);
    free(right->entries);
    *right = product;
}

matrix modes_at(const dense_kernels *kernels, const basis *modes, const quadrature_rule *rule, bool weighted) {
    matrix values = legendre_at(kernels, &modes->box, rule, weighted);
    replace_by_product(kernels, &modes->to_legendre, &values);
    return values;
}

/* Fits the box to the points along these directions, and returns its volume. */
static double fit_box(legendre_box *box, const quadrature_rule *rule, double directions[AXES][AXES]) {
    double volume = 1;
    CLEAR(box->centre, AXES);
    for (int i = 0; i < box->dimensions; i++) {
        interval span = {INFINITY, -INFINITY};
        for (const weighted_point *point = rule->points; point < rule->points + rule->count; point++) {
            const double along =
                directions[i][0] * point->at[0] + directions[i][1] * point->at[1] + directions[i][2] * point->at[2];
            span = (interval){MIN(span.low, along), MAX(span.high, along)};
        }
        const double width = fmax(span.high - span.low, 1e-12);
        for (int axis = 0; axis < AXES; axis++) {
            box->centre[axis] += directions[i][axis] * (span.low + span.high) / 2;
            box->to_box[i][axis] = 2 * directions[i][axis] / width;
        }
        volume *= width;
    }
    return volume;
}

/* The eigenvectors of the points' covariance, in the span of the present directions. False if none are found. */
static bool principal_directions(const legendre_box *box, const quadrature_rule *rule, double directions[AXES][AXES],
                                 double turned[AXES][AXES]) {
    const int n = box->dimensions;
    double mean[AXES] = {0}, spread[AXES][AXES] = {{0}}, sizes[AXES], total = 0;
    for (const weighted_point *point = rule->points; point < rule->points + rule->count; point++) {
        double along[AXES] = {0};
        for (int e = 0; e < n * AXES; e++) {
            along[e / AXES] += directions[e / AXES][e % AXES] * (point->at[e % AXES] - box->centre[e % AXES]);
        }
        for (int e = 0; e < n * n; e++) {
            mean[e / n] += e % n == 0 ? point->weight * along[e / n] : 0;
            spread[e / n][e % n] += point->weight * along[e / n] * along[e % n];
        }
        total += point->weight;
    }
    for (int e = 0; e < n * n; e++) {
        spread[e / n][e % n] -= mean[e / n] * mean[e % n] / total;
    }
    double work[8 * AXES];
    if (LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', n, spread[0], AXES, sizes, work, COUNT_OF(work)) != 0) {
        return false;
    }
    CLEAR(turned, AXES);
    for (int e = 0; e < n * n * AXES; e++) {
        const int i = e / (n * AXES), j = e / AXES % n;
        turned[i][e % AXES] += spread[i][j] * directions[j][e % AXES];
    }
    return true;
}

/* The box lies along the axes, unless the shape's own directions make it much smaller. */
static void choose_box(legendre_box *box, const basis_request *request) {
    double directions[AXES][AXES] = {{0}}, turned[AXES][AXES];
    for (int axis = 0; axis < AXES; axis++) {
        if (request->axes >> axis & 1) {
            directions[box->dimensions++][axis] = 1;
        }
    }
    const double upright = fit_box(box, request->rule, directions);
    if (box->dimensions > 1 && principal_directions(box, request->rule, directions, turned)) {
        legendre_box other = *box;
        *box = fit_box(&other, request->rule, turned) < 0.7 * upright ? other : *box;
    }
}

/* Cholesky's method, which passes over a function when less than least[i] of its square is new. Row a of `overlaps`
 * has the integrals of mode a with each function, and row a of `sums` makes that mode of them. */
typedef struct {
    matrix overlaps, sums;
    int kept[MOST_MODES];
    double worst; /* the least share that was new */
} factors;

/* Takes the modes so far out of function i, as the next row of both matrices. */
static void remove_earlier(const dense_kernels *kernels, const matrix *gram, int i, int count, const factors *made) {
    double parts[MOST_MODES], *overlap = matrix_row(&made->overlaps, count), *sum = matrix_row(&made->sums, count);
    for (int a = 0; a < count; a++) {
        parts[a] = -matrix_row(&made->overlaps, a)[i];
    }
    const matrix overlaps = matrix_rows(&made->overlaps, 0, count), sums = matrix_rows(&made->sums, 0, count);
    COPY(overlap, matrix_row(gram, i), gram->columns);
    kernels->multiply(&overlaps, 1, (const double *[]){parts}, &overlap, true);
    kernels->multiply(&sums, 1, (const double *[]){parts}, &sum, false);
    sum[i] = 1;
    for (int a = 0; a < count; a++) {
        overlap[made->kept[a]] = 0;
    }
}

static void factorise(const dense_kernels *kernels, const matrix *values, const double *least, factors *made) {
    const matrix gram = matrix_overlap(kernels, values, values);
    const int n = gram.rows;
    made->overlaps = matrix_new(n, n);
    made->sums = matrix_new(n, n);
    made->worst = 1;
    int count = 0;
    for (int i = 0; i < n; i++) {
        remove_earlier(kernels, &gram, i, count, made);
        double *restrict overlap = matrix_row(&made->overlaps, count), *restrict sum = matrix_row(&made->sums, count);
        const double share = overlap[i] / matrix_row(&gram, i)[i], scale = 1 / sqrt(fabs(overlap[i]));
        if (share > least[i]) {
#pragma omp simd
            for (int j = 0; j < n; j++) {
                overlap[j] *= scale;
                sum[j] *= scale;
            }
            made->worst = fmin(made->worst, share);
            made->kept[count++] = i;
        }
    }
    made->overlaps.rows = made->sums.rows = count;
    free(gram.entries);
}

/* A Gram matrix squares the condition number, and a second pass wins back the digits that this loses. */
static void refine(const dense_kernels *kernels, matrix *values, factors *first) {
    double least[MOST_MODES];
    for (int i = 0; i < MOST_MODES; i++) {
        least[i] = 1e-6;
    }
    replace_by_product(kernels, &first->sums, values);
    factors second;
    factorise(kernels, values, least, &second);
    replace_by_product(kernels, &second.sums, &first->sums);
    replace_by_product(kernels, &second.overlaps, &first->overlaps);
    for (int a = 0; a < second.sums.rows; a++) {
        first->kept[a] = first->kept[second.kept[a]];
    }
    free(second.sums.entries);
    free(second.overlaps.entries);
}

static double least_share(const legendre_box *box, const int power[AXES], thinning thin) {
    double size = 1;
    for (int i = 0; i < box->dimensions && thin.floor > 0; i++) {
        size *= pow(thin.decay * 2 / hypot(box->to_box[i][0], hypot(box->to_box[i][1], box->to_box[i][2])), power[i]);
    }
    return fmax(1e-11, thin.floor * thin.floor / (size * size));
}

static int index_of_powers(int dimensions, const int power[AXES]) {
    const int total = power[0] + power[1] + power[2];
    return (total > 0 ? count_modes(dimensions, total - 1) : 0) + power[2] * (2 * total + 3 - power[2]) / 2 + power[1];
}

/* Row i has the derivative of Legendre polynomial i along an axis, by P_n' = sum of (2k + 1) P_k over k = n - 1,
 * n - 3 and so on. */
static matrix legendre_derivatives(const legendre_box *box, int axis) {
    int powers[MOST_MODES][AXES] = {{0}};
    list_powers(box->dimensions, box->degree, powers);
    const int count = count_modes(box->dimensions, box->degree);
    const matrix derivatives = matrix_new(count, count);
    for (int from = 0; from < count; from++) {
        for (int i = 0; i < MIN(box->dimensions, AXES); i++) {
            int to[AXES] = {powers[from][0], powers[from][1], powers[from][2]};
            for (to[i]--; to[i] >= 0 && box->to_box[i][axis] != 0; to[i] -= 2) {
                matrix_row(&derivatives, from)[index_of_powers(box->dimensions, to)] =
                    (2 * to[i] + 1) * box->to_box[i][axis];
            }
        }
    }
    return derivatives;
}

/* A derivative has a lower degree, so what else it seems to hold is round-off. */
static matrix mode_derivatives(const dense_kernels *kernels, const basis *modes, const factors *made, int axis) {
    matrix along = legendre_derivatives(&modes->box, axis);
    replace_by_product(kernels, &made->sums, &along);
    const matrix derivatives = matrix_overlap(kernels, &along, &made->overlaps);
    for (int mode = 0, degree = 0; mode < derivatives.rows; mode++) {
        while (mode >= modes->up_to[degree]) {
            degree++;
        }
        const int lower = degree > 0 ? modes->up_to[degree - 1] : 0;
        CLEAR(matrix_row(&derivatives, mode) + lower, derivatives.columns - lower);
    }
    free(along.entries);
    return derivatives;
}

basis basis_new(const dense_kernels *kernels, basis_request request, matrix derivatives[AXES]) {
    basis modes = {.box.degree = request.degree};
    choose_box(&modes.box, &request);
    int powers[MOST_MODES][AXES] = {{0}};
    double least[MOST_MODES] = {0};
    list_powers(modes.box.dimensions, request.degree, powers);
    matrix values = legendre_at(kernels, &modes.box, request.rule, true);
    for (int i = 1; i < values.rows; i++) {
        least[i] = least_share(&modes.box, powers[i], request.thin);
    }
    factors made;
    factorise(kernels, &values, least, &made);
    if (made.worst < 1e-3) {
        refine(kernels, &values, &made);
    }
    for (int a = 0; a < made.sums.rows; a++) {
        const int *power = powers[made.kept[a]];
        for (int degree = power[0] + power[1] + power[2]; degree <= request.degree; degree++) {
            modes.up_to[degree] = a + 1;
        }
    }
    modes.to_legendre = made.sums;
    for (int axis = 0; axis < AXES && derivatives != NULL; axis++) {
        if (request.axes >> axis & 1) {
            derivatives[axis] = mode_derivatives(kernels, &modes, &made, axis);
        }
    }
    free(made.overlaps.entries);
    free(values.entries);
    return modes;
}

/* Each row of Taylor coefficients, over the Legendre polynomials, is the derivative of one before it. */
matrix modes_taylor(const dense_kernels *kernels, const basis *modes, const double at[AXES], int order) {
    const int dimensions = modes->box.dimensions, side = order + 1;
    const quadrature_rule place = {&(weighted_point){{at[0], at[1], at[2]}, 1}, 1};
    const matrix values = legendre_at(kernels, &modes->box, &place, false),
                 rows = matrix_new(side * (dimensions > 1 ? side : 1) * (dimensions > 2 ? side : 1), values.rows);
    for (int i = 0; i < values.rows; i++) {
        rows.entries[i] = matrix_row(&values, i)[0];
    }
    for (int axis = 0, step = 1; axis < dimensions; axis++, step *= side) {
        const matrix along = legendre_derivatives(&modes->box, axis);
        for (int power = 1; power < side; power++) {
            const matrix lower = matrix_rows(&rows, (power - 1) * step, step),
                         higher = matrix_rows(&rows, power * step, step);
            kernels->overlap(&lower, &along, &higher);
            for (int i = 0; i < step * rows.stride; i++) {
                higher.entries[i] /= power;
            }
        }
        free(along.entries);
    }
    const matrix taylor = matrix_overlap(kernels, &modes->to_legendre, &rows);
    free(rows.entries);
    free(values.entries);
    return taylor;
}
