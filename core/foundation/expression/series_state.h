/* The books of Taylor arithmetic: which orders of which terms a tape has found so far, and in which slabs. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_SERIES_STATE_H
#define HERMAX_FOUNDATION_EXPRESSION_SERIES_STATE_H

#include "foundation/expression/graph.h"
#include "foundation/expression/tape.h"

typedef struct term_state term_state;

typedef struct series series;

struct series {
    const graph *g;
    tape *tape;
    double spacing[AXES];
    int level;           /* the layout's level on which new values are found */
    int variable_orders; /* A remembered variable gets room for at least so many. */
    int stage;           /* for a Runge-Kutta method: the stage's number, */
    double stage_time;   /* and its time over tau */
    term_state *states;
    int32_t zeros;
    pool memory;
    /* Products and functions find their operands through this, which is series_value. */
    int32_t (*value)(series *s, term t, int order);
};

/* A linear system whose matrix is order 0 of some terms. */
typedef struct {
    int size, varies;
    int32_t matrix[AXES][AXES], inverse;
} series_system;

enum { NOT_FOUND = -2 };

typedef struct {
    term leaf;
    double weight;
} weighted_leaf;

struct term_state {
    bool remembered;  /* Later orders need its earlier ones, so that these lie side by side. */
    int32_t history;  /* those slabs */
    int32_t slots[3]; /* otherwise: order 0, and odd and even orders */
    int32_t rates;    /* of a function: k times order k of its argument */
    int32_t (*found)[PARTS];
    int without_edges; /* of a product: the order whose slab lacks only the pairs with order 0 */
    double *multiples; /* NULL, or by order of a variable: 0, or it is this times tau times the slab that is found */
    series_system *divisor;
    weighted_leaf *leaves; /* of a sum, flattened */
    int leaf_count;
    double constant;
};

static inline const coefficient_list *series_list(const series *s, part which) {
    return &s->tape->layout->lists[s->level][which];
}

static inline int time_degree(const series *s, term t) {
    return s->g->nodes[t].varies & ON_TIME ? s->g->nodes[t].degree : 0;
}

int history_length(const series *s);
int32_t *found_slab(series *s, term t, int order, part which);

/* Where this order of a term belongs. */
int32_t series_slab(series *s, term t, int order);
/* Clears some coefficients of a slab, and returns it. */
int32_t write_zeros(series *s, int32_t slab, const coefficient_list *list);
/* The slab, or one of zeros in place of NO_SLAB. */
int32_t solid_slab(series *s, int32_t slab);

#endif
