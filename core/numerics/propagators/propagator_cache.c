#include "numerics/propagators/propagator_cache.h"

#include <stdatomic.h>

struct class_propagators {
    propagator *_Atomic made[HIGHEST_ORDER + 1][KEPT_PARTS][INHOMOGENEITIES];
};

propagator_cache propagator_cache_new(const class_table *table, const scheme *scheme, layout_store *layouts) {
    return (propagator_cache){table, scheme, layouts, allocate(MOST_CLASSES, sizeof(class_propagators *))};
}

void propagator_cache_free(propagator_cache *cache) {
    for (int class_id = 0; cache->by_class != NULL && class_id < cache->table->count; class_id++) {
        class_propagators *all = cache->by_class[class_id];
        for (int i = 0; all != NULL && i < (HIGHEST_ORDER + 1) * KEPT_PARTS * INHOMOGENEITIES; i++) {
            propagator_free(
                all->made[i / INHOMOGENEITIES / KEPT_PARTS][i / INHOMOGENEITIES % KEPT_PARTS][i % INHOMOGENEITIES]);
        }
        free(all);
    }
    free((void *)cache->by_class);
}

const propagator *propagator_for(const propagator_cache *cache, int class_id, int order, kept_part wanted,
                                 inhomogeneity level) {
    class_propagators *all = atomic_load_explicit(&cache->by_class[class_id], memory_order_acquire);
    propagator *compiled = all ? atomic_load_explicit(&all->made[order][wanted][level], memory_order_acquire) : NULL;
    if (compiled != NULL) {
        return compiled;
    }
#pragma omp critical(layouts)
    {
        all = cache->by_class[class_id] ? cache->by_class[class_id] : NEW(class_propagators, 1);
        cache->by_class[class_id] = all;
        compiled = all->made[order][wanted][level];
        if (compiled == NULL) {
            const cell_class *local = cache->table->classes[class_id];
            const integrator how = scheme_integrator(cache->scheme, local, order, wanted, level);
            compiled = propagator_new(cache->table->system, local, &how, cache->scheme, cache->layouts);
            all->made[order][wanted][level] = compiled;
        }
    }
    return compiled;
}
