/* Kernels that work coefficient by coefficient. */
#include "foundation/kernels/vector/vector.h"

enum { MOST_TERMS = MOST_VALUE_TERMS + MOST_DERIVATIVE_TERMS };

typedef struct {
    vec weight[MOST_TERMS];
    const double *in[MOST_TERMS];
    const int32_t *next[MOST_DERIVATIVE_TERMS];
    const double *factor[MOST_DERIVATIVE_TERMS];
} linear_terms;

INLINE vec combination(const linear_terms *t, const int values, const int derivatives, int i, int32_t at) {
    vec total = {0};
    UNROLLED for (int j = 0; j < values + derivatives; j++) {
        const vec operand =
            j < values ? VEC(t->in[j], at) : t->factor[j - values][i] * VEC(t->in[j], t->next[j - values][i]);
        total = j == 0 ? t->weight[j] * operand : total + t->weight[j] * operand;
    }
    return total;
}

INLINE void linear(const instruction *op, const frame *f, const int values, const int derivatives) {
    const coefficient_list *list = op->list;
    const int32_t *const at = list->at;
    const int count = list->count, kept = op->sum == NO_SLAB ? 0 : list->kept;
    const int integrated = op->integral != 0 ? kept : 0;
    const double share = op->share * f->tau;
    linear_terms t;
    UNROLLED for (int j = 0; j < values + derivatives; j++) {
        t.weight[j] = broadcast(weight_of(op, f, j));
    }
    UNROLLED for (int j = 0; j < derivatives; j++) {
        t.next[j] = list->next[op->axis[j]];
        t.factor[j] = list->factor[op->axis[j]];
    }
    FOR_EACH_GROUP (arena, f) {
        UNROLLED for (int j = 0; j < values + derivatives; j++) {
            t.in[j] = arena + op->in[j];
        }
        double *const out = arena + op->out, *const sum = arena + op->sum, *const base = arena + op->base;
        double *const integral = arena + op->integral;
        for (int i = 0; i < integrated; i++) {
            const int32_t here = at[i];
            const vec value = combination(&t, values, derivatives, i, here);
            VEC(out, here) = value;
            VEC(sum, here) = VEC(base, here) + value;
            VEC(integral, here) += share * value;
        }
        for (int i = integrated; i < kept; i++) {
            const int32_t here = at[i];
            const vec value = combination(&t, values, derivatives, i, here);
            VEC(out, here) = value;
            VEC(sum, here) = VEC(base, here) + value;
        }
        for (int i = kept; i < count; i++) {
            const int32_t here = at[i];
            VEC(out, here) = combination(&t, values, derivatives, i, here);
        }
    }
}

#define FOR_EACH_VALUE_COUNT(X, derivatives)                                                                           \
    X(0, derivatives)                                                                                                  \
    X(1, derivatives) X(2, derivatives) X(3, derivatives) X(4, derivatives) X(5, derivatives) X(6, derivatives)
#define FOR_EACH_SHAPE(X) FOR_EACH_VALUE_COUNT(X, 0) FOR_EACH_VALUE_COUNT(X, 1) FOR_EACH_VALUE_COUNT(X, 2)

#define DEFINE_LINEAR(values, derivatives)                                                                             \
    static void linear_##values##_##derivatives(const instruction *op, const frame *f) {                               \
        linear(op, f, values, derivatives);                                                                            \
    }
FOR_EACH_SHAPE(DEFINE_LINEAR)

static void accumulate(const instruction *op, const frame *f) {
    const int32_t *const at = op->list->at;
    const int kept = op->list->kept;
    FOR_EACH_GROUP (arena, f) {
        double *const sum = arena + op->sum, *const base = arena + op->base, *const in = arena + op->in[0];
        for (int i = 0; i < kept; i++) {
            const int32_t here = at[i];
            VEC(sum, here) = VEC(base, here) + VEC(in, here);
        }
    }
}

static void frozen(const instruction *op, const frame *f) {
    const int32_t *const at = op->list->at;
    const int count = op->list->count;
    FOR_EACH_GROUP (arena, f) {
        const vec factor = VEC(arena, op->in[0]);
        double *const out = arena + op->out, *const in = arena + op->in[1];
        for (int i = 0; i < count; i++) {
            const int32_t here = at[i];
            VEC(out, here) = factor * VEC(in, here);
        }
    }
}

static void choose(const instruction *op, const frame *f) {
    FOR_EACH_GROUP (arena, f) {
        for (int lane = 0; lane < LANES; lane++) {
            const double *const chosen = arena + op->in[arena[op->in[0] + lane] > 0 ? 1 : 2] + lane;
            for (int i = 0; i < op->list->count; i++) {
                arena[op->out + op->list->at[i] + lane] = chosen[op->list->at[i]];
            }
        }
    }
}

static void add_number(const instruction *op, const frame *f, double number) {
    FOR_EACH_GROUP (arena, f) {
        VEC(arena, op->out) += number;
    }
}

static void add_constant(const instruction *op, const frame *f) {
    add_number(op, f, weight_of(op, f, 0));
}

static void add_time(const instruction *op, const frame *f) {
    add_number(op, f, f->time + f->tau * op->weight[0]);
}

static void add_signal(const instruction *op, const frame *f) {
    add_number(op, f, f->signals[op->index]);
}

static void add_vector(const instruction *op, const frame *f) {
    FOR_EACH_GROUP (arena, f) {
        VEC(arena, op->out) += VEC(arena, op->in[0]);
    }
}

static void largest(const frame *f, const weighted_offsets *slabs, const weighted_offsets *coefficients, double *out) {
    FOR_EACH_GROUP (arena, f) {
        lane_mask most = {0};
        for (int s = 0; s < slabs->count; s++) {
            const double *const slab = arena + slabs->at[s];
            lane_mask own = {0};
            for (int i = 0; i < coefficients->count && slabs->weight[s] != 0; i++) {
                own = larger(own, coefficients->weight[i] * VEC(slab, coefficients->at[i]));
            }
            most = larger(most, slabs->weight[s] * (vec)own);
        }
        *(loose_vec *)out = (vec)most;
        out += LANES;
    }
}

void FOR_ISA(enter_linear)(kernel_set *set) {
#define ENTER_LINEAR(values, derivatives) set->linear[values][derivatives] = linear_##values##_##derivatives;
    FOR_EACH_SHAPE(ENTER_LINEAR)
    set->accumulate = accumulate;
    set->frozen = frozen;
    set->choose = choose;
    set->add_constant = add_constant;
    set->add_time = add_time;
    set->add_signal = add_signal;
    set->add_vector = add_vector;
    set->largest = largest;
}
