#include "numerics/propagators/condensed.h"

#include <stdatomic.h>

#include "numerics/equations/curl_system.h"
#include "numerics/propagators/curl_step.h"

/* By order, and by whether one order more is kept. A matrix without blocks stands for none. */
struct class_matrices {
    block_matrix *_Atomic made[HIGHEST_ORDER + 1][WHOLE_POLYNOMIAL];
};

/* The half step's answer to each coefficient of each variable: values[output][input]. */
typedef struct {
    int inputs, outputs;
    int32_t *input_at;
    const int32_t *output_at;
    double *values;
} dense_step;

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

static int root_of(const int *parents, int member) {
    while (parents[member] != member) {
        member = parents[member];
    }
    return member;
}

/* Labels each output by the first of those with which it shares inputs, directly or through others. */
static int *find_families(const dense_step *step) {
    int *family = NEW(int, step->outputs), *reader = NEW(int, step->inputs);
    for (int o = 0; o < step->outputs; o++) {
        family[o] = o;
        for (int i = 0; i < step->inputs; i++) {
            if (step->values[(ptrdiff_t)o * step->inputs + i] != 0) {
                const int own = root_of(family, o), other = reader[i] > 0 ? root_of(family, reader[i] - 1) : own;
                family[MAX(own, other)] = MIN(own, other);
                reader[i] = MIN(own, other) + 1;
            }
        }
    }
    for (int o = 0; o < step->outputs; o++) {
        family[o] = root_of(family, o);
    }
    free(reader);
    return family;
}

/* Spare rows repeat the last one. */
static void add_block(block_matrix *matrix, const dense_step *step, const int *rows, int count) {
    matrix_block *block = APPEND(matrix->blocks, matrix->count);
    block->in = NEW(int32_t, step->inputs);
    block->weights = allocate_aligned((int64_t)step->inputs * BLOCK_ROWS, sizeof(double));
    for (int i = 0; i < step->inputs; i++) {
        bool needed = false;
        for (int r = 0; r < BLOCK_ROWS; r++) {
            const ptrdiff_t row = rows[MIN(r, count - 1)];
            block->out[r] = step->output_at[row];
            block->weights[block->columns * BLOCK_ROWS + r] = step->values[row * step->inputs + i];
            needed |= step->values[row * step->inputs + i] != 0;
        }
        block->in[block->columns] = step->input_at[i];
        block->columns += needed;
    }
}

/* A coefficient draws only on the higher ones, so rows of neighbouring powers share most of their columns. */
static block_matrix *cut_into_blocks(const dense_step *step, int variables) {
    block_matrix *matrix = NEW(block_matrix, 1);
    int *family = find_families(step);
    const int size = step->outputs / variables;
    for (int head = 0; head < step->outputs; head++) {
        int rows[BLOCK_ROWS], count = 0;
        for (int k = 0; k < step->outputs && family[head] == head; k++) {
            rows[count] = k % variables * size + k / variables;
            count += family[rows[count]] == head;
            if (count == BLOCK_ROWS || (count > 0 && k + 1 == step->outputs)) {
                add_block(matrix, step, rows, count);
                count = 0;
            }
        }
    }
    free(family);
    return matrix;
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

static block_matrix *condense(const propagator_cache *cache, int class_id, int order, kept_part wanted, double tau) {
    const int variables = cache->table->classes[class_id]->count;
    const propagator *last = propagator_for(cache, class_id, order, wanted, MILD);
    const propagator *earlier =
        last->integrator.substeps > 1 ? propagator_for(cache, class_id, order, WHOLE_POLYNOMIAL, MILD) : last;
    /* Just beyond a nonlinear medium, its states are still driven as they are within it. */
    if (!has_constant_rates(cache->table->classes[class_id]) || !pays(cache, earlier, last, variables)) {
        return NEW(block_matrix, 1);
    }
    const dense_step step = probe_step(earlier, last, variables, tau);
    block_matrix *matrix = cut_into_blocks(&step, variables);
    free(step.input_at);
    free(step.values);
    return matrix;
}

matrix_cache matrix_cache_new(double tau) {
    return (matrix_cache){allocate(MOST_CLASSES, sizeof(class_matrices *)), tau};
}

static void matrix_free(block_matrix *matrix) {
    for (int i = 0; matrix != NULL && i < matrix->count; i++) {
        free(matrix->blocks[i].in);
        free(matrix->blocks[i].weights);
    }
    free(matrix != NULL ? matrix->blocks : NULL);
    free(matrix);
}

void matrix_cache_free(matrix_cache *cache, const class_table *table) {
    for (int class_id = 0; cache->by_class != NULL && class_id < table->count; class_id++) {
        class_matrices *all = cache->by_class[class_id];
        for (int i = 0; all != NULL && i < (HIGHEST_ORDER + 1) * WHOLE_POLYNOMIAL; i++) {
            matrix_free(all->made[i / WHOLE_POLYNOMIAL][i % WHOLE_POLYNOMIAL]);
        }
        free(all);
    }
    free((void *)cache->by_class);
}

const block_matrix *matrix_for(const matrix_cache *cache, const propagator_cache *propagators, int class_id, int order,
                               kept_part wanted) {
    const cell_class *local = propagators->table->classes[class_id];
    if (local->nonlinear || local->positional || local->timed || local->forced || wanted == WHOLE_POLYNOMIAL ||
        !propagators->scheme->method.kind->takes_shortcuts) {
        return NULL;
    }
    class_matrices *all = atomic_load_explicit(&cache->by_class[class_id], memory_order_acquire);
    block_matrix *matrix = all ? atomic_load_explicit(&all->made[order][wanted], memory_order_acquire) : NULL;
    if (matrix == NULL) {
#pragma omp critical(matrices)
        {
            all = cache->by_class[class_id] ? cache->by_class[class_id] : NEW(class_matrices, 1);
            cache->by_class[class_id] = all;
            matrix = all->made[order][wanted];
            matrix = matrix ? matrix : condense(propagators, class_id, order, wanted, cache->tau);
            all->made[order][wanted] = matrix;
        }
    }
    return matrix->count > 0 ? matrix : NULL;
}
