#include "numerics/equations/classes.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "foundation/expression/algebra.h"
#include "numerics/equations/variation.h"
#include "numerics/equations/weak_field.h"
#include "physics/medium/linearity.h"

struct known_verdicts {
    uint64_t hash;
    int8_t *verdicts;
    int class_id;
};

static bool is_choice_by_position(const graph *graph, term t) {
    return graph->nodes[t].op == OP_WHERE && !graph_depends(graph, graph->nodes[t].a, ~ON_SPACE);
}

/* Those conditions are gone from the equations once the signals are. */
static bool *find_source_bounds(const class_table *table) {
    graph *graph = table->problem->g;
    const equations *system = table->system;
    term *roots = NEW(term, 2 * system->count + AXES);
    rewriter silent = rewriter_new(graph, graph);
    rewriter_replace(&silent, OP_SIGNAL, -1, ZERO);
    for (ptrdiff_t i = 0; i < system->count; i++) {
        roots[2 * i] = rewrite(&silent, system->variables[i].rate);
        roots[2 * i + 1] = system->variables[i].present;
    }
    rewriter_free(&silent);
    COPY(roots + (ptrdiff_t)2 * system->count, system->flux, AXES);
    bool *used = NEW(bool, graph->count), *bounds = NEW(bool, table->condition_count);
    for (int i = 0; i < 2 * system->count + AXES; i++) {
        graph_mark(graph, roots[i], used);
    }
    for (int i = 0; i < table->problem->medium_count; i++) {
        graph_mark(graph, table->problem->media[i].present, used);
    }
    graph_mark(graph, system->absorbers.outside, used);
    graph_mark(graph, table->problem->in_conductor, used);
    for (int i = 0; i < table->condition_count; i++) {
        bounds[i] = !used[table->conditions[i]];
    }
    free(used);
    free(roots);
    return bounds;
}

class_table class_table_new(const problem *problem, const equations *system) {
    const graph *graph = problem->g;
    class_table made = {.problem = problem, .system = system, .classes = NEW(cell_class *, MOST_CLASSES)};
    made.plasma_frequency2 = plasma_frequency2(problem, system);
    bool *used = NEW(bool, graph->count), *listed = NEW(bool, graph->count);
    for (int i = 0; i < AXES; i++) {
        graph_mark(graph, system->flux[i], used);
    }
    for (term t = 0; t < graph->count; t++) {
        made.media_have_edges |= used[t] && is_choice_by_position(graph, t);
    }
    graph_mark(graph, system->absorbers.outside, used);
    graph_mark(graph, problem->in_conductor, used);
    for (int i = 0; i < system->count; i++) {
        graph_mark(graph, system->variables[i].active ? system->variables[i].rate : ZERO, used);
        graph_mark(graph, system->variables[i].present, used);
    }
    for (int i = 0; i < problem->medium_count; i++) {
        graph_mark(graph, problem->media[i].present, used);
    }
    for (const graph_node *n = graph->nodes; n < graph->nodes + graph->count; n++) {
        if (used[n - graph->nodes] && is_choice_by_position(graph, (term)(n - graph->nodes)) && !listed[n->a]) {
            listed[n->a] = true;
            *APPEND(made.conditions, made.condition_count) = n->a;
        }
    }
    free(used);
    free(listed);
    made.bounds_source = find_source_bounds(&made);
    made.may_be_weak = may_be_linearised(problem);
    made.weak_by_cell = method_error(&problem->method) > 0 && !problem->complex_fields;
    return made;
}

static void class_free(cell_class *local) {
    graph_free(local->g);
    free(local->variable);
    free(local->slot);
    free(local->leaf);
    free(local->rate);
    free(local->felt);
    free(local->observables);
    free(local);
}

void class_table_free(class_table *table) {
    for (int i = 0; i < table->count; i++) {
        class_free(table->classes[i]);
    }
    for (int i = 0; i < table->known_count; i++) {
        free(table->known[i].verdicts);
    }
    free(table->classes);
    free(table->known);
    free(table->conditions);
    free(table->bounds_source);
}

static void assign_slots(cell_class *local, const equations *system, rewriter *rewriting) {
    for (int i = 0; i < system->count; i++) {
        const bool here = system->variables[i].active && rewrite(rewriting, system->variables[i].present) != ZERO;
        local->slot[i] = here ? local->count : ABSENT;
        rewriter_replace(rewriting, OP_VARIABLE, i, here ? graph_leaf(local->g, OP_VARIABLE, i) : ZERO);
        if (here) {
            local->leaf[local->count] = graph_leaf(local->g, OP_VARIABLE, i);
            local->variable[local->count++] = i;
            local->electric_count += i < FIRST_H;
            local->field_count += i < FIRST_STATE;
        }
    }
}

/* M dE + b, split into M and b. */
static void split_flux_rate(cell_class *local, int i, term flux_rate) {
    local->drift[i] = graph_substitute(local->g, flux_rate, OP_SYMBOL, -1, ZERO);
    for (int j = 0; j < local->electric_count; j++) {
        const term speed = graph_leaf(local->g, OP_SYMBOL, SYMBOL_DE + local->variable[j]);
        local->matrix[i][j] = graph_derivative(local->g, flux_rate, speed);
    }
}

/* A state is kept some way beyond its medium, so that it is smooth wherever it counts. */
static void find_felt_media(cell_class *local, const problem *problem, rewriter *rewriting) {
    for (int v = 0; v < local->field_count; v++) {
        local->felt[v] = true;
    }
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        const bool felt = rewrite(rewriting, filling->fraction) != ZERO;
        if (felt && !law_is_linear(problem->g, &filling->law)) {
            local->medium = local->nonlinear ? ABSENT : (int)(filling - problem->media);
            local->nonlinear = true;
        }
        for (int i = 0; i < filling->law.state_count; i++) {
            const int slot = local->slot[filling->law.first_variable + i];
            if (slot != ABSENT) {
                local->felt[slot] = felt;
            }
        }
    }
}

static bool has_signal(const graph *graph, term root) {
    bool *used = NEW(bool, graph->count), found = false;
    graph_mark(graph, root, used);
    for (term t = 0; t <= root; t++) {
        found |= used[t] && graph->nodes[t].op == OP_SIGNAL;
    }
    free(used);
    return found;
}

static void linearise(cell_class *local) {
    for (int v = 0; v < local->count; v++) {
        local->rate[v] = linearised(local->g, local->rate[v]);
    }
    for (int i = 0; i < local->electric_count; i++) {
        local->flux[i] = linearised(local->g, local->flux[i]);
        local->drift[i] = linearised(local->g, local->drift[i]);
        for (int j = 0; j < local->electric_count; j++) {
            local->matrix[i][j] = graph_substitute(local->g, local->matrix[i][j], OP_VARIABLE, -1, ZERO);
        }
    }
    local->nonlinear = false;
}

/* A law such as |E| E has no derivative at zero that its formula could give. */
static bool is_finite(const cell_class *local) {
    double *values = graph_values(local->g, &(graph_point){0});
    bool finite = true;
    for (int v = 0; v < local->count; v++) {
        finite &= isfinite(values[local->rate[v]] + values[v < local->electric_count ? local->flux[v] : ZERO]);
    }
    free(values);
    return finite;
}

/* Where the field is zero, only a source or a forcing leaves a rate. */
static void characterise(cell_class *local) {
    graph *graph = local->g;
    for (int i = 0; i < local->count + local->electric_count; i++) {
        const term t = i < local->count ? local->rate[i] : local->drift[i - local->count];
        const term whole = i < local->count ? t : local->flux[i - local->count];
        local->forced |= graph_substitute(graph, t, OP_VARIABLE, -1, ZERO) != ZERO;
        local->signalled |= has_signal(graph, t);
        local->timed |= graph_depends(graph, whole, ON_TIME);
        local->positional |= graph_depends(graph, whole, ON_SPACE);
    }
    local->graded = graph->nodes[local->plasma_frequency2].varies & ON_SPACE;
    for (int i = 0; i < local->electric_count; i++) {
        const term weak = graph_substitute(graph, local->matrix[i][i], OP_VARIABLE, -1, ZERO);
        local->graded |= (graph->nodes[weak].varies & ON_SPACE) != 0;
    }
}

static bool has_uniform_law(const cell_class *local, const equations *system) {
    bool uniform = true;
    for (int v = 0; v < local->count && system->variables[local->variable[v]].field != NO_FIELD; v++) {
        uniform &= !graph_depends(local->g, local->rate[v], ON_SPACE | ON_TIME) &&
                   !graph_depends(local->g, v < local->electric_count ? local->flux[v] : ZERO, ON_SPACE | ON_TIME);
    }
    return uniform;
}

static uint64_t fingerprint_of(const cell_class *local, int observable_count) {
    uint64_t hash = hash_word(graph_fingerprint(local->g), local->outside + 2U * local->nonlinear);
    for (int i = 0; i < local->count; i++) {
        hash = hash_word(hash, (uint64_t)local->rate[i]);
        hash = hash_word(hash, (uint64_t)(i < local->electric_count ? local->flux[i] : local->leaf[i]));
    }
    for (int i = 0; i < observable_count; i++) {
        hash = hash_word(hash, (uint64_t)local->observables[i]);
    }
    return hash;
}

/* Each class has a graph of its own, so that the order of its sums owes nothing to other classes. */
static cell_class *class_new(const class_table *table, const int8_t *verdicts, bool weak) {
    const equations *system = table->system;
    cell_class *local = NEW(cell_class, 1);
    *local = (cell_class){.g = graph_new(),
                          .medium = ABSENT,
                          .variable = NEW(int, system->count),
                          .slot = NEW(int, system->count),
                          .leaf = NEW(term, system->count),
                          .rate = NEW(term, system->count),
                          .felt = NEW(bool, system->count),
                          .observables = NEW(term, system->observable_count)};
    rewriter rewriting = rewriter_new(table->problem->g, local->g);
    for (int i = 0; i < table->condition_count; i++) {
        rewriting.verdict[table->conditions[i]] = verdicts[i];
    }
    assign_slots(local, system, &rewriting);
    for (int i = 0; i < local->count; i++) {
        local->rate[i] = rewrite(&rewriting, system->variables[local->variable[i]].rate);
    }
    for (int i = 0; i < local->electric_count; i++) {
        local->flux[i] = rewrite(&rewriting, system->flux[local->variable[i]]);
        split_flux_rate(local, i, rewrite(&rewriting, system->flux_rate[local->variable[i]]));
    }
    for (int i = 0; i < system->observable_count; i++) {
        local->observables[i] = rewrite(&rewriting, system->observables[i]);
    }
    local->frequency2 = rewrite(&rewriting, system->frequency2);
    local->frequency = sqrt(graph_number(local->g, local->frequency2));
    local->plasma_frequency2 = rewrite(&rewriting, table->plasma_frequency2);
    find_felt_media(local, table->problem, &rewriting);
    local->damping = rewrite(&rewriting, system->absorbers.damping);
    local->outside = rewrite(&rewriting, system->absorbers.outside) != ZERO;
    local->in_conductor = rewrite(&rewriting, table->problem->in_conductor) == ONE;
    for (int i = 0; i < 2 * AXES; i++) {
        if (rewrite(&rewriting, system->absorbers.in_side[i / 2][i % 2]) != ZERO) {
            local->ramps[i / 2] = &system->absorbers.ramps[i / 2][i % 2];
        }
    }
    rewriter_free(&rewriting);
    local->owner = local->medium;
    local->medium = has_uniform_law(local, system) ? local->medium : ABSENT;
    if (weak) {
        linearise(local);
    }
    characterise(local);
    local->on_edge = local->signalled || (local->positional && table->media_have_edges);
    local->fingerprint = fingerprint_of(local, system->observable_count);
    return local;
}

static int adopt(class_table *table, cell_class *local) {
    for (int class_id = 0; class_id < table->count; class_id++) {
        if (table->classes[class_id]->fingerprint == local->fingerprint) {
            class_free(local);
            return class_id;
        }
    }
    if (table->count == MOST_CLASSES) {
        comm_abort(fail(STATUS_INPUT, "the regions, holes and layers make more than %d classes of cell", MOST_CLASSES));
    }
    local->undriven = local->weak = local->slots_like = table->count;
    for (int class_id = table->count - 1; class_id >= 0; class_id--) {
        if (memcmp(table->classes[class_id]->slot, local->slot, (size_t)table->system->count * sizeof(int)) == 0) {
            local->slots_like = class_id;
        }
    }
    table->classes[table->count] = local;
    return table->count++;
}

static int adopt_with_weak(class_table *table, const int8_t *verdicts) {
    const int count = table->count, class_id = adopt(table, class_new(table, verdicts, false));
    const cell_class *local = table->classes[class_id];
    if (class_id == count && local->nonlinear &&
        (table->may_be_weak || (table->weak_by_cell && local->medium != ABSENT))) {
        cell_class *weak = class_new(table, verdicts, true);
        if (is_finite(weak)) {
            table->classes[class_id]->weak = adopt(table, weak);
        } else {
            class_free(weak);
        }
    }
    return class_id;
}

static int adopt_with_stand_ins(class_table *table, const int8_t *verdicts) {
    const int count = table->count, class_id = adopt_with_weak(table, verdicts);
    if (class_id == count && table->classes[class_id]->signalled) {
        int8_t *beyond_sources = NEW(int8_t, table->condition_count);
        for (int i = 0; i < table->condition_count; i++) {
            beyond_sources[i] = (int8_t)(table->bounds_source[i] ? -1 : verdicts[i]);
        }
        table->classes[class_id]->undriven = adopt_with_weak(table, beyond_sources);
        free(beyond_sources);
    }
    return class_id;
}

int class_table_find(class_table *table, const int8_t *verdicts) {
    uint64_t hash = 0;
    for (int i = 0; i < table->condition_count; i++) {
        hash = hash_word(hash, verdicts[i] > 0 ? 1 : 2);
    }
    int class_id = ABSENT;
#pragma omp critical(classes)
    {
        for (const known_verdicts *known = table->known;
             known < table->known + table->known_count && class_id == ABSENT; known++) {
            class_id = known->hash == hash && memcmp(known->verdicts, verdicts, (size_t)table->condition_count) == 0
                           ? known->class_id
                           : ABSENT;
        }
        if (class_id == ABSENT) {
            class_id = adopt_with_stand_ins(table, verdicts);
            int8_t *kept = NEW(int8_t, table->condition_count);
            COPY(kept, verdicts, table->condition_count);
            *APPEND(table->known, table->known_count) = (known_verdicts){hash, kept, class_id};
        }
    }
    return class_id;
}
