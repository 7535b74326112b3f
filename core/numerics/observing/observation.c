#include "numerics/observing/observation.h"

#include "numerics/equations/evaluation.h"

observation *observation_for(sampler *sampler, const int *quantities, int count) {
    for (int i = 0; i < sampler->observation_count; i++) {
        const observation *wanted = sampler->observations[i];
        if (wanted->count == count && memcmp(wanted->quantities, quantities, (size_t)count * sizeof(int)) == 0) {
            return sampler->observations[i];
        }
    }
    observation *wanted = NEW(observation, 1);
    *wanted = (observation){NEW(int, count), count, .by_class = allocate(MOST_CLASSES, sizeof *wanted->by_class)};
    for (int i = 0; i < count; i++) {
        wanted->quantities[i] = quantities[i];
        wanted->in_quiet_cells |=
            quantities[i] == INTERFACE_MAP || quantities[i] >= sampler->hermite->table->problem->field_count;
    }
    for (int m = 0; m <= sampler->hermite->table->problem->method.high; m++) {
        wanted->layouts[m] = cubic_layout(sampler->layouts, sampler->part->mesh.dimensions, 2 * m + 2);
    }
    return *APPEND(sampler->observations, sampler->observation_count) = wanted;
}

void sampler_prepare(sampler *sampler, const bool *wanted, int set) {
    ghost_set *ghosts = wanted != NULL ? &sampler->for_sensors : &sampler->for_all;
    ghosts_refresh(ghosts, sampler->dg, sampler->part, wanted, set);
    sampler->ghosts = ghosts;
}

void sampler_free(sampler *sampler) {
    ghosts_free(&sampler->for_sensors);
    ghosts_free(&sampler->for_all);
    for (int i = 0; i < sampler->observation_count; i++) {
        observation *wanted = sampler->observations[i];
        for (int class_id = 0; class_id < sampler->hermite->table->count; class_id++) {
            point_formulas *formulas = wanted->by_class[class_id];
            if (formulas != NULL) {
                tape_free(&formulas->tape);
                free(formulas->input);
                free(formulas->output);
                free(formulas);
            }
        }
        free((void *)wanted->by_class);
        free(wanted->quantities);
        free(wanted);
    }
    free(sampler->observations);
}

static point_formulas *formulas_new(const sampler *sampler, const observation *wanted, const cell_class *local) {
    point_formulas *formulas = NEW(point_formulas, 1);
    *formulas = (point_formulas){tape_new(cubic_layout(sampler->layouts, sampler->part->mesh.dimensions, 1)),
                                 NEW(int32_t, local->count), NEW(int32_t, wanted->count), false};
    series writer = series_begin(local->g, &formulas->tape, sampler->part->mesh.spacing);
    const term *const terms = local->observables + DERIVED_QUANTITIES;
    bool *used = NEW(bool, local->g->count);
    for (int i = 0; i < wanted->count; i++) {
        graph_mark(local->g, terms[wanted->quantities[i]], used);
        formulas->positional |= graph_depends(local->g, terms[wanted->quantities[i]], ON_SPACE);
    }
    for (int i = 0; i < local->count; i++) {
        formulas->input[i] = used[local->leaf[i]] ? series_slab(&writer, local->leaf[i], 0) : NO_SLAB;
        series_bind(&writer, local->leaf[i], 0, formulas->input[i]);
    }
    for (int i = 0; i < wanted->count; i++) {
        formulas->output[i] = series_solid(&writer, terms[wanted->quantities[i]], 0);
    }
    free(used);
    series_end(&writer);
    return formulas;
}

const point_formulas *formulas_for(const sampler *sampler, observation *wanted, int class_id) {
    if (atomic_load_explicit(&wanted->by_class[class_id], memory_order_acquire) == NULL) {
#pragma omp critical(layouts)
        if (wanted->by_class[class_id] == NULL) {
            wanted->by_class[class_id] = formulas_new(sampler, wanted, sampler->hermite->table->classes[class_id]);
        }
    }
    return wanted->by_class[class_id];
}
