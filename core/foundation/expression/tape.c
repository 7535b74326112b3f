#include "foundation/expression/tape.h"

#include "foundation/base/communicator.h"
#include "foundation/base/report.h"
#include "foundation/base/status.h"
#include "foundation/expression/graph.h"

tape tape_new(layout *l) {
    return (tape){.layout = l, .size = (int64_t)AXES * l->kernels->lanes};
}

void tape_free(tape *t) {
    free(t->code);
    *t = (tape){0};
}

static int32_t take_room(tape *t, int64_t doubles) {
    const int64_t start = t->size;
    t->size += doubles;
    if (t->size > INT32_MAX / 16) {
        comm_abort(fail(STATUS_INPUT, "the formulas need over 1 GB of scratch memory per batch of cells; "
                                      "simplify them, or lower method.m"));
    }
    return (int32_t)start;
}

int32_t tape_slabs(tape *t, int count) {
    return take_room(t, (int64_t)count * t->layout->slab);
}

int32_t tape_vectors(tape *t, int count) {
    return take_room(t, (int64_t)count * t->layout->kernels->lanes);
}

instruction *tape_add(tape *t, kernel *run, int32_t out) {
    instruction *op = APPEND(t->code, t->count);
    *op = (instruction){.run = run, .out = out, .base = NO_SLAB, .sum = NO_SLAB};
    return op;
}

static void enter_term(instruction *op, int place, linear_term term) {
    op->in[place] = term.slab;
    op->weight[place] = term.weight;
    op->timed[place] = (uint8_t)term.timed;
}

/* The next term from `*next` on that is a derivative, or that is not; NULL at the end. */
static const linear_term *next_term(const linear_term *terms, int count, int *next, bool derivative) {
    while (*next < count && (terms[*next].axis != NO_AXIS) != derivative) {
        ++*next;
    }
    return *next < count ? &terms[*next] : NULL;
}

/* Terms that one kernel cannot take go on in another, which adds to the first one's result. */
void tape_add_linear(tape *t, const coefficient_list *list, int32_t out, const linear_term *terms, int count,
                     running_sum total) {
    int next_value = 0, next_derivative = 0;
    for (int done = 0; list->count > 0;) {
        instruction *op = tape_add(t, NULL, out);
        int values = 0, derivatives = 0;
        if (done > 0) {
            enter_term(op, values++, (linear_term){out, NO_AXIS, 1, false});
        }
        for (; values < MOST_VALUE_TERMS && next_term(terms, count, &next_value, false); done++) {
            enter_term(op, values++, terms[next_value++]);
        }
        for (; derivatives < MOST_DERIVATIVE_TERMS && next_term(terms, count, &next_derivative, true); done++) {
            op->axis[derivatives] = terms[next_derivative].axis;
            enter_term(op, values + derivatives++, terms[next_derivative++]);
        }
        op->run = t->layout->kernels->linear[values][derivatives];
        op->list = list;
        if (done == count) {
            op->sum = total.sum;
            op->base = total.base;
            op->integral = total.integral;
            op->share = total.share;
            return;
        }
    }
}
