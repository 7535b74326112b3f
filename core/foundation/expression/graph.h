/* Formulas as a graph of shared terms. Building a term folds constants and reuses equal terms, so
 * that a law pays only for the terms that it has. Operands always precede their users. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_GRAPH_H
#define HERMAX_FOUNDATION_EXPRESSION_GRAPH_H

#include <stdbool.h>
#include <stdint.h>

typedef int32_t term;

/* Every graph starts with these constants, so that zeroed memory holds the term 0. */
enum { NO_TERM = -1, ZERO = 0, ONE = 1 };
enum { AXES = 3, TIME_AXIS = 3 };

typedef enum {
    OP_CONSTANT,         /* u */
    OP_COORDINATE,       /* x, y, z or t, by index */
    OP_VARIABLE,         /* an unknown of the equations */
    OP_SYMBOL,           /* a placeholder, replaced before the term is evaluated as a series */
    OP_SIGNAL,           /* a function of time whose Taylor coefficients the caller supplies */
    OP_SPACE_DERIVATIVE, /* the derivative of the variable a along axis `index` */
    OP_AFFINE,           /* u + v a */
    OP_SUM,              /* u a + v b */
    OP_PRODUCT,
    OP_QUOTIENT,
    OP_EXP,
    OP_SIN, /* always followed by the cosine of the same argument */
    OP_COS,
    OP_LOG, /* For this and the next two, b is the derivative with respect to a. */
    OP_ERF,
    OP_ATAN,
    OP_SIGN, /* This and the next are taken as constant over a cell. */
    OP_FLOOR,
    OP_WHERE, /* b where a > 0, else c */
} operation;

/* Bits 0 to 3 of a mask are x, y, z and t. */
enum { ON_SPACE = 7, ON_TIME = 8, ON_FIELDS = 16, ON_SYMBOLS = 32, ANY_DEGREE = 255 };

typedef struct {
    operation op;
    int index;
    term a, b, c;
    double u, v;
    int depends; /* what the value depends on */
    int varies;  /* the axes along which its Taylor series is not constant */
    int degree;  /* a bound on the total degree of that series */
    int depth;
} graph_node;

typedef struct {
    graph_node *nodes;
    int count;
    term *buckets;
    int bucket_count;
} graph;

graph *graph_new(void);
void graph_free(graph *g);

term graph_constant(graph *g, double value);
/* A coordinate, variable, symbol or signal. */
term graph_leaf(graph *g, operation op, int index);
term graph_space_derivative(graph *g, term variable, int axis);
term graph_affine(graph *g, double offset, double factor, term a);
term graph_combine(graph *g, double u, term a, double v, term b);
term graph_multiply(graph *g, term a, term b);
term graph_divide(graph *g, term a, term b);
/* Any operation from OP_EXP to OP_FLOOR. */
term graph_function(graph *g, operation op, term a);
term graph_where(graph *g, term condition, term positive, term otherwise);

double function_value(operation op, double argument);

static inline term graph_add(graph *g, term a, term b) {
    return graph_combine(g, 1, a, 1, b);
}

static inline term graph_subtract(graph *g, term a, term b) {
    return graph_combine(g, 1, a, -1, b);
}

static inline term graph_scale(graph *g, double factor, term a) {
    return graph_affine(g, 0, factor, a);
}

static inline bool graph_is_constant(const graph *g, term a) {
    return g->nodes[a].op == OP_CONSTANT;
}

static inline bool graph_depends(const graph *g, term a, int mask) {
    return (g->nodes[a].depends & mask) != 0;
}

/* The value of a constant term, and NaN for any other. */
double graph_number(const graph *g, term a);

/* Sets used[t] for `root` and all that it is made of. */
void graph_mark(const graph *g, term root, bool *used);

/* A hash of the whole graph: graphs built by the same calls have the same one. */
uint64_t graph_fingerprint(const graph *g);
uint64_t hash_word(uint64_t hash, uint64_t word);

#endif
