#include "numerics/geometry/curvature.h"

#include <math.h>

static void find_shape(const polynomial *level, double slope, surface_point *point) {
    double hessian[AXES][AXES], along[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        polynomial derivative = polynomial_derivative(level, axis);
        polynomial_gradient(&derivative, point->at, hessian[axis]);
        polynomial_free(&derivative);
        along[axis] = dot(hessian[axis], point->normal);
    }
    const double *const n = point->normal, across = dot(along, n);
    for (int e = 0; e < AXES * AXES; e++) { /* P H P, with P = 1 - n n' */
        const int i = e / AXES, j = e % AXES;
        point->shape[i][j] = (hessian[i][j] - along[i] * n[j] - n[i] * along[j] + across * n[i] * n[j]) / slope;
    }
}

bool project_on_surface(const polynomial *level, const double from[AXES], surface_point *found) {
    enum { MOST_ROUNDS = 50 };
    *found = (surface_point){.at = {from[0], from[1], from[2]}};
    double step = INFINITY, slope = 1;
    for (int round = 0; round < MOST_ROUNDS && fabs(step) > 1e-10 && dot(found->at, found->at) < 100; round++) {
        polynomial_gradient(level, found->at, found->normal);
        slope = sqrt(dot(found->normal, found->normal));
        step = polynomial_value(level, found->at) / slope;
        for (int axis = 0; axis < AXES; axis++) {
            found->normal[axis] /= slope;
            found->at[axis] -= step * found->normal[axis];
        }
    }
    const bool within =
        fabs(step) <= 1e-10 && fmax(fabs(found->at[0]), fmax(fabs(found->at[1]), fabs(found->at[2]))) <= 1;
    if (within && !polynomial_is_plane(level)) {
        find_shape(level, slope, found);
    }
    return within;
}

/* The two eigenvalues along the surface follow from their sum and that of their squares. */
double largest_curvature(const surface_point *point) {
    double sum = 0, squares = 0;
    for (int axis = 0; axis < AXES; axis++) {
        sum += point->shape[axis][axis];
        squares += dot(point->shape[axis], point->shape[axis]);
    }
    return sum / 2 + copysign(sqrt(fmax(squares / 2 - sum * sum / 4, 0)), sum);
}

double parting_radius(const surface_point *a, const surface_point *b) {
    const double sign = dot(a->normal, b->normal) > 0 ? 1 : -1;
    surface_point relative = *a;
    for (int e = 0; e < AXES * AXES; e++) {
        relative.shape[e / AXES][e % AXES] -= sign * b->shape[e / AXES][e % AXES];
    }
    return 1 / fabs(largest_curvature(&relative));
}

/* That is the distance to the complex x at which the gap closes; or near a crossing, the other crossing's. */
double gap_length(const surface_point *a, const surface_point *b) {
    const double apart[] = {a->at[0] - b->at[0], a->at[1] - b->at[1], a->at[2] - b->at[2]};
    const double radius = parting_radius(a, b), cosine = dot(a->normal, b->normal);
    return isfinite(radius) ? sqrt(fmax(2 * sqrt(dot(apart, apart)) * radius, (1 - cosine * cosine) * radius * radius))
                            : INFINITY;
}
