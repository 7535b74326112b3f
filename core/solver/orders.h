/* How well a cell's polynomial carries the field, and the order that its centre node should keep. */
#ifndef HERMAX_SOLVER_ORDERS_H
#define HERMAX_SOLVER_ORDERS_H

#include "solver/cells.h"

void gauges_start(solver *s);
void gauges_free(solver *s);

/* Renews the variables' natural scales from the peaks. */
void weigh_variables(solver *s);

/* From the polynomials in `slabs`, finds each cell's roughness, and its order by the rule of the auto
 * scheme. */
void gauge_batch(const solver *s, worker *w, const bucket *batch, const frame *f, const plan *pl, const int32_t *slabs,
                 int8_t *orders);
/* Each cell's contrast; or, if this returns true, the first is that of all. */
bool gauge_contrast(const solver *s, const bucket *batch, const frame *f, const contrast_gauge *gauge,
                    contrast *levels);
/* The paper's cutoff, on the polynomials at the end of the step. */
void cut_off_batch(const solver *s, const bucket *batch, const frame *f, const plan *pl, int8_t *orders);

/* The roughnesses of all the half steps add up to an estimate of the error. This much passes unremarked. */
double error_limit(const solver *s);
/* A spacing for which an error of this size would fall well below the limit. */
double spacing_for(const solver *s, double error);

#endif
