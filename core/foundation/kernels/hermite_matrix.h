/* The weights of two-point Hermite interpolation on [-1/2, 1/2]. They are exact in floating point. */
#ifndef HERMAX_FOUNDATION_KERNELS_HERMITE_MATRIX_H
#define HERMAX_FOUNDATION_KERNELS_HERMITE_MATRIX_H

#include "foundation/kernels/kernels.h"

hermite_matrix hermite_matrix_for(int order);

#endif
