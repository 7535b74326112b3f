/* A plugin's law with its parameters filled in, as terms of a graph. */
#ifndef HERMAX_MEDIUM_LAW_H
#define HERMAX_MEDIUM_LAW_H

#include "expression/formula.h"
#include "medium/catalog.h"

/* The variables that every problem starts with, and the symbols of a law. */
enum { FIRST_E = 0, FIRST_H = 3, FIRST_STATE = 6 };
enum { SYMBOL_DE = 0, SYMBOL_OMEGA = 3, SYMBOLS = 4 };
enum { SCALAR = -1, LAW_PARTS = HX_FREQUENCY_SQUARED + 1, MOST_VARIABLES = 512 };

/* A parameter's value in the scenario. A list has one of its own, named as the list. */
typedef struct {
    const char *name, *list;
    int entry; /* of its list; for the list itself, the number of entries */
    quantity value;
    place where;
} argument;

/* What a law may know of its scenario. */
typedef struct {
    graph *g;
    int dimensions, first_variable;
    double spacing, carrier, epsilon, mu;
    place where;
} law_setting;

/* One component of a state variable. */
typedef struct {
    char name[LONGEST_NAME + 16];
    int axis; /* or SCALAR */
    dimension unit;
    term rate;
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
    const plugin *source;
    int first_variable, state_count;
    law_state *states;
    term part[LAW_PARTS][AXES];
    bool stated[LAW_PARTS];
    requirement *requirements;
    int requirement_count;
    bool refused; /* The user's input is at fault, and any mistakes of the plugin may only follow from that. */
} law;

/* Calls the plugin. Its mistakes, and failed requirements that are constant, go to `messages`. */
law law_define(const plugin *source, const law_setting *setting, const argument *arguments, int count,
               report *messages);
void law_free(law *l);
/* For arguments that are too faulty to define a law: reports those that are also out of range. */
void law_check_ranges(const plugin *source, graph *g, const argument *arguments, int count, report *messages);

/* d/dt of a term along the law's rates, with the symbols dE for the rate of E. */
term law_time_derivative(graph *g, const law *l, term t);

/* The dimension that a unit such as "m^2/W" spells. NULL is a pure number. False if it is no unit. */
bool read_unit_text(const char *unit, dimension *d);

#endif
