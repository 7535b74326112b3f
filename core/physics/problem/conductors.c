#include "physics/problem/conductors.h"

#include <math.h>

#include "foundation/expression/algebra.h"

static const double HAIR = 2e-6; /* in cells */

int conductor_index(const problem *p) {
    int index = 0;
    while (index < p->medium_count && !p->media[index].is_conductor) {
        index++;
    }
    return index;
}

static bool conducts_at(const problem *p, const double position[AXES], int axis, double shift) {
    graph_point at = {{position[0], position[1], position[2], p->time.start}, NULL, NULL};
    at.coordinates[axis] += shift;
    return graph_value(p->g, p->in_conductor, &at) > 0;
}

bool step_off_conductor(const problem *p, double position[AXES]) {
    for (int axis = 0; axis < p->dimensions && has_conductor(p); axis++) {
        const extent *span = &p->axes[axis];
        const double hair = HAIR * extent_spacing(span);
        const int outwards = conducts_at(p, position, axis, -hair) - conducts_at(p, position, axis, hair);
        position[axis] = fmin(fmax(position[axis] + outwards * hair, span->low), span->high);
    }
    return !has_conductor(p) || !conducts_at(p, position, 0, 0);
}

void refuse_blurred_conductor(const problem *p, double share, const double position[AXES], report *messages) {
    static const double NOTABLE_SHARE = 1e-3;
    if (!(share > NOTABLE_SHARE)) {
        return;
    }
    const graph_point at = {{position[0], position[1], position[2], p->time.start}, NULL, NULL};
    place where = p->domain_place;
    for (const region *next = p->regions; next < p->regions + p->region_count; next++) {
        where =
            next->width > 0 && graph_value(p->g, next->area.fill, &at) > share / p->region_count ? next->where : where;
    }
    report_add(messages, ERROR, where,
               "this region has a width, and lies on top of a perfect conductor near %s, whose surface must be sharp; "
               "list the 'pec' region after it, or leave the width out",
               problem_position(p, position).text);
}
