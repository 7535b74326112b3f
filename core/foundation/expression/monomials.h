/* A term multiplied out, where it is a polynomial of low degree in the variables and their derivatives. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_MONOMIALS_H
#define HERMAX_FOUNDATION_EXPRESSION_MONOMIALS_H

#include "foundation/expression/graph.h"

enum { MOST_FACTORS = 3 };

typedef struct {
    term coefficient;           /* It does not depend on the fields, and is not ZERO. */
    term factors[MOST_FACTORS]; /* variables or derivatives, ascending */
    int degree;
} field_monomial;

typedef struct {
    field_monomial *terms;
    int count;
} field_polynomial;

/* False if the term is no such polynomial. Either way the caller frees the terms. The graph gains the coefficients. */
bool multiply_out(graph *g, term root, field_polynomial *result);

/* The number by which `b` must be multiplied to give `a`, or NaN if there is none. */
double polynomial_ratio(const graph *g, const field_polynomial *a, const field_polynomial *b);

#endif
