#include "foundation/expression/series_state.h"

int history_length(const series *s) {
    const truncation *cut = &s->tape->layout->cut;
    return MIN(cut->levels, cut->product_cap) + 1;
}

/* No slab starts at 0, where the centres are, so 0 marks one that has no room yet. */
int32_t series_slab(series *s, term t, int order) {
    term_state *state = &s->states[t];
    if (state->remembered && order < history_length(s)) {
        if (state->history == 0) {
            const int least = s->g->nodes[t].op == OP_VARIABLE ? s->variable_orders : 0;
            state->history = tape_slabs(s->tape, MAX(MIN(history_length(s), time_degree(s, t) + 1), least));
        }
        return state->history + order * s->tape->layout->slab;
    }
    int32_t *slot = &state->slots[order == 0 ? 0 : 1 + order % 2];
    return *slot ? *slot : (*slot = tape_slabs(s->tape, 1));
}

int32_t *found_slab(series *s, term t, int order, part which) {
    term_state *state = &s->states[t];
    if (state->found == NULL) {
        const int orders = s->tape->layout->cut.levels + 1;
        state->found = pool_adopt(&s->memory, allocate(orders, sizeof *state->found));
        for (int k = 0; k < orders; k++) {
            state->found[k][NARROW] = state->found[k][REST] = NOT_FOUND;
        }
    }
    return &state->found[order][which];
}

int32_t write_zeros(series *s, int32_t slab, const coefficient_list *list) {
    tape_add_linear(s->tape, list, slab, NULL, 0, NO_SUM);
    return slab;
}

int32_t solid_slab(series *s, int32_t slab) {
    if (slab == NO_SLAB && s->zeros == NO_SLAB) {
        s->zeros = write_zeros(s, tape_slabs(s->tape, 1), &s->tape->layout->all);
    }
    return slab == NO_SLAB ? s->zeros : slab;
}
