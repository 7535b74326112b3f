/* The whole system as terms: Maxwell's equations, the mixed media, the layers and the sources. */
#ifndef HERMAX_SOLVER_EQUATIONS_H
#define HERMAX_SOLVER_EQUATIONS_H

#include "solver/layers.h"
#include "solver/sources.h"

enum { NO_FIELD = -1, MOST_SLOTS = MOST_VARIABLES + 6 * AXES }; /* with those of the layers */

typedef struct {
    int field;  /* or NO_FIELD, for a variable of a matched layer */
    int family; /* the first component of its vector */
    dimension unit;
    int8_t image[2][AXES]; /* its sign in a magnetic and in an electric wall across each axis */
    term present;
    term rate;   /* for E, the rate of D */
    bool active; /* The scenario can excite it, and it matters. */
} variable;

typedef struct {
    variable *variables;
    int count;
    term flux[AXES], flux_rate[AXES]; /* D, and M dE + b */
    term permittivity, frequency2;    /* bounds: the least, and the square of the fastest */
    layers layers;
    /* Derived quantities at DERIVED_QUANTITIES + their index, then the fields, then their exact values. */
    term *observables;
    int observable_count;
    bool has_energy, forced_always;
} equations;

/* The part that sources need. */
void equations_mix_media(equations *q, const problem *p, report *messages);
void equations_complete(equations *q, const problem *p, const emitter *emitters);
/* Whether they are linear, with coefficients that are the same everywhere and always. */
bool equations_are_uniform(const equations *q, const problem *p);
void equations_free(equations *q);

static inline int exact_observable(const problem *p, int field_index) {
    return p->field_count + field_index;
}

#endif
