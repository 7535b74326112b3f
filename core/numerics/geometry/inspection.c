#include "numerics/geometry/inspection.h"

#include <math.h>

#include "foundation/expression/algebra.h"
#include "physics/problem/conductors.h"

/* In cells. The field around a smaller particle falls off too quickly for the elements beside it, and a thinner film
 * would need some ten thousand substeps. */
static const double SMALLEST_PARTICLE = 1.2, THINNEST_FILM = 1e-4, THINNEST_IN_ONE_DIMENSION = 2e-6;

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

/* The groups of one filling that touch, with the box around them. */
typedef struct {
    double low[AXES], high[AXES];
    bool endless;                    /* It reaches the bulk. */
    bool walled[AXES], around[AXES]; /* It meets the mesh's end, or itself around a periodic axis. */
} island;

typedef struct {
    const piece_set *all;
    const grouping *merged;
    face_index index;
    bool *seen;
    int (*shifts)[AXES]; /* by group, from the island's first */
    int *queue;
} island_search;

static void cross_face(const island_search *search, int group, int source, island *found, int *queued) {
    const piece_set *all = search->all;
    const piece_face *face = &all->faces[source / 2];
    const int beyond = face->pieces[!(source % 2)];
    found->endless |= beyond == IN_BULK;
    if (beyond == BEYOND_MESH) {
        found->walled[face->axis] = true;
    }
    if (beyond < 0 || all->pieces[face->pieces[0]].label != all->pieces[face->pieces[1]].label) {
        return;
    }
    const int other = all->pieces[beyond].element;
    int shift[AXES];
    face_shift(all, face, source % 2, shift);
    for (int axis = 0; axis < AXES; axis++) {
        shift[axis] += search->shifts[group][axis];
        found->around[axis] |= search->seen[other] && shift[axis] != search->shifts[other][axis];
    }
    if (!search->seen[other]) {
        search->seen[other] = true;
        COPY(search->shifts[other], shift, AXES);
        search->queue[(*queued)++] = other;
    }
}

static island find_island(const island_search *search, int first) {
    island found = {.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};
    search->seen[first] = true;
    search->queue[0] = first;
    for (int done = 0, queued = 1; done < queued; done++) {
        const int group = search->queue[done];
        const piece_group *own = &search->merged->groups[group];
        for (int axis = 0; axis < AXES; axis++) {
            found.low[axis] = fmin(found.low[axis], own->low[axis] + search->shifts[group][axis]);
            found.high[axis] = fmax(found.high[axis], own->high[axis] + search->shifts[group][axis]);
        }
        for (int part = own->first_piece; part >= 0; part = search->merged->next_piece[part]) {
            for (int i = search->index.first[part]; i < search->index.first[part + 1]; i++) {
                cross_face(search, group, search->index.faces[i], &found, &queued);
            }
        }
    }
    return found;
}

/* The middle one of its extents in 3-D, and the larger in 2-D. A wall doubles an extent, by its image. */
static double breadth(const island *found, int dimensions) {
    double extents[AXES] = {INFINITY, INFINITY, INFINITY};
    for (int axis = 0; axis < dimensions; axis++) {
        extents[axis] =
            found->around[axis] ? INFINITY : (found->high[axis] - found->low[axis]) * (found->walled[axis] ? 2 : 1);
    }
    return fmax(fmin(extents[0], extents[1]), fmin(fmax(extents[0], extents[1]), extents[2]));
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
    island_search search = {all,
                            merged,
                            index_faces(all),
                            NEW(bool, merged->count),
                            allocate(merged->count, sizeof *search.shifts),
                            NEW(int, merged->count)};
    const double thinnest = problem->dimensions == 1 ? THINNEST_IN_ONE_DIMENSION : THINNEST_FILM,
                 spacing = problem_spacing(problem, false);
    const int errors = messages->errors;
    const bool blurred = has_diffuse_region(problem);
    for (int i = 0; i < merged->count && messages->errors == errors; i++) {
        const piece_group *group = &merged->groups[i];
        const island found = search.seen[i] ? (island){.endless = true} : find_island(&search, i);
        const double across = found.endless ? INFINITY : breadth(&found, problem->dimensions),
                     thickness = 2 * group->volume / group->area;
        const medium *filling = medium_of_label(problem, all->pieces[group->anchor].label);
        if (filling->is_conductor && blurred) {
            inspect_conductor(problem, cells, &all->pieces[group->anchor], messages);
        }
        if (across >= SMALLEST_PARTICLE && (thickness >= thinnest || filling->is_conductor)) {
            continue;
        }
        phrase where;
        const place region = locate(problem, cells, &all->pieces[group->anchor], &where);
        if (across < SMALLEST_PARTICLE) {
            report_add(messages, ERROR, region,
                       "the part of this region near %s is only %.2g cells across, too small for the mesh; use a "
                       "spacing of %s or less",
                       where.text, across, problem_amount(problem, spacing * across / 2.5, LENGTH).text);
        } else {
            report_add(messages, ERROR, region,
                       "this region makes a film or gap near %s that is only %s thick, under %g of a cell; close it, "
                       "thicken it, or use more cells",
                       where.text, problem_amount(problem, spacing * thickness, LENGTH).text, thinnest);
        }
    }
    face_index_free(&search.index);
    free(search.seen);
    free(search.shifts);
    free(search.queue);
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
