#include "numerics/geometry/polynomial.h"

#include <math.h>

#include "foundation/base/memory.h"

static int volume(const int size[AXES]) {
    return size[0] * size[1] * size[2];
}

static int stride(const int size[AXES], int axis) {
    return axis == 0 ? 1 : (axis == 1 ? size[0] : size[0] * size[1]);
}

static int power_at(const int size[AXES], int index, int axis) {
    return index / stride(size, axis) % size[axis];
}

/* Where the coefficient at `index` among `from` lies among `to`. */
static int moved(const int from[AXES], int index, const int to[AXES]) {
    return power_at(from, index, 0) + to[0] * (power_at(from, index, 1) + to[1] * power_at(from, index, 2));
}

static polynomial zeros(const int size[AXES]) {
    return (polynomial){{size[0], size[1], size[2]}, NEW(double, volume(size))};
}

polynomial polynomial_copy(const polynomial *source) {
    const polynomial copy = zeros(source->size);
    COPY(copy.coefficients, source->coefficients, volume(source->size));
    return copy;
}

void polynomial_free(polynomial *spent) {
    free(spent->coefficients);
}

/* Drops what is only round-off, and with it the powers that are then unused. Spends its argument. */
static polynomial trimmed(polynomial rough, double noise) {
    int size[AXES] = {1, 1, 1};
    for (int i = 0; i < volume(rough.size); i++) {
        for (int axis = 0; axis < AXES && fabs(rough.coefficients[i]) > noise; axis++) {
            size[axis] = MAX(size[axis], power_at(rough.size, i, axis) + 1);
        }
    }
    const polynomial clean = zeros(size);
    for (int i = 0; i < volume(size); i++) {
        const double value = rough.coefficients[moved(size, i, rough.size)];
        clean.coefficients[i] = fabs(value) > noise ? value : 0;
    }
    polynomial_free(&rough);
    return clean;
}

static double largest_coefficient(const polynomial *source, int first) {
    double largest = 0;
    for (int i = first; i < volume(source->size); i++) {
        largest = fmax(largest, fabs(source->coefficients[i]));
    }
    return largest;
}

typedef double axis_map[HIGHEST_POWER + 1][HIGHEST_POWER + 1];

/* Coefficient j along the axis adds map[j][k] times itself to the new coefficient k < count. */
static polynomial mapped(const polynomial *source, int axis, axis_map map, int count) {
    int size[AXES] = {source->size[0], source->size[1], source->size[2]};
    size[axis] = count;
    const polynomial result = zeros(size);
    const int step = stride(size, axis), before = source->size[axis];
    for (int outer = 0; outer < volume(size) / (step * count); outer++) {
        for (int pair = 0; pair < before * count; pair++) {
            const int j = pair / count, k = pair % count;
            for (int inner = 0; inner < step; inner++) {
                result.coefficients[(outer * count + k) * step + inner] +=
                    map[j][k] * source->coefficients[(outer * before + j) * step + inner];
            }
        }
    }
    return result;
}

static void map_in_place(polynomial *source, int axis, axis_map map) {
    const polynomial result = mapped(source, axis, map, source->size[axis]);
    polynomial_free(source);
    *source = result;
}

double lobatto_point(int i, int count) {
    return count == 1 ? 0 : sin(M_PI * (2 * i - (count - 1)) / (2 * (count - 1)));
}

/* The discrete cosine transform from values to Chebyshev coefficients. */
static void to_chebyshev(polynomial *values, int axis) {
    const int last = values->size[axis] - 1;
    axis_map map = {{1}};
    for (int j = 0; j <= last && last > 0; j++) {
        for (int k = 0; k <= last; k++) {
            map[j][k] = cos(M_PI * k * (last - j) / last) * (j % last ? 2 : 1) * (k % last ? 1 : 0.5) / last;
        }
    }
    map_in_place(values, axis, map);
}

/* T_j = 2 x T_(j-1) - T_(j-2) */
static void to_powers(polynomial *series, int axis) {
    axis_map map = {{1}, {0, 1}};
    for (int j = 2; j < series->size[axis]; j++) {
        for (int k = 0; k <= j; k++) {
            map[j][k] = (k > 0 ? 2 * map[j - 1][k - 1] : 0) - map[j - 2][k];
        }
    }
    map_in_place(series, axis, map);
}

polynomial polynomial_through(const int size[AXES], const double *values, double *tail) {
    polynomial result = zeros(size);
    COPY(result.coefficients, values, volume(size));
    for (int axis = 0; axis < AXES; axis++) {
        to_chebyshev(&result, axis);
    }
    const double largest = largest_coefficient(&result, 0);
    *tail = 0;
    for (int i = 0; i < volume(size) * AXES; i++) {
        if (size[i % AXES] > 3 && power_at(size, i / AXES, i % AXES) >= size[i % AXES] - 2) {
            *tail = fmax(*tail, fabs(result.coefficients[i / AXES]) / largest);
        }
    }
    result = trimmed(result, 1e-11 * largest);
    for (int axis = 0; axis < AXES; axis++) {
        to_powers(&result, axis);
    }
    return result;
}

static double horner(const double *coefficients, ptrdiff_t step, int count, double x) {
    double sum = 0;
    for (int i = count - 1; i >= 0; i--) {
        sum = sum * x + coefficients[i * step];
    }
    return sum;
}

void polynomial_on_line(const polynomial *source, int axis, const double at[AXES], double line[HIGHEST_POWER + 1]) {
    const int *const size = source->size, first = (axis + 1) % AXES, second = (axis + 2) % AXES;
    for (ptrdiff_t i = 0; i < size[axis]; i++) {
        line[i] = 0;
        for (ptrdiff_t k = size[second] - 1; k >= 0; k--) {
            const double *row = source->coefficients + i * stride(size, axis) + k * stride(size, second);
            line[i] = line[i] * at[second] + horner(row, stride(size, first), size[first], at[first]);
        }
    }
}

double polynomial_value(const polynomial *source, const double at[AXES]) {
    const int *const size = source->size;
    double value = 0;
    for (ptrdiff_t z = size[2] - 1; z >= 0; z--) {
        double in_plane = 0;
        for (ptrdiff_t y = size[1] - 1; y >= 0; y--) {
            in_plane = in_plane * at[1] + horner(source->coefficients + (z * size[1] + y) * size[0], 1, size[0], at[0]);
        }
        value = value * at[2] + in_plane;
    }
    return value;
}

double line_derivative(const double *line, int size, double x) {
    double sum = 0;
    for (int k = size - 1; k > 0; k--) {
        sum = sum * x + k * line[k];
    }
    return sum;
}

void polynomial_gradient(const polynomial *source, const double at[AXES], double gradient[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        double line[HIGHEST_POWER + 1] = {0};
        polynomial_on_line(source, axis, at, line);
        gradient[axis] = line_derivative(line, source->size[axis], at[axis]);
    }
}

polynomial polynomial_derivative(const polynomial *source, int axis) {
    axis_map map = {{0}};
    for (int j = 1; j < source->size[axis]; j++) {
        map[j][j - 1] = j;
    }
    return trimmed(mapped(source, axis, map, MAX(source->size[axis] - 1, 1)), 0);
}

polynomial polynomial_substitute(const polynomial *source, int axis, double offset, double factor) {
    axis_map map = {{1}};
    for (int j = 1; j < source->size[axis]; j++) {
        for (int k = 0; k <= j; k++) {
            map[j][k] = offset * map[j - 1][k] + (k > 0 ? factor * map[j - 1][k - 1] : 0);
        }
    }
    return mapped(source, axis, map, factor == 0 ? 1 : source->size[axis]);
}

void polynomial_change_variable(polynomial *changed, int axis, double offset, double factor) {
    if (changed->size[axis] > 1 && (offset != 0 || factor != 1)) {
        const polynomial result = polynomial_substitute(changed, axis, offset, factor);
        polynomial_free(changed);
        *changed = result;
    }
}

/* A monomial lies between 0 and 1 if its powers are all even, and else between -1 and 1. */
interval polynomial_range(const polynomial *source) {
    interval range = {source->coefficients[0], source->coefficients[0]};
    for (int i = 1; i < volume(source->size); i++) {
        const double value = source->coefficients[i];
        const bool even =
            !((power_at(source->size, i, 0) | power_at(source->size, i, 1) | power_at(source->size, i, 2)) & 1);
        range.low += even ? fmin(value, 0) : -fabs(value);
        range.high += even ? fmax(value, 0) : fabs(value);
    }
    return range;
}

/* The margin in value is the slack times the derivative, which at a double root is itself as small as the slack. */
bool polynomial_may_vanish(const polynomial *source, double slack) {
    const interval range = polynomial_range(source);
    const double margin = (polynomial_is_plane(source) ? slack : slack * slack) * largest_coefficient(source, 1);
    return range.low < -margin && range.high > margin;
}

/* a + factor b */
static polynomial sum_of(const polynomial *a, double factor, const polynomial *b) {
    const polynomial sum =
        zeros((int[]){MAX(a->size[0], b->size[0]), MAX(a->size[1], b->size[1]), MAX(a->size[2], b->size[2])});
    for (int i = 0; i < volume(a->size); i++) {
        sum.coefficients[moved(a->size, i, sum.size)] = a->coefficients[i];
    }
    for (int i = 0; i < volume(b->size); i++) {
        sum.coefficients[moved(b->size, i, sum.size)] += factor * b->coefficients[i];
    }
    return sum;
}

bool polynomials_coincide(const polynomial *a, const polynomial *b, double slack) {
    const double scale = largest_coefficient(a, 1);
    bool coincide = false;
    for (int sign = -1; sign <= 1 && !coincide; sign += 2) {
        polynomial difference = sum_of(a, sign * scale / largest_coefficient(b, 1), b);
        coincide = largest_coefficient(&difference, 0) <= slack * scale && isfinite(difference.coefficients[0]);
        polynomial_free(&difference);
    }
    return coincide;
}

bool polynomial_is_plane(const polynomial *source) {
    bool plane = true;
    for (int i = 0; i < volume(source->size) && plane; i++) {
        const int degree = power_at(source->size, i, 0) + power_at(source->size, i, 1) + power_at(source->size, i, 2);
        plane = degree <= 1 || source->coefficients[i] == 0;
    }
    return plane;
}

/* The steps of a resultant keep their results in a pool. */
static polynomial pooled(pool *memory, polynomial made) {
    pool_adopt(memory, made.coefficients);
    return made;
}

static polynomial times(pool *memory, polynomial a, polynomial b) {
    const polynomial product =
        zeros((int[]){a.size[0] + b.size[0] - 1, a.size[1] + b.size[1] - 1, a.size[2] + b.size[2] - 1});
    for (int i = 0; i < volume(a.size); i++) {
        for (int j = 0; j < volume(b.size) && a.coefficients[i] != 0; j++) {
            product.coefficients[moved(a.size, i, product.size) + moved(b.size, j, product.size)] +=
                a.coefficients[i] * b.coefficients[j];
        }
    }
    return pooled(memory, product);
}

/* a b + factor c d */
static polynomial cross_sum(pool *memory, polynomial a, polynomial b, double factor, polynomial c, polynomial d) {
    const polynomial first = times(memory, a, b), second = times(memory, c, d);
    return pooled(memory, sum_of(&first, factor, &second));
}

static polynomial coefficient_of(pool *memory, const polynomial *source, int axis, int power) {
    axis_map map = {{0}};
    map[power][0] = 1;
    return pooled(memory, mapped(source, axis, map, 1));
}

static polynomial finished(pool *memory, polynomial result, double scale) {
    result = trimmed(polynomial_copy(&result), 1e-13 * scale);
    pool_free(memory);
    if (MAX(result.size[0], MAX(result.size[1], result.size[2])) > HIGHEST_POWER + 1) {
        polynomial_free(&result);
        result = zeros((int[]){1, 1, 1});
        result.coefficients[0] = 1;
    }
    return result;
}

polynomial polynomial_resultant(const polynomial *a, const polynomial *b, int axis) {
    if (b->size[axis] < a->size[axis]) {
        return polynomial_resultant(b, a, axis);
    }
    pool memory = {0};
    polynomial u[3], v[3];
    for (int i = 0; i < 3; i++) {
        u[i] = coefficient_of(&memory, a, axis, i);
        v[i] = coefficient_of(&memory, b, axis, i);
    }
    polynomial result = coefficient_of(&memory, b, axis, b->size[axis] - 1);
    if (a->size[axis] == 2) { /* u1^n b(-u0 / u1), by Horner's rule */
        polynomial power = u[1];
        for (int k = b->size[axis] - 2; k >= 0; k--, power = times(&memory, power, u[1])) {
            result = cross_sum(&memory, coefficient_of(&memory, b, axis, k), power, -1, result, u[0]);
        }
    } else { /* Sylvester's determinant */
        const polynomial outer = cross_sum(&memory, u[2], v[0], -1, u[0], v[2]),
                         upper = cross_sum(&memory, u[2], v[1], -1, u[1], v[2]);
        /* If both are mirrored in one plane, it is the square of `outer`, whose zeros would go unseen. */
        const bool mirrored = largest_coefficient(&upper, 0) <= 1e-9 * largest_coefficient(&outer, 0);
        result = mirrored ? outer
                          : cross_sum(&memory, outer, outer, -1, upper, cross_sum(&memory, u[1], v[0], -1, u[0], v[1]));
    }
    return finished(&memory, result, largest_coefficient(&result, 0));
}

polynomial polynomial_discriminant(const polynomial *source, int axis) {
    pool memory = {0};
    const polynomial middle = coefficient_of(&memory, source, axis, 1), top = coefficient_of(&memory, source, axis, 2);
    const polynomial result = cross_sum(&memory, middle, middle, -4, top, coefficient_of(&memory, source, axis, 0));
    return finished(&memory, result, largest_coefficient(&result, 0));
}

/* Newton's method, falling back on bisection, between two places where the values differ in sign. */
static double root_between(const double *line, const double *derivative, int size, double low, double high) {
    const bool rises = horner(line, 1, size, high) > 0;
    double x = (low + high) / 2;
    for (int round = 0; round < 100; round++) {
        const double value = horner(line, 1, size, x), next = x - value / horner(derivative, 1, size - 1, x);
        if (value == 0 || fabs(next - x) < 1e-15) {
            break;
        }
        if ((value > 0) == rises) {
            high = x;
        } else {
            low = x;
        }
        x = next > low && next < high ? next : (low + high) / 2;
    }
    return x;
}

/* Between two roots of its derivative, a polynomial has at most one. */
int line_roots(const double *line, int size, double *roots) {
    if (size < 2) {
        return 0;
    }
    double derivative[HIGHEST_POWER + 1], turns[HIGHEST_POWER + 2] = {-1};
    for (int i = 1; i < size; i++) {
        derivative[i - 1] = i * line[i];
    }
    const int stretches = line_roots(derivative, size - 1, turns + 1) + 1;
    turns[stretches] = 1;
    int count = 0;
    for (int i = 0; i < stretches; i++) {
        if ((horner(line, 1, size, turns[i]) > 0) != (horner(line, 1, size, turns[i + 1]) > 0)) {
            roots[count++] = root_between(line, derivative, size, turns[i], turns[i + 1]);
        }
    }
    return count;
}
