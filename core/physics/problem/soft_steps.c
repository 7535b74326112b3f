#include "physics/problem/soft_steps.h"

#include <math.h>

#include "foundation/base/memory.h"

/* In cells: the deviation of the Gaussian, and how far its tail counts. A narrower one would make waves that the mesh
 * takes for others. */
static const double DEVIATION = 0.5, REACH = 3;
/* A cell takes the sharp part of a step as it is at its centre. This moves that part to where no centre lies. */
static const double OFF_CENTRE = 0.0123456;

typedef struct {
    double first, period;
    int count;
} row_of_steps;

/* Takes the steps like the first that lie at equal distances from it, too far apart to share a cell. */
static row_of_steps take_row(const step_in_x *steps, int count, double spacing, bool *taken) {
    row_of_steps found = {steps[0].place, 0, 1};
    for (int i = 1; i < count; i++) {
        const double distance = steps[i].place - found.first;
        const bool fits = found.count == 1 ? distance > 2 * (REACH + 1) * spacing
                                           : fabs(distance - found.count * found.period) < 1e-8 * spacing;
        if (fits && !taken[i] && steps[i].soft && steps[i].rise == steps[0].rise) {
            found.period = distance / found.count++;
            taken[i] = true;
        }
    }
    return found;
}

/* The transform of its slope is exp(-y) (1 + y + y^2 / 2), with y = q^2 / 2. */
static term soft_unit_step(graph *g, term t) {
    const term square = graph_multiply(g, t, t), bell = graph_function(g, OP_EXP, graph_scale(g, -0.5, square));
    const term overshoot = graph_multiply(g, graph_multiply(g, t, graph_affine(g, 7, -1, square)), bell);
    const term plain = graph_affine(g, 0.5, 0.5, graph_function(g, OP_ERF, graph_scale(g, M_SQRT1_2, t)));
    return graph_combine(g, 1, plain, 1 / (8 * sqrt(2 * M_PI)), overshoot);
}

/* The soft step less the sharp one, around each step of the row. */
static term softening(graph *g, row_of_steps row, double spacing) {
    const term cells = graph_affine(g, -row.first / spacing, 1 / spacing, graph_leaf(g, OP_COORDINATE, 0));
    const double period = row.period / spacing;
    const term passed =
        row.count > 1 ? graph_function(g, OP_FLOOR, graph_affine(g, 0.5, 1 / period, cells)) : (term)ZERO;
    const term offset = graph_combine(g, 1, cells, -period, passed);
    const term excess = graph_subtract(g, soft_unit_step(g, graph_scale(g, 1 / DEVIATION, offset)),
                                       graph_where(g, graph_affine(g, -OFF_CENTRE, 1, offset), ONE, ZERO));
    term near = graph_where(g, graph_affine(g, REACH * REACH, -1, graph_multiply(g, offset, offset)), excess, ZERO);
    near = graph_where(g, graph_affine(g, REACH + 0.5, 1, cells), near, ZERO);
    return graph_where(g, graph_affine(g, REACH + 0.5 + (row.count - 1) * period, -1, cells), near, ZERO);
}

/* The values before and after some steps, chosen by halving them. */
static term sharp_steps(graph *g, double value, const step_in_x *steps, int count, double spacing) {
    if (count == 0) {
        return graph_constant(g, value);
    }
    const int middle = count / 2;
    double later = value;
    for (int i = 0; i <= middle; i++) {
        later += steps[i].rise;
    }
    const term beyond =
        graph_affine(g, -steps[middle].place - OFF_CENTRE * spacing, 1, graph_leaf(g, OP_COORDINATE, 0));
    const term before = sharp_steps(g, value, steps, middle, spacing);
    return graph_where(g, beyond, sharp_steps(g, later, steps + middle + 1, count - middle - 1, spacing), before);
}

term soft_steps(graph *g, double first_value, const step_in_x *steps, int count, double spacing) {
    term sum = sharp_steps(g, first_value, steps, count, spacing);
    bool *taken = NEW(bool, count);
    for (int i = 0; i < count; i++) {
        if (steps[i].soft && !taken[i]) {
            const term added = softening(g, take_row(steps + i, count - i, spacing, taken + i), spacing);
            sum = graph_combine(g, 1, sum, steps[i].rise, added);
        }
    }
    free(taken);
    return sum;
}
