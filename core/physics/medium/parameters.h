/* A plugin's table of parameters, and the values that a scenario gives them. */
#ifndef HERMAX_PHYSICS_MEDIUM_PARAMETERS_H
#define HERMAX_PHYSICS_MEDIUM_PARAMETERS_H

#include "physics/medium/law.h"

/* A parameter's value in the scenario. A list has one of its own, named as the list. */
typedef struct {
    const char *name, *list;
    int entry; /* of its list; for the list itself, the number of entries */
    quantity value;
    place where;
} argument;

typedef struct law_request law_request;

/* Laws that add, as one value of the scenario gives them. */
typedef struct {
    law_request *laws;
    int count;
    place where;
} law_list;

struct law_request {
    const plugin *source;
    argument *arguments;
    int count;
    law_list along[AXES]; /* of a crystal: the laws on its axes, if any */
};

/* The row for a key of the medium, or of an entry of `list`; or NULL. A list's own key gives its first row. */
const hx_parameter *parameter_row(const plugin *p, const char *list, const char *key);
/* The argument of the medium, or of that entry of `list`; or NULL. */
const argument *find_argument(const law_request *request, const char *name, const char *list, int entry);

/* The dimension that a unit such as "m^2/W" spells, and what it counts. NULL is a pure number. False if it is no
 * unit. */
bool read_unit_text(const char *unit, bool ev_is_energy, quantity *read);

/* Takes the requirement's message. One that is constant is settled now; the others are left to the mesh. */
void law_demand(const graph *g, law *l, requirement r, report *messages);
void law_demand_range(graph *g, law *l, const hx_parameter *row, term value, place where, report *messages);
/* For arguments that are too faulty to define a law: reports those that are also out of range. */
void law_check_ranges(graph *g, const law_request *request, report *messages);

#endif
