/* The variables and their equations, as data; numerics/equations/equations.h builds them. */
#ifndef HERMAX_NUMERICS_EQUATIONS_SYSTEM_H
#define HERMAX_NUMERICS_EQUATIONS_SYSTEM_H

#include "numerics/equations/absorbers.h"

enum { NO_FIELD = -1, MOST_SLOTS = MOST_VARIABLES + 6 * AXES }; /* with those of the absorbers */

typedef struct {
    int field;  /* or NO_FIELD, for a variable of a matched layer */
    int family; /* the first component of its vector */
    dimension unit;
    int8_t image[2][AXES]; /* its sign in a magnetic and in an electric wall across each axis */
    double typical;        /* the least size against which its error is judged */
    term present, initial;
    term rate;   /* for E, the rate of D */
    bool active; /* The scenario can excite it, and it matters. */
} variable;

typedef struct {
    variable *variables;
    int count;
    term flux[AXES], flux_rate[AXES]; /* D, and M dE + b */
    term permittivity, frequency2;    /* bounds: the least, and the square of the fastest */
    absorbers absorbers;
    curl_form form;
    double curl_weights[2];     /* of the curls in the rates of D and of H */
    int memory[AXES][2 * AXES]; /* the variable by which the absorbers across an axis stretch a field's equation */
    /* For oblique waves; see numerics/equations/oblique.h. */
    double h_from_e[AXES][AXES]; /* dH/dt is its rate, plus this times dE/dt */
    int first_imaginary;         /* From here on the variables repeat, as imaginary parts; or 0. */
    /* Derived quantities at DERIVED_QUANTITIES + their index, then the fields, then their exact values. */
    term *observables;
    int observable_count;
    bool has_energy, forced_always;
} equations;

#endif
