/* This instruction set's table of kernels. */
#include "foundation/kernels/vector/vector.h"

#define QUOTE(name) #name
#define NAME_OF(name) QUOTE(name)

const kernel_set *FOR_ISA(kernels)(void);

const kernel_set *FOR_ISA(kernels)(void) {
    static kernel_set set;
    if (set.name == NULL) {
        set = (kernel_set){.name = NAME_OF(ISA), .lanes = LANES};
        FOR_ISA(enter_linear)(&set);
        FOR_ISA(enter_matrices)(&set);
        FOR_ISA(enter_products)(&set);
        FOR_ISA(enter_recursions)(&set);
        FOR_ISA(enter_curls)(&set);
        FOR_ISA(enter_single_curls)(&set);
        FOR_ISA(enter_hermite)(&set);
        FOR_ISA(enter_dense)(&set);
        FOR_ISA(enter_double_lanes)(&set);
        FOR_ISA(enter_single_lanes)(&set);
    }
    return &set;
}
