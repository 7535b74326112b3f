/* Polynomials of a total degree, made orthonormal on an element or a face. These modes are sums of Legendre polynomials
 * on a box around it, and come in order of degree, so that a lower degree is a leading part of every matrix. */
#ifndef HERMAX_NUMERICS_ELEMENTS_BASIS_H
#define HERMAX_NUMERICS_ELEMENTS_BASIS_H

#include "numerics/elements/matrix.h"
#include "numerics/geometry/quadrature.h"

enum { MOST_MODES = 220 };

typedef struct {
    legendre_box box;
    int up_to[HIGHEST_DEGREE + 1]; /* how many modes have at most this degree */
    matrix to_legendre;            /* a row for each mode */
} basis;

static inline int basis_modes(const basis *modes) {
    return modes->up_to[modes->box.degree];
}

/* How many polynomials there are up to a total degree. */
int count_modes(int dimensions, int degree);
/* The powers along each axis of those polynomials, in their order. */
void list_powers(int dimensions, int degree, int (*powers)[AXES]);
/* P_0 to P_degree at x. */
void legendre_values(double x, int degree, double *values);

/* Modes across a thin shape make it stiff, and a wave hardly excites them. Over a width of w cells, each degree is
 * taken to hold decay * w of the last, and a mode that would hold less than the floor is left out. */
typedef struct {
    double decay, floor; /* zeros, to keep all */
} thinning;

typedef struct {
    const quadrature_rule *rule;
    unsigned axes; /* a mask of those that the polynomials vary along */
    int degree;
    thinning thin;
} basis_request;

/* `derivatives` is NULL, or gets for each axis of the mask the matrix whose row b has the modes of the derivative of
 * mode b. The caller frees all matrices. */
basis basis_new(const dense_kernels *kernels, basis_request request, matrix derivatives[AXES]);

/* A row for each polynomial, and a column for each point. With `weighted` they are times the root of the point's
 * weight, so that the overlap of two such rows is an integral. */
matrix legendre_at(const dense_kernels *kernels, const legendre_box *box, const quadrature_rule *rule, bool weighted);
matrix modes_at(const dense_kernels *kernels, const basis *modes, const quadrature_rule *rule, bool weighted);
/* A row for each mode: its Taylor coefficients at a place, up to `order` along each axis, with x fastest. */
matrix modes_taylor(const dense_kernels *kernels, const basis *modes, const double at[AXES], int order);

#endif
