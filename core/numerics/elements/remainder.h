/* What is left of a class's rates beside their linear part, as a tape that finds it at points. */
#ifndef HERMAX_NUMERICS_ELEMENTS_REMAINDER_H
#define HERMAX_NUMERICS_ELEMENTS_REMAINDER_H

#include "foundation/expression/series.h"

typedef struct {
    tape tape;
    /* Its inputs are sums of rows, such as a curl, since it costs less to take those to the points than their parts. */
    double *inputs; /* [input][row] */
    int *outputs;   /* slots */
    term *fixed;    /* what depends on the position alone, and is found once */
    int input_count, output_count, fixed_count;
    int32_t *input_slabs, *output_slabs, *fixed_slabs;
    bool matrix_moves; /* M depends on the fields or the time, and lies here: */
    int32_t matrix_slabs[AXES][AXES];
} rate_remainder;

/* In their graph, row r is the variable r. */
typedef struct {
    graph *g;
    int rows;
    const term *rates; /* by slot; ZERO where nothing is left */
    int slots;
    term (*matrix)[AXES];
    int matrix_size;
} remainder_terms;

/* The fixed terms go into `positional`. */
rate_remainder remainder_new(const remainder_terms *terms, graph *positional, layout_store *layouts);
void remainder_free(rate_remainder *rest);

#endif
