/* Two ways through a substep, from the same equations.
 *
 * Taylor's method finds the orders in time one after another. Order k + 1 of D follows from order k
 * of curl H; less what the earlier orders of E give to D, it is M(x) times order k + 1 of E.
 *
 * The paper's Dormand-Prince method needs only the rates, with M(x) E' = curl H - b. */
#include "solver/plan.h"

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

typedef struct {
    const program *pr;
    plan *pl;
    series s;
    /* M as one system; or, if it is diagonal, one per component, where size 0 marks a constant. */
    bool coupled;
    series_system systems[AXES];
} writer;

static void factor_matrix(writer *w) {
    const program *pr = w->pr;
    term matrix[AXES][AXES];
    COPY(matrix, pr->matrix, AXES);
    const int n = pr->electric_count;
    for (int e = 0; e < n * n; e++) {
        w->coupled |= e / n != e % n && matrix[e / n][e % n] != ZERO;
        w->pl->matrix_moves |= graph_depends(pr->g, matrix[e / n][e % n], ON_FIELDS | ON_TIME);
    }
    for (int i = 0; i < (w->coupled ? 1 : n); i++) {
        term diagonal[AXES][AXES] = {{matrix[i][i]}};
        if (w->coupled || !graph_is_constant(pr->g, matrix[i][i])) {
            w->systems[i] = series_factor(&w->s, w->coupled ? matrix : diagonal, w->coupled ? n : 1);
        }
    }
    for (int e = 0; e < n * n && w->pl->matrix_moves; e++) {
        w->pl->matrix[e / n][e % n] = series_solid(&w->s, matrix[e / n][e % n], 0);
    }
}

static bool needs_solving(const writer *w, int i) {
    return w->coupled || w->systems[i].size > 0;
}

/* out[i] = M^-1 (source[i] - known[i]), each a term with its order and weight. */
static void solve_for_field(writer *w, series_summand (*sides)[2], const int32_t *out, const running_sum *totals) {
    const int n = w->pr->electric_count;
    for (int i = 0; i < n; i++) {
        for (int k = 0; k < 2 && !needs_solving(w, i); k++) {
            sides[i][k].weight /= graph_number(w->pr->g, w->pr->matrix[i][i]);
        }
        series_combine(&w->s, out[i], sides[i], 2, needs_solving(w, i) ? NO_SUM : totals[i]);
    }
    for (int i = 0; i < n; i++) {
        if (w->systems[i].size > 0) {
            series_solve(&w->s, &w->systems[i], out + i, out + i, true);
        }
        if (needs_solving(w, i) && totals[i].sum != NO_SLAB) {
            tape *t = &w->pl->tape;
            instruction *op = tape_add(t, t->layout->kernels->accumulate, NO_SLAB);
            op->list = &t->layout->lists[w->s.level][WIDE];
            op->in[0] = out[i];
            op->sum = totals[i].sum;
            op->base = totals[i].base;
        }
    }
}

static void copy_centre(tape *t, int32_t out, int32_t slab) {
    static int32_t centre[1];
    static const coefficient_list only_centre = {.count = 1, .at = centre};
    tape_add_linear(t, &only_centre, out, &(linear_term){slab, NO_AXIS, 1, false}, 1, NO_SUM);
}

static void write_taylor_order(writer *w, int k) {
    const program *pr = w->pr;
    plan *pl = w->pl;
    int32_t field[AXES] = {0};
    running_sum totals[AXES] = {0};
    series_summand sides[AXES][2] = {0};
    for (int v = 0; v < pr->count; v++) {
        const int32_t out = series_slab(&w->s, pr->leaf[v], k);
        const running_sum total = {pl->output[v], k == 1 ? pl->input[v] : pl->output[v]};
        const series_summand rate = {pr->rate[v], k - 1, 1.0 / k, true};
        if (v < pr->electric_count) {
            field[v] = out;
            totals[v] = total;
            sides[v][0] = rate;
            sides[v][1] = (series_summand){pr->flux[v], k, -1, false};
        } else {
            series_combine(&w->s, out, &rate, 1, total);
        }
        series_bind(&w->s, pr->leaf[v], k, v < pr->electric_count ? NO_SLAB : out);
    }
    solve_for_field(w, sides, field, totals);
    for (int i = 0; i < pr->electric_count; i++) {
        series_bind(&w->s, pr->leaf[i], k, field[i]);
    }
    series_forget(&w->s, k, ON_FIELDS);
}

static void write_taylor(writer *w) {
    const program *pr = w->pr;
    plan *pl = w->pl;
    tape *t = &pl->tape;
    const truncation *cut = &t->layout->cut;
    w->s.variable_orders = pl->recipe.most_levels + 1;
    series_plan(&w->s, pr->rate, pr->count);
    series_plan(&w->s, pr->flux, pr->electric_count);
    for (int v = 0; v < pr->count; v++) {
        pl->input[v] = series_slab(&w->s, pr->leaf[v], 0);
        pl->output[v] = tape_slabs(t, 1);
        series_bind(&w->s, pr->leaf[v], 0, pl->input[v]);
    }
    pl->gauge.tape.size = t->size;
    pl->last_order = pr->timed ? NEW(int32_t, pr->count) : NULL;
    w->s.level = 1;
    factor_matrix(w);
    for (int k = 1; k <= cut->levels; k++) {
        w->s.level = k;
        series_settle(&w->s, k - 1);
        write_taylor_order(w, k);
        for (int v = 0; v < pr->count && pr->timed && k == MIN(cut->product_cap, cut->levels); v++) {
            pl->last_order[v] = tape_vectors(t, 1);
            copy_centre(t, pl->last_order[v], series_slab(&w->s, pr->leaf[v], k));
        }
    }
    for (int v = 0; v < pr->count && pl->recipe.whole && pl->recipe.substeps > 1; v++) {
        tape_add_linear(t, &t->layout->all, pl->input[v], &(linear_term){pl->output[v], NO_AXIS, 1, false}, 1, NO_SUM);
        pl->output[v] = pl->input[v];
    }
}

/* Where the rate of a slot is, at one stage. A rate that is itself a variable, as in P' = J, needs no copy. */
typedef struct {
    int32_t value, rate;
} stage_slabs;

static void write_rates(writer *w, stage_slabs *stage) {
    const program *pr = w->pr;
    series_summand sides[AXES][2] = {0};
    int32_t field_rates[AXES] = {0};
    factor_matrix(w);
    for (int v = 0; v < pr->count; v++) {
        const series_summand rate = {pr->rate[v], 0, 1, false};
        const bool is_variable = v >= pr->electric_count && pr->g->nodes[rate.t].op == OP_VARIABLE;
        stage[v].rate = is_variable ? series_value(&w->s, rate.t, 0) : tape_slabs(&w->pl->tape, 1);
        if (v < pr->electric_count) {
            field_rates[v] = stage[v].rate;
            sides[v][0] = rate;
            sides[v][1] = (series_summand){pr->drift[v], 0, -1, false};
        } else if (!is_variable) {
            series_combine(&w->s, stage[v].rate, &rate, 1, NO_SUM);
        }
    }
    solve_for_field(w, sides, field_rates, (running_sum[]){NO_SUM, NO_SUM, NO_SUM});
}

static bool is_a_rate(const program *pr, int v) {
    bool found = false;
    for (int other = 0; other < pr->count; other++) {
        found |= pr->rate[other] == pr->leaf[v];
    }
    return found;
}

/* `stages` has `count` slots for each stage, of which this is one slot's column. */
static void write_stage_sum(tape *t, const stage_slabs *stages, ptrdiff_t count, int stage) {
    linear_term terms[RUNGE_KUTTA_STAGES + 1] = {{stages[0].value, NO_AXIS, 1, false}};
    int used = 1;
    for (int j = 0; j <= stage; j++) {
        terms[used] = (linear_term){stages[j * count].rate, NO_AXIS, TABLEAU[stage][j], true};
        used += TABLEAU[stage][j] != 0;
    }
    tape_add_linear(t, &t->layout->lists[stage + 1][WIDE], stages[(stage + 1) * count].value, terms, used, NO_SUM);
}

static void write_runge_kutta(writer *w) {
    const program *pr = w->pr;
    plan *pl = w->pl;
    tape *t = &pl->tape;
    const ptrdiff_t count = pr->count;
    stage_slabs *stages = NEW(stage_slabs, count * (RUNGE_KUTTA_STAGES + 1));
    for (int v = 0; v < count; v++) {
        stages[v].value = pl->input[v] = pl->output[v] = tape_slabs(t, 1);
    }
    for (int stage = 0; stage < RUNGE_KUTTA_STAGES; stage++) {
        stage_slabs *now = stages + stage * count;
        w->s.level = stage + 1;
        w->s.stage = stage;
        w->s.stage_time = STAGE_TIMES[stage];
        series_forget(&w->s, 0, ON_FIELDS | ON_TIME);
        for (int v = 0; v < count; v++) {
            series_bind(&w->s, pr->leaf[v], 0, now[v].value);
        }
        write_rates(w, now);
        for (int v = 0; v < count; v++) {
            const bool kept = is_a_rate(pr, v), last = stage + 1 == RUNGE_KUTTA_STAGES;
            now[count + v].value =
                last && !kept ? pl->output[v] : (kept || stage == 0 ? tape_slabs(t, 1) : now[v].value);
            write_stage_sum(t, stages + v, count, stage);
        }
    }
    for (int v = 0; v < count; v++) {
        const linear_term result = {stages[RUNGE_KUTTA_STAGES * count + v].value, NO_AXIS, 1, false};
        if (result.slab != pl->output[v]) {
            tape_add_linear(t, &t->layout->lists[RUNGE_KUTTA_STAGES][WIDE], pl->output[v], &result, 1, NO_SUM);
        }
    }
    free(stages);
}

static int32_t *record_offsets(const plan *pl, int variables, int order) {
    const int side = order + 1, size = whole_power_of(side, pl->shape.dimensions);
    int32_t *offsets = NEW(int32_t, (int64_t)variables * size);
    for (int i = 0; i < variables * size; i++) {
        const int within = i % size;
        offsets[i] = pl->output[i / size] +
                     layout_offset(pl->tape.layout, within % side, within / side % side, within / (side * side));
    }
    return offsets;
}

static void add_reading(contrast_gauge *gauge, series *s, term coefficient, double weight) {
    if (s->g->nodes[coefficient].varies & ON_SPACE) {
        const int32_t slab = tape_slabs(&gauge->tape, 1);
        series_combine(s, slab, &(series_summand){coefficient, 0, 1, false}, 1, NO_SUM);
        gauge->slabs[gauge->count] = slab;
        gauge->weights[gauge->count++] = weight;
    }
}

/* In a standing wave E passes through zero, so M is also read for Euler's guess of E a step later. */
static void write_gauge(plan *pl, const program *pr, const scheme *sc, layout_store *layouts) {
    contrast_gauge *gauge = &pl->gauge;
    const int *const sides = pl->recipe.cut.extent;
    const double tau = sc->tau / pl->recipe.substeps, push = sc->tau / sc->permittivity;
    gauge->tape.layout =
        layout_for(layouts, (truncation){{sides[0], sides[1], sides[2]}, 0, CONTRAST_DEGREE, CONTRAST_DEGREE, NO_CAP});
    series s = series_begin(pr->g, &gauge->tape, sc->spacing);
    for (int v = 0; v < pr->count; v++) {
        series_bind(&s, pr->leaf[v], 0, pl->input[v]);
    }
    add_reading(gauge, &s, pr->frequency2, tau * tau / 4);
    add_reading(gauge, &s, pr->damping, tau / 4);
    int32_t later[AXES];
    for (int i = 0; i < pr->electric_count; i++) {
        add_reading(gauge, &s, pr->matrix[i][i], 1 / sc->permittivity);
        later[i] = tape_slabs(&gauge->tape, 1);
        const series_summand guess[] = {
            {pr->leaf[i], 0, 1, false}, {pr->rate[i], 0, push, false}, {pr->drift[i], 0, -push, false}};
        series_combine(&s, later[i], guess, pl->matrix_moves ? COUNT_OF(guess) : 0, NO_SUM);
    }
    series_forget(&s, 0, ON_FIELDS);
    for (int i = 0; i < 2 * pr->electric_count && pl->matrix_moves; i++) {
        if (i < pr->electric_count) {
            series_bind(&s, pr->leaf[i], 0, later[i]);
        } else {
            add_reading(gauge, &s, pr->matrix[i - pr->electric_count][i - pr->electric_count], 1 / sc->permittivity);
        }
    }
    series_end(&s);
    for (contrast level = STRONG; level < CONTRASTS; level++) {
        gauge->thresholds[level] = scheme_threshold(sc, pl->shape.order, level);
    }
    if (pr->forced && !pr->signalled) {
        gauge->thresholds[STRONG] = -1; /* A forcing can be large where the field, and so the variation, is nil. */
    }
}

plan *plan_new(const program *pr, const recipe *how, const scheme *sc, layout_store *layouts) {
    plan *pl = NEW(plan, 1);
    layout *l = layout_for(layouts, how->cut);
    *pl = (plan){.tape = tape_new(l),
                 .recipe = *how,
                 .shape = layout_shape(l),
                 .input = NEW(int32_t, pr->count),
                 .output = NEW(int32_t, pr->count)};
    writer w = {pr, pl, .s = series_begin(pr->g, &pl->tape, sc->spacing)};
    (how->runge_kutta ? write_runge_kutta : write_taylor)(&w);
    series_end(&w.s);
    if (!how->runge_kutta) {
        write_gauge(pl, pr, sc, layouts);
    }
    for (int order = 0; order <= MIN(how->cut.kept, HIGHEST_ORDER); order++) {
        pl->record_offsets[order] = record_offsets(pl, pr->count, order);
    }
    return pl;
}

void plan_free(plan *pl) {
    if (pl == NULL) {
        return;
    }
    tape_free(&pl->tape);
    tape_free(&pl->gauge.tape);
    free(pl->input);
    free(pl->output);
    free(pl->last_order);
    for (int order = 0; order <= HIGHEST_ORDER; order++) {
        free(pl->record_offsets[order]);
    }
    free(pl);
}
