/* A straight run of kernel calls, written once and played for every batch. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_TAPE_H
#define HERMAX_FOUNDATION_EXPRESSION_TAPE_H

#include "foundation/expression/layout.h"

typedef struct {
    layout *layout;
    instruction *code;
    int count;
    int64_t size; /* of an arena, in doubles */
} tape;

tape tape_new(layout *l);
void tape_free(tape *t);

/* Room in the arena. */
int32_t tape_slabs(tape *t, int count);
int32_t tape_vectors(tape *t, int count);

/* Appends an instruction that has no base and no running sum. */
instruction *tape_add(tape *t, kernel *run, int32_t out);

enum { NO_AXIS = -1 };

/* weight tau^timed times a slab, or times its derivative along an axis. */
typedef struct {
    int32_t slab;
    int axis;
    double weight;
    int timed;
} linear_term;

/* sum = base + the new value; and unless it is 0, the slab `integral` gains tau share times that value. */
typedef struct {
    int32_t sum, base, integral;
    double share;
} running_sum;

#define NO_SUM ((running_sum){.sum = NO_SLAB, .base = NO_SLAB})

void tape_add_linear(tape *t, const coefficient_list *list, int32_t out, const linear_term *terms, int count,
                     running_sum total);

/* An odd number of vectors, for the cache's sake. */
static inline ptrdiff_t tape_stride(const tape *t) {
    return t->size | t->layout->kernels->lanes;
}

static inline void tape_play(const tape *t, const frame *f) {
    for (int i = 0; i < t->count; i++) {
        t->code[i].run(&t->code[i], f);
    }
}

#endif
