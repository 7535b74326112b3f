#include "numerics/geometry/cut_mesh.h"

#include <math.h>

#include "numerics/geometry/inspection.h"
#include "numerics/geometry/survey.h"

/* The least share of the normal that lies along one axis: for a face to be a graph across that, and for two to join. */
static const double GRAPH_SHARE = 0.3, JOINING_SHARE = 0.5;

typedef struct {
    uint64_t key;
    double along; /* x within the cell */
    int group;
} curve_place;

/* Morton's curve interleaves the bits of the indices. */
static uint64_t place_on_curve(const int64_t index[AXES], int dimensions) {
    uint64_t key = 0;
    for (int bit = 0; bit < 63 / dimensions * dimensions; bit++) {
        key |= (uint64_t)(index[bit % dimensions] >> bit / dimensions & 1) << bit;
    }
    return key;
}

static int along_curve(const void *a, const void *b) {
    const curve_place *first = a, *second = b;
    if (first->key != second->key) {
        return first->key < second->key ? -1 : 1;
    }
    return first->along != second->along ? (first->along < second->along ? -1 : 1) : first->group - second->group;
}

static void order_elements(cut_mesh *cut) {
    grouping *merged = &cut->elements;
    curve_place *places = NEW(curve_place, merged->count);
    for (int i = 0; i < merged->count; i++) {
        const int dimensions = cut->cells.mesh->dimensions;
        places[i] = (curve_place){place_on_curve(anchor_cell(cut, i), dimensions),
                                  dimensions == 1 ? anchor_piece(cut, i)->inside[0] : 0, i};
    }
    qsort(places, (size_t)merged->count, sizeof *places, along_curve);
    piece_group *sorted = NEW(piece_group, merged->count);
    for (int i = 0; i < merged->count; i++) {
        sorted[i] = merged->groups[places[i].group];
        for (int own = sorted[i].first_piece; own >= 0; own = merged->next_piece[own]) {
            cut->pieces.pieces[own].element = i;
        }
    }
    free(merged->groups);
    free(places);
    merged->groups = sorted;
}

/* From the cell in which a face of the pieces counts its places, to the anchor of the element on one side. */
static void part_offset(const piece_set *all, int part, int offset[AXES]) {
    const piece_face *face = &all->faces[part / 2];
    for (int axis = 0; axis < AXES; axis++) {
        offset[axis] = all->pieces[face->pieces[part % 2]].offset[axis] - part % 2 * face->step[axis];
    }
}

static cut_face face_from_part(const piece_set *all, int part) {
    const piece_face *own = &all->faces[part / 2];
    const int side = part % 2, beyond = own->pieces[!side];
    cut_face face = {
        .elements = {all->pieces[own->pieces[side]].element, beyond < 0 ? beyond : all->pieces[beyond].element},
        .axis = own->axis,
        .curved = own->curved,
        .is_interface = is_interface(all, own),
        .first_part = part,
        .area = own->area};
    int offset[AXES];
    part_offset(all, part, offset);
    for (int axis = 0; axis < AXES; axis++) {
        face.span[axis] = (interval){own->span[axis].low + offset[axis], own->span[axis].high + offset[axis]};
        face.normals[axis] = side ? (interval){-own->normals[axis].high, -own->normals[axis].low} : own->normals[axis];
        face.shift[axis] = beyond == IN_BULK ? offset[axis] + own->step[axis] : 0;
    }
    if (face.elements[1] >= 0) {
        face_shift(all, own, side, face.shift);
    }
    face.outwards = face.axis != OBLIQUE && face.normals[face.axis].low < 0 ? -1 : 1;
    return face;
}

/* The axis along which the normal's least share is largest. */
static int steepest_axis(const interval normals[AXES], double *share) {
    int best = 0;
    *share = -1;
    for (int axis = 0; axis < AXES; axis++) {
        const double least = fmax(normals[axis].low, -normals[axis].high);
        best = least > *share ? axis : best;
        *share = fmax(*share, least);
    }
    return best;
}

unsigned axes_along_face(const cut_face *face, int dimensions) {
    double share = 0;
    const int axis = steepest_axis(face->normals, &share);
    return ((1U << dimensions) - 1) & ~(share > GRAPH_SHARE ? 1U << axis : 0);
}

static const subcell *box_of(const cut_mesh *cut, int part) {
    return subcell_of(&cut->cells, &cut->pieces.pieces[cut->pieces.faces[part / 2].pieces[0]]);
}

static const polynomial *surface_of(const cut_mesh *cut, int part) {
    return &box_of(cut, part)->surfaces.levels[cut->pieces.faces[part / 2].border - FIRST_SURFACE];
}

static bool on_one_surface(const cut_mesh *cut, int part, int other) {
    int from[AXES], to[AXES];
    part_offset(&cut->pieces, part, from);
    part_offset(&cut->pieces, other, to);
    polynomial moved = polynomial_copy(surface_of(cut, part));
    for (int axis = 0; axis < AXES; axis++) {
        const interval old = box_of(cut, part)->span[axis], new = box_of(cut, other)->span[axis];
        polynomial_change_variable(&moved, axis, own_coordinate(old, place_in(new, 0) + (to[axis] - from[axis])),
                                   (new.high - new.low) / (old.high - old.low));
    }
    const bool coincide = polynomials_coincide(&moved, surface_of(cut, other), SAME_PLACE);
    polynomial_free(&moved);
    return coincide;
}

/* Each cell of the bulk keeps a face of its own. */
static bool join_faces(cut_mesh *cut, cut_face *face, const cut_face *part) {
    if (face->elements[1] != part->elements[1] || face->axis != part->axis || face->outwards != part->outwards ||
        face->elements[1] == IN_BULK || memcmp(face->shift, part->shift, sizeof face->shift) != 0) {
        return false;
    }
    cut_face both = *face;
    for (int axis = 0; axis < AXES; axis++) {
        both.span[axis] = interval_with(interval_with(face->span[axis], part->span[axis].low), part->span[axis].high);
        both.normals[axis] =
            interval_with(interval_with(face->normals[axis], part->normals[axis].low), part->normals[axis].high);
    }
    double share = 0;
    steepest_axis(both.normals, &share);
    if (face->axis != OBLIQUE ? both.span[face->axis].high - both.span[face->axis].low >
                                    SAME_PLACE * least_scale(&cut->elements.groups[face->elements[0]])
                              : share < JOINING_SHARE || !on_one_surface(cut, face->first_part, part->first_part)) {
        return false;
    }
    both.area += part->area;
    cut->next_part[part->first_part / 2] = face->first_part;
    both.first_part = part->first_part;
    *face = both;
    return true;
}

/* A face belongs to the earlier of its elements. One between two pieces of the same element is no face, unless it lies
 * on a periodic seam. */
static bool is_own_face(const cut_face *face) {
    const bool across_seam = (face->shift[0] | face->shift[1] | face->shift[2]) != 0;
    return face->elements[1] < 0 || face->elements[1] > face->elements[0] ||
           (face->elements[1] == face->elements[0] && across_seam && face->first_part % 2 == 0);
}

static void add_faces_of(cut_mesh *cut, const face_index *index, int element) {
    const int first = cut->face_count;
    for (int own = cut->elements.groups[element].first_piece; own >= 0; own = cut->elements.next_piece[own]) {
        for (int i = index->first[own]; i < index->first[own + 1]; i++) {
            const cut_face part = face_from_part(&cut->pieces, index->faces[i]);
            bool entered = !is_own_face(&part);
            for (int k = first; k < cut->face_count && !entered; k++) {
                entered = join_faces(cut, &cut->faces[k], &part);
            }
            if (!entered) {
                cut->next_part[part.first_part / 2] = -1;
                cut->faces[cut->face_count++] = part;
            }
        }
    }
}

static int rank_of_side(const cut_mesh *cut, int side) {
    return 2 * face_of_side(cut, side)->axis +
           (face_of_side(cut, side)->axis != OBLIQUE && outwards_of_side(cut, side) > 0);
}

static void index_sides(cut_mesh *cut) {
    const int count = cut->elements.count;
    int *first = NEW(int, count + 2), *sides = NEW(int, 2 * (int64_t)cut->face_count);
    for (int side = 0; side < 2 * cut->face_count; side++) {
        const int element = cut->faces[side / 2].elements[side % 2];
        first[element >= 0 ? element + 2 : 0] += element >= 0;
    }
    for (int i = 2; i < count + 2; i++) {
        first[i] += first[i - 1];
    }
    for (int rank = 0; rank <= 2 * OBLIQUE; rank++) {
        for (int side = 0; side < 2 * cut->face_count; side++) {
            const int element = cut->faces[side / 2].elements[side % 2];
            if (element >= 0 && rank_of_side(cut, side) == rank) {
                sides[first[element + 1]++] = side;
            }
        }
    }
    cut->sides = (face_index){first, sides};
}

static void join_all_faces(cut_mesh *cut) {
    face_index index = index_faces(&cut->pieces);
    cut->faces = reallocate(NULL, cut->pieces.face_count, sizeof *cut->faces);
    cut->next_part = NEW(int, cut->pieces.face_count);
    for (int element = 0; element < cut->elements.count; element++) {
        add_faces_of(cut, &index, element);
    }
    face_index_free(&index);
    index_sides(cut);
}

bool cut_mesh_build(cut_mesh *cut, const problem *problem, const int *absorbers, int survey_degree, int threads,
                    report *messages) {
    cut->pieces = survey_pieces(&cut->cells, problem, survey_degree, threads);
    cut->elements = merge_pieces(&cut->cells, &cut->pieces, absorbers);
    if (!inspect_elements(problem, &cut->cells, &cut->pieces, &cut->elements, messages)) {
        return false;
    }
    drop_conductors(problem, &cut->pieces, &cut->elements);
    order_elements(cut);
    join_all_faces(cut);
    return true;
}

void cut_mesh_free(cut_mesh *cut) {
    zone_cells_free(&cut->cells);
    pieces_free(&cut->pieces);
    grouping_free(&cut->elements);
    face_index_free(&cut->sides);
    free(cut->faces);
    free(cut->next_part);
}

bool is_whole_cell(const cut_mesh *cut, int element) {
    const int first = cut->elements.groups[element].first_piece;
    return cut->elements.next_piece[first] < 0 && cut->cells.cells[cut->pieces.pieces[first].cell].boxes.count == 1 &&
           subcell_of(&cut->cells, &cut->pieces.pieces[first])->surfaces.count == 0 &&
           cut->sides.first[element + 1] - cut->sides.first[element] == 2 * cut->cells.mesh->dimensions;
}

void element_span(const cut_mesh *cut, int element, interval positions[AXES]) {
    const piece_group *group = &cut->elements.groups[element];
    interval box[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        box[axis] = (interval){group->low[axis], group->high[axis]};
    }
    positions_of_box(cut->cells.mesh, anchor_cell(cut, element), box, positions);
}

int element_holding(const cut_mesh *cut, int cell, double at[AXES]) {
    const piece *part = &cut->pieces.pieces[piece_at(&cut->pieces, &cut->cells.cells[cell], at)];
    for (int axis = 0; axis < AXES; axis++) {
        at[axis] += part->offset[axis];
    }
    return part->element;
}

void element_position(const cut_mesh *cut, int element, const double at[AXES], double position[AXES]) {
    const mesh *mesh = cut->cells.mesh;
    const int64_t *anchor = anchor_cell(cut, element);
    double lattice[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const double cells = (double)mesh->axes[axis].nodes[DUAL];
        lattice[axis] = (double)anchor[axis] + 0.5 + at[axis];
        lattice[axis] -= mesh->axes[axis].side[0] == PERIODIC ? cells * floor(lattice[axis] / cells) : 0;
    }
    lattice_position(mesh, lattice, position);
}

quadrature_rule element_rule(const cut_mesh *cut, rule_cache *cache, int element, int degree) {
    quadrature_rule whole = {0};
    for (int own = cut->elements.groups[element].first_piece; own >= 0; own = cut->elements.next_piece[own]) {
        const piece *part = &cut->pieces.pieces[own];
        const quadrature_rule rule = piece_rule(cache, &cut->cells, part, degree);
        whole.points = reallocate(whole.points, whole.count + rule.count, sizeof *whole.points);
        for (int i = 0; i < rule.count; i++) {
            weighted_point *point = &whole.points[whole.count++];
            *point = rule.points[i];
            for (int axis = 0; axis < AXES; axis++) {
                point->at[axis] += part->offset[axis];
            }
        }
    }
    return whole;
}

part_rule cut_face_rule(const cut_mesh *cut, rule_cache *cache, const cut_face *face, int degree) {
    part_rule whole = {0};
    for (int part = face->first_part; part >= 0; part = cut->next_part[part / 2]) {
        const part_rule rule = piece_face_rule(cache, &cut->cells, &cut->pieces, &cut->pieces.faces[part / 2], degree);
        int offset[AXES];
        part_offset(&cut->pieces, part, offset);
        whole.points = reallocate(whole.points, whole.count + rule.count, sizeof *whole.points);
        for (int i = 0; i < rule.count; i++) {
            face_point *point = &whole.points[whole.count++];
            for (int axis = 0; axis < AXES; axis++) {
                point->at[axis] = rule.points[i].at[axis] + offset[axis];
                point->area[axis] = part % 2 ? -rule.points[i].area[axis] : rule.points[i].area[axis];
            }
        }
    }
    return whole;
}
