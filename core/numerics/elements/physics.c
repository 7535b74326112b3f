#include "numerics/elements/physics.h"

#include <math.h>

#include "foundation/expression/algebra.h"
#include "numerics/equations/excitation.h"

/* The class's rates in a graph of their own, where row r is the variable r. */
typedef struct {
    element_physics *physics;
    graph *g;
    term *rates;
    term matrix[AXES][AXES];
} rate_terms;

static term row_leaf(graph *g, int row) {
    return graph_leaf(g, OP_VARIABLE, row);
}

static term find_derivative(const graph *g, const bool *used, term variable, int axis) {
    for (term t = 0; t < g->count; t++) {
        if (used[t] && g->nodes[t].op == OP_SPACE_DERIVATIVE && g->nodes[t].a == variable &&
            g->nodes[t].index == axis) {
            return t;
        }
    }
    return NO_TERM;
}

static void trace_on_oblique_faces(element_physics *physics, int slot) {
    for (int i = 0; i < physics->traced_count[AXES]; i++) {
        if (physics->traced[AXES][i] == slot) {
            return;
        }
    }
    physics->traced[AXES][physics->traced_count[AXES]++] = slot;
}

static void assign_rows(element_physics *physics, rewriter *copy) {
    const cell_class *local = physics->local;
    bool *used = NEW(bool, local->g->count);
    for (int slot = 0; slot < local->count; slot++) {
        graph_mark(local->g, local->rate[slot], used);
        copy->image[local->leaf[slot]] = row_leaf(copy->to, slot);
    }
    physics->rows = local->count;
    for (int axis = 0; axis < AXES; axis++) {
        physics->first_derivative[axis] = physics->rows;
        for (int slot = 0; slot < local->count; slot++) {
            const term derivative = find_derivative(local->g, used, local->leaf[slot], axis);
            if (derivative != NO_TERM) {
                copy->image[derivative] = row_leaf(copy->to, physics->rows++);
                physics->traced[axis][physics->traced_count[axis]++] = slot;
                trace_on_oblique_faces(physics, slot);
            }
        }
    }
    for (term t = 0; t < local->g->count; t++) {
        if (local->g->nodes[t].op == OP_SIGNAL && local->g->nodes[t].index >= FIRST_DELTA) {
            copy->image[t] = graph_leaf(copy->to, OP_SYMBOL, local->g->nodes[t].index - FIRST_DELTA);
        }
    }
    free(used);
}

/* M dE/dt = right, by elimination; M is positive definite, so it needs no pivots. */
static void solve_for_field(graph *g, int n, term m[AXES][AXES], term *right) {
    for (int pivot = 0; pivot < n; pivot++) {
        for (int i = pivot + 1; i < n; i++) {
            const term factor = graph_divide(g, m[i][pivot], m[pivot][pivot]);
            for (int j = pivot + 1; j < n; j++) {
                m[i][j] = graph_subtract(g, m[i][j], graph_multiply(g, factor, m[pivot][j]));
            }
            right[i] = graph_subtract(g, right[i], graph_multiply(g, factor, right[pivot]));
        }
    }
    for (int i = n - 1; i >= 0; i--) {
        for (int j = i + 1; j < n; j++) {
            right[i] = graph_subtract(g, right[i], graph_multiply(g, m[i][j], right[j]));
        }
        right[i] = graph_divide(g, right[i], m[i][i]);
    }
}

/* Under a shift of the time, H follows E besides its own rate. */
static void follow_field(const rate_terms *terms, const equations *system) {
    const cell_class *local = terms->physics->local;
    for (int slot = local->electric_count; slot < local->field_count; slot++) {
        for (int j = 0; j < local->electric_count; j++) {
            const double weight = system->h_from_e[local->variable[slot] - FIRST_H][local->variable[j]];
            terms->rates[slot] = graph_combine(terms->g, 1, terms->rates[slot], weight, terms->rates[j]);
        }
    }
}

static rate_terms find_rates(element_physics *physics, const equations *system) {
    const cell_class *local = physics->local;
    const int n = local->electric_count;
    rate_terms terms = {physics, graph_new(), NEW(term, local->count), {{ZERO}}};
    rewriter copy = rewriter_new(local->g, terms.g);
    assign_rows(physics, &copy);
    for (int slot = 0; slot < local->count; slot++) {
        const term rate = rewrite(&copy, local->rate[slot]);
        terms.rates[slot] = slot < n ? graph_subtract(terms.g, rate, rewrite(&copy, local->drift[slot])) : rate;
    }
    term spent[AXES][AXES] = {{ZERO}};
    for (int e = 0; e < n * n; e++) {
        terms.matrix[e / n][e % n] = spent[e / n][e % n] = rewrite(&copy, local->matrix[e / n][e % n]);
    }
    solve_for_field(terms.g, n, spent, terms.rates);
    follow_field(&terms, system);
    rewriter_free(&copy);
    return terms;
}

static term in_own_graph(const rate_terms *terms, term t) {
    rewriter copy = rewriter_new(terms->g, terms->physics->g);
    const term own = rewrite(&copy, t);
    rewriter_free(&copy);
    return own;
}

static int profile_for(element_physics *physics, term profile) {
    int found = 0;
    while (found < physics->profile_count && physics->profiles[found] != profile) {
        found++;
    }
    if (found == physics->profile_count) {
        const size_t size = (size_t)physics->local->count * (size_t)physics->rows * sizeof(double);
        physics->weights = make_room(physics->weights, found, size);
        *APPEND(physics->profiles, physics->profile_count) = profile;
    }
    return found;
}

/* Sums are taken apart, so that a few profiles serve all weights; but not a ramp, whose parts would cancel. */
static void add_weight(element_physics *physics, int slot, int row, double factor, term weight) {
    const graph_node node = physics->g->nodes[weight];
    if (node.op == OP_SUM && node.degree > 1) {
        add_weight(physics, slot, row, factor * node.u, node.a);
        add_weight(physics, slot, row, factor * node.v, node.b);
    } else if (node.op == OP_AFFINE && (node.u == 0 || node.degree > 1)) {
        add_weight(physics, slot, row, factor * node.u, ONE);
        add_weight(physics, slot, row, factor * node.v, node.a);
    } else {
        const bool constant = node.op == OP_CONSTANT;
        const ptrdiff_t profile = profile_for(physics, constant ? ONE : weight);
        physics->weights[(profile * physics->local->count + slot) * physics->rows + row] +=
            factor * (constant ? node.u : 1);
    }
}

static void add_drive(element_physics *physics, int slot, int signal, term weight) {
    int found = 0;
    while (found < physics->signal_count && physics->signals[found] != signal) {
        found++;
    }
    if (found == physics->signal_count) {
        physics->drives = make_room(physics->drives, found, (size_t)physics->local->count * sizeof(term));
        *APPEND(physics->signals, physics->signal_count) = signal;
    }
    physics->drives[found * physics->local->count + slot] = weight;
}

static term at_rest(graph *g, term t) {
    return graph_depends(g, t, ON_FIELDS | ON_TIME)
               ? graph_substitute(g, graph_substitute(g, t, OP_VARIABLE, -1, ZERO), OP_SIGNAL, -1, ZERO)
               : t;
}

static bool is_steady_and_finite(const graph *g, term t) {
    const graph_node *node = &g->nodes[t];
    return !graph_depends(g, t, ON_TIME) && isfinite(node->u) && isfinite(node->v);
}

/* Enters a rate's linear part, and leaves its remainder. */
static void split_rate(const rate_terms *terms, int slot) {
    graph *g = terms->g;
    element_physics *physics = terms->physics;
    const term rate = terms->rates[slot];
    bool *used = NEW(bool, g->count), linear = at_rest(g, rate) == ZERO;
    graph_mark(g, rate, used);
    physics->linear_if_weak &= linear;
    term part = ZERO;
    for (term leaf = 0; leaf <= rate; leaf++) {
        const graph_node node = g->nodes[leaf];
        if (!used[leaf] || (node.op != OP_VARIABLE && node.op != OP_SIGNAL)) {
            continue;
        }
        const term derivative = graph_derivative(g, rate, leaf), weight = at_rest(g, derivative);
        const bool usable = is_steady_and_finite(g, weight);
        linear &= usable && weight == derivative;
        physics->linear_if_weak &= usable;
        if (usable && weight != ZERO && node.op == OP_VARIABLE) {
            add_weight(physics, slot, node.index, 1, in_own_graph(terms, weight));
        } else if (usable && weight != ZERO) {
            add_drive(physics, slot, node.index, in_own_graph(terms, weight));
        }
        part = usable ? graph_add(g, part, graph_multiply(g, weight, leaf)) : part;
    }
    terms->rates[slot] = linear ? ZERO : graph_subtract(g, rate, part);
    free(used);
}

/* From the second derivatives at rest. */
static void find_energy(element_physics *physics) {
    const cell_class *local = physics->local;
    graph *g = graph_new();
    rewriter copy = rewriter_new(local->g, g);
    const term density = rewrite(&copy, local->observables[DERIVED_QUANTITIES + ENERGY_DENSITY]);
    bool uniform = at_rest(g, density) == ZERO;
    physics->energy = NEW(double, (int64_t)local->count * local->count);
    physics->energy_is_quadratic = true;
    for (int i = 0; i < local->count; i++) {
        const term first = graph_derivative(g, density, rewrite(&copy, local->leaf[i]));
        uniform &= at_rest(g, first) == ZERO;
        for (int j = 0; j <= i && first != ZERO; j++) {
            const term second = graph_derivative(g, first, rewrite(&copy, local->leaf[j]));
            physics->energy[i * local->count + j] = graph_number(g, at_rest(g, second)) * (i == j ? 0.5 : 1);
            physics->energy_is_quadratic &= graph_is_constant(g, second);
            uniform &= isfinite(physics->energy[i * local->count + j]);
        }
    }
    if (!uniform) {
        free(physics->energy);
        physics->energy = NULL;
        physics->energy_is_quadratic = false;
    }
    rewriter_free(&copy);
    graph_free(g);
}

element_physics *physics_new(const equations *system, const cell_class *local, layout_store *layouts) {
    element_physics *physics = NEW(element_physics, 1);
    *physics = (element_physics){.local = local, .g = graph_new(), .linear_if_weak = true};
    rate_terms terms = find_rates(physics, system);
    profile_for(physics, ONE);
    for (int slot = 0; slot < local->count; slot++) {
        split_rate(&terms, slot);
    }
    physics->rest = remainder_new(
        &(remainder_terms){terms.g, physics->rows, terms.rates, local->count, terms.matrix, local->electric_count},
        physics->g, layouts);
    find_energy(physics);
    free(terms.rates);
    graph_free(terms.g);
    return physics;
}

void physics_free(element_physics *physics) {
    if (physics == NULL) {
        return;
    }
    void *const blocks[] = {physics->profiles, physics->weights, physics->signals, physics->drives, physics->energy};
    for (int i = 0; i < COUNT_OF(blocks); i++) {
        free(blocks[i]);
    }
    remainder_free(&physics->rest);
    graph_free(physics->g);
    free(physics);
}

bool traces_variable(const element_physics *physics, int group, int variable_index) {
    bool traces = false;
    for (int i = 0; i < physics->traced_count[group]; i++) {
        traces |= physics->local->variable[physics->traced[group][i]] == variable_index;
    }
    return traces;
}

bool physics_alike(const element_physics *a, const element_physics *b) {
    bool alike = a->local->count == b->local->count && a->local->field_count == b->local->field_count &&
                 a->profile_count == b->profile_count && a->signal_count + b->signal_count == 0 &&
                 a->rest.output_count + b->rest.output_count == 0 &&
                 memcmp(a->traced_count, b->traced_count, sizeof a->traced_count) == 0 &&
                 memcmp(a->traced, b->traced, sizeof a->traced) == 0;
    for (int i = 0; i < a->traced_count[AXES] && alike; i++) {
        alike = a->local->variable[a->traced[AXES][i]] == b->local->variable[a->traced[AXES][i]];
    }
    return alike || a == b;
}
