#include "numerics/elements/deltas.h"

#include <math.h>

/* A pulse's delta is across its own axis only. */
static bool is_sharp_along(const zone *dg, const source *wave, int axis) {
    return axis < dg->mesh->dimensions && (wave->heading == 0 || axis == wave->axis);
}

static bool is_sheet(const zone *dg, const source *wave) {
    return wave->heading != 0 && dg->mesh->dimensions > 1;
}

/* In cells. The field near a delta is rough, and must have died down before a Hermite cell meets it: by a decade in
 * each cell, roughly. A line of current along z has no charges, and needs less. */
static double near_field(const zone *dg, const source *wave) {
    const double decades = ceil(-log10(fmax(dg->problem->method.tolerance, 1e-9)) - 0.01);
    const bool line = dg->mesh->dimensions == 2 && wave->heading == 0 && wave->polarization == 2 && wave->angle == 0 &&
                      wave->ellipticity == 0;
    return fmax(2, fmin(decades, dg->mesh->dimensions == 2 ? 5 : 3) - (line ? 2 : 0));
}

/* Returns how many cells hold the source, and the one with this number. */
static int64_t cell_of(const zone *dg, const source *wave, int64_t number, int64_t cell[AXES], double at[AXES]) {
    int64_t count = 1;
    cell_holding(dg->mesh, wave->position, cell, at);
    for (int axis = 0; axis < dg->mesh->dimensions; axis++) {
        if (!is_sharp_along(dg, wave, axis)) {
            cell[axis] = number / count % dg->mesh->axes[axis].nodes[DUAL];
            count *= dg->mesh->axes[axis].nodes[DUAL];
        }
    }
    return count;
}

void surround_deltas(zone *dg, const excitation *excitations) {
    for (int i = 0; i < dg->problem->source_count; i++) {
        const source *wave = &dg->problem->sources[i];
        for (int64_t number = 0, count = excitations[i].delta_condition != ZERO; number < count; number++) {
            int64_t cell[AXES];
            double at[AXES];
            count = cell_of(dg, wave, number, cell, at);
            zone_cells_surround(&dg->cut.cells, cell, (double[AXES]){0}, near_field(dg, wave));
        }
    }
}

static void add_point(zone *dg, int cell, int source_index, weighted_point place) {
    const int host = element_holding(&dg->cut, cell, place.at);
    if (host != IN_CONDUCTOR) {
        *APPEND(dg->deltas, dg->delta_count) = (delta_point){host, source_index, place};
    }
}

static void add_section(zone *dg, int source_index, int cell, const subcell *box, double depth) {
    const int axis = dg->problem->sources[source_index].axis, dimensions = dg->mesh->dimensions;
    surface_list traces = {0};
    for (int i = 0; i < box->surfaces.count; i++) {
        surfaces_add(&traces,
                     polynomial_substitute(&box->surfaces.levels[i], axis, own_coordinate(box->span[axis], depth), 0));
    }
    const quadrature_rule rule =
        volume_rule(&traces, ((1U << dimensions) - 1) & ~(1U << axis), dg->matching_degree + 2);
    for (weighted_point *on = rule.points; on < rule.points + rule.count; on++) {
        for (int along = 0; along < dimensions; along++) {
            const interval span = box->span[along];
            on->at[along] = along == axis ? depth : place_in(span, on->at[along]);
            on->weight *= along == axis ? 1 / dg->mesh->spacing[axis] : (span.high - span.low) / 2;
        }
        add_point(dg, cell, source_index, *on);
    }
    free(rule.points);
    surfaces_free(&traces);
}

/* A sheet on the side between two subcells belongs to the lower one. */
static void add_sections(zone *dg, int source_index, int cell, double depth) {
    const subcells *boxes = &dg->cut.cells.cells[cell].boxes;
    for (const subcell *box = boxes->list; box < boxes->list + boxes->count; box++) {
        const interval span = box->span[dg->problem->sources[source_index].axis];
        if ((depth > span.low || span.low == -0.5) && (depth <= span.high || span.high == 0.5)) {
            add_section(dg, source_index, cell, box, depth);
        }
    }
}

static void mark_near(zone *dg, const source *wave, const int64_t cell[AXES]) {
    for (element *one = dg->elements; one < dg->elements + dg->count; one++) {
        bool near = true;
        for (int axis = 0; axis < AXES; axis++) {
            const mesh_axis *line = &dg->mesh->axes[axis];
            const double apart = fabs((double)(anchor_cell(&dg->cut, (int)(one - dg->elements))[axis] - cell[axis])),
                         around = line->side[0] == PERIODIC ? (double)line->nodes[DUAL] - apart : apart;
            near &= !is_sharp_along(dg, wave, axis) || fmin(apart, around) <= near_field(dg, wave);
        }
        one->near_delta |= near;
    }
}

static void place_delta(zone *dg, int source_index) {
    const source *wave = &dg->problem->sources[source_index];
    weighted_point place = {.weight = 1};
    for (int axis = 0; axis < dg->mesh->dimensions; axis++) {
        place.weight /= dg->mesh->spacing[axis];
    }
    int64_t cell[AXES];
    for (int64_t number = 0, count = 1; number < count; number++) {
        count = cell_of(dg, wave, number, cell, place.at);
        if (is_sheet(dg, wave)) {
            add_sections(dg, source_index, zone_cell_at(&dg->cut.cells, cell), place.at[wave->axis]);
        } else {
            add_point(dg, zone_cell_at(&dg->cut.cells, cell), source_index, place);
        }
    }
    mark_near(dg, wave, cell);
}

/* A counting sort, which keeps each element's points in their order. */
static void sort_by_element(zone *dg) {
    delta_point *sorted = NEW(delta_point, dg->delta_count);
    for (int i = 0; i < dg->delta_count; i++) {
        dg->elements[dg->deltas[i].element].delta_count++;
    }
    for (int i = 0, first = 0; i < dg->count; i++) {
        dg->elements[i].first_delta = first;
        first += dg->elements[i].delta_count;
        dg->elements[i].delta_count = 0;
    }
    for (int i = 0; i < dg->delta_count; i++) {
        element *host = &dg->elements[dg->deltas[i].element];
        sorted[host->first_delta + host->delta_count++] = dg->deltas[i];
    }
    free(dg->deltas);
    dg->deltas = sorted;
}

void place_deltas(zone *dg, const excitation *excitations) {
    for (int i = 0; i < dg->problem->source_count; i++) {
        if (excitations[i].delta_condition != ZERO) {
            place_delta(dg, i);
        }
    }
    sort_by_element(dg);
}

bool holds_delta(const zone *dg, const element *one, const excitation *excitations, term condition) {
    bool holds = false;
    for (int i = one->first_delta; i < one->first_delta + one->delta_count; i++) {
        holds |= excitations[dg->deltas[i].source].delta_condition == condition;
    }
    return holds;
}

/* The modes are orthonormal in volumes of a cell. Beyond 1-D only a point's first moments are kept: the field of the
 * higher ones is too rough for the Hermite cells around, and would come back from them as a wave. */
matrix delta_modes(const zone *dg, const element *one, const basis *modes) {
    static const int degrees[AXES] = {HIGHEST_DEGREE, 3, 2};
    const matrix moments = matrix_new(dg->problem->source_count, basis_modes(modes));
    for (int i = one->first_delta; i < one->first_delta + one->delta_count; i++) {
        delta_point point = dg->deltas[i];
        const bool sheet = is_sheet(dg, &dg->problem->sources[point.source]);
        const int kept = modes->up_to[MIN(one->degree, sheet ? HIGHEST_DEGREE : degrees[dg->mesh->dimensions - 1])];
        const matrix values = modes_at(&dg->kernels->dense, modes, &(quadrature_rule){&point.place, 1}, false);
        for (int mode = 0; mode < kept; mode++) {
            matrix_row(&moments, point.source)[mode] += point.place.weight * matrix_row(&values, mode)[0];
        }
        free(values.entries);
    }
    return moments;
}
