#include "physics/medium/law.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

void law_free(law *l) {
    for (int i = 0; i < l->requirement_count; i++) {
        free(l->requirements[i].message);
    }
    free(l->requirements);
    free(l->states);
    *l = (law){0};
}

void law_state_rename(law_state *state, int number) {
    state->number = number;
    snprintf(state->name, sizeof state->name, "%s%.0d%.*s", state->stem, number > 1 ? number : 0, state->axis != SCALAR,
             &"xyz"[MAX(state->axis, 0)]);
}

int law_last_number(const law *l, int count, const char *stem) {
    int last = 0;
    for (int i = 0; i < count; i++) {
        last = same(l->states[i].stem, stem) ? MAX(last, l->states[i].number) : last;
    }
    return last;
}

/* An offset may hold other variables, though never in a circle, so each round settles at least one more. */
void law_initial_values(graph *g, const law *l, term *values) {
    term *own = values + l->first_variable;
    for (int i = 0; i < l->state_count; i++) {
        const law_state *state = &l->states[i];
        own[i] = own[i] == NO_TERM ? state->start : own[i];
        own[i] = state->offset == ZERO ? own[i] : graph_subtract(g, own[i], state->offset);
    }
    for (int i = 0; i < l->state_count; i++) {
        for (int round = 0; round <= l->state_count && graph_depends(g, own[i], ON_FIELDS); round++) {
            rewriter replacing = rewriter_new(g, g);
            for (int k = -AXES; k < l->state_count; k++) {
                const int variable = k < 0 ? FIRST_E + AXES + k : l->first_variable + k;
                rewriter_replace(&replacing, OP_VARIABLE, variable, MAX(values[variable], ZERO));
            }
            own[i] = rewrite(&replacing, own[i]);
            rewriter_free(&replacing);
        }
    }
}

term law_time_derivative(graph *g, const law *l, term t) {
    term rate = graph_derivative(g, t, graph_leaf(g, OP_COORDINATE, TIME_AXIS));
    for (int i = -AXES; i < l->state_count; i++) {
        const term variable = graph_leaf(g, OP_VARIABLE, i < 0 ? FIRST_E + AXES + i : l->first_variable + i);
        const term speed = i < 0 ? graph_leaf(g, OP_SYMBOL, SYMBOL_DE + AXES + i) : l->states[i].rate;
        rate = graph_add(g, rate, graph_multiply(g, graph_derivative(g, t, variable), speed));
    }
    return rate;
}

law_draw law_draw_values(const law *l, int number) {
    law_draw drawn;
    for (int i = 0; i < MOST_VARIABLES + SYMBOLS; i++) {
        const int state = i - l->first_variable;
        const double typical = state >= 0 && state < l->state_count ? l->states[state].typical : l->typical_field;
        const uint64_t bits = hash_word(hash_word((uint64_t)number + 1, (uint64_t)i), 1);
        const double value = ldexp(ldexp((double)(bits >> 11), -52) - 1, -number / 2) * (typical > 0 ? typical : 1);
        if (i < MOST_VARIABLES) {
            drawn.variables[i] = value;
        } else {
            drawn.symbols[i - MOST_VARIABLES] = value;
        }
    }
    return drawn;
}
