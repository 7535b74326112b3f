/* What is built from the graph's few operations: other functions, substitution, derivatives, values. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_ALGEBRA_H
#define HERMAX_FOUNDATION_EXPRESSION_ALGEBRA_H

#include "foundation/expression/graph.h"

term graph_power(graph *g, term base, term exponent);
term graph_sqrt(graph *g, term a);
term graph_sech(graph *g, term a);
term graph_tanh(graph *g, term a);
term graph_max(graph *g, term a, term b);
term graph_min(graph *g, term a, term b);
term graph_dot(graph *g, const term a[AXES], const term b[AXES]);

/* The same sum with fewer products: a f + b f becomes (a + b) f, for each of the factors f in turn. */
term graph_gather(graph *g, term sum, const term *factors, int count);

/* Copies terms from one graph to another, or to the same, simplifying around the replacements.
 * Set all replacements before the first copy. */
typedef struct {
    const graph *from;
    graph *to;
    term *image;     /* by term of `from` */
    int8_t *verdict; /* by term of `from`: 1 or -1 where a condition's outcome is known */
} rewriter;

rewriter rewriter_new(const graph *from, graph *to);
void rewriter_free(rewriter *r);
/* Replaces every leaf of this kind and index; an index of -1 stands for all of them. */
void rewriter_replace(rewriter *r, operation leaf, int index, term replacement);
term rewrite(rewriter *r, term a);

/* `a` with the leaves that rewriter_replace would choose replaced. */
term graph_substitute(graph *g, term a, operation leaf, int index, term replacement);
/* The partial derivative with respect to a leaf. */
term graph_derivative(graph *g, term a, term leaf);

/* The values of the leaves. Those without an array, and signals and derivatives, count as 0. */
typedef struct {
    double coordinates[AXES + 1];
    const double *variables, *symbols;
} graph_point;

/* The values of all terms, in an array that the caller frees. */
double *graph_values(const graph *g, const graph_point *at);
double graph_value(const graph *g, term a, const graph_point *at);

#endif
