/* The cut cells as a mesh: elements, each of which is some pieces of one filling, and the faces between them. It knows
 * no field. Places in an element are counted in cells from the centre of its anchor cell. */
#ifndef HERMAX_NUMERICS_GEOMETRY_CUT_MESH_H
#define HERMAX_NUMERICS_GEOMETRY_CUT_MESH_H

#include "numerics/geometry/cell_rules.h"
#include "numerics/geometry/merging.h"

/* Faces of pieces that part the same two elements, and lie on one smooth surface. */
typedef struct {
    int elements[2]; /* The second may be IN_BULK, BEYOND_MESH or IN_CONDUCTOR. */
    int shift[AXES]; /* from the first one's anchor to the second's, or to the cell in the bulk */
    int axis;        /* of the normal, or OBLIQUE */
    int outwards;    /* across an axis, the sign of the first element's normal */
    bool curved, is_interface;
    int first_part; /* as in a face_index, for the first element. The others follow by `next_part`, up to -1. */
    double area;
    interval span[AXES], normals[AXES]; /* in the first element */
} cut_face;

typedef struct {
    zone_cells cells;
    piece_set pieces;
    grouping elements; /* along a curve that fills the space, so that neighbours mostly lie close in the list */
    cut_face *faces;
    int face_count;
    int *next_part; /* by face of the pieces */
    /* By element, its faces as twice their number plus its side; in the order of their axes and then their sides. */
    face_index sides;
} cut_mesh;

/* `cells` are complete. `absorbers` is as for merge_pieces. False after reporting a shape that is too small for the
 * mesh. Free the result either way. */
bool cut_mesh_build(cut_mesh *cut, const problem *problem, const int *absorbers, int survey_degree, int threads,
                    report *messages);
void cut_mesh_free(cut_mesh *cut);

static inline const cut_face *face_of_side(const cut_mesh *cut, int side) {
    return &cut->faces[side / 2];
}

/* The element beyond a side, or what lies there instead. */
static inline int beyond_side(const cut_mesh *cut, int side) {
    return cut->faces[side / 2].elements[!(side % 2)];
}

static inline int outwards_of_side(const cut_mesh *cut, int side) {
    return side % 2 ? -cut->faces[side / 2].outwards : cut->faces[side / 2].outwards;
}

static inline const piece *anchor_piece(const cut_mesh *cut, int element) {
    return &cut->pieces.pieces[cut->elements.groups[element].anchor];
}

static inline const int64_t *anchor_cell(const cut_mesh *cut, int element) {
    return cut->cells.cells[anchor_piece(cut, element)->cell].index;
}

/* For a face to the bulk. It is not wrapped around periodic axes. */
static inline void cell_beyond_face(const cut_mesh *cut, const cut_face *face, int64_t index[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        index[axis] = anchor_cell(cut, face->elements[0])[axis] + face->shift[axis];
    }
}

/* An uncut cell with uncut sides. */
bool is_whole_cell(const cut_mesh *cut, int element);
/* The axes across which a face is a graph; or all of them, if it turns too far to be one. */
unsigned axes_along_face(const cut_face *face, int dimensions);

/* The element that holds a place in one of the cells, or IN_CONDUCTOR. The place becomes that in the element. */
int element_holding(const cut_mesh *cut, int cell, double at[AXES]);
/* The positions that it covers, without regard to a periodic seam. */
void element_span(const cut_mesh *cut, int element, interval positions[AXES]);
void element_position(const cut_mesh *cut, int element, const double at[AXES], double position[AXES]);

/* The caller frees the points. Those of a face lie in its first element. */
quadrature_rule element_rule(const cut_mesh *cut, rule_cache *cache, int element, int degree);
part_rule cut_face_rule(const cut_mesh *cut, rule_cache *cache, const cut_face *face, int degree);

#endif
