/* The initial data: checked against the mesh, and stored on the primal nodes at the orders they need. All ranks call
 * these together. */
#ifndef HERMAX_NUMERICS_HERMITE_INITIAL_H
#define HERMAX_NUMERICS_HERMITE_INITIAL_H

#include "numerics/control/scales.h"
#include "numerics/equations/evaluation.h"

typedef struct {
    const evaluator *on;
    const class_table *table;
    report *messages;
} initial_data;

/* Finds the peaks, by variable, and refuses data that are singular or zero everywhere. */
void initial_inspect(const initial_data *data, double *peaks);

/* Sets the nodes' orders, once the step is known. True if it had to warn that the mesh is too coarse. */
bool initial_choose_orders(const initial_data *data, const scheme *scheme, const field_scales *scales);
/* The bytes that the records of those orders need, on all ranks. */
double initial_bytes(const subdomain *part);
void initial_store(const initial_data *data);

#endif
