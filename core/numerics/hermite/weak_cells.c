/* A cell has two sizes, relative to the scales: that of its waves, which are the fields and the states that go as the
 * field; and that of its other states, such as a vibration that a pulse has left behind. */
#include "numerics/hermite/weak_cells.h"

#include <math.h>

#include "foundation/expression/algebra.h"

/* At level r the other states are at most TOP_LEVEL / 4^r. */
enum { LEVELS = 12 };
static const double TOP_LEVEL = 2;

typedef struct {
    double waves, others;
} sizes;

typedef struct {
    double waves[LEVELS]; /* the largest size that is weak */
    bool by_batch;        /* The exponential integrator steps the class, and asks for whole batches. */
} class_limits;

struct weak_limits {
    const class_table *table;
    const scheme *scheme;
    const field_scales *scales;
    double *first_weights; /* Scales are rounded as multiples of their first values, which have their units. */
    /* What the limits were found for: by variable, 1 / its scale; by medium, the size of its peak; the budget. */
    double *weights, *peaks, budget;
    class_limits *classes;
    int class_count;
    double largest; /* of all limits */
};

weak_limits *weak_limits_new(const class_table *table, const scheme *scheme, const field_scales *scales) {
    const equations *system = table->system;
    weak_limits *made = NEW(weak_limits, 1);
    *made = (weak_limits){.table = table, .scheme = scheme, .scales = scales};
    made->weights = NEW(double, system->count);
    made->first_weights = NEW(double, system->count);
    COPY(made->first_weights, scales->weights, system->count);
    made->peaks = NEW(double, table->problem->medium_count);
    return made;
}

void weak_limits_free(weak_limits *limits) {
    if (limits != NULL) {
        free(limits->weights);
        free(limits->first_weights);
        free(limits->peaks);
        free(limits->classes);
        free(limits);
    }
}

/* By slot, the relative error of a half step without the nonlinear terms. The field has its root mean square, and
 * lies along no axis of symmetry. Of a nonlinear part of D, what gathers is half the wave's phase over a half step. */
static void find_errors(const weak_limits *limits, const cell_class *local, sizes size, double *errors) {
    const cell_class *weak = limits->table->classes[local->weak];
    static const double HALF_PHASE = 0.5;
    const double tau = limits->scheme->tau;
    double variables[MOST_SLOTS] = {0};
    CLEAR(errors, local->count);
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int v = 0; v < local->count; v++) {
            const int i = local->variable[v];
            const double share =
                limits->scales->is_wave[i] ? sign * M_SQRT1_2 * size.waves * (1 - 0.17 * (i % AXES)) : size.others;
            variables[i] = limits->weights[i] > 0 ? share / limits->weights[i] : 0;
        }
        const graph_point at = {.variables = variables};
        double *whole = graph_values(local->g, &at), *linear = graph_values(weak->g, &at);
        for (int v = 0; v < local->count; v++) {
            double error = tau * fabs(whole[local->rate[v]] - linear[weak->rate[v]]);
            if (v < local->electric_count) {
                error = (error + HALF_PHASE * fabs(whole[local->flux[v]] - linear[weak->flux[v]])) /
                        linear[weak->matrix[v][v]];
            }
            error *= limits->weights[local->variable[v]];
            errors[v] = error < errors[v] ? errors[v] : error; /* A NaN prevails. */
        }
        free(whole);
        free(linear);
    }
}

static bool is_weak(const weak_limits *limits, const cell_class *local, sizes size, const double *allowed) {
    double errors[MOST_SLOTS];
    find_errors(limits, local, size, errors);
    bool within = true;
    for (int v = 0; v < local->count; v++) {
        within &= errors[v] <= allowed[v] + 1e-15 * size.waves; /* the rounding of the linear terms */
    }
    return within;
}

/* The search climbs from the size of a quiet cell, as a law may saturate. */
static class_limits find_limits(const weak_limits *limits, const cell_class *local) {
    static const double STRIDES[] = {16, 2, 1.26};
    const double peak = limits->peaks[local->medium], highest = 0.1 * peak;
    class_limits found = {.by_batch = limits->scheme->nonlinear.mild && !local->outside};
    double allowed[MOST_SLOTS], size = limits->budget;
    find_errors(limits, local, (sizes){peak, peak * peak}, allowed);
    for (int v = 0; v < local->count; v++) {
        allowed[v] = fmin(limits->budget, limits->scheme->method.tolerance * allowed[v]);
    }
    int first_stride = 0;
    for (int level = 0; level < LEVELS && size < highest; level++) {
        const double others = ldexp(TOP_LEVEL, -2 * level);
        if (first_stride == 0 && !is_weak(limits, local, (sizes){size, others}, allowed)) {
            continue;
        }
        for (int i = first_stride; i < COUNT_OF(STRIDES); i++) {
            while (size * STRIDES[i] < highest && is_weak(limits, local, (sizes){size * STRIDES[i], others}, allowed)) {
                size *= STRIDES[i];
            }
        }
        first_stride = 1;
        found.waves[level] = size;
    }
    return found;
}

/* Down to a grid with two points to the octave, which has none at 1. The limits are then found seldom, and owe nothing
 * to when. */
static double rounded_down(double value) {
    static const double OFFSET = 1.03;
    int exponent;
    const double fraction = frexp(OFFSET * value, &exponent);
    return ldexp(floor(4 * fraction) / 4, exponent) / OFFSET;
}

static bool replace(double *held, double value) {
    const bool changed = *held != value;
    *held = value;
    return changed;
}

static bool note_scales(weak_limits *limits) {
    const field_scales *scales = limits->scales;
    bool changed = replace(&limits->budget, limits->scheme->budget);
    for (int i = 0; i < scales->count; i++) {
        const double first = limits->first_weights[i];
        changed |= replace(&limits->weights[i], first > 0 ? first / rounded_down(first / scales->weights[i]) : 0);
    }
    for (ptrdiff_t medium = 0; medium < limits->table->problem->medium_count; medium++) {
        double peak = 0;
        for (int i = 0; i < FIRST_STATE; i++) {
            peak = MAX(peak, scales->in_media[medium * FIRST_STATE + i] * limits->weights[i]);
        }
        changed |= replace(&limits->peaks[medium], peak > 10 * limits->budget ? rounded_down(peak) : 0);
    }
    return changed;
}

void weak_limits_renew(weak_limits *limits) {
    const class_table *table = limits->table;
    if (!table->weak_by_cell || !(note_scales(limits) || limits->class_count < table->count)) {
        return;
    }
    limits->class_count = table->count;
    limits->classes = reallocate(limits->classes, table->count, sizeof(class_limits));
    limits->largest = 0;
    for (int class_id = 0; class_id < table->count; class_id++) {
        const cell_class *local = table->classes[class_id];
        const bool may = local->medium != ABSENT && local->weak != class_id && !local->forced;
        limits->classes[class_id] = may ? find_limits(limits, local) : (class_limits){0};
        limits->largest = fmax(limits->largest, limits->classes[class_id].waves[LEVELS - 1]);
    }
}

bool weak_limits_apply(const weak_limits *limits) {
    return limits->largest > 0;
}

static void note_size(const weak_limits *limits, int variable_index, double size, sizes *found) {
    size *= limits->weights[variable_index];
    if (limits->scales->is_wave[variable_index]) {
        found->waves = MAX(found->waves, size);
    } else {
        found->others = MAX(found->others, size);
    }
}

/* A wave that the mesh carries cannot have small values and derivatives at all the corners, and be large between them.
 */
static sizes measure_corner(const weak_limits *limits, const corner *node, int dimensions) {
    sizes found = {0};
    if (node->order == QUIET) {
        return found;
    }
    const cell_class *held = limits->table->classes[node->class_id];
    const ptrdiff_t side = node->order + 1, line = dimensions > 1 ? side : 1,
                    plane = dimensions > 2 ? side * side : line;
    const ptrdiff_t length = plane * side, along[AXES] = {side > 1, side > 1 ? line : 0, side > 1 ? plane : 0};
    const double *record = node->record;
    for (int v = 0; v < held->count && found.waves <= limits->largest; v++, record += length) {
        const double derivative = MAX(MAX(fabs(record[along[0]]), fabs(record[along[1]])), fabs(record[along[2]]));
        const double size = MAX(fabs(record[0]), 0.4 * derivative);
        note_size(limits, held->variable[v], size, &found);
    }
    return found;
}

static bool is_within(const class_limits *own, sizes size) {
    int level = 0;
    for (double others = TOP_LEVEL; level < LEVELS && size.others <= others; others /= 4, level++) {
        if (size.waves < own->waves[level]) {
            return true;
        }
    }
    return false;
}

void mark_weak_cells(const weak_limits *limits, const tile_view *view, node *nodes) {
    const int dimensions = view->mesh->dimensions, corners = 1 << dimensions;
    sizes measured[MOST_CORNERS];
    bool known[MOST_CORNERS] = {false};
    for (int cell = 0; cell < view->cells.volume; cell++) {
        const class_limits *own = &limits->classes[nodes[cell].class_id];
        if (view->orders[cell] == QUIET || own->waves[LEVELS - 1] == 0 || own->by_batch) {
            continue;
        }
        sizes size = {0};
        for (int k = corners - 1; k >= 0 && size.waves < own->waves[LEVELS - 1]; k--) {
            const int index = view->first_corner[cell] + view->corner_step[k];
            if (!known[index]) {
                measured[index] = measure_corner(limits, &view->corners[index], dimensions);
                known[index] = true;
            }
            size = (sizes){MAX(size.waves, measured[index].waves), MAX(size.others, measured[index].others)};
        }
        if (size.waves < own->waves[LEVELS - 1] && is_within(own, size)) {
            nodes[cell].class_id = (uint16_t)limits->table->classes[nodes[cell].class_id]->weak;
        }
    }
}

bool batch_is_weak(const weak_limits *limits, loaded_batch batch, const propagator *compiled) {
    static const double REACH[] = {1.2, 0.6, 0.3}; /* of the first coefficients, with a margin for their sum */
    const class_limits *own = weak_limits_apply(limits) ? &limits->classes[batch.cells->class_id] : NULL;
    const int32_t step = compiled->shape.stride[0], first_few[] = {0, step, 2 * step};
    const weighted_offsets coefficients = {batch.cells->order > 0 ? 3 : 2, first_few, REACH};
    double largest[2] = {0}, weights[MOST_SLOTS], found[MOST_CELLS_IN_BATCH];
    for (int others = 0; others < 2 && own != NULL && largest[0] < own->waves[LEVELS - 1]; others++) {
        for (int v = 0; v < batch.local->count; v++) {
            const int i = batch.local->variable[v];
            weights[v] = limits->scales->is_wave[i] != others ? limits->weights[i] : 0;
        }
        const weighted_offsets slabs = {batch.local->count, compiled->input, weights};
        compiled->tape.layout->kernels->largest(batch.frame, &slabs, &coefficients, found);
        for (int i = 0; i < batch.cells->count; i++) {
            largest[others] = MAX(largest[others], found[i]);
        }
    }
    return own != NULL && is_within(own, (sizes){largest[0], largest[1]});
}

bool values_are_weak(const weak_limits *limits, int class_id, const double *by_slot) {
    const cell_class *local = limits->table->classes[class_id];
    sizes found = {0};
    for (int slot = 0; slot < local->count; slot++) {
        note_size(limits, local->variable[slot], by_slot[slot], &found);
    }
    return is_within(&limits->classes[class_id], found);
}
