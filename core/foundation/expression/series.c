#include "foundation/expression/series.h"

series series_begin(const graph *g, tape *t, const double spacing[AXES]) {
    series s = {.g = g, .tape = t, .states = NEW(term_state, g->count), .zeros = NO_SLAB, .value = series_value};
    COPY(s.spacing, spacing, AXES);
    return s;
}

void series_end(series *s) {
    free(s->states);
    pool_free(&s->memory);
}

static void remember_operands(series *s, term t) {
    const graph_node *n = &s->g->nodes[t];
    const bool both_move = time_degree(s, n->a) > 0 && time_degree(s, n->b) > 0;
    if (n->op == OP_PRODUCT && both_move) {
        s->states[n->a].remembered = s->states[n->b].remembered = true;
    } else if (n->op == OP_QUOTIENT && time_degree(s, n->b) > 0) {
        s->states[t].remembered = s->states[n->b].remembered = true;
    } else if (n->op >= OP_EXP && n->op <= OP_ATAN && time_degree(s, t) > 0) {
        s->states[t].remembered = s->states[function_derivative(s->g, t)].remembered = true;
    }
}

void series_plan(series *s, const term *roots, int count) {
    bool *used = NEW(bool, s->g->count);
    for (int i = 0; i < count; i++) {
        graph_mark(s->g, roots[i], used);
    }
    for (term t = 0; t < s->g->count; t++) {
        if (used[t]) {
            remember_operands(s, t);
        }
    }
    free(used);
}

void series_bind(series *s, term variable, int order, int32_t slab) {
    *found_slab(s, variable, order, NARROW) = *found_slab(s, variable, order, REST) = slab;
}

void series_bind_multiple(series *s, term variable, int order, int32_t slab, double weight) {
    term_state *state = &s->states[variable];
    if (state->multiples == NULL) {
        state->multiples = POOL_NEW(&s->memory, double, s->tape->layout->cut.levels + 1);
    }
    state->multiples[order] = weight;
    series_bind(s, variable, order, slab);
}

void series_forget(series *s, int order, int mask) {
    for (term t = 0; t < s->g->count; t++) {
        if (graph_depends(s->g, t, mask) && s->g->nodes[t].op != OP_VARIABLE && s->states[t].found != NULL) {
            series_bind(s, t, order, NOT_FOUND);
            s->states[t].divisor = order == 0 ? NULL : s->states[t].divisor;
        }
    }
}

void series_settle(series *s, int order) {
    for (term t = 0; t < s->g->count && series_list(s, NARROW)->count > 0; t++) {
        if (s->states[t].remembered && order <= time_degree(s, t) && series_value(s, t, order) == NO_SLAB) {
            *found_slab(s, t, order, NARROW) = write_zeros(s, series_slab(s, t, order), series_list(s, NARROW));
        }
    }
}

static bool is_sum(const graph_node *n) {
    return n->op == OP_CONSTANT || n->op == OP_AFFINE || n->op == OP_SUM;
}

/* Passes each sum's weight down to its operands, until only other terms are left. */
static const term_state *flatten(series *s, term root) {
    term_state *state = &s->states[root];
    if (state->leaves != NULL) {
        return state;
    }
    double *weights = NEW(double, root + 1);
    weighted_leaf *leaves = NEW(weighted_leaf, 1);
    weights[root] = 1;
    for (term t = root; t > ZERO; t--) {
        const graph_node *n = &s->g->nodes[t];
        if (weights[t] != 0 && !is_sum(n)) {
            *APPEND(leaves, state->leaf_count) = (weighted_leaf){t, weights[t]};
        } else if (weights[t] != 0 && n->op == OP_SUM) {
            weights[n->a] += weights[t] * n->u;
            weights[n->b] += weights[t] * n->v;
        } else if (weights[t] != 0) {
            state->constant += weights[t] * n->u;
            weights[n->a] += weights[t] * n->v;
        }
    }
    free(weights);
    state->leaves = pool_adopt(&s->memory, leaves);
    return state;
}

static int32_t find(series *s, term t, int order, part which);

typedef struct {
    linear_term *terms;
    int count;
} term_list;

static void collect_leaf(series *s, series_summand leaf, part which, term_list *list) {
    const graph_node *n = &s->g->nodes[leaf.t];
    const bool derivative = n->op == OP_SPACE_DERIVATIVE;
    const int32_t slab = find(s, derivative ? n->a : leaf.t, leaf.order, which);
    const double *multiples = s->states[leaf.t].multiples;
    if (slab != NO_SLAB && multiples != NULL && multiples[leaf.order] != 0) {
        *APPEND(list->terms, list->count) =
            (linear_term){slab, NO_AXIS, leaf.weight * multiples[leaf.order], leaf.timed + 1};
    } else if (slab != NO_SLAB) {
        *APPEND(list->terms, list->count) =
            (linear_term){slab, derivative ? n->index : NO_AXIS,
                          derivative ? leaf.weight / s->spacing[n->index] : leaf.weight, leaf.timed};
    }
}

static void write_constant(series *s, int32_t out, double value, bool timed) {
    if (value != 0) {
        instruction *op = tape_add(s->tape, s->tape->layout->kernels->add_constant, out);
        op->weight[0] = value;
        op->timed[0] = timed;
    }
}

static int32_t find_sum(series *s, term t, int order, part which) {
    const term_state *sum = flatten(s, t);
    const double constant = order == 0 && which == NARROW ? sum->constant : 0;
    term_list list = {0};
    for (int i = 0; i < sum->leaf_count; i++) {
        collect_leaf(s, (series_summand){sum->leaves[i].leaf, order, sum->leaves[i].weight, false}, which, &list);
    }
    const int32_t out = list.count > 0 || constant != 0 ? series_slab(s, t, order) : NO_SLAB;
    if (out != NO_SLAB) {
        tape_add_linear(s->tape, series_list(s, which), out, list.terms, list.count, NO_SUM);
        write_constant(s, out, constant, false);
    }
    free(list.terms);
    return out;
}

/* A product of fields that nothing else needs is added straight onto the result. */
static bool adds_in_place(series *s, series_summand leaf) {
    const graph_node *n = &s->g->nodes[leaf.t];
    return n->op == OP_PRODUCT && graph_depends(s->g, n->a, ON_FIELDS) && graph_depends(s->g, n->b, ON_FIELDS) &&
           !leaf.timed && !s->states[leaf.t].remembered && *found_slab(s, leaf.t, leaf.order, NARROW) == NOT_FOUND;
}

static void write_parts(series *s, int32_t out, const term_list parts[PARTS], running_sum total) {
    /* The rest's terms are among the narrow ones, so equal counts mean equal lists. */
    const bool whole = parts[NARROW].count == parts[REST].count;
    if (whole) {
        tape_add_linear(s->tape, series_list(s, WIDE), out, parts[REST].terms, parts[REST].count, total);
    }
    for (part which = NARROW; which <= REST && !whole; which++) {
        tape_add_linear(s->tape, series_list(s, which), out, parts[which].terms, parts[which].count, total);
    }
}

void series_combine(series *s, int32_t out, const series_summand *summands, int count, running_sum total) {
    term_list parts[PARTS] = {0};
    series_summand *later = NULL;
    int later_count = 0;
    for (const series_summand *summand = summands; summand < summands + count; summand++) {
        const term_state *sum = flatten(s, summand->t);
        for (int i = 0; i < sum->leaf_count; i++) {
            series_summand leaf = *summand;
            leaf.t = sum->leaves[i].leaf;
            leaf.weight *= sum->leaves[i].weight;
            if (total.sum == NO_SLAB && adds_in_place(s, leaf)) {
                *APPEND(later, later_count) = leaf;
            } else {
                collect_leaf(s, leaf, NARROW, &parts[NARROW]);
                collect_leaf(s, leaf, REST, &parts[REST]);
            }
        }
    }
    write_parts(s, out, parts, total);
    for (int i = 0; i < later_count && series_list(s, NARROW)->count > 0; i++) {
        write_product(s, later[i].t, later[i].order, out, out, later[i].weight);
    }
    for (const series_summand *summand = summands; summand < summands + count; summand++) {
        const double constant = summand->order == 0 ? summand->weight * flatten(s, summand->t)->constant : 0;
        write_constant(s, out, constant, summand->timed);
        write_constant(s, total.sum, total.sum == NO_SLAB ? 0 : constant, summand->timed);
    }
    free(parts[NARROW].terms);
    free(parts[REST].terms);
    free(later);
}

/* x = centre + spacing xi, and t = time + tau s */
static int32_t find_given(series *s, term t, int order) {
    const graph_node *n = &s->g->nodes[t];
    const layout *l = s->tape->layout;
    const int32_t out = write_zeros(s, series_slab(s, t, order), &l->all);
    if (n->op == OP_SIGNAL) {
        tape_add(s->tape, l->kernels->add_signal, out)->index = n->index * SIGNAL_SLOTS + order + s->stage;
    } else if (n->index != TIME_AXIS) {
        tape_add(s->tape, l->kernels->add_vector, out)->in[0] = n->index * l->kernels->lanes;
        write_constant(s, out + l->stride[n->index], l->cut.extent[n->index] > 1 ? s->spacing[n->index] : 0, false);
    } else if (order == 0) {
        tape_add(s->tape, l->kernels->add_time, out)->weight[0] = s->stage_time;
    } else {
        write_constant(s, out, 1, true);
    }
    return out;
}

static int32_t find_choice(series *s, term t, int order, part which) {
    const graph_node *n = &s->g->nodes[t];
    const int32_t positive = find(s, n->b, order, which), otherwise = find(s, n->c, order, which);
    if (positive == NO_SLAB && otherwise == NO_SLAB) {
        return NO_SLAB;
    }
    const int32_t condition = series_solid(s, n->a, 0), yes = solid_slab(s, positive), no = solid_slab(s, otherwise);
    instruction *op = tape_add(s->tape, s->tape->layout->kernels->choose, series_slab(s, t, order));
    op->list = series_list(s, which);
    COPY(op->in, ((int32_t[]){condition, yes, no}), 3);
    return op->out;
}

/* Beyond the narrow coefficients, a given factor of a field counts with its value at the centre. */
static int32_t find_frozen(series *s, term t, int order) {
    const graph_node *n = &s->g->nodes[t];
    const bool field_first = graph_depends(s->g, n->a, ON_FIELDS);
    const term given = field_first ? n->b : n->a;
    const int32_t field =
        graph_depends(s->g, given, ON_FIELDS) ? NO_SLAB : find(s, field_first ? n->a : n->b, order, REST);
    if (field == NO_SLAB) {
        return NO_SLAB;
    }
    const int32_t factor = series_solid(s, given, 0);
    instruction *op = tape_add(s->tape, s->tape->layout->kernels->frozen, series_slab(s, t, order));
    op->list = series_list(s, REST);
    op->in[0] = factor;
    op->in[1] = field;
    return op->out;
}

static int32_t find_anew(series *s, term t, int order, part which) {
    const graph_node *n = &s->g->nodes[t];
    if (is_sum(n) || n->op == OP_SPACE_DERIVATIVE) {
        return find_sum(s, t, order, which);
    }
    if (n->op == OP_WHERE) {
        return find_choice(s, t, order, which);
    }
    if (which == REST) {
        return n->op == OP_PRODUCT ? find_frozen(s, t, order) : NO_SLAB;
    }
    switch (n->op) {
    case OP_VARIABLE:
    case OP_SYMBOL:
        return NO_SLAB;
    case OP_COORDINATE:
    case OP_SIGNAL:
        return find_given(s, t, order);
    case OP_PRODUCT:
        return find_product(s, t, order);
    case OP_QUOTIENT:
        return find_quotient(s, t, order);
    default:
        return find_function(s, t, order);
    }
}

static int32_t find(series *s, term t, int order, part which) {
    if (order > time_degree(s, t) || (which == REST && !graph_depends(s->g, t, ON_FIELDS))) {
        return NO_SLAB;
    }
    int32_t *slab = found_slab(s, t, order, which);
    if (*slab == NOT_FOUND) {
        if (series_list(s, which)->count == 0) {
            return NO_SLAB;
        }
        *slab = find_anew(s, t, order, which);
    }
    return *slab;
}

int32_t series_value(series *s, term t, int order) {
    return find(s, t, order, NARROW);
}

int32_t series_solid(series *s, term t, int order) {
    return solid_slab(s, series_value(s, t, order));
}
