/* The step of foundation/kernels/curl_plan.h in single precision. */
typedef float real;

#include "foundation/kernels/vector/curl_step.h"

void FOR_ISA(enter_single_curls)(kernel_set *set) {
    set->single_curl = step_curls;
}
