/* The pieces into which the surfaces cut the band's cells, each within one filling, and the faces between them. Places
 * are counted in cells from the centre of a piece's cell, and so are volumes and areas. */
#ifndef HERMAX_EDGES_PIECES_H
#define HERMAX_EDGES_PIECES_H

#include "edges/band_cells.h"

typedef struct {
    int cell;
    uint64_t signs;
    double label, volume, area;
    bool beside_conductor; /* Some piece of its cell is a perfect conductor. */
    double inside[AXES];   /* a place well within it */
    quadrature_rule rule;
    int element;      /* or IN_CONDUCTOR */
    int offset[AXES]; /* its cell, from the one that its element counts from */
} piece;

typedef struct {
    double at[AXES];
    double area[AXES]; /* the weight times the normal, which points out of the first piece */
} face_point;

enum { OBLIQUE = AXES };

typedef struct {
    int pieces[2];  /* The second may be IN_BULK or BEYOND_MESH. */
    int step[AXES]; /* from the first one's cell to the second's */
    int axis;       /* of the normal, or OBLIQUE */
    bool curved;
    double area;
    face_point *points; /* in the first one's cell */
    int count;
} piece_face;

typedef struct {
    piece *pieces;
    piece_face *faces;
    int count, face_count;
} piece_set;

/* The rules integrate the product of two polynomials of this total degree. */
piece_set pieces_cut(band_cells *band, const problem *problem, int degree, int threads);
/* Frees the rules and the faces. What is left, the array of pieces, is the caller's to free. */
void pieces_forget_rules(piece_set *all);

/* The piece of a cell that holds a place. */
int piece_at(const piece_set *all, const band_cell *cell, const double at[AXES]);

#endif
