#include "foundation/expression/monomials.h"

#include <math.h>

#include "foundation/base/memory.h"

static bool have_same_factors(const field_monomial *a, const field_monomial *b) {
    return memcmp(a->factors, b->factors, sizeof a->factors) == 0;
}

static void add_monomial(graph *g, field_polynomial *sum, field_monomial added) {
    for (field_monomial *held = sum->terms; held < sum->terms + sum->count; held++) {
        if (have_same_factors(held, &added)) {
            held->coefficient = graph_add(g, held->coefficient, added.coefficient);
            *held = held->coefficient == ZERO ? sum->terms[--sum->count] : *held;
            return;
        }
    }
    if (added.coefficient != ZERO) {
        *APPEND(sum->terms, sum->count) = added;
    }
}

static void add_multiple(graph *g, field_polynomial *sum, double factor, const field_polynomial *added) {
    for (int i = 0; i < added->count; i++) {
        field_monomial scaled = added->terms[i];
        scaled.coefficient = graph_scale(g, factor, scaled.coefficient);
        add_monomial(g, sum, scaled);
    }
}

static bool add_product(graph *g, field_polynomial *sum, field_monomial a, const field_monomial *b) {
    if (a.degree + b->degree > MOST_FACTORS) {
        return false;
    }
    a.coefficient = graph_multiply(g, a.coefficient, b->coefficient);
    for (int i = 0; i < b->degree; i++) {
        int place = a.degree++;
        for (; place > 0 && a.factors[place - 1] > b->factors[i]; place--) {
            a.factors[place] = a.factors[place - 1];
        }
        a.factors[place] = b->factors[i];
    }
    add_monomial(g, sum, a);
    return true;
}

/* `known` holds the polynomials of the operands. */
static bool expand(graph *g, term t, field_polynomial *known) {
    const graph_node n = g->nodes[t];
    const field_polynomial *a = &known[n.a], *b = &known[n.b];
    bool sound = true;
    if (!graph_depends(g, t, ON_FIELDS)) {
        add_monomial(g, &known[t], (field_monomial){.coefficient = t});
    } else if (n.op == OP_VARIABLE || n.op == OP_SPACE_DERIVATIVE) {
        add_monomial(g, &known[t], (field_monomial){ONE, {t}, 1});
    } else if (n.op == OP_AFFINE) {
        add_monomial(g, &known[t], (field_monomial){.coefficient = graph_constant(g, n.u)});
        add_multiple(g, &known[t], n.v, a);
    } else if (n.op == OP_SUM) {
        add_multiple(g, &known[t], n.u, a);
        add_multiple(g, &known[t], n.v, b);
    } else {
        sound = n.op == OP_PRODUCT;
        for (int i = 0; sound && i < a->count * b->count; i++) {
            sound = add_product(g, &known[t], a->terms[i / b->count], &b->terms[i % b->count]);
        }
    }
    return sound;
}

bool multiply_out(graph *g, term root, field_polynomial *result) {
    bool *used = NEW(bool, g->count), sound = true;
    field_polynomial *known = NEW(field_polynomial, root + 1);
    graph_mark(g, root, used);
    for (term t = 0; t <= root && sound; t++) {
        sound = !used[t] || expand(g, t, known);
    }
    *result = known[root];
    for (term t = 0; t < root; t++) {
        free(known[t].terms);
    }
    free(known);
    free(used);
    return sound;
}

double polynomial_ratio(const graph *g, const field_polynomial *a, const field_polynomial *b) {
    double ratio = NAN;
    for (int i = 0; i < a->count && a->count == b->count; i++) {
        const double own = graph_number(g, a->terms[i].coefficient) / graph_number(g, b->terms[i].coefficient);
        if (!have_same_factors(&a->terms[i], &b->terms[i]) || (i > 0 && !(fabs(own - ratio) <= 1e-15 * fabs(own)))) {
            return NAN;
        }
        ratio = own;
    }
    return ratio;
}
