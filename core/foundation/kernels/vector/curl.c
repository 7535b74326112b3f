/* The step of foundation/kernels/curl_plan.h in double precision. */
typedef double real;

#include "foundation/kernels/vector/curl_step.h"

/* The series of exp(tau own) - 1, by Horner's rule, is the same for every coefficient. */
static void step_free_pair(const instruction *op, const frame *f) {
    const curl_plan *plan = op->curl;
    const int index = op->index;
    const double(*own)[2] = plan->free_pairs[index].own;
    double change[2][2] = {{0}};
    for (int level = plan->levels; level > 0; level--) {
        const double inner[2][2] = {{1 + change[0][0], change[0][1]}, {change[1][0], 1 + change[1][1]}};
        const double share = f->tau / level;
        UNROLLED for (int e = 0; e < 4; e++) {
            change[e / 2][e % 2] = share * (own[e / 2][0] * inner[0][e % 2] + own[e / 2][1] * inner[1][e % 2]);
        }
    }
    const int32_t *in = plan->free_input[index], *out = plan->free_output[index];
    FOR_EACH_GROUP (arena, f) {
        for (ptrdiff_t row = 0; row < (ptrdiff_t)plan->kept[1] * plan->kept[2]; row++) {
            double *slabs = arena + row % plan->kept[1] * plan->stride[1] + row / plan->kept[1] * plan->stride[2];
            for (int x = 0; x < plan->kept[0]; x++, slabs += LANES) {
                const vec first = VEC(slabs, in[0]), second = VEC(slabs, in[1]);
                VEC(slabs, out[0]) = first + (change[0][0] * first + change[0][1] * second);
                VEC(slabs, out[1]) = second + (change[1][0] * first + change[1][1] * second);
            }
        }
    }
}

void FOR_ISA(enter_curls)(kernel_set *set) {
    set->curl = step_curls;
    set->free_pair = step_free_pair;
}
