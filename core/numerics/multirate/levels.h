/* The level of each element: it takes 2^level steps in a cycle, which is as few as it can. All ranks find the same. */
#ifndef HERMAX_NUMERICS_MULTIRATE_LEVELS_H
#define HERMAX_NUMERICS_MULTIRATE_LEVELS_H

#include "numerics/elements/zone.h"

/* In 1-D, linear elements that touch no others take no steps; see numerics/multirate/exact_step.h. */
enum { UNSTEPPED = -1, MOST_LEVELS = 48 };

typedef struct {
    int8_t *levels; /* by element */
    int count;      /* of levels */
    double cycle;   /* the longest */
    int *families;  /* by class: the same number for those whose elements can share a batch */
} level_plan;

static inline int finest_level(const level_plan *plan) {
    return MIN(MAX(plan->count, 1), MOST_LEVELS) - 1;
}

/* All ranks call it together, once the operators are built. */
level_plan plan_levels(const zone *dg);
void level_plan_free(level_plan *plan);

/* In 1-D: by element, whether it and all that it touches are linear. For the caller to free. */
bool *linear_clusters(const zone *dg);

#endif
