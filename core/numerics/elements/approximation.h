/* How well polynomials follow a field that varies as a wave does, or as it does near a singular place. */
#ifndef HERMAX_NUMERICS_ELEMENTS_APPROXIMATION_H
#define HERMAX_NUMERICS_ELEMENTS_APPROXIMATION_H

/* Of the field's size, at this degree, on an element that spans a phase and subtends an angle from that place. */
double polynomial_error(double phase, double angle, int degree);
/* The lowest whose error is allowed, up to HIGHEST_DEGREE. */
int degree_for_field(double phase, double angle, double allowed);

static inline int degree_for_wave(double phase, double allowed) {
    return degree_for_field(phase, 0, allowed);
}

/* Galerkin's method passes on to the results about the square of the field's error. This is the error in the field
 * that a tolerance on the results allows; tests/benchmarks/details.py measures what comes of it. */
double field_tolerance(double tolerance);

/* Beyond this degree smaller elements are cheaper. */
int dearest_degree(int dimensions);
enum { LOWEST_DEGREE = 2 };

#endif
