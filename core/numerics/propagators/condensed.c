#include "numerics/propagators/condensed.h"

#include <stdatomic.h>

#include "numerics/equations/curl_system.h"
#include "numerics/propagators/curl_step.h"
#include "numerics/propagators/sparse_blocks.h"

/* By order, and by whether one order more is kept. */
struct class_matrices {
    condensed_step *_Atomic made[HIGHEST_ORDER + 1][WHOLE_POLYNOMIAL];
};

/* The half step's answer to each coefficient of each variable. */
static dense_step probe_step(const propagator *earlier, const propagator *last, int variables, double tau) {
    const coefficient_list *all = &last->tape.layout->all;
    const int lanes = last->tape.layout->kernels->lanes, kept = MIN(last->integrator.cut.kept, HIGHEST_ORDER);
    const int substeps = last->integrator.substeps;
    dense_step found = {variables * all->count, variables * whole_power_of(kept + 1, last->shape.dimensions),
                        NEW(int32_t, (int64_t)variables * all->count), last->record_offsets[kept], NULL};
    found.values = NEW(double, (int64_t)found.inputs *found.outputs);
    for (int i = 0; i < found.inputs; i++) {
        found.input_at[i] = last->input[i / all->count] + all->at[i % all->count];
    }
    const ptrdiff_t size = MAX(tape_stride(&earlier->tape), tape_stride(&last->tape));
    const frame arena = {allocate_aligned(size, sizeof(double)), 1, size, 0, tau / substeps, NULL};
    for (int first = 0; first < found.inputs; first += lanes) {
        for (int i = 0; i < found.inputs; i++) {
            CLEAR(arena.scratch + found.input_at[i], lanes);
        }
        for (int i = first; i < MIN(first + lanes, found.inputs); i++) {
            arena.scratch[found.input_at[i] + i - first] = 1;
        }
        for (int substep = 1; substep <= substeps; substep++) {
            tape_play(substep < substeps ? &earlier->tape : &last->tape, &arena);
        }
        for (ptrdiff_t o = 0; o < found.outputs; o++) {
            COPY(found.values + o * found.inputs + first, arena.scratch + found.output_at[o],
                 MIN(lanes, found.inputs - first));
        }
    }
    free(arena.scratch);
    return found;
}

/* In multiply-adds of the matrix, of which a coefficient of a sum on a tape takes as long as this many. */
static double tape_cost(const tape *code) {
    static const double PER_COEFFICIENT = 7, PER_CALL = 30;
    double cost = 0;
    for (const instruction *op = code->code; op < code->code + code->count; op++) {
        cost += PER_CALL + PER_COEFFICIENT * (op->list != NULL ? op->list->count : 0);
        cost += op->curl != NULL ? curl_step_cost(op, code->layout->kernels) : 0;
    }
    return cost;
}

/* An output draws on one input in 2^d, and on some four fifths of the powers along each axis. To find the matrix costs
 * as much as to step one cell for each input. */
static bool pays(const propagator_cache *cache, const propagator *earlier, const propagator *last, int variables) {
    static const double LEAST_USES = 50, MOST_ENTRIES = 2e7;
    const problem *problem = cache->table->problem;
    const int dimensions = problem->dimensions;
    const double inputs = (double)variables * last->tape.layout->all.count;
    const double entries = inputs * variables * pow(last->integrator.cut.kept + 1, dimensions);
    double uses = cache->scheme->half_steps;
    for (int axis = 0; axis < dimensions; axis++) {
        uses *= (double)problem->axes[axis].cells;
    }
    return uses > LEAST_USES * inputs && entries < MOST_ENTRIES &&
           entries * pow(0.42, dimensions) <
               tape_cost(&last->tape) + (last->integrator.substeps - 1) * tape_cost(&earlier->tape);
}

static condensed_step condense(const propagator_cache *cache, int class_id, int order, kept_part wanted, double tau) {
    const cell_class *local = cache->table->classes[class_id];
    condensed_step made = {0};
    if (local->nonlinear) {
        const propagator *like = propagator_for(cache, class_id, order, wanted, STRONG);
        made.exponential = exponential_new(cache, local, like, tau, &made.matrix);
        return made;
    }
    const propagator *last = propagator_for(cache, class_id, order, wanted, MILD);
    const propagator *earlier =
        last->integrator.substeps > 1 ? propagator_for(cache, class_id, order, WHOLE_POLYNOMIAL, MILD) : last;
    /* Just beyond a nonlinear medium, its states are still driven as they are within it. */
    if (!has_constant_rates(local) || !pays(cache, earlier, last, local->count)) {
        return made;
    }
    /* The series damps or feeds a fast pole a little in each substep, which a long run would gather. */
    if (cache->scheme->dimensions == 1 && local->frequency * tau > 1) {
        made.exponential = exponential_new(cache, local, last, tau, &made.matrix);
    }
    if (made.matrix.count == 0) {
        const dense_step step = probe_step(earlier, last, local->count, tau);
        made.matrix = cut_into_blocks(&step, local->count);
        free(step.input_at);
        free(step.values);
    }
    return made;
}

matrix_cache matrix_cache_new(double tau) {
    return (matrix_cache){allocate(MOST_CLASSES, sizeof(class_matrices *)), tau};
}

void matrix_cache_free(matrix_cache *cache, const class_table *table) {
    for (int class_id = 0; cache->by_class != NULL && class_id < table->count; class_id++) {
        class_matrices *all = cache->by_class[class_id];
        for (int i = 0; all != NULL && i < (HIGHEST_ORDER + 1) * WHOLE_POLYNOMIAL; i++) {
            condensed_step *step = all->made[i / WHOLE_POLYNOMIAL][i % WHOLE_POLYNOMIAL];
            if (step != NULL) {
                block_matrix_free(&step->matrix);
                exponential_free(step->exponential);
                free(step);
            }
        }
        free(all);
    }
    free((void *)cache->by_class);
}

const condensed_step *condensed_step_for(const matrix_cache *cache, const propagator_cache *propagators, int class_id,
                                         int order, kept_part wanted) {
    const cell_class *local = propagators->table->classes[class_id];
    const scheme *scheme = propagators->scheme;
    if ((local->nonlinear ? !scheme->nonlinear.mild : local->positional) || local->timed || local->forced ||
        wanted == WHOLE_POLYNOMIAL || !scheme->method.kind->takes_shortcuts) {
        return NULL;
    }
    class_matrices *all = atomic_load_explicit(&cache->by_class[class_id], memory_order_acquire);
    condensed_step *step = all ? atomic_load_explicit(&all->made[order][wanted], memory_order_acquire) : NULL;
    if (step == NULL) {
#pragma omp critical(matrices)
        {
            all = cache->by_class[class_id] ? cache->by_class[class_id] : NEW(class_matrices, 1);
            cache->by_class[class_id] = all;
            step = all->made[order][wanted];
            if (step == NULL) {
                step = NEW(condensed_step, 1);
                *step = condense(propagators, class_id, order, wanted, cache->tau);
                all->made[order][wanted] = step;
            }
        }
    }
    return step->matrix.count > 0 ? step : NULL;
}
