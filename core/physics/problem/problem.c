#include "physics/problem/problem.h"

#include <math.h>
#include <stdio.h>

int problem_field(const problem *p, const char *name) {
    int index = 0;
    while (index < p->field_count && !same(p->fields[index].name, name)) {
        index++;
    }
    return index;
}

double problem_spacing(const problem *p, bool finest) {
    double spacing = extent_spacing(&p->axes[0]);
    for (int axis = 1; axis < p->dimensions; axis++) {
        spacing = (finest ? fmin : fmax)(spacing, extent_spacing(&p->axes[axis]));
    }
    return spacing;
}

double problem_size(const problem *p) {
    double size = 0;
    for (int axis = 0; axis < p->dimensions; axis++) {
        size = fmax(size, p->axes[axis].high - p->axes[axis].low);
    }
    return size * problem_scale(p, LENGTH);
}

phrase problem_length(const problem *p, double value) {
    phrase result;
    const shown_unit unit = fitting_unit(p->physical, problem_size(p), "m");
    snprintf(result.text, sizeof result.text, "%.4g%s%s", value * problem_scale(p, LENGTH) * unit.factor,
             p->physical ? " " : "", unit.name.text);
    return result;
}

phrase problem_amount(const problem *p, double value, dimension unit) {
    phrase result;
    const label name = dimension_label(p->physical ? unit : DIMENSIONLESS);
    snprintf(result.text, sizeof result.text, "%.4g%s%s", value * problem_scale(p, unit), name.text[0] ? " " : "",
             name.text);
    return result;
}

phrase problem_position(const problem *p, const double position[AXES]) {
    phrase result = {{0}};
    for (int axis = 0, length = 0; axis < p->dimensions; axis++) {
        const double rounded = fabs(position[axis]) < 1e-9 * extent_spacing(&p->axes[axis]) ? 0 : position[axis];
        length += snprintf(result.text + length, sizeof result.text - (size_t)length, "%s%c = %.20s", axis ? ", " : "",
                           'x' + axis, problem_amount(p, rounded, LENGTH).text);
    }
    return result;
}

sample_grid grid_over_box(const problem *p, const int64_t count[AXES]) {
    sample_grid grid = {.count = {1, 1, 1}};
    for (int axis = 0; axis < p->dimensions; axis++) {
        const extent *e = &p->axes[axis];
        const int64_t intervals = count[axis] - (e->side[0] != PERIODIC);
        grid.origin[axis] = e->low;
        grid.spacing[axis] = intervals > 0 ? (e->high - e->low) / (double)intervals : 0;
        grid.count[axis] = count[axis];
    }
    return grid;
}
