#include "numerics/geometry/subdivision.h"

#include <math.h>

#include "physics/problem/conductors.h"

/* The side of a cell cuts a ring short anywhere, and so a ring may be this much larger. */
static const double RING_SLACK = 1.34;
/* Surfaces that cannot be followed in so small a part of a cell have a kink, or are undefined. */
static const double LEAST_FOR_SURFACES = 0.02;

typedef struct {
    const problem *problem;
    const filling *fill;
    const int64_t *cell;
    subcells *made;
    const char *fault;
} divider;

void positions_of_box(const mesh *mesh, const int64_t cell[AXES], const interval box[AXES], interval positions[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        const mesh_axis *line = &mesh->axes[axis];
        const double centre = (double)cell[axis] + 0.5;
        positions[axis] = axis < mesh->dimensions ? (interval){line->low + (centre + box[axis].low) * line->spacing,
                                                               line->low + (centre + box[axis].high) * line->spacing}
                                                  : (interval){0, 0};
    }
}

static void lattice_box(const divider *work, const interval span[AXES], double margin, interval box[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        const double centre = (double)work->cell[axis] + 0.5, inset = margin * (span[axis].high - span[axis].low);
        box[axis] = (interval){centre + span[axis].low + inset, centre + span[axis].high - inset};
    }
}

/* A skin lies on one side of its surface. */
static bool concerns(const divider *work, const detail *one, const interval span[AXES]) {
    if (one->kind != SKIN) {
        return true;
    }
    interval box[AXES];
    lattice_box(work, span, 1e-3, box);
    const double label = filling_of_box(work->fill, box);
    return isnan(label) || medium_of_label(work->problem, label) == &work->problem->media[one->medium];
}

typedef struct {
    int axis;
    double place, urgency; /* It is needed if that is above 1. */
} cut;

/* Through the detail if it lies within the span, and else along the largest of its rings that does. */
static cut cut_for_pin(const divider *work, const detail *one, int axis, interval span, double excess) {
    const mesh_axis *line = &work->fill->mesh->axes[axis];
    const double pin = (one->span[axis].low - line->low) / line->spacing - ((double)work->cell[axis] + 0.5),
                 size = fmax(one->size / line->spacing, SMALLEST_SUBCELL);
    if (pin > span.low + 0.02 * size && pin < span.high - 0.02 * size) {
        return (cut){axis, pin, excess > 1 ? excess / SMALLEST_SUBCELL : 0};
    }
    const double far = span.high - pin > pin - span.low ? span.high - pin : span.low - pin;
    const double ring = size * pow(GRADING, floor(log(fabs(far) / (0.99 * RING_SLACK) / size) / log(GRADING)));
    return (cut){axis, pin + copysign(ring, far), excess};
}

/* Lowers the box's scales to what a detail allows. That of a ring is its width, lest its parts be merged around the
 * corner. Returns the more urgent cut. */
static cut heed_detail(const divider *work, const detail *one, double distance, subcell *box, cut best) {
    for (int axis = 0; axis < AXES; axis++) {
        const interval span = box->span[axis];
        const double allowed =
            fmax(fmax(one->size, GRADING * distance) / work->fill->mesh->spacing[axis], SMALLEST_SUBCELL);
        const double excess = (span.high - span.low) / allowed;
        if (one->axes >> axis & 1 && allowed < 1) {
            const double of_ring = fmax(one->size, (GRADING - 1) * distance) / work->fill->mesh->spacing[axis];
            const bool pinned = one->pinned >> axis & 1;
            const cut own = pinned ? cut_for_pin(work, one, axis, span, excess / RING_SLACK)
                                   : (cut){axis, (span.low + span.high) / 2, excess};
            best = own.urgency > best.urgency * (1 + 1e-6) ? own : best;
            box->scale[axis] =
                fmin(box->scale[axis], pinned ? fmax(of_ring, SMALLEST_SUBCELL) : ldexp(1, ilogb(allowed)));
        }
    }
    return best;
}

static cut longest_side(const divider *work, const subcell *box) {
    cut best = {0};
    for (int axis = 0; axis < MIN(work->fill->mesh->dimensions, AXES); axis++) {
        const interval span = box->span[axis];
        const cut own = {axis, (span.low + span.high) / 2, (span.high - span.low) / LEAST_FOR_SURFACES};
        best = own.urgency > best.urgency ? own : best;
    }
    return best;
}

/* Returns a cut that is needed if its surfaces cannot be followed yet. */
static cut complete_box(divider *work, subcell box) {
    interval lattice[AXES];
    lattice_box(work, box.span, 0, lattice);
    box.label = filling_of_box(work->fill, lattice);
    const char *fault = isnan(box.label) ? filling_surfaces(work->fill, lattice, &box.surfaces) : NULL;
    const cut needed = fault != NULL ? longest_side(work, &box) : (cut){0};
    if (needed.urgency > 1) {
        surfaces_free(&box.surfaces);
    } else {
        *APPEND(work->made->list, work->made->count) = box;
        work->fault = fault;
    }
    return needed;
}

static void divide(divider *work, const interval span[AXES], const detail_list *around, bool is_whole) {
    const mesh *mesh = work->fill->mesh;
    subcell box = {{span[0], span[1], span[2]}, .scale = {1, 1, 1}};
    interval positions[AXES];
    positions_of_box(mesh, work->cell, span, positions);
    detail_list near = {0};
    cut best = {.urgency = 1};
    for (int i = 0; i < around->count; i++) {
        const double distance = distance_between(around->list[i]->span, positions);
        if (GRADING * distance < problem_spacing(work->problem, false) && concerns(work, around->list[i], span)) {
            *APPEND(near.list, near.count) = around->list[i];
            best = heed_detail(work, around->list[i], distance, &box, best);
        }
    }
    for (int axis = 0; axis < AXES && is_whole; axis++) {
        box.scale[axis] = 1;
    }
    best = best.urgency > 1 ? best : complete_box(work, box);
    for (int upper = 0; upper < 2 && best.urgency > 1 && work->fault == NULL; upper++) {
        const interval whole = span[best.axis];
        box.span[best.axis] = upper ? (interval){best.place, whole.high} : (interval){whole.low, best.place};
        divide(work, box.span, &near, false);
    }
    free((void *)near.list);
}

const char *subdivide_cell(const problem *problem, const filling *fill, const detail_set *details,
                           const int64_t cell[AXES], subcells *made) {
    const interval whole[AXES] = {{-0.5, 0.5}, {-0.5, 0.5}, {-0.5, 0.5}};
    interval positions[AXES];
    positions_of_box(fill->mesh, cell, whole, positions);
    const double spacing = problem_spacing(problem, false);
    detail_list around = details_near(details, positions, spacing / GRADING);
    int kept = 0;
    for (int i = 0; i < around.count; i++) {
        around.list[kept] = around.list[i];
        kept += around.list[i]->size < spacing && !problem->cells_stay_whole;
    }
    around.count = kept;
    divider work = {problem, fill, cell, made, NULL};
    divide(&work, whole, &around, true);
    free((void *)around.list);
    return work.fault;
}

void subcells_free(subcells *spent) {
    for (int i = 0; i < spent->count; i++) {
        surfaces_free(&spent->list[i].surfaces);
    }
    free(spent->list);
}
