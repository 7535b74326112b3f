/* Joining pieces into elements. An element's stiffness goes as its surface over its volume, so a small piece joins a
 * neighbour of its filling. A film that no neighbour would thicken stays as it is. */
#ifndef HERMAX_EDGES_MERGING_H
#define HERMAX_EDGES_MERGING_H

#include "edges/pieces.h"

typedef struct {
    int first_piece; /* The others follow by `next_piece`, up to -1. */
    int anchor;      /* the piece whose cell it counts places from */
    double volume, area, low[AXES], high[AXES];
} piece_group;

typedef struct {
    piece_group *groups;
    int *next_piece;
    int count;
} grouping;

/* Sets each piece's `element` and `offset`. Pieces in different `zones` (by cell) join only to rid the band of a
 * mere speck. */
grouping merge_pieces(piece_set *all, const int *zones, int dimensions);
/* A perfect conductor has no elements: its groups go, and its pieces get IN_CONDUCTOR for theirs. */
void drop_conductors(const problem *problem, piece_set *all, grouping *merged);
void grouping_free(grouping *merged);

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
