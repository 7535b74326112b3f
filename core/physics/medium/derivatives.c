/* A state s with s' = f + dF/dt, for a function F of the fields, is replaced by u = s - F, whose rate f holds no
 * dE/dt. Likewise a current c + dF/dt leaves c, and gives F to D. */
#include "physics/medium/derivatives.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

enum { TRIALS = 6 };

typedef struct {
    graph *g;
    law *l;
    bool *open;    /* by state: its rate is being worked out */
    bool circular; /* A rate needs itself. */
    bool second;   /* A derivative of dE/dt was asked for. */
} resolver;

static term field(graph *g, int axis) {
    return graph_leaf(g, OP_VARIABLE, FIRST_E + axis);
}

static term field_rate(graph *g, int axis) {
    return graph_leaf(g, OP_SYMBOL, SYMBOL_DE + axis);
}

/* The diff(..., t) in a term, with a NO_TERM after the last. */
static term *derivatives_in(const graph *g, term t) {
    bool *used = NEW(bool, g->count);
    term *found = NULL;
    int count = 0;
    graph_mark(g, t, used);
    for (term k = 0; k <= t; k++) {
        if (used[k] && g->nodes[k].op == OP_SPACE_DERIVATIVE) {
            *APPEND(found, count) = k;
        }
    }
    *APPEND(found, count) = NO_TERM;
    free(used);
    return found;
}

static term expand(resolver *r, term t);

static term whole_rate(resolver *r, term t) {
    graph *g = r->g;
    r->second |= graph_depends(g, t, ON_SYMBOLS);
    term rate = graph_derivative(g, t, graph_leaf(g, OP_COORDINATE, TIME_AXIS));
    for (int i = 0; i < AXES; i++) {
        rate = graph_add(g, rate, graph_multiply(g, graph_derivative(g, t, field(g, i)), field_rate(g, i)));
    }
    for (int i = 0; i < r->l->state_count && !r->circular; i++) {
        const term derivative = graph_derivative(g, t, graph_leaf(g, OP_VARIABLE, r->l->first_variable + i));
        r->circular |= derivative != ZERO && r->open[i];
        if (derivative != ZERO && !r->circular) {
            r->open[i] = true;
            rate = graph_add(g, rate, graph_multiply(g, derivative, expand(r, r->l->states[i].rate)));
            r->open[i] = false;
        }
    }
    return rate;
}

/* The term with each diff(..., t) written out, by the states' rates and the symbols dE. */
static term expand(resolver *r, term t) {
    term *found = derivatives_in(r->g, t);
    rewriter replacing = rewriter_new(r->g, r->g);
    for (const term *d = found; *d != NO_TERM; d++) {
        replacing.image[*d] = whole_rate(r, rewrite(&replacing, r->g->nodes[*d].a));
    }
    const term result = found[0] == NO_TERM ? t : rewrite(&replacing, t);
    rewriter_free(&replacing);
    free(found);
    return result;
}

/* F for a term that is linear in its derivatives, with factors that do not change: the sum of each factor times
 * what is differentiated. */
static term potential_as_written(resolver *r, term t) {
    graph *g = r->g;
    term potential = ZERO, *found = derivatives_in(g, t);
    for (int i = 0; i < AXES; i++) {
        potential = graph_add(g, potential, graph_multiply(g, graph_derivative(g, t, field_rate(g, i)), field(g, i)));
    }
    for (const term *d = found; *d != NO_TERM; d++) {
        if (graph_depends(g, expand(r, *d), ON_SYMBOLS)) {
            potential = graph_add(g, potential, graph_multiply(g, graph_derivative(g, t, *d), g->nodes[*d].a));
        }
    }
    free(found);
    return expand(r, potential);
}

/* F for G(E) . dE/dt, as in dot(E, dE): the integral of G(s E) . E over s from 0 to 1, by Gauss's rule, which is
 * exact up to the fifth power of E in G. */
static term potential_by_integral(resolver *r, term t) {
    static const double nodes[] = {0.1127016653792583, 0.5, 0.8872983346207417}, weights[] = {5, 8, 5};
    graph *g = r->g;
    const term written_out = expand(r, t);
    term potential = ZERO;
    for (int k = 0; k < COUNT_OF(nodes); k++) {
        for (int i = 0; i < AXES; i++) {
            term derivative = graph_derivative(g, written_out, field_rate(g, i));
            for (int j = 0; j < AXES; j++) {
                derivative =
                    graph_substitute(g, derivative, OP_VARIABLE, FIRST_E + j, graph_scale(g, nodes[k], field(g, j)));
            }
            potential = graph_combine(g, 1, potential, weights[k] / 18, graph_multiply(g, derivative, field(g, i)));
        }
    }
    return potential;
}

/* Whether two terms depend on dE/dt in the same way, at random fields and places. */
static bool same_in_field_rate(const resolver *r, term a, term b) {
    graph *g = r->g;
    bool same_so_far = true, tried = false;
    for (int i = 0; i < AXES; i++) {
        const term of_a = graph_derivative(g, a, field_rate(g, i)), of_b = graph_derivative(g, b, field_rate(g, i));
        for (int number = 0; number < TRIALS; number++) {
            const law_draw drawn = law_draw_values(r->l, number);
            graph_point at = {.variables = drawn.variables, .symbols = drawn.symbols};
            COPY(at.coordinates, drawn.variables + FIRST_H, AXES);
            double *values = graph_values(g, &at);
            tried |= isfinite(values[of_a] - values[of_b]);
            same_so_far &= !(fabs(values[of_a] - values[of_b]) > 1e-10 * (fabs(values[of_a]) + fabs(values[of_b])));
            free(values);
        }
    }
    return same_so_far && tried;
}

/* Parts `*t` into f + dF/dt. Leaves f there and returns F; or returns NO_TERM. */
static term take_potential(resolver *r, term *t) {
    graph *g = r->g;
    const term written_out = expand(r, *t);
    if (!graph_depends(g, written_out, ON_SYMBOLS)) {
        *t = written_out;
        return ZERO;
    }
    for (int attempt = 0; attempt < 2; attempt++) {
        const term potential = (attempt ? potential_by_integral : potential_as_written)(r, *t);
        const term rate = graph_depends(g, potential, ON_SYMBOLS) ? NO_TERM : whole_rate(r, potential);
        if (rate != NO_TERM && same_in_field_rate(r, written_out, rate)) {
            const term whole = graph_substitute(g, written_out, OP_SYMBOL, -1, ZERO);
            *t = graph_subtract(g, whole, graph_substitute(g, rate, OP_SYMBOL, -1, ZERO));
            return potential;
        }
    }
    return NO_TERM;
}

/* From here on the variable holds the state less `offset`. */
static void shift_state(const resolver *r, int index, term offset) {
    law *l = r->l;
    const int variable = l->first_variable + index;
    const term state = graph_add(r->g, graph_leaf(r->g, OP_VARIABLE, variable), offset);
    rewriter replacing = rewriter_new(r->g, r->g);
    rewriter_replace(&replacing, OP_VARIABLE, variable, state);
    for (int e = 0; e < LAW_PARTS * AXES; e++) {
        l->part[e / AXES][e % AXES] = rewrite(&replacing, l->part[e / AXES][e % AXES]);
    }
    for (law_state *s = l->states; s < l->states + l->state_count; s++) {
        s->rate = rewrite(&replacing, s->rate);
        s->offset = rewrite(&replacing, s->offset);
    }
    rewriter_free(&replacing);
    l->states[index].offset = graph_add(r->g, l->states[index].offset, offset);
}

/* One state's F may hold another, which must then go first. Returns a state that is left, or NULL. */
static const law_state *resolve_rates(resolver *r) {
    law *l = r->l;
    for (;;) {
        const law_state *left = NULL;
        bool shifted = false;
        for (int i = 0; i < l->state_count; i++) {
            const term potential = take_potential(r, &l->states[i].rate);
            left = potential == NO_TERM || r->circular ? &l->states[i] : left;
            if (r->circular) {
                return left;
            }
            if (potential > ZERO) {
                shift_state(r, i, potential);
                shifted = true;
            }
        }
        if (left == NULL || !shifted) {
            return left;
        }
    }
}

static const char ADVICE[] = "holds dE/dt, and not as the rate of a function of the fields; write that part as "
                             "b * diff(u, t), with a factor b that does not depend on them";

static char *resolve_parts(resolver *r) {
    law *l = r->l;
    for (int i = 0; i < AXES; i++) {
        const term potential = take_potential(r, &l->part[HX_CURRENT][i]);
        if (potential == NO_TERM) {
            return string_format("HX_CURRENT %s", ADVICE);
        }
        if (potential != ZERO) {
            l->part[HX_D][i] = graph_add(r->g, l->part[HX_D][i], potential);
            l->part[HX_D_RATE][i] = graph_add(r->g, l->part[HX_D_RATE][i], whole_rate(r, potential));
        }
    }
    for (int e = 0; e < LAW_PARTS * AXES; e++) {
        term *part = &l->part[e / AXES][e % AXES];
        *part = expand(r, *part);
        if ((e / AXES == HX_D || e / AXES == HX_ENERGY) && graph_depends(r->g, *part, ON_SYMBOLS)) {
            return string_format("%s may not hold dE/dt; give that term a state variable of its own",
                                 e / AXES == HX_D ? "HX_D" : "HX_ENERGY");
        }
    }
    return NULL;
}

char *resolve_derivatives(graph *g, law *l) {
    resolver r = {g, l, .open = NEW(bool, l->state_count)};
    for (int i = 0; i < l->state_count; i++) {
        if (l->states[i].start != ZERO) {
            shift_state(&r, i, l->states[i].start);
        }
    }
    const law_state *left = resolve_rates(&r);
    char *fault = NULL;
    if (left != NULL) {
        fault = string_format("the rate of %s %s", left->name, r.circular ? "depends on itself" : ADVICE);
    } else {
        fault = resolve_parts(&r);
    }
    if (r.second) {
        free(fault);
        fault = string_copy("it takes a second derivative of E; give the first a state variable of its own");
    }
    free(r.open);
    return fault;
}
