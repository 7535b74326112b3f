/* Dividing a cell into boxes that are small enough for the details near it, and for its surfaces to be followed. Around
 * a corner they form rings, each a few times the size of the one within. */
#ifndef HERMAX_NUMERICS_GEOMETRY_SUBDIVISION_H
#define HERMAX_NUMERICS_GEOMETRY_SUBDIVISION_H

#include "numerics/geometry/details.h"
#include "numerics/geometry/filling.h"

/* A box of a cell, or all of it. Places and sizes are in cells, from the cell's centre. */
typedef struct {
    interval span[AXES];
    double scale[AXES];    /* the size that the elements should have here */
    double label;          /* of its one filling; NaN if it may have more, and then it has these, */
    surface_list surfaces; /* in its own coordinates from -1 to 1 */
    int first_piece, piece_count;
} subcell;

typedef struct {
    subcell *list;
    int count;
} subcells;

/* A box may be this many times as wide as it is far from a detail. */
#define GRADING 3.0
/* In cells. Round-off would blur the surfaces in a smaller box. */
#define SMALLEST_SUBCELL 1e-6

/* Returns NULL, or why the surfaces cannot be followed. Free the result either way. */
const char *subdivide_cell(const problem *problem, const filling *fill, const detail_set *details,
                           const int64_t cell[AXES], subcells *made);
void subcells_free(subcells *spent);

/* The positions that a box in a cell covers. */
void positions_of_box(const mesh *mesh, const int64_t cell[AXES], const interval box[AXES], interval positions[AXES]);

#endif
