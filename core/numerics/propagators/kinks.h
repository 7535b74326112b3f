/* A cell takes each max(), where(), abs() or floor() of a field as it falls at its centre, since a polynomial has no
 * kink. This finds the error that this makes on the cell's faces, where the law may have taken another branch. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_KINKS_H
#define HERMAX_NUMERICS_PROPAGATORS_KINKS_H

#include "foundation/expression/tape.h"
#include "numerics/equations/classes.h"

typedef struct {
    tape tape;                       /* on single values; empty if the class's equations make no such choice */
    int32_t *face, *centre, *errors; /* by slot */
} kink_probe;

/* Not for concurrent use with one store. */
kink_probe kink_probe_new(const cell_class *local, double permittivity, layout_store *layouts);
void kink_probe_free(kink_probe *probe);

/* One group's polynomials. */
typedef struct {
    const double *arena;
    const int32_t *slabs;
    slab_shape shape;
} polynomial_group;

/* By lane, the largest error of a step of `now`, times the `weights` of its slots. `now` has an arena for the tape. */
void kink_probe_read(const kink_probe *probe, const cell_class *local, polynomial_group cells, const frame *now,
                     const double *weights, double *errors);

#endif
