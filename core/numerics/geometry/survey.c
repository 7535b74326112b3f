#include "numerics/geometry/survey.h"

#include <math.h>

#include "numerics/geometry/cell_rules.h"
#include "physics/problem/conductors.h"

/* Smaller pieces and faces are round-off. */
static const double LEAST_MEASURE = 1e-14;

/* The heaviest point lies in the middle of the widest stretch. */
static piece measure_piece(const part_rule *part, int cell_index) {
    piece made = {.cell = cell_index, .signs = part->signs};
    const weighted_point *heaviest = part->rule.points;
    for (const weighted_point *point = heaviest; point < part->rule.points + part->rule.count; point++) {
        heaviest = point->weight > heaviest->weight ? point : heaviest;
        made.volume += point->weight;
    }
    COPY(made.inside, heaviest->at, AXES);
    return made;
}

static double label_of(const piece *part, const zone_cell *cell, const filling *fill) {
    double at[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        at[axis] = (double)cell->index[axis] + 0.5 + part->inside[axis];
    }
    return isnan(cell->label) ? filling_label(fill, at) : cell->label;
}

static piece_set cut_cell(const zone_cells *cells, int index, const problem *problem, const filling *fill, int degree) {
    part_rules rules = rules_in_cell(&cells->cells[index], cells->mesh->dimensions, degree);
    piece_set own = {0};
    bool conducts = false;
    for (int i = 0; i < rules.count; i++) {
        piece part = measure_piece(&rules.parts[i], index);
        if (part.volume > LEAST_MEASURE) {
            part.label = label_of(&part, &cells->cells[index], fill);
            conducts |= medium_of_label(problem, part.label)->is_conductor;
            *APPEND(own.pieces, own.count) = part;
        }
    }
    for (int i = 0; i < own.count; i++) {
        own.pieces[i].beside_conductor = conducts;
    }
    part_rules_free(&rules);
    return own;
}

static piece_face face_on(const zone_cell *cell, int border, int dimensions) {
    piece_face face = {.border = border, .axis = border / 2};
    if (border < FIRST_SURFACE) {
        face.step[face.axis] = border % 2 ? 1 : -1;
        return face;
    }
    const polynomial *level = &cell->surfaces.levels[border - FIRST_SURFACE];
    const bool across_axis = level->size[0] * level->size[1] * level->size[2] == 2;
    face.axis = dimensions == 1 ? 0 : (across_axis ? level->size[1] + 2 * level->size[2] - 3 : OBLIQUE);
    face.curved = dimensions > 1 && !polynomial_is_plane(level);
    return face;
}

static piece_face measure_face(piece_face face, const part_rule *part) {
    COPY(face.pieces, part->pieces, 2);
    for (int axis = 0; axis < AXES; axis++) {
        face.span[axis] = face.normals[axis] = EMPTY_INTERVAL;
    }
    for (const face_point *point = part->points; point < part->points + part->count; point++) {
        const double *vector = point->area,
                     area = sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
        face.area += area;
        for (int axis = 0; axis < AXES; axis++) {
            face.span[axis] = interval_with(face.span[axis], point->at[axis]);
            face.normals[axis] = interval_with(face.normals[axis], vector[axis] / area);
        }
    }
    return face;
}

static void add_faces(const zone_cells *cells, const piece_set *all, int index, int border, int degree,
                      piece_set *own) {
    part_rules rules = rules_on_border(cells, all, index, border, degree);
    for (int i = 0; i < rules.count; i++) {
        const piece_face face =
            measure_face(face_on(&cells->cells[index], border, cells->mesh->dimensions), &rules.parts[i]);
        if (face.area > LEAST_MEASURE) {
            *APPEND(own->faces, own->face_count) = face;
        }
    }
    part_rules_free(&rules);
}

static void find_faces(const zone_cells *cells, const piece_set *all, int index, int degree, piece_set *own) {
    for (int i = 0; i < cells->cells[index].surfaces.count; i++) {
        add_faces(cells, all, index, FIRST_SURFACE + i, degree, own);
    }
    for (int side = 0; side < 2 * cells->mesh->dimensions; side++) {
        add_faces(cells, all, index, side, degree, own);
    }
}

static void collect_pieces(zone_cells *cells, const piece_set *own, piece_set *all) {
    for (int i = 0; i < cells->count; i++) {
        cells->cells[i].first_piece = all->count;
        all->count += cells->cells[i].piece_count = own[i].count;
    }
    all->pieces = NEW(piece, all->count);
    for (int i = 0; i < cells->count; i++) {
        for (int k = 0; k < own[i].count; k++) {
            all->pieces[cells->cells[i].first_piece + k] = own[i].pieces[k];
        }
    }
}

static void collect_faces(const piece_set *own, int count, piece_set *all) {
    int64_t total = 0;
    for (int i = 0; i < count; i++) {
        total += own[i].face_count;
    }
    all->faces = NEW(piece_face, total);
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < own[i].face_count; k++) {
            const piece_face *face = &own[i].faces[k];
            all->faces[all->face_count++] = *face;
            for (int side = 0; side < 2 && face->pieces[side] >= 0; side++) {
                all->pieces[face->pieces[side]].area += face->area;
            }
        }
    }
}

piece_set survey_pieces(zone_cells *cells, const problem *problem, int degree, int threads) {
    piece_set all = {0}, *own = NEW(piece_set, cells->count);
    filling fill = filling_new(problem, cells->mesh);
#pragma omp parallel for schedule(dynamic, 8) num_threads(threads)
    for (int i = 0; i < cells->count; i++) {
        own[i] = cut_cell(cells, i, problem, &fill, degree);
    }
    collect_pieces(cells, own, &all);
#pragma omp parallel for schedule(dynamic, 8) num_threads(threads)
    for (int i = 0; i < cells->count; i++) {
        find_faces(cells, &all, i, degree, &own[i]);
    }
    collect_faces(own, cells->count, &all);
    for (int i = 0; i < cells->count; i++) {
        pieces_free(&own[i]);
    }
    free(own);
    filling_free(&fill);
    return all;
}
