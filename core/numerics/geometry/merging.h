/* Joining pieces into elements. An element's stiffness goes as its surface over its volume, so a small piece joins a
 * neighbour of its filling. A film that no neighbour would thicken stays as it is. */
#ifndef HERMAX_NUMERICS_GEOMETRY_MERGING_H
#define HERMAX_NUMERICS_GEOMETRY_MERGING_H

#include "numerics/geometry/pieces.h"

typedef struct {
    int first_piece; /* The others follow by `next_piece`, up to -1. */
    int anchor;      /* the piece whose cell it counts places from */
    double volume, area, low[AXES], high[AXES];
    double scale[AXES]; /* the least of its subcells' */
} piece_group;

typedef struct {
    piece_group *groups;
    int *next_piece;
    int count;
} grouping;

static inline double least_scale(const piece_group *group) {
    return MIN(group->scale[0], MIN(group->scale[1], group->scale[2]));
}

/* Sets each piece's `element` and `offset`. Pieces in different `absorbers` (by cell) join only to rid the zone of a
 * mere speck. */
grouping merge_pieces(const zone_cells *cells, piece_set *all, const int *absorbers);
/* A perfect conductor has no elements: its groups go, and its pieces get IN_CONDUCTOR for theirs. */
void drop_conductors(const problem *problem, piece_set *all, grouping *merged);
void grouping_free(grouping *merged);

#endif
