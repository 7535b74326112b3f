#include "edges/deltas.h"

#include <math.h>

typedef struct delta_point {
    int source;
    weighted_point place; /* The weight is per unit volume of a cell. */
} delta_point;

/* A pulse's delta is across its own axis only. */
static bool is_sharp_along(const band *edges, const source *wave, int axis) {
    return axis < edges->mesh->dimensions && (wave->heading == 0 || axis == wave->axis);
}

static bool is_sheet(const band *edges, const source *wave) {
    return wave->heading != 0 && edges->mesh->dimensions > 1;
}

/* In cells. The field near a delta is rough, and must have died down before a Hermite cell meets it: by a decade in
 * each cell, roughly. A line of current along z has no charges, and needs less. */
static double near_field(const band *edges, const source *wave) {
    const double decades = ceil(-log10(fmax(edges->problem->method.tolerance, 1e-9)) - 0.01);
    const bool line = edges->mesh->dimensions == 2 && wave->heading == 0 && wave->polarization == 2 &&
                      wave->angle == 0 && wave->ellipticity == 0;
    return fmax(2, fmin(decades, edges->mesh->dimensions == 2 ? 5 : 3) - (line ? 2 : 0));
}

/* Returns how many cells hold the source, and the one with this number. */
static int64_t cell_of(const band *edges, const source *wave, int64_t number, int64_t cell[AXES], double at[AXES]) {
    int64_t count = 1;
    cell_holding(edges->mesh, wave->position, cell, at);
    for (int axis = 0; axis < edges->mesh->dimensions; axis++) {
        if (!is_sharp_along(edges, wave, axis)) {
            cell[axis] = number / count % edges->mesh->axes[axis].nodes[DUAL];
            count *= edges->mesh->axes[axis].nodes[DUAL];
        }
    }
    return count;
}

void surround_deltas(band *edges, const excitation *excitations) {
    for (int i = 0; i < edges->problem->source_count; i++) {
        const source *wave = &edges->problem->sources[i];
        for (int64_t number = 0, count = excitations[i].delta_condition != ZERO; number < count; number++) {
            int64_t cell[AXES];
            double at[AXES];
            count = cell_of(edges, wave, number, cell, at);
            band_cells_surround(&edges->cells, cell, (double[AXES]){0}, near_field(edges, wave));
        }
    }
}

static void add_point(band *edges, int cell, delta_point point) {
    const element *found = band_locate(edges, cell, point.place.at);
    if (found != NULL) {
        element *host = &edges->elements[found - edges->elements];
        *APPEND(host->deltas, host->delta_count) = point;
    }
}

static void add_section(band *edges, int source_index, int cell, double depth) {
    const int axis = edges->problem->sources[source_index].axis, dimensions = edges->mesh->dimensions;
    const surface_list *surfaces = &edges->cells.cells[cell].surfaces;
    surface_list traces = {0};
    for (int i = 0; i < surfaces->count; i++) {
        surfaces_add(&traces, polynomial_substitute(&surfaces->levels[i], axis, 2 * depth, 0));
    }
    const quadrature_rule rule = volume_rule(&traces, ((1U << dimensions) - 1) & ~(1U << axis), edges->degree + 2);
    for (const weighted_point *on = rule.points; on < rule.points + rule.count; on++) {
        weighted_point place = {{on->at[0] / 2, on->at[1] / 2, on->at[2] / 2},
                                ldexp(on->weight, 1 - dimensions) / edges->mesh->spacing[axis]};
        place.at[axis] = depth;
        add_point(edges, cell, (delta_point){source_index, place});
    }
    free(rule.points);
    surfaces_free(&traces);
}

static void mark_near(band *edges, const source *wave, const int64_t cell[AXES]) {
    for (element *one = edges->elements; one < edges->elements + edges->count; one++) {
        bool near = true;
        for (int axis = 0; axis < AXES; axis++) {
            const mesh_axis *line = &edges->mesh->axes[axis];
            const double apart = fabs((double)(one->anchor[axis] - cell[axis])),
                         around = line->side[0] == PERIODIC ? (double)line->nodes[DUAL] - apart : apart;
            near &= !is_sharp_along(edges, wave, axis) || fmin(apart, around) <= near_field(edges, wave);
        }
        one->near_delta |= near;
    }
}

static void place_delta(band *edges, int source_index) {
    const source *wave = &edges->problem->sources[source_index];
    weighted_point place = {.weight = 1};
    for (int axis = 0; axis < edges->mesh->dimensions; axis++) {
        place.weight /= edges->mesh->spacing[axis];
    }
    int64_t cell[AXES];
    for (int64_t number = 0, count = 1; number < count; number++) {
        count = cell_of(edges, wave, number, cell, place.at);
        if (is_sheet(edges, wave)) {
            add_section(edges, source_index, band_cell_at(&edges->cells, cell), place.at[wave->axis]);
        } else {
            add_point(edges, band_cell_at(&edges->cells, cell), (delta_point){source_index, place});
        }
    }
    mark_near(edges, wave, cell);
}

void place_deltas(band *edges, const excitation *excitations) {
    for (int i = 0; i < edges->problem->source_count; i++) {
        if (excitations[i].delta_condition != ZERO) {
            place_delta(edges, i);
        }
    }
}

bool holds_delta(const element *one, const excitation *excitations, term condition) {
    bool holds = false;
    for (int i = 0; i < one->delta_count; i++) {
        holds |= excitations[one->deltas[i].source].delta_condition == condition;
    }
    return holds;
}

/* The modes are orthonormal in volumes of a cell. Beyond 1-D only a point's first moments are kept: the field of the
 * higher ones is too rough for the Hermite cells around, and would come back from them as a wave. */
static void fill_delta(const band *edges, const element *one, int source_index, double *at_points) {
    static const int degrees[AXES] = {HIGHEST_DEGREE, 3, 2};
    const bool sheet = is_sheet(edges, &edges->problem->sources[source_index]);
    const int kept =
        one->modes.up_to[MIN(edges->degree, sheet ? HIGHEST_DEGREE : degrees[edges->mesh->dimensions - 1])];
    double *moments = NEW(double, edges->stride);
    for (const delta_point *point = one->deltas; point < one->deltas + one->delta_count; point++) {
        if (point->source == source_index) {
            const matrix values = modes_at(&edges->kernels->dense, &one->modes, &point->place, 1);
            for (int mode = 0; mode < kept; mode++) {
                moments[mode] += point->place.weight * values.entries[mode];
            }
            free(values.entries);
        }
    }
    edges->kernels->dense.multiply(&one->to_points, 1, (const double *[]){moments}, &at_points, false);
    free(moments);
}

void fill_deltas(const band *edges, const element *one, const matrix *fixed) {
    for (int i = 0; i < one->physics->fixed_count; i++) {
        const graph_node *node = &one->physics->g->nodes[one->physics->fixed[i]];
        if (node->op == OP_SIGNAL) {
            fill_delta(edges, one, node->index - FIRST_DELTA, matrix_row(fixed, i));
        }
    }
}
