#include "edges/pieces.h"

#include <math.h>

#include "problem/conductors.h"

/* Smaller pieces and faces are round-off. */
static const double LEAST_MEASURE = 1e-14;

static unsigned all_axes(int dimensions) {
    return (1U << dimensions) - 1;
}

/* Planes across the axes leave polynomials as they are. Others raise their degree along the base, or bend them. */
static int gauss_order(const surface_list *surfaces, int degree) {
    int extra = 1;
    for (const polynomial *level = surfaces->levels; level < surfaces->levels + surfaces->count; level++) {
        extra = level->size[0] * level->size[1] * level->size[2] > 2 ? 2 : extra;
    }
    return degree + extra;
}

/* A curved surface often just touches a side or another surface, in the very middle of a stretch. An odd rule has a
 * point there, where round-off would decide what it belongs to. */
static int off_centre(int order, const surface_list *surfaces) {
    bool curved = false;
    for (int i = 0; i < surfaces->count; i++) {
        curved |= !polynomial_is_plane(&surfaces->levels[i]);
    }
    return order + (curved ? order % 2 : 0);
}

static int piece_with(const piece *pieces, int count, uint64_t signs) {
    int found = 0;
    while (found < count && pieces[found].signs != signs) {
        found++;
    }
    return found;
}

int piece_at(const piece_set *all, const band_cell *cell, const double at[AXES]) {
    const uint64_t signs = signs_at(&cell->surfaces, (double[]){2 * at[0], 2 * at[1], 2 * at[2]});
    int nearest = cell->first_piece;
    for (int i = cell->first_piece; i < cell->first_piece + cell->piece_count; i++) {
        nearest = __builtin_popcountll(all->pieces[i].signs ^ signs) <
                          __builtin_popcountll(all->pieces[nearest].signs ^ signs)
                      ? i
                      : nearest;
    }
    return nearest;
}

/* The heaviest point lies in the middle of the widest stretch. */
static void label_piece(piece *part, const band_cell *cell, const filling *fill) {
    const weighted_point *heaviest = part->rule.points;
    for (const weighted_point *point = heaviest; point < part->rule.points + part->rule.count; point++) {
        heaviest = point->weight > heaviest->weight ? point : heaviest;
    }
    double at[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        part->inside[axis] = heaviest->at[axis];
        at[axis] = (double)cell->index[axis] + 0.5 + heaviest->at[axis];
    }
    part->label = filling_label(fill, at);
}

static piece_set cut_cell(const band_cells *band, int index, const filling *fill, int degree) {
    const band_cell *cell = &band->cells[index];
    const int dimensions = band->mesh->dimensions;
    const quadrature_rule whole =
        volume_rule(&cell->surfaces, all_axes(dimensions), gauss_order(&cell->surfaces, degree));
    piece_set own = {0};
    for (const weighted_point *point = whole.points; point < whole.points + whole.count; point++) {
        const uint64_t signs = signs_at(&cell->surfaces, point->at);
        const int found = piece_with(own.pieces, own.count, signs);
        if (found == own.count) {
            *APPEND(own.pieces, own.count) = (piece){.cell = index, .signs = signs};
        }
        piece *part = &own.pieces[found];
        const weighted_point halved = {{point->at[0] / 2, point->at[1] / 2, point->at[2] / 2},
                                       ldexp(point->weight, -dimensions)};
        *APPEND(part->rule.points, part->rule.count) = halved;
        part->volume += halved.weight;
    }
    int kept = 0;
    for (int i = 0; i < own.count; i++) {
        if (own.pieces[i].volume > LEAST_MEASURE) {
            label_piece(&own.pieces[i], cell, fill);
            own.pieces[kept++] = own.pieces[i];
        } else {
            free(own.pieces[i].rule.points);
        }
    }
    own.count = kept;
    free(whole.points);
    return own;
}

/* The faces from `first` on lie on one surface or side of a cell, and differ only in their pieces. */
static void add_face_point(piece_set *own, int first, const piece_face *like, face_point point) {
    int found = first;
    while (found < own->face_count &&
           (own->faces[found].pieces[0] != like->pieces[0] || own->faces[found].pieces[1] != like->pieces[1])) {
        found++;
    }
    if (found == own->face_count) {
        *APPEND(own->faces, own->face_count) = *like;
    }
    piece_face *face = &own->faces[found];
    *APPEND(face->points, face->count) = point;
    face->area += hypot(point.area[0], hypot(point.area[1], point.area[2]));
}

/* ABSENT_PIECE if round-off has left none with these signs. */
enum { ABSENT_PIECE = -4 };

static int piece_in_cell(const piece_set *all, const band_cell *cell, uint64_t signs) {
    const int found = piece_with(all->pieces + cell->first_piece, cell->piece_count, signs);
    return found < cell->piece_count ? cell->first_piece + found : ABSENT_PIECE;
}

static void add_surface_faces(const piece_set *all, const band_cell *cell, int surface, int dimensions, int degree,
                              piece_set *own) {
    const polynomial *level = &cell->surfaces.levels[surface];
    const bool across_axis = level->size[0] * level->size[1] * level->size[2] == 2;
    piece_face like = {.axis = across_axis ? level->size[1] + 2 * level->size[2] - 3 : OBLIQUE,
                       .curved = !polynomial_is_plane(level)};
    like.axis = dimensions == 1 ? 0 : like.axis;
    const quadrature_rule rule = surface_rule(&cell->surfaces, surface, all_axes(dimensions),
                                              off_centre(degree + 2 + like.curved, &cell->surfaces));
    polynomial slopes[AXES] = {polynomial_slope(level, 0), polynomial_slope(level, 1), polynomial_slope(level, 2)};
    const int first = own->face_count;
    for (const weighted_point *on = rule.points; on < rule.points + rule.count; on++) {
        const uint64_t signs = signs_at(&cell->surfaces, on->at), bit = (uint64_t)1 << surface;
        like.pieces[0] = piece_in_cell(all, cell, signs & ~bit);
        like.pieces[1] = piece_in_cell(all, cell, signs | bit);
        face_point point;
        for (int axis = 0; axis < AXES; axis++) {
            point.at[axis] = on->at[axis] / 2;
            point.area[axis] = ldexp(on->weight, 1 - dimensions) * polynomial_value(&slopes[axis], on->at);
        }
        if (like.pieces[0] != ABSENT_PIECE && like.pieces[1] != ABSENT_PIECE) {
            add_face_point(own, first, &like, point);
        }
    }
    for (int axis = 0; axis < AXES; axis++) {
        polynomial_free(&slopes[axis]);
    }
    free(rule.points);
}

/* A side between two cells of the band belongs to the lower one. */
static void add_side_faces(const band_cells *band, const piece_set *all, const band_cell *cell, int axis, int side,
                           int degree, piece_set *own) {
    const int dimensions = band->mesh->dimensions, outwards = side ? 1 : -1, first = own->face_count;
    int64_t index[AXES] = {cell->index[0], cell->index[1], cell->index[2]};
    index[axis] += outwards;
    const int next = band_cell_at(band, index);
    if (next >= 0 && side == 0) {
        return;
    }
    surface_list traces = {0};
    for (int i = 0; i < cell->surfaces.count; i++) {
        surfaces_add(&traces, polynomial_substitute(&cell->surfaces.levels[i], axis, outwards, 0));
    }
    for (int i = 0; next >= 0 && i < band->cells[next].surfaces.count; i++) {
        surfaces_add(&traces, polynomial_substitute(&band->cells[next].surfaces.levels[i], axis, -outwards, 0));
    }
    const int order = off_centre(gauss_order(&traces, degree), &cell->surfaces);
    const quadrature_rule rule = volume_rule(&traces, all_axes(dimensions) & ~(1U << axis),
                                             next < 0 ? order : off_centre(order, &band->cells[next].surfaces));
    piece_face like = {.axis = axis};
    like.step[axis] = outwards;
    for (weighted_point *on = rule.points; on < rule.points + rule.count; on++) {
        on->at[axis] = -outwards;
        like.pieces[1] =
            next < 0 ? next : piece_in_cell(all, &band->cells[next], signs_at(&band->cells[next].surfaces, on->at));
        on->at[axis] = outwards;
        like.pieces[0] = piece_in_cell(all, cell, signs_at(&cell->surfaces, on->at));
        face_point point = {{on->at[0] / 2, on->at[1] / 2, on->at[2] / 2}, {0}};
        point.area[axis] = outwards * ldexp(on->weight, 1 - dimensions);
        if (like.pieces[0] != ABSENT_PIECE && like.pieces[1] != ABSENT_PIECE) {
            add_face_point(own, first, &like, point);
        }
    }
    free(rule.points);
    surfaces_free(&traces);
}

static void find_faces(const band_cells *band, const piece_set *all, const band_cell *cell, int degree,
                       piece_set *own) {
    for (int i = 0; i < cell->surfaces.count; i++) {
        add_surface_faces(all, cell, i, band->mesh->dimensions, degree, own);
    }
    for (int i = 0; i < 2 * band->mesh->dimensions; i++) {
        add_side_faces(band, all, cell, i / 2, i % 2, degree, own);
    }
}

static void collect_faces(piece_set *all, const piece_set *own) {
    for (const piece_face *face = own->faces; face != NULL && face < own->faces + own->face_count; face++) {
        if (face->area <= LEAST_MEASURE) {
            free(face->points);
            continue;
        }
        *APPEND(all->faces, all->face_count) = *face;
        for (int side = 0; side < 2 && face->pieces[side] >= 0; side++) {
            all->pieces[face->pieces[side]].area += face->area;
        }
    }
}

static void mark_conductor(const problem *problem, const piece_set *own) {
    bool conducts = false;
    for (int i = 0; i < own->count; i++) {
        conducts |= medium_of_label(problem, own->pieces[i].label)->is_conductor;
    }
    for (int i = 0; i < own->count; i++) {
        own->pieces[i].beside_conductor = conducts;
    }
}

piece_set pieces_cut(band_cells *band, const problem *problem, int degree, int threads) {
    piece_set all = {0}, *own = NEW(piece_set, band->count);
    filling fill = filling_new(problem, band->mesh);
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int i = 0; i < band->count; i++) {
        own[i] = cut_cell(band, i, &fill, degree);
        mark_conductor(problem, &own[i]);
    }
    for (int i = 0; i < band->count; i++) {
        band->cells[i].first_piece = all.count;
        band->cells[i].piece_count = own[i].count;
        for (int k = 0; k < own[i].count; k++) {
            *APPEND(all.pieces, all.count) = own[i].pieces[k];
        }
    }
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int i = 0; i < band->count; i++) {
        find_faces(band, &all, &band->cells[i], degree, &own[i]);
    }
    for (int i = 0; i < band->count; i++) {
        collect_faces(&all, &own[i]);
        free(own[i].pieces);
        free(own[i].faces);
    }
    free(own);
    filling_free(&fill);
    return all;
}

void pieces_forget_rules(piece_set *all) {
    for (int i = 0; i < all->count; i++) {
        free(all->pieces[i].rule.points);
        all->pieces[i].rule = (quadrature_rule){0};
    }
    for (int i = 0; i < all->face_count; i++) {
        free(all->faces[i].points);
    }
    free(all->faces);
    all->faces = NULL;
    all->face_count = 0;
}
