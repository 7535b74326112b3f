/* The elements' kernels in single precision. */
typedef float real;
#define WIDTH (2L * LANES)

#include "foundation/kernels/vector/lanes_template.h"

void FOR_ISA(enter_single_lanes)(kernel_set *set) {
    set->elements[SINGLE] = LANE_KERNELS;
}
