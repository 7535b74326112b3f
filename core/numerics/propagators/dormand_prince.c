#include "numerics/propagators/dormand_prince.h"

const double STAGE_TIMES[RUNGE_KUTTA_STAGES] = {0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1};

/* Row i leads to stage i + 1, and the last row to the end of the step. */
static const double TABLEAU[RUNGE_KUTTA_STAGES][RUNGE_KUTTA_STAGES] = {
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
};

/* Where the rate of a slot is, at one stage. A rate that is itself a variable, as in P' = J, needs no copy. */
typedef struct {
    int32_t value, rate;
} stage_slabs;

static void write_rates(substep_writer *author, stage_slabs *stage) {
    const cell_class *local = author->local;
    series_summand sides[AXES][2] = {0};
    int32_t field_rates[AXES] = {0};
    factor_matrix(author);
    for (int v = 0; v < local->count; v++) {
        const series_summand rate = {local->rate[v], 0, 1, false};
        const bool is_variable = v >= local->electric_count && local->g->nodes[rate.t].op == OP_VARIABLE;
        stage[v].rate = is_variable ? series_value(&author->series, rate.t, 0) : tape_slabs(&author->compiled->tape, 1);
        if (v < local->electric_count) {
            field_rates[v] = stage[v].rate;
            sides[v][0] = rate;
            sides[v][1] = (series_summand){local->drift[v], 0, -1, false};
        } else if (!is_variable) {
            series_combine(&author->series, stage[v].rate, &rate, 1, NO_SUM);
        }
    }
    solve_for_field(author, sides, field_rates, (running_sum[]){NO_SUM, NO_SUM, NO_SUM});
    for (int v = local->electric_count; v < local->field_count; v++) {
        if (follows_field(author, v)) {
            follow_field(author, v, stage[v].rate, field_rates, NO_SUM);
        }
    }
}

static bool is_a_rate(const cell_class *local, int v) {
    bool found = false;
    for (int other = 0; other < local->count; other++) {
        found |= local->rate[other] == local->leaf[v];
    }
    return found;
}

/* `stages` has `count` slots for each stage, of which this is one slot's column. */
static void write_stage_sum(tape *code, const stage_slabs *stages, ptrdiff_t count, int stage) {
    linear_term terms[RUNGE_KUTTA_STAGES + 1] = {{stages[0].value, NO_AXIS, 1, false}};
    int used = 1;
    for (int j = 0; j <= stage; j++) {
        terms[used] = (linear_term){stages[j * count].rate, NO_AXIS, TABLEAU[stage][j], true};
        used += TABLEAU[stage][j] != 0;
    }
    tape_add_linear(code, &code->layout->lists[stage + 1][WIDE], stages[(stage + 1) * count].value, terms, used,
                    NO_SUM);
}

/* u_(i+1) = u_0 + tau sum_j TABLEAU[i][j] rate_j. */
void write_dormand_prince(substep_writer *author) {
    const cell_class *local = author->local;
    propagator *compiled = author->compiled;
    tape *code = &compiled->tape;
    const ptrdiff_t count = local->count;
    stage_slabs *stages = NEW(stage_slabs, count * (RUNGE_KUTTA_STAGES + 1));
    for (int v = 0; v < count; v++) {
        stages[v].value = compiled->input[v] = compiled->output[v] = tape_slabs(code, 1);
    }
    for (int stage = 0; stage < RUNGE_KUTTA_STAGES; stage++) {
        stage_slabs *now = stages + stage * count;
        author->series.level = stage + 1;
        author->series.stage = stage;
        author->series.stage_time = STAGE_TIMES[stage];
        series_forget(&author->series, 0, ON_FIELDS | ON_TIME);
        for (int v = 0; v < count; v++) {
            series_bind(&author->series, local->leaf[v], 0, now[v].value);
        }
        write_rates(author, now);
        for (int v = 0; v < count; v++) {
            const bool kept = is_a_rate(local, v), last = stage + 1 == RUNGE_KUTTA_STAGES;
            now[count + v].value =
                last && !kept ? compiled->output[v] : (kept || stage == 0 ? tape_slabs(code, 1) : now[v].value);
            write_stage_sum(code, stages + v, count, stage);
        }
    }
    for (int v = 0; v < count; v++) {
        const linear_term result = {stages[RUNGE_KUTTA_STAGES * count + v].value, NO_AXIS, 1, false};
        if (result.slab != compiled->output[v]) {
            tape_add_linear(code, &code->layout->lists[RUNGE_KUTTA_STAGES][WIDE], compiled->output[v], &result, 1,
                            NO_SUM);
        }
    }
    free(stages);
}
