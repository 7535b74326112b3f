/* The propagators of a run, each compiled when it is first needed. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_PROPAGATOR_CACHE_H
#define HERMAX_NUMERICS_PROPAGATORS_PROPAGATOR_CACHE_H

#include "numerics/propagators/propagator.h"

typedef struct class_propagators class_propagators;

typedef struct {
    const class_table *table;
    const scheme *scheme;
    layout_store *layouts;
    class_propagators *_Atomic *by_class;
} propagator_cache;

propagator_cache propagator_cache_new(const class_table *table, const scheme *scheme, layout_store *layouts);
void propagator_cache_free(propagator_cache *cache);
/* Any thread may call it. */
const propagator *propagator_for(const propagator_cache *cache, int class_id, int order, kept_part wanted,
                                 inhomogeneity level);

#endif
