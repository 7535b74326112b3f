/* A field that jumps or kinks where the box closes on itself, or on its mirror image, is not what the
 * user meant, and no order carries it. */
#include <math.h>

#include "expression/algebra.h"
#include "solver/initial.h"
#include "solver/orders.h"

typedef struct {
    term value, slope;
    int axis;
    const variable *v; /* for its parity; NULL for a property of the medium */
} seam_probe;

static void read_face(const problem *p, const seam_probe *probe, graph_point at, int side, double reading[2]) {
    const extent *e = &p->axes[probe->axis];
    at.coordinates[probe->axis] = side ? e->high : e->low;
    double *values = graph_values(p->g, &at);
    reading[0] = values[probe->value];
    reading[1] = values[probe->slope] * extent_spacing(e) / 2;
    free(values);
}

static double jump_at(const problem *p, const seam_probe *probe, graph_point at) {
    const boundary *sides = p->axes[probe->axis].side;
    double readings[2][2], jump = 0;
    for (int side = 0; side < 2; side++) {
        read_face(p, probe, at, side, readings[side]);
        if ((sides[side] == PEC || sides[side] == PMC) && probe->v != NULL) {
            jump = fmax(jump, fabs(readings[side][probe->v->image[sides[side] == PEC][probe->axis] > 0]));
        }
    }
    return sides[0] == PERIODIC ? fabs(readings[1][0] - readings[0][0]) + fabs(readings[1][1] - readings[0][1]) : jump;
}

static double largest_jump(const problem *p, term value, int axis, const variable *v) {
    enum { POINTS = 31 };
    if (value == ZERO || (v == NULL && graph_is_constant(p->g, value))) {
        return 0;
    }
    const seam_probe probe = {value, graph_derivative(p->g, value, graph_leaf(p->g, OP_COORDINATE, axis)), axis, v};
    double jump = 0;
    for (int i = 0; i < whole_power_of(POINTS, p->dimensions - 1); i++) {
        graph_point at = {.coordinates[TIME_AXIS] = p->time.start};
        for (int other = 0, rest = i; other < p->dimensions; other++) {
            const extent *e = &p->axes[other];
            at.coordinates[other] = e->low + (e->high - e->low) * (rest % POINTS + 0.5) / POINTS;
            rest /= other == axis ? 1 : POINTS;
        }
        jump = fmax(jump, jump_at(p, &probe, at));
    }
    return jump;
}

static void check_medium_seam(solver *s, int axis) {
    const problem *p = s->p;
    const double fastest = s->scheme.frequency;
    if (largest_jump(p, s->q.permittivity, axis, NULL) > 1e-3 * s->least_permittivity ||
        largest_jump(p, s->q.frequency2, axis, NULL) >
            1e-3 * fastest * fastest * (p->medium_count == 1 ? 1 : INFINITY)) {
        report_add(s->messages, WARNING, p->media[0].where,
                   "the medium is not periodic along %c, so it has a sharp interface at the boundary", 'x' + axis);
    }
}

void check_seams(solver *s) {
    const problem *p = s->p;
    for (int axis = 0; axis < p->dimensions; axis++) {
        const bool periodic = p->axes[axis].side[0] == PERIODIC;
        for (int i = 0; i < s->q.count; i++) {
            const variable *v = &s->q.variables[i];
            const double jump = largest_jump(p, initial_term(s, i), axis, v) * s->weights[i];
            if (jump > fmin(error_limit(s), 1e-4)) {
                report_add(s->messages, WARNING, p->fields[v->field].initial_place,
                           "the initial %s %s %c: it jumps by %.1e of the peak at the boundary. Enlarge the box, or "
                           "change the data",
                           p->fields[v->field].name,
                           periodic ? "is not periodic along" : "does not fit the wall across", 'x' + axis, jump);
            }
        }
        if (periodic) {
            check_medium_seam(s, axis);
        }
    }
}
