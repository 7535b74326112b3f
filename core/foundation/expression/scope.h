/* What the names in a formula stand for. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_SCOPE_H
#define HERMAX_FOUNDATION_EXPRESSION_SCOPE_H

#include "foundation/expression/lexer.h"
#include "foundation/expression/quantity.h"

typedef struct {
    char name[LONGEST_NAME + 1];
    quantity value;
} binding;

/* The names that a formula may use. A later binding hides an earlier one. */
typedef struct {
    graph *g;
    binding *bindings;
    int count;
    bool vectors;      /* Whether `dot`, `cross` and `vec` exist, as in a law. */
    bool units;        /* Whether `nm`, `hbar` and their like do. Angles always do. */
    bool lenient;      /* Dimensions that do not fit are noted, and are no error. */
    bool ev_is_energy; /* Otherwise `eV` is the angular frequency of that photon energy. */
} scope;

void scope_bind(scope *names, const char *name, quantity value);
const quantity *scope_find(const scope *names, const char *name);
void scope_free(scope *names);

#endif
