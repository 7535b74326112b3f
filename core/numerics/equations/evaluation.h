/* Terms without fields, at the start time: as series in space about the nodes, and their extremes over all nodes. */
#ifndef HERMAX_NUMERICS_EQUATIONS_EVALUATION_H
#define HERMAX_NUMERICS_EQUATIONS_EVALUATION_H

#include "foundation/expression/series.h"
#include "numerics/mesh/extreme.h"
#include "numerics/mesh/subdomain.h"
#include "physics/problem/problem.h"

/* What an evaluation works with. */
typedef struct {
    const problem *problem;
    layout_store *layouts;
    subdomain *part;
} evaluator;

typedef struct {
    tape tape;
    int32_t *slabs; /* by term */
    double time;
} evaluation;

/* `extents` counts the coefficients along each axis. Not for concurrent use. */
evaluation evaluation_new(const evaluator *on, const int extents[AXES], const term *terms, int count);
void evaluation_free(evaluation *terms);

/* Runs it for one group of the nodes in the worker's view, moved by `shift` (or NULL), and returns the arena. */
double *evaluation_run(const evaluation *terms, worker *worker, const bucket *nodes, int first, const double *shift);

/* The largest value over the nodes of one set, or of both, on all ranks. NaN counts as infinite. */
extreme largest_on_set(const evaluator *on, term value, int set);
extreme largest_on_nodes(const evaluator *on, term value);

/* The layout of a series in space alone, with `side` coefficients along each axis of the mesh. */
layout *cubic_layout(layout_store *layouts, int dimensions, int side);

#endif
