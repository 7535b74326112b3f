/* The formula language of scenarios and plugins, read into a graph. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_FORMULA_H
#define HERMAX_FOUNDATION_EXPRESSION_FORMULA_H

#include "foundation/expression/scope.h"

enum { LONGEST_FORMULA = 20000, DEEPEST_NESTING = 100, DEEPEST_TERM = 2000, MOST_TERMS = 200000 };

/* Whether `name` is spelled like a name, and is not one of the language's own. */
bool formula_allows_name(const char *name);

typedef struct {
    quantity value;
    bool physical;     /* It has a unit or a constant of nature. */
    bool electronvolt; /* It has eV. */
    char *error;       /* NULL, or a message that the caller frees */
    int error_offset;  /* in characters */
    char *misfit;      /* In a lenient scope: NULL, or the first fault of dimensions, which the caller frees. */
} formula;

formula formula_read(const scope *names, const char *source);
/* The same, with eV taken as a frequency or as an energy, whichever gives the formula this dimension. */
formula formula_read_as(const scope *names, const char *source, dimension unit);

#endif
