#include "numerics/propagators/taylor_substep.h"

#include "numerics/propagators/curl_step.h"

enum { TURNS = 3 };

/* By slot. Where P' = J, order k of P is just tau / k times order k - 1 of J, and is not stored. Then J has P as its
 * integral, and keeps three orders in turn. */
typedef struct {
    int speed[2 * MOST_SLOTS], integral[2 * MOST_SLOTS];
    int32_t turns[2 * MOST_SLOTS];
} integrals;

static void copy_centre(tape *code, int32_t out, int32_t slab) {
    static int32_t centre[1];
    static const coefficient_list only_centre = {.count = 1, .at = centre};
    tape_add_linear(code, &only_centre, out, &(linear_term){slab, NO_AXIS, 1, false}, 1, NO_SUM);
}

static bool is_only_summed(const graph *g, const bool *used, term leaf) {
    bool summed = true;
    for (const graph_node *n = g->nodes; n < g->nodes + g->count; n++) {
        summed &= !used[n - g->nodes] || n->op <= OP_SIGNAL || n->op == OP_AFFINE || n->op == OP_SUM ||
                  (n->a != leaf && n->b != leaf && n->c != leaf);
    }
    return summed;
}

static void find_integrals(substep_writer *author, integrals *pairs) {
    const cell_class *local = author->local;
    bool *used = NEW(bool, local->g->count);
    for (int v = 0; v < local->count; v++) {
        graph_mark(local->g, local->rate[v], used);
        graph_mark(local->g, v < local->electric_count ? local->flux[v] : ZERO, used);
        pairs->speed[v] = pairs->integral[v] = ABSENT;
    }
    for (int v = local->field_count; v < local->count && !local->forced && !local->timed; v++) {
        const graph_node *rate = &local->g->nodes[local->rate[v]];
        const int speed = rate->op == OP_VARIABLE ? local->slot[rate->index] : ABSENT;
        if (speed > v && pairs->integral[v] == ABSENT && pairs->integral[speed] == ABSENT &&
            local->g->nodes[local->rate[speed]].op != OP_VARIABLE && is_only_summed(local->g, used, local->leaf[v]) &&
            is_only_summed(local->g, used, local->leaf[speed])) {
            pairs->speed[v] = speed;
            pairs->integral[speed] = v;
            pairs->turns[speed] = tape_slabs(&author->compiled->tape, TURNS);
        }
    }
    free(used);
}

static int32_t slab_for_order(substep_writer *author, const integrals *pairs, int slot, int k) {
    return pairs->integral[slot] == ABSENT ? series_slab(&author->series, author->local->leaf[slot], k)
                                           : pairs->turns[slot] + k % TURNS * author->compiled->tape.layout->slab;
}

static running_sum sum_for_order(const substep_writer *author, const integrals *pairs, int slot, int k) {
    const propagator *compiled = author->compiled;
    running_sum total = {.sum = compiled->output[slot],
                         .base = k == 1 ? compiled->input[slot] : compiled->output[slot]};
    if (pairs->integral[slot] != ABSENT && k < compiled->integrator.cut.levels) {
        total.integral = compiled->output[pairs->integral[slot]];
        total.share = 1.0 / (k + 1);
    }
    return total;
}

/* u_k = tau rate_(k-1) / k for every variable but E, and M E_k = tau (rate of D)_(k-1) / k - (what is known of D)_k. */
static void write_taylor_order(substep_writer *author, const integrals *pairs, int k) {
    const cell_class *local = author->local;
    int32_t field[AXES] = {0};
    running_sum totals[FIRST_STATE] = {0};
    series_summand sides[AXES][2] = {0};
    for (int v = 0; v < local->count; v++) {
        if (pairs->speed[v] != ABSENT && k > 1) {
            series_bind_multiple(&author->series, local->leaf[v], k,
                                 slab_for_order(author, pairs, pairs->speed[v], k - 1), 1.0 / k);
            continue;
        }
        const int32_t out = slab_for_order(author, pairs, v, k);
        const running_sum total = sum_for_order(author, pairs, v, k);
        const series_summand rate = {local->rate[v], k - 1, 1.0 / k, true};
        if (v < local->electric_count) {
            field[v] = out;
            totals[v] = total;
            sides[v][0] = rate;
            sides[v][1] = (series_summand){local->flux[v], k, -1, false};
        } else if (follows_field(author, v)) {
            totals[v] = total;
            series_combine(&author->series, out, &rate, 1, NO_SUM);
        } else {
            series_combine(&author->series, out, &rate, 1, total);
        }
        series_bind(&author->series, local->leaf[v], k, v < local->electric_count ? NO_SLAB : out);
    }
    solve_for_field(author, sides, field, totals);
    for (int v = local->electric_count; v < local->field_count; v++) {
        if (follows_field(author, v)) {
            follow_field(author, v, series_slab(&author->series, local->leaf[v], k), field, totals[v]);
        }
    }
    for (int i = 0; i < local->electric_count; i++) {
        series_bind(&author->series, local->leaf[i], k, field[i]);
    }
    series_forget(&author->series, k, ON_FIELDS);
}

static bool has_derivative(const cell_class *local, int slot) {
    bool found = false;
    for (const graph_node *node = local->g->nodes; node < local->g->nodes + local->g->count; node++) {
        found |= node->op == OP_SPACE_DERIVATIVE && node->a == local->leaf[slot];
    }
    return found;
}

/* A level leaves out the coefficients that cannot matter, and the copy has zeros for those. */
static void keep_order(substep_writer *author, int k) {
    tape *code = &author->compiled->tape;
    for (int v = 0; v < author->local->count; v++) {
        const int32_t first = author->compiled->orders[v];
        if (first != 0) {
            const int32_t copy = write_zeros(&author->series, first + k * code->layout->slab, &code->layout->all);
            const linear_term order = {series_slab(&author->series, author->local->leaf[v], k), NO_AXIS, 1, false};
            tape_add_linear(code, k == 0 ? &code->layout->all : &code->layout->lists[k][WIDE], copy, &order, 1, NO_SUM);
        }
    }
}

static void write_taylor_orders(substep_writer *author) {
    const cell_class *local = author->local;
    propagator *compiled = author->compiled;
    tape *code = &compiled->tape;
    const truncation *cut = &code->layout->cut;
    integrals pairs = {0};
    find_integrals(author, &pairs);
    compiled->last_order = local->timed ? NEW(int32_t, local->count) : NULL;
    if (compiled->integrator.keeps_orders) {
        keep_order(author, 0);
    }
    author->series.level = 1;
    factor_matrix(author);
    for (int k = 1; k <= cut->levels; k++) {
        author->series.level = k;
        series_settle(&author->series, k - 1);
        write_taylor_order(author, &pairs, k);
        if (compiled->integrator.keeps_orders) {
            keep_order(author, k);
        }
        for (int v = 0; v < local->count && local->timed && k == MIN(cut->product_cap, cut->levels); v++) {
            compiled->last_order[v] = tape_vectors(code, 1);
            copy_centre(code, compiled->last_order[v], series_slab(&author->series, local->leaf[v], k));
        }
    }
}

void write_taylor(substep_writer *author) {
    const cell_class *local = author->local;
    propagator *compiled = author->compiled;
    tape *code = &compiled->tape;
    author->series.variable_orders = compiled->integrator.most_levels + 1;
    series_plan(&author->series, local->rate, local->count);
    series_plan(&author->series, local->flux, local->electric_count);
    for (int v = 0; v < local->count; v++) {
        compiled->input[v] = series_slab(&author->series, local->leaf[v], 0);
        compiled->output[v] = tape_slabs(code, 1);
        series_bind(&author->series, local->leaf[v], 0, compiled->input[v]);
    }
    compiled->probe.tape.size = code->size;
    compiled->orders = compiled->integrator.keeps_orders ? NEW(int32_t, local->count) : NULL;
    for (int v = 0; v < local->count && compiled->integrator.keeps_orders; v++) {
        compiled->orders[v] = has_derivative(local, v) ? tape_slabs(code, code->layout->cut.levels + 1) : 0;
    }
    const step_slabs slabs = {compiled->input, compiled->output, compiled->orders};
    const bool single = compiled->integrator.single && !compiled->integrator.keeps_orders;
    if (write_curl_step(code, author->system, local, author->series.spacing, &slabs, single)) {
        compiled->packs_two = single;
    } else {
        write_taylor_orders(author);
    }
    for (int v = 0; v < local->count && compiled->integrator.whole &&
                    (compiled->integrator.substeps > 1 || compiled->integrator.keeps_orders);
         v++) {
        tape_add_linear(code, &code->layout->all, compiled->input[v],
                        &(linear_term){compiled->output[v], NO_AXIS, 1, false}, 1, NO_SUM);
        compiled->output[v] = compiled->input[v];
    }
}
