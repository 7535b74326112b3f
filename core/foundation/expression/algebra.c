#include "foundation/expression/algebra.h"

#include <math.h>

#include "foundation/base/memory.h"

static term whole_power(graph *g, term base, int exponent) {
    if (exponent == 0) {
        return ONE;
    }
    const term half = whole_power(g, base, exponent / 2);
    const term square = graph_multiply(g, half, half);
    return exponent % 2 ? graph_multiply(g, square, base) : square;
}

term graph_power(graph *g, term base, term exponent) {
    const double p = graph_number(g, exponent);
    if (graph_is_constant(g, base) && graph_is_constant(g, exponent)) {
        return graph_constant(g, pow(graph_number(g, base), p));
    }
    if (p == floor(p) && fabs(p) <= 1024) {
        const term power = whole_power(g, base, (int)fabs(p));
        return p < 0 ? graph_divide(g, ONE, power) : power;
    }
    return graph_function(g, OP_EXP, graph_multiply(g, exponent, graph_function(g, OP_LOG, base)));
}

term graph_sqrt(graph *g, term a) {
    return graph_power(g, a, graph_constant(g, 0.5));
}

/* exp(-|a|), from which sech and tanh follow without overflow however far out a is. */
static term decay(graph *g, term a) {
    const term size = graph_multiply(g, graph_function(g, OP_SIGN, a), a);
    return graph_function(g, OP_EXP, graph_scale(g, -1, size));
}

term graph_sech(graph *g, term a) {
    const term e = decay(g, a);
    return graph_scale(g, 2, graph_divide(g, e, graph_affine(g, 1, 1, graph_multiply(g, e, e))));
}

term graph_tanh(graph *g, term a) {
    if (graph_is_constant(g, a)) {
        return graph_constant(g, tanh(graph_number(g, a)));
    }
    const term e = decay(g, a), square = graph_multiply(g, e, e);
    const term size = graph_divide(g, graph_affine(g, 1, -1, square), graph_affine(g, 1, 1, square));
    return graph_multiply(g, graph_function(g, OP_SIGN, a), size);
}

term graph_max(graph *g, term a, term b) {
    return graph_where(g, graph_subtract(g, a, b), a, b);
}

term graph_min(graph *g, term a, term b) {
    return graph_where(g, graph_subtract(g, a, b), b, a);
}

term graph_dot(graph *g, const term a[AXES], const term b[AXES]) {
    term sum = ZERO;
    for (int i = 0; i < AXES; i++) {
        sum = graph_add(g, sum, graph_multiply(g, a[i], b[i]));
    }
    return sum;
}

/* The weight of each term in a sum, once all the sums within it are opened. That of ONE is its constant. */
static double *summands_of(const graph *g, term sum) {
    double *weights = NEW(double, MAX(sum, ONE) + 1);
    weights[sum] = 1;
    for (term t = sum; t > ONE; t--) {
        const graph_node *n = &g->nodes[t];
        if (weights[t] == 0) {
            continue; /* It may be infinite. */
        }
        if (n->op == OP_SUM) {
            weights[n->a] += weights[t] * n->u;
            weights[n->b] += weights[t] * n->v;
            weights[t] = 0;
        } else if (n->op == OP_AFFINE || n->op == OP_CONSTANT) {
            weights[ONE] += weights[t] * n->u;
            weights[n->a] += weights[t] * n->v;
            weights[t] = 0;
        }
    }
    return weights;
}

term graph_gather(graph *g, term sum, const term *factors, int count) {
    double *weights = summands_of(g, sum);
    term result = ZERO;
    for (const term *factor = factors; factor < factors + count; factor++) {
        term others = ZERO;
        for (term t = ONE; t <= sum; t++) {
            const graph_node n = g->nodes[t];
            if (weights[t] != 0 && n.op == OP_PRODUCT && (n.a == *factor || n.b == *factor)) {
                others = graph_combine(g, 1, others, weights[t], n.a == *factor ? n.b : n.a);
                weights[t] = 0;
            }
        }
        result = graph_add(g, result, graph_multiply(g, others, *factor));
    }
    for (term t = ONE; t <= sum; t++) {
        result = weights[t] == 0 ? result : graph_combine(g, 1, result, weights[t], t);
    }
    free(weights);
    return result;
}

static term *unknown_terms(int count) {
    term *terms = NEW(term, count);
    for (int i = 0; i < count; i++) {
        terms[i] = NO_TERM;
    }
    return terms;
}

rewriter rewriter_new(const graph *from, graph *to) {
    return (rewriter){from, to, unknown_terms(from->count), NEW(int8_t, from->count)};
}

void rewriter_free(rewriter *r) {
    free(r->image);
    free(r->verdict);
}

void rewriter_replace(rewriter *r, operation leaf, int index, term replacement) {
    for (term t = 0; t < r->from->count; t++) {
        if (r->from->nodes[t].op == leaf && (index < 0 || r->from->nodes[t].index == index)) {
            r->image[t] = replacement;
        }
    }
}

static term rewrite_choice(rewriter *r, graph_node n) {
    if (r->verdict[n.a] != 0) {
        return rewrite(r, r->verdict[n.a] > 0 ? n.b : n.c);
    }
    const term condition = rewrite(r, n.a), positive = rewrite(r, n.b);
    return graph_where(r->to, condition, positive, rewrite(r, n.c));
}

static term rewrite_node(rewriter *r, graph_node n) {
    if (n.op < OP_SPACE_DERIVATIVE) {
        return n.op == OP_CONSTANT ? graph_constant(r->to, n.u) : graph_leaf(r->to, n.op, n.index);
    }
    if (n.op == OP_WHERE) {
        return rewrite_choice(r, n);
    }
    const term a = rewrite(r, n.a);
    switch (n.op) {
    case OP_SPACE_DERIVATIVE:
        return graph_space_derivative(r->to, a, n.index);
    case OP_AFFINE:
        return graph_affine(r->to, n.u, n.v, a);
    case OP_SUM:
        return graph_combine(r->to, n.u, a, n.v, rewrite(r, n.b));
    case OP_PRODUCT:
        return graph_multiply(r->to, a, rewrite(r, n.b));
    case OP_QUOTIENT:
        return graph_divide(r->to, a, rewrite(r, n.b));
    default:
        return graph_function(r->to, n.op, a);
    }
}

term rewrite(rewriter *r, term a) {
    if (r->image[a] == NO_TERM) {
        r->image[a] = rewrite_node(r, r->from->nodes[a]);
    }
    return r->image[a];
}

term graph_substitute(graph *g, term a, operation leaf, int index, term replacement) {
    rewriter r = rewriter_new(g, g);
    rewriter_replace(&r, leaf, index, replacement);
    const term result = rewrite(&r, a);
    rewriter_free(&r);
    return result;
}

static term differentiate(graph *g, term t, term *known);

static term differentiate_node(graph *g, term t, term *known) {
    const graph_node n = g->nodes[t];
    if (n.op <= OP_SPACE_DERIVATIVE || n.op == OP_SIGN || n.op == OP_FLOOR) {
        return ZERO;
    }
    if (n.op == OP_WHERE) {
        const term positive = differentiate(g, n.b, known);
        return graph_where(g, n.a, positive, differentiate(g, n.c, known));
    }
    const term da = differentiate(g, n.a, known);
    const term db = n.op <= OP_QUOTIENT ? differentiate(g, n.b, known) : ZERO;
    switch (n.op) {
    case OP_AFFINE:
        return graph_scale(g, n.v, da);
    case OP_SUM:
        return graph_combine(g, n.u, da, n.v, db);
    case OP_PRODUCT: {
        const term first = graph_multiply(g, da, n.b);
        return graph_add(g, first, graph_multiply(g, n.a, db));
    }
    case OP_QUOTIENT:
        return graph_divide(g, graph_subtract(g, da, graph_multiply(g, t, db)), n.b);
    case OP_EXP:
        return graph_multiply(g, t, da);
    case OP_SIN:
        return graph_multiply(g, t + 1, da);
    case OP_COS:
        return graph_scale(g, -1, graph_multiply(g, t - 1, da));
    default:
        return graph_multiply(g, n.b, da);
    }
}

static term differentiate(graph *g, term t, term *known) {
    if (known[t] == NO_TERM) {
        known[t] = differentiate_node(g, t, known);
    }
    return known[t];
}

term graph_derivative(graph *g, term a, term leaf) {
    term *known = unknown_terms(g->count);
    known[leaf] = ONE;
    const term result = differentiate(g, a, known);
    free(known);
    return result;
}

static double node_value(const graph_node *n, const double *values, const graph_point *at) {
    const double a = values[n->a], b = values[n->b];
    switch (n->op) {
    case OP_CONSTANT:
        return n->u;
    case OP_COORDINATE:
        return at->coordinates[n->index];
    case OP_VARIABLE:
        return at->variables ? at->variables[n->index] : 0;
    case OP_SYMBOL:
        return at->symbols ? at->symbols[n->index] : 0;
    case OP_SIGNAL:
    case OP_SPACE_DERIVATIVE:
        return 0;
    case OP_AFFINE:
        return n->u + n->v * a;
    case OP_SUM:
        return n->u * a + n->v * b;
    case OP_PRODUCT:
        return a * b;
    case OP_QUOTIENT:
        return a / b;
    case OP_WHERE:
        return a > 0 ? b : values[n->c];
    default:
        return function_value(n->op, a);
    }
}

double *graph_values(const graph *g, const graph_point *at) {
    double *values = NEW(double, g->count);
    for (term t = 0; t < g->count; t++) {
        values[t] = node_value(&g->nodes[t], values, at);
    }
    return values;
}

double graph_value(const graph *g, term a, const graph_point *at) {
    double *values = graph_values(g, at);
    const double value = values[a];
    free(values);
    return value;
}
