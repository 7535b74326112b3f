#include "input/monitors/surface.h"

#include <math.h>

#include "foundation/base/gauss.h"
#include "physics/problem/background.h"

enum { CELLS_PER_PANEL = 12, SPARE_POINTS = 3, MOST_PANEL_POINTS = 64 };

/* Enough for the product of two fields that the highest order carries. */
static double points_per_cell(const problem *p) {
    return fmax(2.5, (p->method.high + 1) / 2.0);
}

void add_rule_point(line_rule *rule, double coordinate, double weight) {
    int count = rule->count;
    *APPEND(rule->places, count) = coordinate;
    *APPEND(rule->weights, rule->count) = weight;
}

void extend_rule(const problem *p, int axis, double low, double high, line_rule *rule) {
    const double cells = (high - low) / extent_spacing(&p->axes[axis]);
    const int panels = (int)ceil(cells / CELLS_PER_PANEL);
    if (panels <= 0) {
        return;
    }
    const int count = (int)ceil(points_per_cell(p) * cells / panels) + SPARE_POINTS;
    double xi[MOST_PANEL_POINTS], weights[MOST_PANEL_POINTS];
    gauss_rule(count, xi, weights);
    for (int panel = 0; panel < panels; panel++) {
        for (int i = 0; i < count; i++) {
            add_rule_point(rule, low + (panel + 0.5 + xi[i]) * (high - low) / panels,
                           weights[i] * (high - low) / panels);
        }
    }
}

/* For a periodic or mirrored field the midpoint rule is as accurate as the field is. */
static void add_closed_rule(const problem *p, int axis, line_rule *rule) {
    const extent *span = &p->axes[axis];
    const int64_t count = span->cells * (int64_t)ceil(points_per_cell(p));
    const double step = (span->high - span->low) / (double)count;
    for (int64_t i = 0; i < count; i++) {
        add_rule_point(rule, span->low + ((double)i + 0.5) * step, step);
    }
}

static void add_open_rule(const problem *p, int axis, double low, double high, const source *wave, line_rule *rule) {
    for (int i = 1; axis == wave->axis && i < wave->layer_count; i++) {
        const double depth = wave->layers[wave->heading > 0 ? i : wave->layer_count - i].depth;
        const double edge = face_of_wave(p, wave, 0) + wave->heading * depth;
        if (edge > low && edge < high) {
            extend_rule(p, axis, low, edge, rule);
            low = edge;
        }
    }
    extend_rule(p, axis, low, high, rule);
}

int64_t index_along(const sample_grid *grid, int64_t point, int axis) {
    for (int before = 0; before < axis; before++) {
        point /= grid->count[before];
    }
    return point % grid->count[axis];
}

sensor sensor_on_rules(reader *r, line_rule rules[AXES], const int *quantities, int count) {
    sensor made = {.quantities = KEEP(r, int, count), .quantity_count = count};
    COPY(made.quantities, quantities, count);
    for (int axis = 0; axis < AXES; axis++) {
        if (rules[axis].count == 0) {
            add_rule_point(&rules[axis], 0, 1);
        }
        made.grid.places[axis] = pool_adopt(&r->document->memory, rules[axis].places);
        made.grid.count[axis] = rules[axis].count;
    }
    made.weights = KEEP(r, double, grid_volume(&made.grid));
    for (int64_t point = 0; point < grid_volume(&made.grid); point++) {
        made.weights[point] = 1;
        for (int axis = 0; axis < AXES; axis++) {
            made.weights[point] *= rules[axis].weights[index_along(&made.grid, point, axis)];
        }
    }
    for (int axis = 0; axis < AXES; axis++) {
        free(rules[axis].weights);
    }
    return made;
}

sensor surface_sensor(reader *r, volume piece, int normal, const source *wave) {
    const problem *p = r->p;
    line_rule rules[AXES] = {{0}};
    for (int axis = 0; axis < p->dimensions; axis++) {
        if (axis == normal) {
            add_rule_point(&rules[axis], piece.low[axis], 1);
        } else if (p->axes[axis].side[0] != ABSORBING && p->axes[axis].side[1] != ABSORBING) {
            add_closed_rule(p, axis, &rules[axis]);
        } else {
            add_open_rule(p, axis, piece.low[axis], piece.high[axis], wave, &rules[axis]);
        }
    }
    const int first = (normal + 1) % AXES, second = (normal + 2) % AXES;
    return sensor_on_rules(r, rules, (int[]){FIRST_E + first, FIRST_H + second, FIRST_E + second, FIRST_H + first},
                           ON_SURFACE);
}

double surface_flux(const sensor *surface, const double *values) {
    double flux = 0;
    for (int64_t point = 0; point < grid_volume(&surface->grid); point++) {
        double complex fields[ON_SURFACE];
        surface_fields(values, point, fields);
        flux += surface->weights[point] * flux_density(fields);
    }
    return flux;
}

double surface_area(const sensor *surface) {
    double area = 0;
    for (int64_t point = 0; point < grid_volume(&surface->grid); point++) {
        area += surface->weights[point];
    }
    return area;
}
