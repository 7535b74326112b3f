/* A plugin's law with its parameters filled in, as terms of a graph.
 *
 * D, the current and the states' rates are functions of E, the state, the position and the time. Only HX_D_RATE and
 * HX_LOSS may hold the symbols dE. */
#ifndef HERMAX_PHYSICS_MEDIUM_LAW_H
#define HERMAX_PHYSICS_MEDIUM_LAW_H

#include "foundation/expression/formula.h"
#include "physics/medium/catalog.h"

/* The variables that every problem starts with, and the symbols of a law. */
enum { FIRST_E = 0, FIRST_H = 3, FIRST_STATE = 6 };
enum { SYMBOL_DE = 0, SYMBOL_OMEGA = 3, SYMBOLS = 4 };
enum { SCALAR = -1, LAW_PARTS = HX_FREQUENCY_SQUARED + 1, MOST_VARIABLES = 512 };

/* One component of a state variable. The state that users give and see is the stepped variable plus `offset`. */
typedef struct {
    char name[LONGEST_NAME + 16]; /* "P2x": the stem, its number if above 1, and the axis */
    char stem[LONGEST_NAME + 1];
    int number;
    int axis; /* or SCALAR */
    dimension unit;
    term rate;      /* of the stepped variable */
    term start;     /* of the state, unless the scenario gives another */
    term offset;    /* the start, plus any function of the fields whose rate was part of the state's */
    double typical; /* or 0 */
} law_state;

/* Something that must not be negative anywhere (or, if strict, must be positive). */
typedef struct {
    term value;
    bool strict;
    severity level;
    place where;
    char *message;
} requirement;

typedef struct {
    const plugin *source; /* of a sum of laws, the first */
    int first_variable, state_count;
    law_state *states;
    term part[LAW_PARTS][AXES];
    term axes[AXES][AXES]; /* of a crystal: the vectors that its plugin names X, Y and Z */
    requirement *requirements;
    int requirement_count;
    double typical_field; /* or 0 */
    bool stated[LAW_PARTS];
    bool needs_units; /* It has units or constants of nature. */
    bool refused;     /* The user's input is at fault, and any mistakes of the plugin may only follow from that. */
} law;

void law_free(law *l);
void law_state_rename(law_state *state, int number);
/* The highest number of a stem among the first `count` states, or 0. */
int law_last_number(const law *l, int count, const char *stem);

/* Fills in the stepped variables' first values, by their indices. `values` comes with those of E, and with the
 * states that the scenario gives; NO_TERM stands for the law's own start. */
void law_initial_values(graph *g, const law *l, term *values);

/* d/dt of a term along the law's rates, with the symbols dE for the rate of E. */
term law_time_derivative(graph *g, const law *l, term t);

/* Values at which to try a law's formulas. They lie within the typical ones and shrink as `number` rises, since a
 * law need not be defined for strong fields. */
typedef struct {
    double variables[MOST_VARIABLES], symbols[SYMBOLS];
} law_draw;

law_draw law_draw_values(const law *l, int number);

#endif
