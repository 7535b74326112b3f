#include "numerics/equations/boundary_fit.h"

#include "foundation/expression/algebra.h"
#include "physics/problem/layering.h"

typedef struct {
    term value, derivative;
    int axis;
    const variable *unknown; /* for its parity; NULL for a property of the medium */
} face_probe;

static void read_face(const problem *problem, const face_probe *probe, graph_point at, int side, double reading[2]) {
    const extent *span = &problem->axes[probe->axis];
    at.coordinates[probe->axis] = side ? span->high : span->low;
    double *values = graph_values(problem->g, &at);
    reading[0] = values[probe->value];
    reading[1] = values[probe->derivative] * extent_spacing(span) / 2;
    free(values);
}

static double jump_at(const problem *problem, const face_probe *probe, graph_point at) {
    const boundary *sides = problem->axes[probe->axis].side;
    double readings[2][2], jump = 0;
    for (int side = 0; side < 2; side++) {
        read_face(problem, probe, at, side, readings[side]);
        if ((sides[side] == PEC || sides[side] == PMC) && probe->unknown != NULL) {
            jump = fmax(jump, fabs(readings[side][probe->unknown->image[sides[side] == PEC][probe->axis] > 0]));
        }
    }
    return sides[0] == PERIODIC ? fabs(readings[1][0] - readings[0][0]) + fabs(readings[1][1] - readings[0][1]) : jump;
}

static double largest_jump(const problem *problem, term value, int axis, const variable *unknown) {
    enum { POINTS = 31 };
    if (value == ZERO || (unknown == NULL && graph_is_constant(problem->g, value))) {
        return 0;
    }
    const face_probe probe = {value, graph_derivative(problem->g, value, graph_leaf(problem->g, OP_COORDINATE, axis)),
                              axis, unknown};
    double jump = 0;
    for (int i = 0; i < whole_power_of(POINTS, problem->dimensions - 1); i++) {
        graph_point at = {.coordinates[TIME_AXIS] = problem->time.start};
        for (int other = 0, rest = i; other < problem->dimensions; other++) {
            const extent *span = &problem->axes[other];
            at.coordinates[other] = span->low + (span->high - span->low) * (rest % POINTS + 0.5) / POINTS;
            rest /= other == axis ? 1 : POINTS;
        }
        jump = fmax(jump, jump_at(problem, &probe, at));
    }
    return jump;
}

void check_media_fit(const problem *problem, const equations *system, media_bounds bounds, report *messages) {
    const double frequency2 = problem->medium_count == 1 ? bounds.frequency * bounds.frequency : INFINITY;
    for (int axis = 0; axis < problem->dimensions; axis++) {
        if (problem->axes[axis].side[0] == PERIODIC &&
            (largest_jump(problem, without_sharp_edges(problem, system->permittivity), axis, NULL) >
                 1e-3 * bounds.permittivity ||
             largest_jump(problem, system->frequency2, axis, NULL) > 1e-3 * frequency2)) {
            report_add(messages, WARNING, problem->media[0].where,
                       "the medium is not periodic along %c, so it has a sharp interface at the boundary", 'x' + axis);
        }
    }
}

void check_data_fit(const problem *problem, const equations *system, const double *weights, double limit,
                    report *messages) {
    for (int axis = 0; axis < problem->dimensions; axis++) {
        const bool periodic = problem->axes[axis].side[0] == PERIODIC;
        for (int i = 0; i < system->count; i++) {
            const variable *unknown = &system->variables[i];
            const double jump = largest_jump(problem, initial_term(system, i), axis, unknown) * weights[i];
            if (jump > limit) {
                report_add(messages, WARNING, problem->fields[unknown->field].initial_place,
                           "the initial %s %s %c: it jumps by %.1e of the peak at the boundary. Enlarge the box, or "
                           "change the data",
                           problem->fields[unknown->field].name,
                           periodic ? "is not periodic along" : "does not fit the wall across", 'x' + axis, jump);
            }
        }
    }
}
