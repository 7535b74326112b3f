/* Taylor arithmetic: writes the tape that finds terms as series in (x - centre) / spacing and
 * (t - time) / tau, one power of time (its order) after another. Slabs are NO_SLAB where a term is
 * known to vanish. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_SERIES_H
#define HERMAX_FOUNDATION_EXPRESSION_SERIES_H

#include "foundation/expression/recurrences.h"

enum { SIGNAL_SLOTS = 32 }; /* A signal's order k, or its value at stage k, is in slot k. */

series series_begin(const graph *g, tape *t, const double spacing[AXES]);
void series_end(series *s);

/* Declares the terms whose higher orders will be asked for, before anything else. */
void series_plan(series *s, const term *roots, int count);
/* Finds this order of each term that later orders depend on. Call it before going on to the next. */
void series_settle(series *s, int order);

/* Says where this order of a variable is, or with NO_SLAB takes it as 0 for now. */
void series_bind(series *s, term variable, int order, int32_t slab);
/* The same where that order is weight tau times the slab. Only sums may read such a variable. */
void series_bind_multiple(series *s, term variable, int order, int32_t slab, double weight);
/* Forgets this order of the terms that depend on `mask`, as they were found with other variables. */
void series_forget(series *s, int order, int mask);

/* A term's narrow coefficients. The solid form gives a slab of zeros in place of NO_SLAB. */
int32_t series_value(series *s, term t, int order);
int32_t series_solid(series *s, term t, int order);

typedef struct {
    term t;
    int order;
    double weight;
    bool timed;
} series_summand;

/* out = a sum of terms, on the wide coefficients. */
void series_combine(series *s, int32_t out, const series_summand *summands, int count, running_sum total);

#endif
