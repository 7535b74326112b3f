#include "numerics/geometry/inspection.h"

#include <math.h>

#include "foundation/expression/algebra.h"
#include "physics/problem/conductors.h"

/* In cells. A thinner film would need some ten thousand substeps. */
static const double THINNEST_FILM = 1e-4, THINNEST_IN_ONE_DIMENSION = 2e-6;

static void lattice_place(const zone_cells *cells, const piece *part, double at[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        at[axis] = (double)cells->cells[part->cell].index[axis] + 0.5 + part->inside[axis];
    }
}

static place locate(const problem *problem, const zone_cells *cells, const piece *part, phrase *where) {
    double at[AXES], position[AXES];
    lattice_place(cells, part, at);
    lattice_position(cells->mesh, at, position);
    *where = problem_position(problem, position);
    return region_near(problem, cells->mesh, at);
}

static bool has_diffuse_region(const problem *problem) {
    bool has = false;
    for (int i = 0; i < problem->region_count; i++) {
        has |= problem->regions[i].width > 0;
    }
    return has;
}

/* A sheet may lie between the nodes, where the media's own check does not look. */
static void inspect_conductor(const problem *problem, const zone_cells *cells, const piece *part, report *messages) {
    double in_cells[AXES];
    graph_point at = {0};
    lattice_place(cells, part, in_cells);
    lattice_position(cells->mesh, in_cells, at.coordinates);
    const double own = graph_value(problem->g, medium_of_label(problem, part->label)->fraction, &at);
    refuse_blurred_conductor(problem, 1 - own, at.coordinates, messages);
}

bool inspect_elements(const problem *problem, const zone_cells *cells, const piece_set *all, const grouping *merged,
                      report *messages) {
    const double thinnest = problem->dimensions == 1 ? THINNEST_IN_ONE_DIMENSION : THINNEST_FILM;
    const int errors = messages->errors;
    const bool blurred = has_diffuse_region(problem);
    for (const piece_group *group = merged->groups;
         group < merged->groups + merged->count && messages->errors == errors; group++) {
        const piece *part = &all->pieces[group->anchor];
        const double thickness = 2 * group->volume / group->area;
        if (medium_of_label(problem, part->label)->is_conductor) {
            if (blurred) {
                inspect_conductor(problem, cells, part, messages);
            }
        } else if (thickness < thinnest * least_scale(group)) {
            phrase where;
            const place region = locate(problem, cells, part, &where);
            report_add(messages, ERROR, region,
                       "this region makes a film or gap near %s that is only %s thick, under %g of a cell; close it, "
                       "thicken it, or use more cells",
                       where.text, problem_amount(problem, problem_spacing(problem, false) * thickness, LENGTH).text,
                       thinnest);
        }
    }
    return messages->errors == errors;
}

/* A film that the mesh misses is next to nothing, but a conducting sheet is a mirror however thin it is. */
static bool is_lost_sheet(const problem *problem, const region *part) {
    bool lost = false;
    for (int axis = 0; axis < MIN(problem->dimensions, AXES); axis++) {
        lost |= part->high[axis] - part->low[axis] < SAME_PLACE * extent_spacing(&problem->axes[axis]);
    }
    return lost && problem->media[part->medium].is_conductor;
}

/* A medium without an edge either fills the box or is absent. */
void inspect_media(const problem *problem, const piece_set *all, report *messages) {
    bool *seen = NEW(bool, problem->medium_count);
    for (int i = 0; i < all->count; i++) {
        seen[(int)all->pieces[i].label % problem->medium_count] = true;
    }
    graph_point somewhere = {0};
    for (int axis = 0; axis < problem->dimensions; axis++) {
        somewhere.coordinates[axis] = 0.59 * problem->axes[axis].low + 0.41 * problem->axes[axis].high;
    }
    seen[(int)graph_value(problem->g, problem->filling, &somewhere) % problem->medium_count] = true;
    for (const region *next = problem->regions; next < problem->regions + problem->region_count; next++) {
        if (is_lost_sheet(problem, next)) {
            report_add(messages, ERROR, next->where,
                       "this conductor is too thin for the mesh to find; make it %s thick, which reflects the same",
                       problem_amount(problem, 50 * SAME_PLACE * problem_spacing(problem, false), LENGTH).text);
        } else if (next->width == 0 && !seen[next->medium]) {
            report_add(messages, WARNING, next->where,
                       "this region's medium is nowhere to be found: later regions hide it, it lies outside the box, "
                       "or it is thinner than %g of a cell",
                       SAME_PLACE);
        }
    }
    free(seen);
}
