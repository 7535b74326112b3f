#include "numerics/geometry/survey.h"

#include <math.h>

#include "numerics/geometry/cell_rules.h"
#include "physics/problem/conductors.h"

/* Smaller shares of a subcell, or of its side, are round-off. */
static const double LEAST_MEASURE = 1e-14;

/* The heaviest point lies in the middle of the widest stretch. */
static piece measure_piece(const part_rule *part, int cell_index, int box) {
    piece made = {cell_index, box, .signs = part->signs};
    const weighted_point *heaviest = part->rule.points;
    for (const weighted_point *point = heaviest; point < part->rule.points + part->rule.count; point++) {
        heaviest = point->weight > heaviest->weight ? point : heaviest;
        made.volume += point->weight;
    }
    COPY(made.inside, heaviest->at, AXES);
    return made;
}

static double label_of(const piece *part, const zone_cells *cells, const filling *fill) {
    double at[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        at[axis] = (double)cells->cells[part->cell].index[axis] + 0.5 + part->inside[axis];
    }
    return isnan(subcell_of(cells, part)->label) ? filling_label(fill, at) : subcell_of(cells, part)->label;
}

static double least_measure(const subcell *box) {
    double least = LEAST_MEASURE;
    for (int axis = 0; axis < AXES; axis++) {
        least *= box->span[axis].high - box->span[axis].low;
    }
    return least;
}

static void cut_subcell(const zone_cells *cells, int index, int which, const problem *problem, const filling *fill,
                        int degree, piece_set *own) {
    subcell *box = &cells->cells[index].boxes.list[which];
    part_rules rules = rules_in_box(box, cells->mesh->dimensions, degree);
    bool conducts = false;
    box->first_piece = own->count;
    for (int i = 0; i < rules.count; i++) {
        piece part = measure_piece(&rules.parts[i], index, which);
        if (part.volume > least_measure(box)) {
            part.label = label_of(&part, cells, fill);
            conducts |= medium_of_label(problem, part.label)->is_conductor;
            *APPEND(own->pieces, own->count) = part;
        }
    }
    box->piece_count = own->count - box->first_piece;
    for (int i = box->first_piece; i < own->count; i++) {
        own->pieces[i].beside_conductor = conducts;
    }
    part_rules_free(&rules);
}

static piece_face face_on(const subcell *box, int border, int dimensions) {
    piece_face face = {.border = border, .axis = border / 2};
    if (border < FIRST_SURFACE) {
        face.step[face.axis] = step_across_side(box, border);
        return face;
    }
    const polynomial *level = &box->surfaces.levels[border - FIRST_SURFACE];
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

static void add_faces(const zone_cells *cells, const piece_set *all, const zone_cell *cell, const subcell *box,
                      int border, int degree, piece_set *own) {
    part_rules rules = rules_on_border(cells, all, cell, box, border, degree);
    for (int i = 0; i < rules.count; i++) {
        const piece_face face = measure_face(face_on(box, border, cells->mesh->dimensions), &rules.parts[i]);
        if (face.area > least_measure(box)) {
            *APPEND(own->faces, own->face_count) = face;
        }
    }
    part_rules_free(&rules);
}

static void find_faces(const zone_cells *cells, const piece_set *all, const zone_cell *cell, int degree,
                       piece_set *own) {
    for (const subcell *box = cell->boxes.list; box < cell->boxes.list + cell->boxes.count; box++) {
        for (int i = 0; i < box->surfaces.count; i++) {
            add_faces(cells, all, cell, box, FIRST_SURFACE + i, degree, own);
        }
        for (int side = 0; side < 2 * cells->mesh->dimensions; side++) {
            add_faces(cells, all, cell, box, side, degree, own);
        }
    }
}

static void collect_pieces(zone_cells *cells, const piece_set *own, piece_set *all) {
    for (int i = 0; i < cells->count; i++) {
        for (int k = 0; k < cells->cells[i].boxes.count; k++) {
            cells->cells[i].boxes.list[k].first_piece += all->count;
        }
        all->count += own[i].count;
    }
    all->pieces = NEW(piece, all->count);
    for (int i = 0, next = 0; i < cells->count; i++) {
        for (int k = 0; k < own[i].count; k++) {
            all->pieces[next++] = own[i].pieces[k];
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
        for (int k = 0; k < cells->cells[i].boxes.count; k++) {
            cut_subcell(cells, i, k, problem, &fill, degree, &own[i]);
        }
    }
    collect_pieces(cells, own, &all);
#pragma omp parallel for schedule(dynamic, 8) num_threads(threads)
    for (int i = 0; i < cells->count; i++) {
        find_faces(cells, &all, &cells->cells[i], degree, &own[i]);
    }
    collect_faces(own, cells->count, &all);
    for (int i = 0; i < cells->count; i++) {
        pieces_free(&own[i]);
    }
    free(own);
    filling_free(&fill);
    return all;
}
