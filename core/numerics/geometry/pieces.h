/* The pieces into which the surfaces cut the zone's cells, each within one filling, and the faces between them. Places
 * are counted in cells from the centre of a piece's cell, and so are volumes and areas. They hold no quadrature rules,
 * so that every rank can afford all of them. */
#ifndef HERMAX_NUMERICS_GEOMETRY_PIECES_H
#define HERMAX_NUMERICS_GEOMETRY_PIECES_H

#include "numerics/geometry/zone_cells.h"

typedef struct {
    int cell, box;
    bool beside_conductor; /* Some piece of its subcell is a perfect conductor. */
    uint64_t signs;
    double label, volume, area;
    double inside[AXES]; /* a place well within it */
    int element;         /* or IN_CONDUCTOR */
    int offset[AXES];    /* its cell, from the one that its element counts from */
} piece;

/* A subcell's borders are its sides, as twice their axis plus 1 for the upper one, and then its surfaces. */
enum { OBLIQUE = AXES, FIRST_SURFACE = 2 * AXES };

typedef struct {
    int pieces[2];  /* The second may be IN_BULK or BEYOND_MESH. */
    int border;     /* of the first one's subcell */
    int step[AXES]; /* from its cell to the second's */
    int axis;       /* of the normal, or OBLIQUE */
    bool curved;
    double area;
    interval span[AXES];    /* in the first one's cell */
    interval normals[AXES]; /* They point out of the first piece. */
} piece_face;

typedef struct {
    piece *pieces;
    piece_face *faces;
    int count, face_count;
} piece_set;

void pieces_free(piece_set *all);

static inline const subcell *subcell_of(const zone_cells *cells, const piece *part) {
    return &cells->cells[part->cell].boxes.list[part->box];
}

enum { NO_PIECE = -4 };

/* NO_PIECE if round-off has left none with these signs. */
int piece_with_signs(const piece_set *all, const subcell *box, uint64_t signs);
/* The piece of a cell that holds a place. */
int piece_at(const piece_set *all, const zone_cell *cell, const double at[AXES]);

/* Whether the filling changes across it. */
static inline bool is_interface(const piece_set *all, const piece_face *face) {
    return face->pieces[1] >= 0 && all->pieces[face->pieces[0]].label != all->pieces[face->pieces[1]].label;
}

/* The faces of each piece: those of piece i are faces[first[i]] up to faces[first[i + 1]], each as twice its number
 * plus the side that the piece is on. */
typedef struct {
    int *first, *faces;
} face_index;

face_index index_faces(const piece_set *all);
void face_index_free(face_index *index);

/* From the cell that the element on one side of a face counts from, to that of the other side's. */
void face_shift(const piece_set *all, const piece_face *face, int side, int shift[AXES]);

#endif
