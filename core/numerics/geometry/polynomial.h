/* Polynomials in up to three variables, each from -1 to 1. They stand for the surfaces of shapes within a cell. */
#ifndef HERMAX_NUMERICS_GEOMETRY_POLYNOMIAL_H
#define HERMAX_NUMERICS_GEOMETRY_POLYNOMIAL_H

#include "foundation/expression/interval.h"

enum { HIGHEST_POWER = 16 };

/* The coefficient of x^i y^j z^k is at i + size[0] (j + size[1] k). A result is the caller's to free. */
typedef struct {
    int size[AXES];
    double *coefficients;
} polynomial;

polynomial polynomial_copy(const polynomial *source);
void polynomial_free(polynomial *spent);

/* Point i of `count` along an axis at which polynomial_through wants its values. They include both ends. */
double lobatto_point(int i, int count);
/* `tail` is set to the size of the last Chebyshev coefficients along any axis that has more than three, over the
 * largest one: an estimate of the error. */
polynomial polynomial_through(const int size[AXES], const double *values, double *tail);

double polynomial_value(const polynomial *source, const double at[AXES]);
void polynomial_gradient(const polynomial *source, const double at[AXES], double gradient[AXES]);
/* The coefficients along one axis, on the line through `at`. */
void polynomial_on_line(const polynomial *source, int axis, const double at[AXES], double line[HIGHEST_POWER + 1]);
polynomial polynomial_derivative(const polynomial *source, int axis);
/* With offset + factor x in place of x along an axis: a part of the box, or with a factor of 0, a plane. */
polynomial polynomial_substitute(const polynomial *source, int axis, double offset, double factor);
/* The same in place. */
void polynomial_change_variable(polynomial *changed, int axis, double offset, double factor);
/* Bounds, which are exact for a plane. */
interval polynomial_range(const polynomial *source);
/* Whether it may change sign further than `slack` inside the box. */
bool polynomial_may_vanish(const polynomial *source, double slack);
/* Whether the two have the same zeros, to within about `slack`. */
bool polynomials_coincide(const polynomial *a, const polynomial *b, double slack);
bool polynomial_is_plane(const polynomial *source);

/* These do not vary along `axis`. The first vanishes where the two have a root in common along that axis; it is
 * exact if one of them is linear there or both are quadratic, and else takes them as quadratic. The second is the
 * square of a quadratic's derivative at its roots. Either is the constant 1 if its powers would be too high. */
polynomial polynomial_resultant(const polynomial *a, const polynomial *b, int axis);
polynomial polynomial_discriminant(const polynomial *source, int axis);

double line_derivative(const double *line, int size, double x);
/* The places between -1 and 1 where a polynomial in one variable changes sign, ascending. Returns their number. */
int line_roots(const double *line, int size, double *roots);

#endif
