#include "numerics/coupling/face_projection.h"

#include <math.h>

#include "foundation/base/gauss.h"

static void add_moments(double (*moments)[MOST_COEFFICIENTS], int degrees, double middle, double length) {
    double xi[MOST_GAUSS_POINTS], weight[MOST_GAUSS_POINTS], legendre[HIGHEST_DEGREE + 1];
    gauss_rule(MOST_GAUSS_POINTS, xi, weight);
    for (int i = 0; i < MOST_GAUSS_POINTS; i++) {
        const double along = middle + length * xi[i];
        legendre_values(2 * along, HIGHEST_DEGREE, legendre);
        for (int degree = 0; degree < degrees; degree++) {
            double term = length * weight[i] * sqrt(2 * degree + 1) * legendre[degree];
            for (int power = 0; power < MOST_COEFFICIENTS; power++, term *= along - 2 * middle) {
                moments[degree][power] += term;
            }
        }
    }
}

/* The result runs over the ends fastest, then the modes along the first axis, then those along the second. */
static void find_places(face_projector *projector) {
    int powers[MOST_MODES_OF_FACE][AXES] = {{0}};
    list_powers(projector->dimensions - 1, projector->degree, powers);
    const int n = projector->degree + 1, lanes = projector->kernels->lanes;
    for (int mode = 0; mode < count_modes(projector->dimensions - 1, projector->degree); mode++) {
        for (int part = 0; part < 4; part++) {
            projector->places[false][part][mode] = lanes * (part % 2 + 2 * (powers[mode][0] + n * powers[mode][1]));
            projector->places[true][part][mode] =
                lanes * (part % 2 * n + powers[mode][0] + 2 * n * (part / 2 * n + powers[mode][1]));
        }
    }
}

void face_projector_start(face_projector *projector, const kernel_set *kernels, int dimensions, int degree) {
    *projector = (face_projector){kernels, dimensions, .degree = degree};
    add_moments(projector->moments[false], degree + 1, 0, 1);
    add_moments(projector->moments[true], degree + 1, -0.25, 0.5);
    add_moments(projector->moments[true] + degree + 1, degree + 1, 0.25, 0.5);
    for (int power = 0; power < MOST_COEFFICIENTS; power++) {
        projector->ends[0][power] = pow(-0.5, power);
        projector->ends[1][power] = pow(0.5, power);
    }
    find_places(projector);
}

const double *project_on_faces(const face_projector *projector, const face_slabs *slabs, int order, buffer *room) {
    const int side = 2 * slabs->shape.order + 2, ends = slabs->through_centre ? 1 : 2;
    const int along[2] = {projector->dimensions > 1 ? side : 1, projector->dimensions > 2 ? side : 1};
    const matrix moments = {(double *)projector->moments[slabs->through_centre][0], (projector->degree + 1) * 2 / ends,
                            side, MOST_COEFFICIENTS};
    const ptrdiff_t lanes = projector->kernels->lanes, most = MAX(moments.rows, side),
                    size = lanes * ends * most * most;
    double *const results = buffer_reserve(room, 3 * size);
    const double *plane = slabs->first + order * slabs->step;
    ptrdiff_t steps[] = {slabs->shape.stride[axis_along(slabs->normal, 0)],
                         slabs->shape.stride[axis_along(slabs->normal, 1)]};
    if (!slabs->through_centre) {
        projector->kernels->dense.contract(
            &(matrix){(double *)projector->ends[0], ends, side, MOST_COEFFICIENTS},
            &(vector_lines){plane, slabs->shape.stride[slabs->normal], {steps[0], steps[1]}, {along[0], along[1]}},
            results);
        plane = results;
        steps[0] = lanes;
        steps[1] = lanes * along[0];
    }
    if (projector->dimensions > 1) {
        projector->kernels->dense.contract(
            &moments, &(vector_lines){plane, steps[0], {lanes * along[0] * along[1], steps[1]}, {ends, along[1]}},
            results + size);
        plane = results + size;
    }
    if (projector->dimensions > 2) {
        projector->kernels->dense.contract(
            &moments, &(vector_lines){plane, lanes * ends, {lanes, lanes * ends * side}, {ends, moments.rows}},
            results + 2 * size);
        plane = results + 2 * size;
    }
    return plane;
}
