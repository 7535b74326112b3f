/* Rules on cut boxes, against volumes, areas and moments that are known. */
#include "numerics/geometry/quadrature.h"
#include "support/support.h"

SUITE(quadrature);

/* radius^2 - |x - centre|^2, over the first `dimensions` axes. */
static polynomial ball(int dimensions, const double centre[AXES], double radius) {
    const int size[AXES] = {3, 3, dimensions == AXES ? 3 : 1};
    double values[27], tail = 0;
    for (int i = 0; i < size[0] * size[1] * size[2]; i++) {
        values[i] = radius * radius;
        for (int axis = 0, rest = i; axis < dimensions; axis++, rest /= 3) {
            values[i] -= pow(lobatto_point(rest % 3, 3) - centre[axis], 2);
        }
    }
    return polynomial_through(size, values, &tail);
}

/* offset + normal . x */
static polynomial plane(double offset, const double normal[AXES]) {
    double values[8], tail = 0;
    for (int i = 0; i < 8; i++) {
        values[i] = offset + normal[0] * (i & 1 ? 1 : -1) + normal[1] * (i & 2 ? 1 : -1) + normal[2] * (i & 4 ? 1 : -1);
    }
    return polynomial_through((int[]){2, 2, 2}, values, &tail);
}

/* The integral of x^power over where all levels are positive. */
static double moment(const surface_list *list, unsigned axes, int order, int power) {
    const quadrature_rule rule = volume_rule(list, axes, order);
    double sum = 0;
    for (int i = 0; i < rule.count; i++) {
        cr_assert(rule.points[i].weight > 0);
        const bool inside = signs_at(list, rule.points[i].at) + 1 == (uint64_t)1 << list->count;
        sum += inside ? rule.points[i].weight * pow(rule.points[i].at[0], power) : 0;
    }
    free(rule.points);
    return sum;
}

Test(quadrature, an_eighth_of_a_ball) {
    for (int i = 0; i < 4; i++) {
        const double radius = 0.6 + 0.43 * i;
        surface_list list = {0};
        surfaces_add(&list, ball(AXES, (double[]){-1, 1, -1}, radius));
        EXPECT_BELOW(fabs(moment(&list, 7, 9, 0) / (M_PI / 6 * pow(radius, 3)) - 1), 1e-7, "the volume, radius %g",
                     radius);
        const quadrature_rule skin = surface_rule(&list, 0, 7, 9);
        double area = 0;
        for (int k = 0; k < skin.count; k++) {
            area += skin.points[k].weight * 2 * radius;
        }
        EXPECT_BELOW(fabs(area / (M_PI / 2 * radius * radius) - 1), 1e-6, "the area, radius %g", radius);
        free(skin.points);
        surfaces_free(&list);
    }
}

Test(quadrature, the_lens_between_two_discs) {
    surface_list list = {0};
    surfaces_add(&list, ball(2, (double[]){-1.2, -0.9, 0}, 1.7));
    surfaces_add(&list, ball(2, (double[]){1.2, 0.9, 0}, 1.7));
    EXPECT_BELOW(fabs(moment(&list, 3, 9, 0) - (2 * 1.7 * 1.7 * acos(1.5 / 1.7) - 3 * 0.8)), 1e-9, "the area");
    surfaces_free(&list);
}

/* The tetrahedron 0 < z + 0.7 < y + 0.6 < x + 0.5 < 1.3 has the cross section (x + 0.5)^2 / 2. */
Test(quadrature, tilted_planes_are_exact) {
    surface_list list = {0};
    surfaces_add(&list, plane(0.7, (double[]){0, 0, 1}));
    surfaces_add(&list, plane(-0.1, (double[]){0, 1, -1}));
    surfaces_add(&list, plane(-0.1, (double[]){1, -1, 0}));
    surfaces_add(&list, plane(0.8, (double[]){-1, 0, 0}));
    double exact = 0;
    for (int k = 0; k <= 2; k++) {
        exact += (k == 0 ? 0.125 : 0.5) * (pow(0.8, 7 + k) - pow(-0.5, 7 + k)) / (7 + k);
    }
    EXPECT_BELOW(fabs(moment(&list, 7, 5, 6) / exact - 1), 1e-12, "the sixth moment");
    surfaces_free(&list);
}
