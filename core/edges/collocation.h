/* The points at which an element finds its pointwise rates, and the way back to its modes. That way is exact for
 * polynomials of the element's degree. */
#ifndef HERMAX_EDGES_COLLOCATION_H
#define HERMAX_EDGES_COLLOCATION_H

#include "edges/element.h"

/* Needs the element's basis and physics. Any thread may call it. It leaves `fixed` for the caller to keep.
 * False if not even all the points of its rule determine its modes. */
bool build_collocation(const dense_kernels *kernels, const mesh *mesh, matrix_store *store, element *one);

void element_position(const mesh *mesh, const element *one, const double at[AXES], double position[AXES]);
/* A row for each term of the position, with its values at these places in the element. */
matrix terms_at(const mesh *mesh, const element *one, const graph *g, const term *terms, int count,
                const quadrature_rule *places);

#endif
