/* The matrices of this rank's elements.
 *
 * An element's derivative along axis j is the discontinuous Galerkin one. With D the derivative within it and u* the
 * flux's value on its faces, that is
 *
 *     D H + the integral over the faces of mode n_j (H* - H),    but    -D' E + the integral of mode n_j E*.
 *
 * The two forms are adjoint, so the elements alone cannot gain energy, whatever the quadrature. And D lowers the
 * degree, so both take only a triangle of its entries. */
#ifndef HERMAX_NUMERICS_ELEMENTS_OPERATORS_H
#define HERMAX_NUMERICS_ELEMENTS_OPERATORS_H

#include "numerics/elements/zone.h"

/* All ranks call it together. False after an error. */
bool build_operators(zone *dg, int threads, report *messages);

/* A face's modes, which both of its sides find alike. */
typedef struct {
    part_rule points;     /* in its first element */
    quadrature_rule rule; /* the same, with the areas in cells over the spacing across them */
    basis modes;
    matrix values; /* of those at the points, weighted */
} face_space;

face_space face_space_new(const zone *dg, rule_cache *cache, const cut_face *face);
void face_space_free(face_space *space);

#endif
