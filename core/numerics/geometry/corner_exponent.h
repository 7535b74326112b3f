/* How singular the field is at a corner. At a distance r from it, the E across its rim goes as r^(nu - 1). */
#ifndef HERMAX_NUMERICS_GEOMETRY_CORNER_EXPONENT_H
#define HERMAX_NUMERICS_GEOMETRY_CORNER_EXPONENT_H

#include "numerics/geometry/corner_search.h"

/* The nu with the least real part, which is not negative, for these permittivities by medium. It is 1 if the field is
 * not singular, or if the wedges are not known. With equal permittivities it is that of H, which only walls make
 * singular.
 *
 * Where the real part vanishes, the energy near the corner is infinite and there is no solution. For a lossless wedge
 * of angle a that is so if its permittivity over that around it lies between (a - 2 pi) / a and the inverse of that. */
double complex corner_exponent(const sharp_corner *corner, const double complex *permittivities);

#endif
