#include "scenario/corners.h"

#include <math.h>

#include "problem/conductors.h"

static bool field_is_along_z(const problem *p) {
    bool along = p->dimensions == 2 && p->slowness[2] == 0 && p->bloch[2] == 0;
    for (int axis = 0; axis < 2; axis++) {
        const field *across = &p->fields[FIRST_E + axis], *partner = &p->fields[FIRST_H + 2];
        along &= across->initial == NO_TERM && across->forcing == NO_TERM && partner->initial == NO_TERM &&
                 partner->forcing == NO_TERM;
    }
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        along &= wave->lights_box ? wave->field[0] == 0 && wave->field[1] == 0
                                  : wave->polarization == 2 && wave->angle == 0 && wave->ellipticity == 0;
    }
    return along;
}

/* At a conductor's corner H is singular too. */
static bool may_be_singular(const problem *p) {
    return p->dimensions > 1 && (!field_is_along_z(p) || has_conductor(p));
}

static bool is_box_with_corners(const problem *p, const region *part) {
    int bounded = 0;
    for (int axis = 0; axis < p->dimensions; axis++) {
        bounded += part->low[axis] > p->axes[axis].low || part->high[axis] < p->axes[axis].high;
    }
    return part->is_box && part->width == 0 && bounded > 1;
}

static bool is_on_node(const extent *span, int cells, double place) {
    static const double CLOSE = 1e-3; /* in cells */
    const bool counts = isfinite(place) && (span->side[0] == PERIODIC || (place > span->low && place < span->high));
    return !counts || fabs(remainder((place - span->low) / (span->high - span->low) * cells, 1)) < CLOSE;
}

int cells_for_corners(const problem *p, int axis, double most) {
    enum { MOST_TRIED = 10000 };
    for (int cells = 1; cells <= fmin(most, MOST_TRIED) && may_be_singular(p); cells++) {
        bool fits = true;
        for (int i = 0; i < p->region_count && fits; i++) {
            const region *part = &p->regions[i];
            fits = !is_box_with_corners(p, part) || (is_on_node(&p->axes[axis], cells, part->low[axis]) &&
                                                     is_on_node(&p->axes[axis], cells, part->high[axis]));
        }
        if (fits) {
            return cells;
        }
    }
    return 0;
}

static bool has_other_corners(const item *entry) {
    const item *shape = item_get(entry, "shape");
    return shape != NULL && (same(shape->text, "polygon") || item_get(entry, "length") != NULL ||
                             (same(shape->text, "box") && item_get(entry, "rotate") != NULL));
}

corner_kind classify_corners(const item *root, const problem *p, const int multiples[AXES]) {
    const item *regions = item_get(root, "regions");
    bool of_boxes = false, of_others = false, on_nodes = true;
    for (int i = 0; regions != NULL && i < regions->count; i++) {
        of_others |= has_other_corners(regions->children[i]);
    }
    for (int i = 0; i < p->region_count; i++) {
        of_boxes |= is_box_with_corners(p, &p->regions[i]);
    }
    for (int axis = 0; axis < MIN(p->dimensions, AXES); axis++) {
        on_nodes &= multiples[axis] > 0;
    }
    if (!may_be_singular(p) || !(of_boxes || of_others)) {
        return NO_CORNERS;
    }
    return on_nodes && !of_others ? CORNERS_ON_NODES : CORNERS_ANYWHERE;
}
