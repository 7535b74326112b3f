/* The linear rates of an element in 1-D, as dense matrices with the upwind flux. */
#ifndef HERMAX_NUMERICS_MULTIRATE_LINE_RATES_H
#define HERMAX_NUMERICS_MULTIRATE_LINE_RATES_H

#include "numerics/elements/zone.h"

/* Its values come by slot and then by mode. */
static inline int value_count(const element *one) {
    return one->physics->local->count * basis_modes(&one->held->modes);
}

/* It has a row for each of its values, then for each column of each face's record from beyond, and then for each of its
 * signals. The caller frees it. */
matrix line_rates(const zone *dg, int index);
/* From its values to one face's record. */
matrix line_trace(const zone *dg, int index, int which);

#endif
