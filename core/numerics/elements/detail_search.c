#include "numerics/elements/detail_search.h"

#include <math.h>

#include "numerics/elements/detail_sizes.h"
#include "numerics/geometry/curvature.h"
#include "numerics/geometry/subdivision.h"
#include "physics/problem/conductors.h"

/* The boxes overlap, so that none misses a gap along its side: each is searched this much wider. */
static const double WIDENING = 1.5;
/* In cubes: a gentler bend asks for nothing. */
static const double GENTLEST = 20;

typedef struct {
    detail *list;
    int count;
} found_details;

/* The search in one box. A box that is too large for what it finds leaves that to its parts. */
typedef struct {
    detail_sizer *sizer;
    const mesh *mesh;
    search_box box;
    double unit;   /* the length that is 1 in its coordinates */
    double finest; /* the least length that it would have to resolve */
    found_details found;
} box_search;

static int medium_beside(const box_search *search, const surface_point *point, double distance) {
    double at[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        at[axis] = point->at[axis] + distance * point->normal[axis];
    }
    const problem *problem = search->box.grid->problem;
    return (int)(medium_of_label(problem, label_in_box(&search->box, at)) - problem->media);
}

static bool is_on_mesh(const mesh *mesh, const interval span[AXES]) {
    bool inside = true;
    for (int axis = 0; axis < MIN(mesh->dimensions, AXES); axis++) {
        const mesh_axis *line = &mesh->axes[axis];
        inside &= span[axis].high > line->low - 1e-6 * line->spacing &&
                  span[axis].low < line->low + ((double)line->nodes[DUAL] + 1e-6) * line->spacing;
    }
    return inside;
}

static bool repeats(const box_search *search, const detail *met) {
    const double close = (met->pinned == met->axes ? 1e-6 : 0.3) * search->unit;
    bool known = false;
    for (const detail *one = search->found.list; one < search->found.list + search->found.count && !known; one++) {
        known = one->kind == met->kind && one->axes == met->axes && one->medium == met->medium &&
                one->size <= 1.2 * met->size && distance_between(one->span, met->span) < close;
    }
    return known;
}

/* Along the other axes it spans the box. */
static void add_detail(box_search *search, detail met, const double position[AXES], unsigned axes, unsigned pinned) {
    double low[AXES], high[AXES];
    position_in_box(&search->box, (double[]){-1 / WIDENING, -1 / WIDENING, -1 / WIDENING}, low);
    position_in_box(&search->box, (double[]){1 / WIDENING, 1 / WIDENING, 1 / WIDENING}, high);
    met.axes = axes;
    met.pinned = pinned;
    for (int axis = 0; axis < AXES; axis++) {
        met.span[axis] =
            axes >> axis & 1 ? (interval){position[axis], position[axis]} : (interval){low[axis], high[axis]};
    }
    if (is_on_mesh(search->mesh, met.span) && !repeats(search, &met)) {
        *APPEND(search->found.list, search->found.count) = met;
    }
    if (pinned != axes) { /* Its points must lie close enough to stand for a line or a surface. */
        search->finest = fmin(search->finest, met.kind == BEND ? met.length : 1.6 * met.size);
    }
}

static void add_at_point(box_search *search, detail met, const surface_point *point, unsigned axes, unsigned pinned) {
    double position[AXES];
    position_in_box(&search->box, point->at, position);
    add_detail(search, met, position, axes, pinned);
}

/* A film that is thinner than its skin has none. */
static void add_skins(box_search *search, const polynomial *level, const surface_point *point, const int media[2]) {
    const unsigned axes = axes_of_level(level);
    for (int side = 0; side < 2; side++) {
        const detail skin = detail_of_skin(search->sizer, media[side]);
        if (skin.size < search->box.grid->cubes.spacing[0] &&
            medium_beside(search, point, (side ? 1 : -1) * skin.size / search->unit) == media[side]) {
            add_at_point(search, skin, point, axes, (axes & (axes - 1)) == 0 ? axes : 0);
        }
    }
}

/* Whether another surface ends the medium that lies between it and a point. If so, gives the medium beyond it; which
 * for a wall, that counts as the mirror image, is NO_MEDIUM. */
static bool closes_gap(const box_search *search, int other, const surface_point *facing, double outwards, int within,
                       int *beyond) {
    if (other >= search->box.first_wall) {
        *beyond = NO_MEDIUM;
        return true;
    }
    *beyond = medium_beside(search, facing, outwards * SAME_PLACE);
    return *beyond != within && medium_beside(search, facing, -outwards * SAME_PLACE) == within;
}

static void add_gap(box_search *search, int surface, int other, const surface_point *point, const int media[2]) {
    const polynomial *levels = search->box.surfaces.levels;
    surface_point facing;
    if (!project_on_surface(&levels[other], point->at, &facing)) {
        return;
    }
    const bool side = dot(facing.at, point->normal) > dot(point->at, point->normal),
               aligned = dot(facing.normal, point->normal) > 0;
    const double length = gap_length(point, &facing) * search->unit,
                 radius = parting_radius(point, &facing) * search->unit;
    int beyond[2] = {media[!side]};
    if (length < GENTLEST * search->box.grid->cubes.spacing[0] &&
        closes_gap(search, other, &facing, side == aligned ? 1 : -1, media[side], &beyond[1])) {
        const detail gap = detail_of_gap(search->sizer, length, radius, media[side], beyond);
        if (gap.length < radius) {
            add_at_point(search, gap, point, axes_of_level(&levels[surface]) | axes_of_level(&levels[other]), 0);
        }
    }
}

/* A surface may go on where it is hidden. What shows of a tight one is easily missed, so the search goes closer. */
static void look_at_point(box_search *search, int surface, const surface_point *point) {
    const polynomial *level = &search->box.surfaces.levels[surface];
    const int media[] = {medium_beside(search, point, -SAME_PLACE), medium_beside(search, point, SAME_PLACE)};
    const double curvature = largest_curvature(point), radius = search->unit / fabs(curvature);
    search->finest = fmin(search->finest, radius);
    if (media[0] == media[1]) {
        return;
    }
    if (radius < GENTLEST * search->box.grid->cubes.spacing[0]) {
        add_at_point(search, detail_of_bend(search->sizer, radius, media[curvature < 0], media[curvature > 0]), point,
                     axes_of_level(level), 0);
    }
    add_skins(search, level, point, media);
    for (int other = 0; other < search->box.surfaces.count; other++) {
        if (other != surface) {
            add_gap(search, surface, other, point, media);
        }
    }
}

static void look_at_surfaces(box_search *search) {
    const int dimensions = search->mesh->dimensions;
    for (int i = 0; i < search->box.first_wall << dimensions; i++) {
        double from[AXES] = {0};
        for (int axis = 0; axis < MIN(dimensions, AXES); axis++) {
            from[axis] = ((i >> axis & 1) - 0.5) / WIDENING;
        }
        surface_point point;
        if (project_on_surface(&search->box.surfaces.levels[i >> dimensions], from, &point)) {
            look_at_point(search, i >> dimensions, &point);
        }
    }
}

static void look_at_corners(box_search *search) {
    corner_list found = {0};
    if (search->mesh->dimensions > 1) {
        add_corners_in_box(&search->box, &found);
    }
    for (const sharp_corner *corner = found.corners; corner < found.corners + found.count; corner++) {
        unsigned axes = 0;
        for (int axis = 0; axis < MIN(search->mesh->dimensions, AXES); axis++) {
            axes |= (unsigned)!isnan(corner->at[axis]) << axis;
        }
        add_detail(search, detail_of_corner(search->sizer, corner), corner->at, axes, corner->fixed & axes);
    }
    free(found.corners);
}

/* The planes of a small body's faces go on far beyond it. */
static void look_at_bodies(box_search *search) {
    const problem *problem = search->box.grid->problem;
    double low[AXES], high[AXES];
    position_in_box(&search->box, (double[]){-1, -1, -1}, low);
    position_in_box(&search->box, (double[]){1, 1, 1}, high);
    for (const region *part = problem->regions; part < problem->regions + problem->region_count; part++) {
        bool overlaps = part->width == 0;
        for (int axis = 0; axis < MIN(problem->dimensions, AXES); axis++) {
            overlaps &= part->low[axis] < high[axis] && part->high[axis] > low[axis];
        }
        search->finest = overlaps ? fmin(search->finest, breadth_of(problem, part)) : search->finest;
    }
}

static void search_span(detail_sizer *sizer, const mesh *mesh, const search_box *place, double width,
                        found_details *all);

/* Only the axes on which the surfaces depend are halved. */
static void search_parts(const box_search *search, const search_box *place, double width, found_details *all) {
    unsigned axes = 0;
    for (int i = 0; i < search->box.first_wall; i++) {
        axes |= axes_of_level(&search->box.surfaces.levels[i]);
    }
    for (unsigned corner = 0; corner < 1U << AXES; corner++) {
        search_box part = *place;
        for (int axis = 0; axis < AXES; axis++) {
            const double middle = place_in(place->span[axis], 0);
            *(corner >> axis & 1 ? &part.span[axis].low : &part.span[axis].high) = middle;
            part.span[axis] = axes >> axis & 1 ? part.span[axis] : place->span[axis];
        }
        if ((corner & ~axes) == 0) {
            search_span(search->sizer, search->mesh, &part, width / 2, all);
        }
    }
}

static void search_span(detail_sizer *sizer, const mesh *mesh, const search_box *place, double width,
                        found_details *all) {
    static const double LEAST_FOR_SURFACES = 0.1; /* in cubes; the subdivision reports what fails in less */
    const double spacing = place->grid->cubes.spacing[0];
    box_search search = {sizer, mesh, *place, width * spacing * WIDENING / 2, .finest = INFINITY};
    for (int axis = 0; axis < MIN(mesh->dimensions, AXES); axis++) {
        search.box.span[axis] =
            (interval){place_in(place->span[axis], -WIDENING), place_in(place->span[axis], WIDENING)};
    }
    if (!isnan(filling_of_box(&place->grid->fill, place->span))) {
        return;
    }
    const bool followed = find_box_surfaces(&search.box);
    if (followed) {
        look_at_surfaces(&search);
        look_at_corners(&search);
        look_at_bodies(&search);
    }
    const bool too_large =
        followed ? width * spacing > 1.5 * search.finest && width > SMALLEST_SUBCELL : width > LEAST_FOR_SURFACES;
    if (too_large && search.box.first_wall > 0) {
        search_parts(&search, place, width, all);
    }
    for (int i = 0; i < search.found.count && !too_large; i++) {
        *APPEND(all->list, all->count) = search.found.list[i];
    }
    free(search.found.list);
    surfaces_free(&search.box.surfaces);
}

/* Whatever its shape, a small body needs elements of about its own size; but not along its length. */
static void add_small_bodies(const problem *problem, const detail_sizer *sizer, found_details *all) {
    for (const region *part = problem->regions; part < problem->regions + problem->region_count; part++) {
        const double breadth = breadth_of(problem, part);
        detail body = detail_of_bend(sizer, breadth / 2, part->medium, 0);
        for (int axis = 0; axis < MIN(problem->dimensions, AXES); axis++) {
            body.span[axis] = (interval){part->low[axis], part->high[axis]};
            body.axes |= (unsigned)(part->high[axis] - part->low[axis] < 2 * breadth) << axis;
        }
        if (part->width == 0 && breadth > 0 && body.size < problem_spacing(problem, false)) {
            *APPEND(all->list, all->count) = body;
        }
    }
}

static search_grid *grid_over_mesh(const problem *problem, const mesh *mesh) {
    interval extent[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const mesh_axis *line = &mesh->axes[axis];
        extent[axis] = (interval){line->low, line->low + (double)line->nodes[DUAL] * line->spacing};
    }
    return search_grid_new(problem, problem_spacing(problem, false), extent);
}

detail_set find_details(const problem *problem, const mesh *mesh, double highest_omega, int threads) {
    detail_sizer *sizer = detail_sizer_new(problem, highest_omega);
    search_grid *grid = grid_over_mesh(problem, mesh);
    int count = 0;
    search_box *cubes = cubes_with_edges(grid, &count);
    found_details all = {0}, *own = NEW(found_details, count);
#pragma omp parallel for schedule(dynamic, 4) num_threads(threads) if (count > 16)
    for (int i = 0; i < count; i++) {
        search_span(sizer, mesh, &cubes[i], 1, &own[i]);
    }
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < own[i].count; k++) {
            *APPEND(all.list, all.count) = own[i].list[k];
        }
        free(own[i].list);
    }
    add_small_bodies(problem, sizer, &all);
    free(own);
    free(cubes);
    search_grid_free(grid);
    detail_sizer_free(sizer);
    return detail_set_new(all.list, all.count, mesh);
}
