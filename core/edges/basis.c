#include "edges/basis.h"

#include <lapacke.h>
#include <math.h>

#include "base/memory.h"

enum { MOST_MODES = 220 };

/* Each degree in a resolved wave is about this much smaller than the last, on a whole cell. */
static const double DECAY = 0.2;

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

matrix legendre_at(const basis *modes, const weighted_point *points, int count) {
    int powers[MOST_MODES][AXES] = {{0}};
    list_powers(modes->dimensions, modes->degree, powers);
    const matrix values = matrix_new(count, count_modes(modes->dimensions, modes->degree));
    double along[AXES][HIGHEST_DEGREE + 2] = {{1}, {1}, {1}};
    for (int point = 0; point < count; point++) {
        for (int i = 0; i < modes->dimensions; i++) {
            double x = 0;
            for (int axis = 0; axis < AXES; axis++) {
                x += modes->to_box[i][axis] * (points[point].at[axis] - modes->centre[axis]);
            }
            legendre_values(x, modes->degree, along[i]);
        }
        double *row = matrix_row(&values, point);
        for (int i = 0; i < values.columns; i++) {
            row[i] = along[0][powers[i][0]] * along[1][powers[i][1]] * along[2][powers[i][2]];
        }
    }
    return values;
}

/* a times the transpose of b. It spends a. */
static matrix times_transpose(const dense_kernels *kernels, matrix a, const matrix *b) {
    const matrix turned = matrix_transpose(b), product = matrix_product(kernels, &a, &turned);
    free(turned.entries);
    free(a.entries);
    return product;
}

matrix modes_at(const dense_kernels *kernels, const basis *modes, const weighted_point *points, int count) {
    return times_transpose(kernels, legendre_at(modes, points, count), &modes->to_legendre);
}

/* Fits the box to the points along these directions, and returns its volume. */
static double fit_box(basis *modes, const quadrature_rule *rule, double directions[AXES][AXES]) {
    double volume = 1;
    CLEAR(modes->centre, AXES);
    for (int i = 0; i < modes->dimensions; i++) {
        interval span = {INFINITY, -INFINITY};
        for (const weighted_point *point = rule->points; point < rule->points + rule->count; point++) {
            const double along =
                directions[i][0] * point->at[0] + directions[i][1] * point->at[1] + directions[i][2] * point->at[2];
            span = (interval){MIN(span.low, along), MAX(span.high, along)};
        }
        const double width = fmax(span.high - span.low, 1e-12);
        for (int axis = 0; axis < AXES; axis++) {
            modes->centre[axis] += directions[i][axis] * (span.low + span.high) / 2;
            modes->to_box[i][axis] = 2 * directions[i][axis] / width;
        }
        volume *= width;
    }
    return volume;
}

/* The eigenvectors of the points' covariance, in the span of the present directions. False if none are found. */
static bool principal_directions(const basis *modes, const quadrature_rule *rule, double directions[AXES][AXES],
                                 double turned[AXES][AXES]) {
    const int n = modes->dimensions;
    double mean[AXES] = {0}, spread[AXES][AXES] = {{0}}, sizes[AXES], total = 0;
    for (const weighted_point *point = rule->points; point < rule->points + rule->count; point++) {
        double along[AXES] = {0};
        for (int e = 0; e < n * AXES; e++) {
            along[e / AXES] += directions[e / AXES][e % AXES] * (point->at[e % AXES] - modes->centre[e % AXES]);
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
static void choose_box(basis *modes, const basis_request *request) {
    double directions[AXES][AXES] = {{0}}, turned[AXES][AXES];
    for (int axis = 0; axis < AXES; axis++) {
        if (request->axes >> axis & 1) {
            directions[modes->dimensions++][axis] = 1;
        }
    }
    const double upright = fit_box(modes, request->rule, directions);
    if (modes->dimensions > 1 && principal_directions(modes, request->rule, directions, turned)) {
        basis other = *modes;
        *modes = fit_box(&other, request->rule, turned) < 0.7 * upright ? other : *modes;
    }
}

static matrix gram_matrix(const dense_kernels *kernels, const matrix *values, const quadrature_rule *rule) {
    const matrix weighted = matrix_transpose(values);
    for (int i = 0; i < weighted.rows; i++) {
        for (int point = 0; point < rule->count; point++) {
            matrix_row(&weighted, i)[point] *= rule->points[point].weight;
        }
    }
    const matrix gram = matrix_product(kernels, &weighted, values);
    free(weighted.entries);
    return gram;
}

/* Cholesky's method, which passes over a function when less than least[i] of its square is new. Row a of `overlaps`
 * has the integrals of mode a with each function, and row a of `sums` makes that mode of them. */
typedef struct {
    matrix overlaps, sums;
    int kept[MOST_MODES];
    double worst; /* the least share that was new */
} factors;

static factors factorise(const matrix *gram, const double *least) {
    const int n = gram->rows;
    factors made = {matrix_new(n, n), matrix_new(n, n), .worst = 1};
    int count = 0;
    for (int i = 0; i < n; i++) {
        double *restrict overlap = matrix_row(&made.overlaps, count), *restrict sum = matrix_row(&made.sums, count);
        COPY(overlap, matrix_row(gram, i), n);
        CLEAR(sum, n);
        sum[i] = 1;
        for (int a = 0; a < count; a++) {
            const double *restrict earlier = matrix_row(&made.overlaps, a), *restrict earlier_sum =
                                                                                matrix_row(&made.sums, a);
#pragma omp simd
            for (int j = 0; j < n; j++) {
                overlap[j] -= earlier[i] * earlier[j];
                sum[j] -= earlier[i] * earlier_sum[j];
            }
        }
        const double share = overlap[i] / matrix_row(gram, i)[i], scale = 1 / sqrt(fabs(overlap[i]));
        if (share > least[i]) {
            for (int a = 0; a < count; a++) {
                overlap[made.kept[a]] = 0;
            }
            for (int j = 0; j < n; j++) {
                overlap[j] *= scale;
                sum[j] *= scale;
            }
            made.worst = fmin(made.worst, share);
            made.kept[count++] = i;
        }
    }
    made.overlaps.rows = made.sums.rows = count;
    return made;
}

static void replace_by_product(const dense_kernels *kernels, const matrix *left, matrix *right) {
    const matrix product = matrix_product(kernels, left, right);
    free(right->entries);
    *right = product;
}

/* A Gram matrix squares the condition number, and a second pass wins back the digits that this loses. */
static void refine(const dense_kernels *kernels, matrix values, const quadrature_rule *rule, factors *first) {
    double least[MOST_MODES];
    for (int i = 0; i < MOST_MODES; i++) {
        least[i] = 1e-6;
    }
    values = times_transpose(kernels, values, &first->sums);
    const matrix gram = gram_matrix(kernels, &values, rule);
    const factors second = factorise(&gram, least);
    replace_by_product(kernels, &second.sums, &first->sums);
    replace_by_product(kernels, &second.overlaps, &first->overlaps);
    for (int a = 0; a < second.sums.rows; a++) {
        first->kept[a] = first->kept[second.kept[a]];
    }
    double *const spent[] = {values.entries, gram.entries, second.sums.entries, second.overlaps.entries};
    for (int i = 0; i < COUNT_OF(spent); i++) {
        free(spent[i]);
    }
}

/* Across a width w, in cells, a wave's degree n is w^n times what it is on a whole cell. */
static double least_share(const basis *modes, const int power[AXES], bool thin) {
    double size = 10 * pow(DECAY, power[0] + power[1] + power[2] - modes->degree);
    for (int i = 0; i < modes->dimensions; i++) {
        size *= pow(2 / hypot(modes->to_box[i][0], hypot(modes->to_box[i][1], modes->to_box[i][2])), power[i]);
    }
    return fmax(1e-11, thin ? 1 / (size * size) : 0);
}

/* Row i has the derivative of Legendre polynomial i along an axis, by P_n' = sum of (2k + 1) P_k over k = n - 1,
 * n - 3 and so on. */
static matrix legendre_slopes(const basis *modes, int axis) {
    int powers[MOST_MODES][AXES] = {{0}};
    list_powers(modes->dimensions, modes->degree, powers);
    const int count = count_modes(modes->dimensions, modes->degree);
    const matrix slopes = matrix_new(count, count);
    for (int e = 0; e < count * count; e++) {
        const int *from = powers[e / count], *to = powers[e % count];
        for (int i = 0; i < modes->dimensions; i++) {
            const int j = (i + 1) % AXES, k = (i + 2) % AXES;
            if (from[j] == to[j] && from[k] == to[k] && (from[i] - to[i]) % 2 == 1) {
                matrix_row(&slopes, e / count)[e % count] = (2 * to[i] + 1) * modes->to_box[i][axis];
            }
        }
    }
    return slopes;
}

basis basis_new(const dense_kernels *kernels, basis_request request, matrix slopes[AXES]) {
    basis modes = {.degree = request.degree};
    choose_box(&modes, &request);
    int powers[MOST_MODES][AXES] = {{0}};
    double least[MOST_MODES] = {0};
    list_powers(modes.dimensions, modes.degree, powers);
    const matrix values = legendre_at(&modes, request.rule->points, request.rule->count),
                 gram = gram_matrix(kernels, &values, request.rule);
    for (int i = 1; i < gram.rows; i++) {
        least[i] = least_share(&modes, powers[i], request.thin);
    }
    factors made = factorise(&gram, least);
    if (made.worst < 1e-3) {
        refine(kernels, values, request.rule, &made);
    } else {
        free(values.entries);
    }
    for (int a = 0; a < made.sums.rows; a++) {
        const int *power = powers[made.kept[a]];
        for (int degree = power[0] + power[1] + power[2]; degree <= modes.degree; degree++) {
            modes.up_to[degree] = a + 1;
        }
    }
    modes.to_legendre = made.sums;
    for (int axis = 0; axis < AXES && slopes != NULL; axis++) {
        if (request.axes >> axis & 1) {
            const matrix along = legendre_slopes(&modes, axis);
            slopes[axis] = times_transpose(kernels, matrix_product(kernels, &made.sums, &along), &made.overlaps);
            free(along.entries);
        }
    }
    free(made.overlaps.entries);
    free(gram.entries);
    return modes;
}

/* Each row of Taylor coefficients, over the Legendre polynomials, is the derivative of one before it. */
matrix modes_taylor(const dense_kernels *kernels, const basis *modes, const double at[AXES], int order) {
    const int side = order + 1, count = side * (modes->dimensions > 1 ? side : 1) * (modes->dimensions > 2 ? side : 1);
    const matrix values = legendre_at(modes, &(weighted_point){{at[0], at[1], at[2]}, 0}, 1),
                 rows = matrix_new(count, values.columns);
    COPY(rows.entries, values.entries, values.columns);
    for (int axis = 0, step = 1; axis < modes->dimensions; axis++, step *= side) {
        const matrix along = legendre_slopes(modes, axis), turned = matrix_transpose(&along);
        for (int i = step; i < step * side; i++) {
            const int power = i / step;
            double *row = matrix_row(&rows, i);
            kernels->multiply(&turned, 1, (const double *[]){matrix_row(&rows, i - step)}, &row, false);
            for (int k = 0; k < rows.columns; k++) {
                row[k] /= power;
            }
        }
        free(along.entries);
        free(turned.entries);
    }
    const matrix turned = matrix_transpose(&rows), taylor = matrix_product(kernels, &modes->to_legendre, &turned);
    free(turned.entries);
    free(rows.entries);
    free(values.entries);
    return taylor;
}
