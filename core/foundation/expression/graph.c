#include "foundation/expression/graph.h"

#include <math.h>

#include "foundation/base/memory.h"

uint64_t hash_word(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 29);
}

static uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint64_t node_hash(const graph_node *n) {
    const uint64_t words[] = {n->op,          (uint32_t)n->index, (uint32_t)n->a, (uint32_t)n->b,
                              (uint32_t)n->c, bits_of(n->u),      bits_of(n->v)};
    uint64_t hash = 1;
    for (int i = 0; i < COUNT_OF(words); i++) {
        hash = hash_word(hash, words[i]);
    }
    return hash;
}

static bool nodes_equal(const graph_node *p, const graph_node *q) {
    return p->op == q->op && p->index == q->index && p->a == q->a && p->b == q->b && p->c == q->c &&
           bits_of(p->u) == bits_of(q->u) && bits_of(p->v) == bits_of(q->v);
}

static term *find_bucket(const graph *g, const graph_node *n) {
    const uint64_t mask = (uint64_t)g->bucket_count - 1;
    uint64_t at = node_hash(n) & mask;
    while (g->buckets[at] != NO_TERM && !nodes_equal(&g->nodes[g->buckets[at]], n)) {
        at = (at + 1) & mask;
    }
    return &g->buckets[at];
}

static void grow_buckets(graph *g) {
    g->bucket_count = MAX(64, 4 * g->bucket_count);
    g->buckets = reallocate(g->buckets, g->bucket_count, sizeof(term));
    for (int i = 0; i < g->bucket_count; i++) {
        g->buckets[i] = NO_TERM;
    }
    for (term t = 0; t < g->count; t++) {
        *find_bucket(g, &g->nodes[t]) = t;
    }
}

static void classify_leaf(graph_node *n) {
    static const int depends[] = {[OP_VARIABLE] = ON_FIELDS, [OP_SYMBOL] = ON_SYMBOLS, [OP_SIGNAL] = ON_TIME};
    if (n->op == OP_COORDINATE) {
        n->depends = n->varies = 1 << n->index;
        n->degree = 1;
    } else if (n->op != OP_CONSTANT) {
        n->depends = depends[n->op];
        n->varies = n->op == OP_SIGNAL ? ON_TIME : ON_SPACE | ON_TIME;
        n->degree = ANY_DEGREE;
    }
}

static void classify(const graph *g, graph_node *n) {
    if (n->op < OP_SPACE_DERIVATIVE) {
        classify_leaf(n);
        return;
    }
    const graph_node *a = &g->nodes[n->a], *b = &g->nodes[n->b], *c = &g->nodes[n->c];
    n->depends = a->depends | b->depends | c->depends;
    n->depth = 1 + MAX(a->depth, MAX(b->depth, c->depth));
    n->varies = a->varies | b->varies;
    n->degree = n->varies ? ANY_DEGREE : 0;
    if (n->op == OP_AFFINE || n->op == OP_SUM) {
        n->degree = MAX(a->degree, b->degree);
    } else if (n->op == OP_PRODUCT) {
        n->degree = MIN(a->degree + b->degree, ANY_DEGREE);
    } else if (n->op == OP_SIGN || n->op == OP_FLOOR) {
        n->varies = n->degree = 0;
    } else if (n->op == OP_WHERE) {
        n->varies = b->varies | c->varies;
        n->degree = MAX(b->degree, c->degree);
    }
}

static term intern(graph *g, graph_node n) {
    if (2 * g->count >= g->bucket_count) {
        grow_buckets(g);
    }
    term *bucket = find_bucket(g, &n);
    if (*bucket == NO_TERM) {
        classify(g, &n);
        *bucket = g->count;
        *APPEND(g->nodes, g->count) = n;
    }
    return *bucket;
}

graph *graph_new(void) {
    graph *g = NEW(graph, 1);
    graph_constant(g, 0);
    graph_constant(g, 1);
    return g;
}

void graph_free(graph *g) {
    if (g != NULL) {
        free(g->nodes);
        free(g->buckets);
        free(g);
    }
}

term graph_constant(graph *g, double value) {
    return intern(g, (graph_node){.op = OP_CONSTANT, .u = value == 0 ? 0 : value});
}

term graph_leaf(graph *g, operation op, int index) {
    return intern(g, (graph_node){.op = op, .index = index});
}

term graph_space_derivative(graph *g, term variable, int axis) {
    return variable == ZERO ? ZERO : intern(g, (graph_node){.op = OP_SPACE_DERIVATIVE, .index = axis, .a = variable});
}

double graph_number(const graph *g, term a) {
    return graph_is_constant(g, a) ? g->nodes[a].u : NAN;
}

/* offset + factor * core, where the core is neither constant nor affine, or is ZERO. */
typedef struct {
    double offset, factor;
    term core;
} affine;

static affine split(const graph *g, term a) {
    const graph_node *n = &g->nodes[a];
    if (n->op == OP_CONSTANT || n->op == OP_AFFINE) {
        return (affine){n->u, n->v, n->a};
    }
    return (affine){0, 1, a};
}

term graph_affine(graph *g, double offset, double factor, term a) {
    const affine inner = split(g, a);
    offset += factor == 0 || inner.offset == 0 ? 0 : factor * inner.offset;
    if (inner.core == ZERO || factor * inner.factor == 0) {
        return graph_constant(g, offset);
    }
    factor *= inner.factor;
    if (offset == 0 && factor == 1) {
        return inner.core;
    }
    return intern(g, (graph_node){.op = OP_AFFINE, .a = inner.core, .u = offset, .v = factor});
}

term graph_combine(graph *g, double u, term a, double v, term b) {
    const affine p = split(g, graph_scale(g, u, a)), q = split(g, graph_scale(g, v, b));
    const double offset = p.offset + q.offset;
    if (p.core == q.core || p.core == ZERO || q.core == ZERO) {
        return graph_affine(g, offset, p.factor + q.factor, MAX(p.core, q.core));
    }
    const affine first = p.core < q.core ? p : q, second = p.core < q.core ? q : p;
    const graph_node sum = {.op = OP_SUM, .a = first.core, .b = second.core, .u = first.factor, .v = second.factor};
    return graph_affine(g, offset, 1, intern(g, sum));
}

/* If a is exp(log(u) / 2), u: the square of a root is smooth even where the root is not. */
static term radicand(const graph *g, term a) {
    const affine exponent = split(g, g->nodes[a].a);
    const graph_node *inner = &g->nodes[exponent.core];
    const bool root = g->nodes[a].op == OP_EXP && exponent.offset == 0 && exponent.factor == 0.5;
    return root && inner->op == OP_LOG ? inner->a : NO_TERM;
}

term graph_multiply(graph *g, term a, term b) {
    const affine p = split(g, a), q = split(g, b);
    if (p.core == ZERO || q.core == ZERO) {
        return p.core == ZERO ? graph_scale(g, p.offset, b) : graph_scale(g, q.offset, a);
    }
    /* (c + u) E = c E + u E keeps the linear part of a law out of the truncated products. */
    const bool nonlinear = graph_depends(g, a, ON_FIELDS) && graph_depends(g, b, ON_FIELDS) && a != b;
    if (nonlinear && p.offset != 0) {
        return graph_combine(g, p.offset, b, p.factor, graph_multiply(g, p.core, b));
    }
    if (nonlinear && q.offset != 0) {
        return graph_multiply(g, b, a);
    }
    const double factor = (p.offset == 0 ? p.factor : 1) * (q.offset == 0 ? q.factor : 1);
    a = p.offset == 0 ? p.core : a;
    b = q.offset == 0 ? q.core : b;
    if (a == b && radicand(g, a) != NO_TERM) {
        return graph_scale(g, factor, radicand(g, a));
    }
    return graph_scale(g, factor, intern(g, (graph_node){.op = OP_PRODUCT, .a = MIN(a, b), .b = MAX(a, b)}));
}

term graph_divide(graph *g, term a, term b) {
    if (graph_is_constant(g, b)) {
        const double divisor = graph_number(g, b);
        return graph_is_constant(g, a) ? graph_constant(g, graph_number(g, a) / divisor)
                                       : graph_scale(g, 1 / divisor, a);
    }
    if (graph_depends(g, a, ON_FIELDS) && !graph_depends(g, b, ON_FIELDS)) {
        return graph_multiply(g, a, graph_divide(g, ONE, b)); /* linear in the fields, and seen to be */
    }
    return a == ZERO ? ZERO : intern(g, (graph_node){.op = OP_QUOTIENT, .a = a, .b = b});
}

double function_value(operation op, double argument) {
    static double (*const functions[])(double) = {[OP_EXP] = exp, [OP_SIN] = sin,   [OP_COS] = cos,    [OP_LOG] = log,
                                                  [OP_ERF] = erf, [OP_ATAN] = atan, [OP_FLOOR] = floor};
    return op == OP_SIGN ? copysign(1, argument) : functions[op](argument);
}

static term known_derivative(graph *g, operation op, term a) {
    switch (op) {
    case OP_LOG:
        return graph_divide(g, ONE, a);
    case OP_ERF:
        return graph_scale(g, M_2_SQRTPI, graph_function(g, OP_EXP, graph_scale(g, -1, graph_multiply(g, a, a))));
    case OP_ATAN:
        return graph_divide(g, ONE, graph_affine(g, 1, 1, graph_multiply(g, a, a)));
    default:
        return ZERO;
    }
}

term graph_function(graph *g, operation op, term a) {
    if (graph_is_constant(g, a)) {
        return graph_constant(g, function_value(op, graph_number(g, a)));
    }
    if (op == OP_SIN || op == OP_COS) {
        const term sine = intern(g, (graph_node){.op = OP_SIN, .a = a});
        const term cosine = intern(g, (graph_node){.op = OP_COS, .a = a});
        return op == OP_SIN ? sine : cosine;
    }
    return intern(g, (graph_node){.op = op, .a = a, .b = known_derivative(g, op, a)});
}

term graph_where(graph *g, term condition, term positive, term otherwise) {
    if (graph_is_constant(g, condition) || positive == otherwise) {
        return graph_number(g, condition) > 0 ? positive : otherwise;
    }
    return intern(g, (graph_node){.op = OP_WHERE, .a = condition, .b = positive, .c = otherwise});
}

void graph_mark(const graph *g, term root, bool *used) {
    if (!used[root]) {
        used[root] = true;
        graph_mark(g, g->nodes[root].a, used);
        graph_mark(g, g->nodes[root].b, used);
        graph_mark(g, g->nodes[root].c, used);
    }
}

uint64_t graph_fingerprint(const graph *g) {
    uint64_t hash = 0;
    for (term t = 0; t < g->count; t++) {
        hash = hash_word(hash, node_hash(&g->nodes[t]));
    }
    return hash;
}
