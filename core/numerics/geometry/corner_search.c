/* A corner lies where two surfaces cross, or one crosses itself, unless what shows of them there is a flat edge or
 * nothing. Places are in a box's own coordinates, from -1 to 1. */
#include "numerics/geometry/corner_search.h"

#include <math.h>

#include "foundation/base/ordering.h"
#include "physics/problem/conductors.h"

/* In radians. The field at a blunter corner is as good as smooth, and surfaces that meet at less only touch. */
static const double LEAST_ANGLE = 0.03;
/* In cells: corners that lie closer are the same. */
static const double CLOSE_BY = 1e-5;

enum { NEWTON_ROUNDS = 30, MOST_RAYS = 2 * MOST_SURFACES };

typedef struct {
    const search_box *box;
    corner_list *found;
} corner_search;

/* Where some polynomials vanish together, with an orthonormal basis of their gradients. */
typedef struct {
    double at[AXES], across[AXES][AXES];
    int rank;
} crossing;

static bool vanishes_at(const polynomial *level, const double at[AXES]) {
    const interval range = polynomial_range(level);
    return fabs(polynomial_value(level, at)) <= SAME_PLACE * (range.high - range.low);
}

/* Newton's step for one more equation, along the part of its gradient that leaves the earlier ones as they are. */
static void step_onto(const polynomial *level, crossing *place) {
    double gradient[AXES];
    polynomial_gradient(level, place->at, gradient);
    const double whole = sqrt(dot(gradient, gradient));
    for (int i = 0; i < place->rank; i++) {
        const double overlap = dot(gradient, place->across[i]);
        for (int axis = 0; axis < AXES; axis++) {
            gradient[axis] -= overlap * place->across[i][axis];
        }
    }
    const double fresh = sqrt(dot(gradient, gradient)), value = polynomial_value(level, place->at);
    if (fresh > LEAST_ANGLE * whole) {
        for (int axis = 0; axis < AXES; axis++) {
            place->across[place->rank][axis] = gradient[axis] / fresh;
            place->at[axis] -= value / fresh * gradient[axis] / fresh;
        }
        place->rank++;
    }
}

/* From the middle of one of the cell's quarters or eighths. True if they cross within the cell. */
static bool find_crossing(const polynomial *levels, int count, int dimensions, int start, crossing *place) {
    *place = (crossing){0};
    for (int axis = 0; axis < dimensions; axis++) {
        place->at[axis] = (start >> axis & 1) - 0.5;
    }
    for (int round = 0; round < NEWTON_ROUNDS && dot(place->at, place->at) < 100; round++) {
        place->rank = 0;
        for (int i = 0; i < count; i++) {
            step_onto(&levels[i], place);
        }
    }
    bool found = place->rank > 1 && fmax(fabs(place->at[0]), fmax(fabs(place->at[1]), fabs(place->at[2]))) <= 1;
    for (int i = 0; i < count; i++) {
        found &= vanishes_at(&levels[i], place->at);
    }
    return found;
}

/* The angles at which surfaces leave the crossing, in the plane across it; ascending, and the first again at the end.
 */
static int list_rays(const corner_search *search, const crossing *place, double angles[MOST_RAYS + 1]) {
    int count = 0;
    for (int i = 0; i < search->box->surfaces.count; i++) {
        if (vanishes_at(&search->box->surfaces.levels[i], place->at)) {
            double normal[AXES];
            polynomial_gradient(&search->box->surfaces.levels[i], place->at, normal);
            angles[count] = remainder(atan2(dot(normal, place->across[0]), -dot(normal, place->across[1])), M_PI);
            angles[count + 1] = angles[count] + M_PI;
            count += 2;
        }
    }
    sort_ascending(angles, count);
    angles[count] = angles[0] + 2 * M_PI;
    return count;
}

/* What fills the space between two neighbouring rays. */
typedef struct {
    double start, label;
    int medium; /* or a wall */
} sector;

typedef struct {
    sector sectors[MOST_RAYS];
    int count;
} fan;

static int medium_at(const corner_search *search, const double at[AXES], double label) {
    const problem *p = search->box->grid->problem;
    double position[AXES];
    position_in_box(search->box, at, position);
    for (int axis = 0; axis < search->box->grid->cubes.dimensions; axis++) {
        const extent *span = &p->axes[axis];
        const boundary side = span->side[position[axis] > span->high];
        if ((position[axis] < span->low || position[axis] > span->high) && (side == PEC || side == PMC)) {
            return side == PEC ? ELECTRIC_WALL : MAGNETIC_WALL;
        }
    }
    const medium *found = medium_of_label(p, label);
    return found->is_conductor ? ELECTRIC_WALL : (int)(found - p->media);
}

static fan fan_around(const corner_search *search, const crossing *place) {
    double angles[MOST_RAYS + 1] = {0};
    fan made = {0};
    for (int i = 0, count = list_rays(search, place, angles); i < count; i++) {
        const double middle = (angles[i] + angles[i + 1]) / 2;
        double at[AXES];
        for (int axis = 0; axis < AXES; axis++) {
            at[axis] = place->at[axis] +
                       SAME_PLACE * (cos(middle) * place->across[0][axis] + sin(middle) * place->across[1][axis]);
        }
        if (angles[i + 1] - angles[i] > LEAST_ANGLE) {
            const double label = label_in_box(search->box, at);
            made.sectors[made.count++] = (sector){angles[i], label, medium_at(search, at, label)};
        }
    }
    return made;
}

static const sector *sector_before(const fan *around, int index) {
    return &around->sectors[(index + around->count - 1) % around->count];
}

static bool shows_corner(const fan *around) {
    double edges[MOST_RAYS];
    int count = 0;
    for (int i = 0; i < around->count; i++) {
        if (around->sectors[i].label != sector_before(around, i)->label) {
            edges[count++] = around->sectors[i].start;
        }
    }
    return count > 2 || (count == 2 && fabs(edges[1] - edges[0] - M_PI) > LEAST_ANGLE);
}

static void list_wedges(const fan *around, sharp_corner *corner) {
    sector firsts[MOST_RAYS];
    int count = 0;
    for (int i = 0; i < around->count; i++) {
        if (around->sectors[i].medium != sector_before(around, i)->medium) {
            firsts[count++] = around->sectors[i];
        }
    }
    corner->wedge_count = count <= MOST_WEDGES ? count : 0;
    for (int i = 0; i < corner->wedge_count; i++) {
        const double end = i + 1 < count ? firsts[i + 1].start : firsts[0].start + 2 * M_PI;
        corner->wedges[i] = (wedge){end - firsts[i].start, firsts[i].medium};
    }
}

bool corners_are_alike(const sharp_corner *a, const sharp_corner *b) {
    const int count = a->wedge_count;
    bool alike = count == 0 && b->wedge_count == 0;
    for (int way = 0; way < 2 * count && count == b->wedge_count && !alike; way++) {
        alike = true;
        for (int i = 0; i < count; i++) {
            const wedge *other = &b->wedges[(way / 2 + (way % 2 ? count - i : i)) % count];
            alike &= a->wedges[i].medium == other->medium && fabs(a->wedges[i].angle - other->angle) < LEAST_ANGLE;
        }
    }
    return alike;
}

static bool same_corner(const sharp_corner *a, const sharp_corner *b, double slack) {
    bool alike = a->upright == b->upright;
    for (int axis = 0; axis < AXES; axis++) {
        alike &= isnan(a->at[axis]) ? isnan(b->at[axis]) : fabs(a->at[axis] - b->at[axis]) < slack;
    }
    return alike;
}

/* It stays put along an axis that is the normal of a plane through it. */
static unsigned fixed_axes(const search_box *box, const crossing *place) {
    unsigned fixed = place->rank == box->grid->cubes.dimensions ? (1U << place->rank) - 1 : 0;
    for (const polynomial *level = box->surfaces.levels; level < box->surfaces.levels + box->surfaces.count; level++) {
        const unsigned axes = axes_of_level(level);
        fixed |= (axes & (axes - 1)) == 0 && vanishes_at(level, place->at) ? axes : 0;
    }
    return fixed;
}

static void add_corner(corner_search *search, const crossing *place, const fan *around) {
    const int dimensions = search->box->grid->cubes.dimensions;
    sharp_corner *met = APPEND(search->found->corners, search->found->count);
    *met = (sharp_corner){.upright = place->rank == dimensions, .fixed = fixed_axes(search->box, place)};
    position_in_box(search->box, place->at, met->at);
    list_wedges(around, met);
    for (int axis = 0; axis < dimensions && place->rank == 2; axis++) {
        if (hypot(place->across[0][axis], place->across[1][axis]) < SAME_PLACE) {
            met->at[axis] = NAN;
            met->upright = true;
            met->fixed = 7 & ~(1U << axis);
        }
    }
}

static void search_pair(corner_search *search, const polynomial pair[2]) {
    const bool flat = polynomial_is_plane(&pair[0]) && polynomial_is_plane(&pair[1]);
    const int dimensions = search->box->grid->cubes.dimensions;
    for (int start = 0; start < (flat && dimensions == 2 ? 1 : 1 << dimensions); start++) {
        crossing place;
        if (find_crossing(pair, 2, dimensions, start, &place)) {
            const fan around = fan_around(search, &place);
            if (shows_corner(&around)) {
                add_corner(search, &place, &around);
            }
        }
    }
}

/* A surface may go on where it is hidden, or parts like from like. */
static bool lies_on_edge(const corner_search *search, const double at[AXES]) {
    interval box[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const double place = place_in(search->box->span[axis], at[axis]);
        box[axis] = (interval){place - CLOSE_BY, place + CLOSE_BY};
    }
    return isnan(filling_of_box(&search->box->grid->fill, box));
}

/* A surface crosses itself, or comes to a point, where its level has no gradient. */
static void search_level(corner_search *search, const polynomial *level) {
    polynomial derivatives[AXES] = {polynomial_derivative(level, 0), polynomial_derivative(level, 1),
                                    polynomial_derivative(level, 2)};
    crossing place;
    if (find_crossing(derivatives, search->box->grid->cubes.dimensions, search->box->grid->cubes.dimensions, 0,
                      &place) &&
        vanishes_at(level, place.at) && lies_on_edge(search, place.at)) {
        add_corner(search, &place, &(fan){0});
    }
    for (int axis = 0; axis < AXES; axis++) {
        polynomial_free(&derivatives[axis]);
    }
}

void add_corners_in_box(const search_box *box, corner_list *found) {
    corner_search search = {box, found};
    const polynomial *levels = box->surfaces.levels;
    for (int i = 0; i < box->surfaces.count; i++) {
        search_level(&search, &levels[i]);
        for (int k = 0; k < i; k++) {
            search_pair(&search, (polynomial[]){levels[i], levels[k]});
        }
    }
}

static bool is_new_in_box(const problem *problem, double spacing, const corner_list *known, const sharp_corner *met) {
    bool counts = true;
    for (int axis = 0; axis < problem->dimensions; axis++) {
        const extent *span = &problem->axes[axis];
        counts &= !(met->at[axis] < span->low - CLOSE_BY * spacing || met->at[axis] > span->high + CLOSE_BY * spacing);
    }
    for (int i = known->count - 1; i >= 0 && counts; i--) {
        counts = !same_corner(met, &known->corners[i], met->upright ? CLOSE_BY * spacing : spacing / 2);
    }
    return counts;
}

static corner_list corners_in_cube(search_box *cube) {
    corner_list own = {0};
    if (find_box_surfaces(cube)) {
        add_corners_in_box(cube, &own);
    } else {
        add_corner(&(corner_search){cube, &own}, &(crossing){0}, &(fan){0});
    }
    surfaces_free(&cube->surfaces);
    return own;
}

corner_list find_corners(const problem *problem, double spacing) {
    interval extent[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        extent[axis] = (interval){problem->axes[axis].low, problem->axes[axis].high};
    }
    search_grid *grid = search_grid_new(problem, spacing, extent);
    int count = 0;
    search_box *cubes = problem->dimensions > 1 ? cubes_with_edges(grid, &count) : NULL;
    corner_list found = {0};
    for (int i = 0; i < count; i++) {
        const corner_list own = corners_in_cube(&cubes[i]);
        for (int k = 0; k < own.count; k++) {
            if (is_new_in_box(problem, spacing, &found, &own.corners[k])) {
                *APPEND(found.corners, found.count) = own.corners[k];
            }
        }
        free(own.corners);
    }
    free(cubes);
    search_grid_free(grid);
    return found;
}
