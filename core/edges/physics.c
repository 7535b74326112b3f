#include "edges/physics.h"

#include "equations/evaluation.h"
#include "expression/algebra.h"

/* In the physics' own graph, row r is the variable r, and the fixed terms follow the rows. */
static term row_leaf(graph *g, int row) {
    return graph_leaf(g, OP_VARIABLE, row);
}

int traced_column(const band_physics *physics, int group, int variable_index) {
    for (int i = 0; i < physics->traced_count[group]; i++) {
        if (physics->local->variable[physics->traced[group][i]] == variable_index) {
            return i;
        }
    }
    return ABSENT;
}

bool physics_uses_signal(const band_physics *physics, int signal) {
    bool uses = false;
    for (const graph_node *node = physics->g->nodes; node < physics->g->nodes + physics->g->count; node++) {
        uses |= node->op == OP_SIGNAL && node->index == signal;
    }
    return uses;
}

static term find_slope(const graph *g, const bool *used, term variable, int axis) {
    for (term t = 0; t < g->count; t++) {
        if (used[t] && g->nodes[t].op == OP_SLOPE && g->nodes[t].a == variable && g->nodes[t].index == axis) {
            return t;
        }
    }
    return NO_TERM;
}

static void assign_rows(band_physics *physics, rewriter *copy) {
    const cell_class *local = physics->local;
    bool *used = NEW(bool, local->g->count);
    for (int slot = 0; slot < local->count; slot++) {
        graph_mark(local->g, local->rate[slot], used);
        copy->image[local->leaf[slot]] = row_leaf(physics->g, slot);
    }
    physics->rows = local->count;
    for (int axis = 0; axis < AXES; axis++) {
        physics->first_slope[axis] = physics->rows;
        for (int slot = 0; slot < local->count; slot++) {
            const term slope = find_slope(local->g, used, local->leaf[slot], axis);
            if (slope == NO_TERM) {
                continue;
            }
            copy->image[slope] = row_leaf(physics->g, physics->rows++);
            physics->traced[axis][physics->traced_count[axis]++] = slot;
            if (traced_column(physics, AXES, local->variable[slot]) == ABSENT) {
                physics->traced[AXES][physics->traced_count[AXES]++] = slot;
            }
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

static void find_rates(band_physics *physics, term *rates, term m[AXES][AXES]) {
    const cell_class *local = physics->local;
    const int n = local->electric_count;
    rewriter copy = rewriter_new(local->g, physics->g);
    assign_rows(physics, &copy);
    for (int slot = 0; slot < local->count; slot++) {
        const term rate = rewrite(&copy, local->rate[slot]);
        rates[slot] = slot < n ? graph_subtract(physics->g, rate, rewrite(&copy, local->drift[slot])) : rate;
    }
    term spent[AXES][AXES] = {{ZERO}};
    for (int e = 0; e < n * n; e++) {
        m[e / n][e % n] = spent[e / n][e % n] = rewrite(&copy, local->matrix[e / n][e % n]);
        physics->matrix_moves |= graph_depends(physics->g, m[e / n][e % n], ON_FIELDS | ON_TIME);
    }
    solve_for_field(physics->g, n, spent, rates);
    rewriter_free(&copy);
}

/* Under a shift of the time, H follows E besides its own rate. */
static void follow_field(const band_physics *physics, const equations *system, term *rates) {
    const cell_class *local = physics->local;
    for (int slot = local->electric_count; slot < local->field_count; slot++) {
        for (int j = 0; j < local->electric_count; j++) {
            const double weight = system->h_from_e[local->variable[slot] - FIRST_H][local->variable[j]];
            rates[slot] = graph_combine(physics->g, 1, rates[slot], weight, rates[j]);
        }
    }
}

void add_row_sums(vector_sum **sums, int *count, int out, const double *weights, int rows, int stride) {
    vector_sum *sum = APPEND(*sums, *count);
    *sum = (vector_sum){.out = out};
    for (int row = 0, used = 0; row < rows; row++) {
        if (weights[row] != 0 && used == SUM_TERMS) {
            sum = APPEND(*sums, *count);
            *sum = (vector_sum){.out = out, .adds = true};
            used = 0;
        }
        if (weights[row] != 0) {
            sum->in[used] = row * stride;
            sum->weight[used++] = weights[row];
        }
    }
}

/* True if the rate is a sum of rows with constant weights, and has been entered as that. */
static bool enter_as_sum(band_physics *physics, int slot, term rate, int stride) {
    graph *g = physics->g;
    const term rest = graph_substitute(g, rate, OP_VARIABLE, -1, ZERO);
    double *weights = NEW(double, physics->rows);
    bool constant = rest == ZERO;
    physics->linear &= graph_substitute(g, rest, OP_SIGNAL, -1, ZERO) == ZERO;
    for (int row = 0; row < physics->rows; row++) {
        const term weight = graph_derivative(g, rate, row_leaf(g, row));
        weights[row] = graph_number(g, weight);
        constant &= graph_is_constant(g, weight);
        physics->linear &= !graph_depends(g, weight, ON_FIELDS | ON_TIME);
    }
    if (constant) {
        add_row_sums(&physics->sums, &physics->sum_count, slot * stride, weights, physics->rows, stride);
    }
    free(weights);
    return constant;
}

/* Enters the largest parts of a term that depend on the position alone, and the deltas. */
static void find_fixed(band_physics *physics, term root, bool *seen) {
    const graph_node node = physics->g->nodes[root];
    if (seen[root] || node.op == OP_CONSTANT) {
        return;
    }
    seen[root] = true;
    if (!(node.depends & ~ON_SPACE) || (node.op == OP_SIGNAL && node.index >= FIRST_DELTA)) {
        *APPEND(physics->fixed, physics->fixed_count) = root;
        return;
    }
    find_fixed(physics, node.a, seen);
    find_fixed(physics, node.op >= OP_LOG && node.op <= OP_ATAN ? ZERO : node.b, seen);
    find_fixed(physics, node.c, seen);
}

static void freeze_fixed(band_physics *physics, term *results, int count) {
    graph *g = physics->g;
    bool *seen = NEW(bool, g->count);
    for (int i = 0; i < count; i++) {
        find_fixed(physics, results[i], seen);
    }
    rewriter copy = rewriter_new(g, g);
    for (int i = 0; i < physics->fixed_count; i++) {
        copy.image[physics->fixed[i]] = row_leaf(g, physics->rows + i);
    }
    for (int i = 0; i < count; i++) {
        results[i] = rewrite(&copy, results[i]);
    }
    rewriter_free(&copy);
    free(seen);
}

static int32_t bind_leaf(series *writer, term leaf) {
    const int32_t slab = series_slab(writer, leaf, 0);
    series_bind(writer, leaf, 0, slab);
    return slab;
}

/* `results` has the pointwise rates, and then the entries of M. */
static void write_tape(band_physics *physics, const term *results, int count, layout_store *layouts) {
    graph *g = physics->g;
    bool *used = NEW(bool, g->count);
    for (int i = 0; i < count; i++) {
        graph_mark(g, results[i], used);
    }
    physics->tape = tape_new(cubic_layout(layouts, 1, 1));
    physics->inputs = NEW(int, physics->rows);
    physics->input_slabs = NEW(int32_t, physics->rows);
    physics->fixed_slabs = NEW(int32_t, physics->fixed_count);
    physics->output_slabs = NEW(int32_t, physics->output_count);
    series writer = series_begin(g, &physics->tape, (double[AXES]){1, 1, 1});
    for (int row = 0; row < physics->rows; row++) {
        if (used[row_leaf(g, row)]) {
            physics->inputs[physics->input_count] = row;
            physics->input_slabs[physics->input_count++] = bind_leaf(&writer, row_leaf(g, row));
        }
    }
    for (int i = 0; i < physics->fixed_count; i++) {
        physics->fixed_slabs[i] = bind_leaf(&writer, row_leaf(g, physics->rows + i));
    }
    for (int i = 0, n = physics->local->electric_count; i < count; i++) {
        const int entry = i - physics->output_count;
        const int32_t slab = series_solid(&writer, results[i], 0);
        if (entry < 0) {
            physics->output_slabs[i] = slab;
        } else {
            physics->matrix_slabs[entry / MAX(n, 1)][entry % MAX(n, 1)] = slab;
        }
    }
    series_end(&writer);
    free(used);
}

band_physics *physics_new(const equations *system, const cell_class *local, int stride, layout_store *layouts) {
    band_physics *physics = NEW(band_physics, 1);
    *physics = (band_physics){.local = local, .g = graph_new(), .outputs = NEW(int, local->count), .linear = true};
    term *results = NEW(term, local->count + AXES * AXES), m[AXES][AXES] = {{ZERO}};
    physics->first_twin = system->first_twin;
    find_rates(physics, results, m);
    follow_field(physics, system, results);
    for (int slot = 0; slot < local->count; slot++) {
        if (!enter_as_sum(physics, slot, results[slot], stride)) {
            results[physics->output_count] = results[slot];
            physics->outputs[physics->output_count++] = slot;
        }
    }
    int count = physics->output_count;
    for (int e = 0, n = local->electric_count; e < n * n && physics->matrix_moves; e++) {
        results[count++] = m[e / n][e % n];
    }
    freeze_fixed(physics, results, count);
    write_tape(physics, results, count, layouts);
    free(results);
    return physics;
}

void physics_free(band_physics *physics) {
    if (physics == NULL) {
        return;
    }
    void *const blocks[] = {physics->sums,        physics->inputs,       physics->outputs,    physics->fixed,
                            physics->input_slabs, physics->output_slabs, physics->fixed_slabs};
    for (int i = 0; i < COUNT_OF(blocks); i++) {
        free(blocks[i]);
    }
    tape_free(&physics->tape);
    graph_free(physics->g);
    free(physics);
}
