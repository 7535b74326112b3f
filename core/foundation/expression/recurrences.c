#include "foundation/expression/recurrences.h"

#include <math.h>

static int32_t solid_value(series *s, term t, int order) {
    return solid_slab(s, s->value(s, t, order));
}

static support support_of(const series *s, term t, int order) {
    return (support){s->g->nodes[t].varies, s->g->nodes[t].degree - order};
}

static const row_table *rows_for(series *s, row_kind kind, int orders, support a, support b) {
    return layout_rows(s->tape->layout, (row_request){kind, s->level, orders, a, b});
}

/* out = base + weight * the sum over j in [first, last] of a[j] b[order - j] */
typedef struct {
    term a, b;
    int order, first, last;
    int32_t out, base;
    double weight;
} convolution;

static bool is_flat(const series *s, term t) {
    return (s->g->nodes[t].varies & ON_SPACE) == 0;
}

static bool varies_along_one_axis(const series *s, term t) {
    return __builtin_popcount((unsigned)s->g->nodes[t].varies & ON_SPACE) == 1;
}

/* A layer's damping, a flat edge or a sheet of current multiplies each line of coefficients on its own. */
static void write_product_along(series *s, convolution c, term factor, int32_t factor_slab, int32_t other_slab) {
    const support along = {s->g->nodes[factor].varies & ON_SPACE, ANY_DEGREE};
    instruction *op = tape_add(s->tape, s->tape->layout->kernels->product_along, c.out);
    op->rows = rows_for(s, LINES_ALONG_AXIS, 1, along, along);
    op->index = s->tape->layout->stride[__builtin_ctz((unsigned)along.varies)];
    op->size = s->g->nodes[factor].degree;
    op->base = c.base;
    op->in[0] = factor_slab;
    op->in[1] = other_slab;
    op->weight[0] = c.weight;
}

static void write_convolution(series *s, convolution c, int32_t a_slab) {
    const bool square = c.a == c.b && c.first + c.last == c.order;
    const int32_t b_slab = solid_value(s, c.b, c.order - c.first);
    const kernel_set *kernels = s->tape->layout->kernels;
    if (c.first == c.last && c.base == NO_SLAB && c.weight == 1 && (is_flat(s, c.a) || is_flat(s, c.b))) {
        instruction *op = tape_add(s->tape, kernels->frozen, c.out);
        op->list = series_list(s, NARROW);
        op->in[0] = is_flat(s, c.a) ? a_slab : b_slab;
        op->in[1] = is_flat(s, c.a) ? b_slab : a_slab;
        return;
    }
    if (c.first == c.last && (varies_along_one_axis(s, c.a) || varies_along_one_axis(s, c.b))) {
        const bool first = varies_along_one_axis(s, c.a);
        write_product_along(s, c, first ? c.a : c.b, first ? a_slab : b_slab, first ? b_slab : a_slab);
        return;
    }
    instruction *op = tape_add(s->tape, square ? kernels->square : kernels->product, c.out);
    op->rows = rows_for(s, square ? ROWS_OF_SQUARE : ROWS_OF_PRODUCT, c.last - c.first + 1, support_of(s, c.a, c.first),
                        support_of(s, c.b, c.order - c.first));
    op->base = c.base;
    op->in[0] = a_slab;
    op->in[1] = b_slab;
    op->weight[0] = c.weight;
}

/* The pairs of orders that do not vanish. Only the newest order of an operand can be absent. */
static convolution pairs_of(series *s, term t, int order) {
    const graph_node *n = &s->g->nodes[t];
    convolution c = {n->a, n->b, order, .first = MAX(0, order - time_degree(s, n->b)),
                     .last = MIN(order, time_degree(s, n->a))};
    if (c.first == 0 && s->value(s, c.b, order) == NO_SLAB) {
        c.first++;
    }
    if (c.first <= c.last && c.last == order && s->value(s, c.a, order) == NO_SLAB) {
        c.last--;
    }
    return c;
}

bool write_product(series *s, term t, int order, int32_t out, int32_t base, double weight) {
    convolution c = pairs_of(s, t, order);
    if (c.first > c.last) {
        return false;
    }
    c.out = out == NO_SLAB ? series_slab(s, t, order) : out;
    c.base = base;
    c.weight = weight;
    write_convolution(s, c, solid_value(s, c.a, c.first));
    return true;
}

static void add_edges(series *s, convolution c, int32_t out) {
    const bool square = c.a == c.b, has_first = c.first == 0, has_last = c.last == c.order && !square;
    c.out = c.base = out;
    c.weight = square ? 2 : 1;
    for (int edge = 0; edge < 2; edge++) {
        c.first = c.last = edge * c.order;
        if (edge ? has_last : has_first) {
            write_convolution(s, c, solid_value(s, c.a, c.first));
        }
    }
}

/* While the newest order of E is unknown, a product has only its inner pairs; the edges follow. */
int32_t find_product(series *s, term t, int order) {
    term_state *state = &s->states[t];
    const convolution c = pairs_of(s, t, order);
    if (order > 0 && state->without_edges == order) {
        add_edges(s, c, series_slab(s, t, order));
        state->without_edges = 0;
    } else if (!write_product(s, t, order, NO_SLAB, NO_SLAB, 1)) {
        return NO_SLAB;
    } else if (c.first > 0 && c.last < order) {
        state->without_edges = order;
    }
    return series_slab(s, t, order);
}

static instruction *add_system(series *s, kernel *run, const series_system *system) {
    instruction *op = tape_add(s->tape, run, NO_SLAB);
    op->size = system->size;
    op->inverse = system->inverse;
    COPY(op->matrix, system->matrix, AXES);
    return op;
}

series_system series_factor(series *s, term matrix[AXES][AXES], int size) {
    series_system system = {.size = size, .inverse = tape_vectors(s->tape, size * size)};
    for (int e = 0; e < size * size; e++) {
        system.matrix[e / size][e % size] = solid_value(s, matrix[e / size][e % size], 0);
        system.varies |= s->g->nodes[matrix[e / size][e % size]].varies;
    }
    add_system(s, s->tape->layout->kernels->invert, &system);
    return system;
}

void series_solve(series *s, const series_system *system, const int32_t *right, const int32_t *unknown, bool frozen) {
    const kernel_set *kernels = s->tape->layout->kernels;
    for (part which = NARROW; which <= (frozen ? REST : NARROW); which++) {
        if (series_list(s, which)->count == 0) {
            continue;
        }
        instruction *op = add_system(s, which == NARROW ? kernels->solve : kernels->solve_frozen, system);
        op->list = series_list(s, which);
        if (which == NARROW) {
            op->rows = rows_for(s, ROWS_OF_RECURSION, 1, (support){system->varies, ANY_DEGREE},
                                (support){ON_SPACE, ANY_DEGREE});
        }
        COPY(op->in, right, system->size);
        COPY(op->unknown, unknown, system->size);
    }
}

/* b[0] y[k] = a[k] - the sum over j >= 1 of b[j] y[k - j] */
int32_t find_quotient(series *s, term t, int order) {
    const graph_node *n = &s->g->nodes[t];
    term_state *state = &s->states[t];
    if (state->divisor == NULL) {
        term divisor[AXES][AXES] = {{n->b}};
        state->divisor = POOL_NEW(&s->memory, series_system, 1);
        *state->divisor = series_factor(s, divisor, 1);
    }
    int32_t right = s->value(s, n->a, order);
    const int32_t out = series_slab(s, t, order);
    int last = MIN(order, time_degree(s, n->b));
    last -= last > 0 && last == order && s->value(s, n->b, order) == NO_SLAB;
    if (last >= 1) {
        write_convolution(s, (convolution){n->b, t, order, 1, last, out, right, -1}, solid_value(s, n->b, 1));
        right = out;
    }
    if (right != NO_SLAB) {
        series_solve(s, state->divisor, &right, &out, false);
    }
    return right == NO_SLAB ? NO_SLAB : out;
}

term function_derivative(const graph *g, term t) {
    switch (g->nodes[t].op) {
    case OP_EXP:
        return t;
    case OP_SIN:
        return t + 1;
    case OP_COS:
        return t - 1;
    default:
        return g->nodes[t].b;
    }
}

/* Capped, so that 1 / cosh(x) and 1 / (1 + exp(x)) fall towards 0 and never become NaN. */
static double capped_exp(double x) {
    return exp(x > 300 ? 300 : x);
}

static double sign_of(double x) {
    return function_value(OP_SIGN, x);
}

static int32_t find_function_in_space(series *s, term t) {
    static double (*const functions[])(double) = {
        [OP_EXP] = capped_exp, [OP_SIN] = sin,      [OP_LOG] = log,    [OP_ERF] = erf,
        [OP_ATAN] = atan,      [OP_SIGN] = sign_of, [OP_FLOOR] = floor};
    const graph_node *n = &s->g->nodes[t];
    const kernel_set *kernels = s->tape->layout->kernels;
    const int32_t argument = solid_value(s, n->a, 0), out = series_slab(s, t, 0);
    const term derivative = function_derivative(s->g, t);
    instruction op = {.out = out, .in = {argument}, .function = functions[n->op], .run = kernels->apply};
    const bool flat = (n->varies & ON_SPACE) == 0 || s->tape->layout->all.count == 1;
    if (n->op == OP_SIN || !flat) {
        op.run = kernels->compose;
        op.in[1] = n->op <= OP_SIN ? series_slab(s, derivative, 0) : solid_value(s, derivative, 0);
        op.in[2] = series_slab(s, ZERO, 0);
        op.partner = n->op == OP_SIN ? cos : NULL;
        op.rows = rows_for(s, ROWS_OF_RECURSION, 1, support_of(s, n->a, 0), support_of(s, t, 0));
    } else {
        tape_add_linear(s->tape, series_list(s, NARROW), out, NULL, 0, NO_SUM);
    }
    *tape_add(s->tape, NULL, out) = op;
    return out;
}

/* k y[k] = the sum over j >= 1 of j u[j] f'(u)[k - j] */
int32_t find_function(series *s, term t, int order) {
    const graph_node *n = &s->g->nodes[t];
    if (order == 0 && n->op == OP_COS) {
        s->value(s, t - 1, 0);
        return series_slab(s, t, 0);
    }
    if (order == 0) {
        return find_function_in_space(s, t);
    }
    term_state *state = &s->states[t];
    const int last = MIN(order, time_degree(s, n->a));
    if (state->rates == 0) {
        state->rates = tape_slabs(s->tape, MIN(history_length(s), time_degree(s, n->a)));
    }
    if (last == order) {
        const linear_term rate = {solid_value(s, n->a, order), NO_AXIS, order, false};
        tape_add_linear(s->tape, series_list(s, NARROW), state->rates + (order - 1) * s->tape->layout->slab, &rate, 1,
                        NO_SUM);
    }
    const int32_t out = series_slab(s, t, order);
    const double weight = (n->op == OP_COS ? -1.0 : 1.0) / order;
    write_convolution(s, (convolution){n->a, function_derivative(s->g, t), order, 1, last, out, NO_SLAB, weight},
                      state->rates);
    return out;
}
