/* Where the equations are linear and the same everywhere and always, a half step is one fixed matrix from a cell's
 * polynomial to its centre, however many orders in time and substeps its stiffest pole needs. The matrix is found by
 * playing the cell's propagators on each coefficient alone. Mirror symmetry leaves it sparse. Mildly nonlinear cells
 * have a few such matrices; see numerics/propagators/exponential.h. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_CONDENSED_H
#define HERMAX_NUMERICS_PROPAGATORS_CONDENSED_H

#include "numerics/propagators/exponential.h"

typedef struct {
    block_matrix matrix;      /* of the linear terms */
    exponential *exponential; /* NULL if there are no others */
} condensed_step;

typedef struct class_matrices class_matrices;

typedef struct {
    class_matrices *_Atomic *by_class;
    double tau;
} matrix_cache;

matrix_cache matrix_cache_new(double tau);
void matrix_cache_free(matrix_cache *cache, const class_table *table);

/* What takes the place of all substeps of a half step of that length, between the inputs and outputs of the class's
 * usual propagator; or NULL if there is none, or it would not pay. Any thread may call it. */
const condensed_step *condensed_step_for(const matrix_cache *cache, const propagator_cache *propagators, int class_id,
                                         int order, kept_part wanted);

#endif
