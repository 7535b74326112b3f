/* What an element finds at points: the products with the profiles of its physics, the sources' drives, the points for
 * the remainder of its rates, and projections of data. */
#ifndef HERMAX_NUMERICS_ELEMENTS_COLLOCATION_H
#define HERMAX_NUMERICS_ELEMENTS_COLLOCATION_H

#include "numerics/elements/zone.h"

typedef struct {
    quadrature_rule all, few;
    const sparse_matrix *to_points, *from_points; /* for the few; NULL if even all the points miss some mode */
} element_points;

/* As few as the tolerance allows. */
void choose_few_points(zone *dg, const basis *modes, element_points *points);
/* Completes a held element that has its shape. */
void apply_physics(zone *dg, int index, const element_points *points);

/* `data` has a column for each point of the rule. The caller frees the result. */
matrix project_on_modes(const dense_kernels *kernels, const basis *modes, const quadrature_rule *rule,
                        const matrix *data);
/* Sets a held element's values so, from a row for each slot. */
void project_values(const zone *dg, int index, int set, const quadrature_rule *rule, const matrix *data);
/* Projects the initial data on this rank's elements, as their values for the primal nodes. */
void project_initial_data(const zone *dg, int threads);

#endif
