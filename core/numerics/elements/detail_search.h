/* Finding the sample's details from its surfaces, however its shapes are written. */
#ifndef HERMAX_NUMERICS_ELEMENTS_DETAIL_SEARCH_H
#define HERMAX_NUMERICS_ELEMENTS_DETAIL_SEARCH_H

#include "numerics/geometry/details.h"
#include "physics/problem/problem.h"

/* All over the mesh, absorbers too. `highest_omega` is as for detail_sizer_new. */
detail_set find_details(const problem *problem, const mesh *mesh, double highest_omega, int threads);

#endif
