/* The elements' polynomials, where the tiles are sampled. A rank gets copies of those that it does not hold. */
#ifndef HERMAX_NUMERICS_OBSERVING_GHOSTS_H
#define HERMAX_NUMERICS_OBSERVING_GHOSTS_H

#include "foundation/base/courier.h"
#include "foundation/kernels/dense.h"
#include "numerics/mesh/subdomain.h"

struct zone;

/* Start it zeroed. */
typedef struct {
    int arrangement; /* of the tiles, for which these were made: */
    int64_t *places; /* by element: of its box and then its slots' coefficients among the copies; or -1 */
    double *copies;
    courier post;
} ghost_set;

/* Brings the values of one set to the owners of those tiles that are `wanted`, or of all if that is NULL. A ghost set
 * is always for the same tiles. All ranks call it together. */
void ghosts_refresh(ghost_set *ghosts, const struct zone *dg, const subdomain *part, const bool *wanted, int set);
void ghosts_free(ghost_set *ghosts);

/* For an element that this rank holds, or has a copy of. The coefficients need room for padded(MOST_MODES). */
const legendre_box *element_box(const ghost_set *ghosts, const struct zone *dg, int index);
void element_coefficients(const ghost_set *ghosts, const struct zone *dg, int index, int set, int slot,
                          double *coefficients);

#endif
