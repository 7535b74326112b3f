/* Shared by the two halves of the series writer: series.c keeps the books and does the linear terms,
 * recurrences.c does products, quotients and functions. */
#ifndef HERMAX_EXPRESSION_SERIES_STATE_H
#define HERMAX_EXPRESSION_SERIES_STATE_H

#include "expression/series.h"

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

/* out = base + weight times this order of the product `t`. False if that order vanishes. */
bool write_product(series *s, term t, int order, int32_t out, int32_t base, double weight);
int32_t find_product(series *s, term t, int order);
int32_t find_quotient(series *s, term t, int order);
int32_t find_function(series *s, term t, int order);
/* The term that is a function's derivative, up to its sign. */
term function_slope(const graph *g, term t);

#endif
