/* The elements' kernels in double precision. */
typedef double real;
#define WIDTH LANES

#include "foundation/kernels/vector/lanes_template.h"

void FOR_ISA(enter_double_lanes)(kernel_set *set) {
    set->elements[DOUBLE] = LANE_KERNELS;
}
