/* Integrals over flat pieces of surface: sensors of the tangential fields, with a weight for each point. */
#ifndef HERMAX_INPUT_MONITORS_SURFACE_H
#define HERMAX_INPUT_MONITORS_SURFACE_H

#include "input/reading/reader.h"
#include "physics/problem/scenery.h"

/* A surface's quantities: each of the two components of E that lie in it, followed by the one of H that it is crossed
 * with. The first is along the axis after the normal. */
enum { FIRST_E_ON_SURFACE, SECOND_H_ON_SURFACE, SECOND_E_ON_SURFACE, FIRST_H_ON_SURFACE, ON_SURFACE };

/* Ascending places and their weights along one axis. */
typedef struct {
    double *places, *weights;
    int count;
} line_rule;

void add_rule_point(line_rule *rule, double coordinate, double weight);
/* Adds Gauss's rule for an interval above the earlier ones, in which the field is smooth. */
void extend_rule(const problem *p, int axis, double low, double high, line_rule *rule);
/* A sensor on the product of a rule for each axis. It takes them over. */
sensor sensor_on_rules(reader *r, line_rule rules[AXES], const int *quantities, int count);

/* `piece` is flat along the normal. The rule is split where it crosses the layers of a wave's layered background. */
sensor surface_sensor(reader *r, volume piece, int normal, const source *wave);

/* The index of a point along an axis of its grid, and its coordinate. */
int64_t index_along(const sample_grid *grid, int64_t point, int axis);
static inline double place_along(const sample_grid *grid, int64_t point, int axis) {
    return grid->places[axis][index_along(grid, point, axis)];
}

/* The transforms at one point, from transforms_at. */
static inline void surface_fields(const double *values, int64_t point, double complex fields[ON_SURFACE]) {
    for (int i = 0; i < ON_SURFACE; i++) {
        fields[i] = values[2 * (point * ON_SURFACE + i)] + I * values[2 * (point * ON_SURFACE + i) + 1];
    }
}

/* Re(E x conj(H)) along the normal. */
static inline double flux_density(const double complex fields[ON_SURFACE]) {
    return creal(fields[FIRST_E_ON_SURFACE] * conj(fields[SECOND_H_ON_SURFACE]) -
                 fields[SECOND_E_ON_SURFACE] * conj(fields[FIRST_H_ON_SURFACE]));
}

double surface_flux(const sensor *surface, const double *values);
double surface_area(const sensor *surface);

#endif
