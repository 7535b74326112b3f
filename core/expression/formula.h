/* The formula language of scenarios and plugins, read into a graph. */
#ifndef HERMAX_EXPRESSION_FORMULA_H
#define HERMAX_EXPRESSION_FORMULA_H

#include "expression/graph.h"
#include "expression/lexer.h"
#include "expression/units.h"

enum { LONGEST_FORMULA = 20000, DEEPEST_NESTING = 100, DEEPEST_TERM = 2000, MOST_TERMS = 200000 };

/* A scalar holds its term in all three components. */
typedef struct {
    term component[AXES];
    bool vector;
    dimension unit;
} quantity;

static inline quantity scalar_quantity(term value, dimension unit) {
    return (quantity){{value, value, value}, false, unit};
}

typedef struct {
    char name[LONGEST_NAME + 1];
    quantity value;
} binding;

/* The names that a formula may use. A later binding hides an earlier one. */
typedef struct {
    graph *g;
    binding *bindings;
    int count;
    bool vectors; /* whether `dot` and `vec` exist */
    bool units;   /* and whether `nm` and its like do */
} scope;

void scope_bind(scope *names, const char *name, quantity value);
const quantity *scope_find(const scope *names, const char *name);
void scope_free(scope *names);
/* Whether `name` is spelled like a name, and is not one of the language's own. */
bool formula_allows_name(const char *name);

typedef struct {
    quantity value;
    bool cycles;      /* it is in hertz, and pi does not appear */
    char *error;      /* NULL, or a message that the caller frees */
    int error_offset; /* in characters */
} formula;

formula formula_read(const scope *names, const char *source);

/* 0 and infinity go with any unit. */
bool quantity_fits(const graph *g, const quantity *value, dimension unit);

#endif
