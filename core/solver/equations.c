#include "solver/equations.h"

#include "base/memory.h"
#include "medium/conformance.h"

static term leaf(const problem *p, int index) {
    return graph_leaf(p->g, OP_VARIABLE, index);
}

static variable *add_variable(equations *q, int field_index, int axis, dimension unit, term present) {
    const int family = q->count - MAX(axis, 0);
    variable *v = APPEND(q->variables, q->count);
    *v = (variable){.field = field_index, .family = family, .unit = unit, .present = present};
    for (int i = 0; i < 2 * AXES; i++) {
        v->image[i / AXES][i % AXES] = (int8_t)wall_sign(i / AXES, i % AXES, axis, unit);
    }
    return v;
}

static void add_field_variables(equations *q) {
    for (int i = FIRST_E; i < FIRST_STATE; i++) {
        variable *v = add_variable(q, i, i % AXES, i < FIRST_H ? ELECTRIC_FIELD : MAGNETIC_FIELD, ONE);
        for (int k = 0; k < 2 * AXES && i >= FIRST_H; k++) {
            v->image[k / AXES][k % AXES] = (int8_t)-v->image[k / AXES][k % AXES]; /* H is an axial vector */
        }
    }
}

static term mix(const problem *p, hx_part which, int axis) {
    term sum = ZERO;
    for (const medium *m = p->media; m < p->media + p->medium_count; m++) {
        sum = graph_add(p->g, sum, graph_multiply(p->g, m->fraction, m->law.part[which][axis]));
    }
    return sum;
}

/* The law's own bound, or else Gershgorin's for M at the start with no field. */
static term least_permittivity(const problem *p, const law *l) {
    graph *g = p->g;
    term least = l->part[HX_LEAST_PERMITTIVITY][0];
    for (int i = 0; i < AXES && !l->stated[HX_LEAST_PERMITTIVITY]; i++) {
        term disc = ZERO;
        for (int j = 0; j < AXES; j++) {
            term entry = graph_derivative(g, l->part[HX_D][i], leaf(p, FIRST_E + j));
            entry = graph_substitute(g, entry, OP_VARIABLE, -1, ZERO);
            entry = graph_substitute(g, entry, OP_COORDINATE, TIME_AXIS, graph_constant(g, p->time.start));
            const term size = graph_multiply(g, graph_function(g, OP_SIGN, entry), entry);
            disc = i == j ? graph_add(g, disc, entry) : graph_subtract(g, disc, size);
        }
        least = i == 0 ? disc : graph_min(g, least, disc);
    }
    return least;
}

void equations_mix_media(equations *q, const problem *p, report *messages) {
    graph *g = p->g;
    *q = (equations){.has_energy = true};
    add_field_variables(q);
    for (const medium *m = p->media; m < p->media + p->medium_count; m++) {
        for (const law_state *s = m->law.states; s < m->law.states + m->law.state_count; s++) {
            add_variable(q, problem_field(p, s->name), s->axis, s->unit, m->present)->rate = s->rate;
        }
        q->permittivity = graph_add(g, q->permittivity, graph_multiply(g, m->fraction, least_permittivity(p, &m->law)));
        q->frequency2 =
            graph_add(g, q->frequency2, graph_where(g, m->present, m->law.part[HX_FREQUENCY_SQUARED][0], ZERO));
        q->has_energy &= m->law.stated[HX_ENERGY];
    }
    for (int i = 0; i < AXES; i++) {
        q->flux[i] = mix(p, HX_D, i);
        q->flux_rate[i] = mix(p, HX_D_RATE, i);
    }
    q->layers = layers_plan(p, q->permittivity, messages);
}

/* A matched layer divides d/dx by s = 1 + sigma / (alpha + d/dt). For `power` 1 or -1 this is s^power u = u + psi,
 * with psi' = sigma u - alpha psi, or psi' = -sigma (u + psi) - alpha psi. `like` has the mirror images of u. */
static term stretched(equations *q, const problem *p, term u, int like, int axis, int power) {
    graph *g = p->g;
    if (q->layers.matched[axis] == ZERO) {
        return u;
    }
    const term memory = leaf(p, q->count), result = graph_add(g, u, memory);
    variable *psi = add_variable(q, NO_FIELD, SCALAR, DIMENSIONLESS, q->layers.in_matched[axis]);
    const term drive = graph_multiply(g, q->layers.matched[axis], power > 0 ? u : result);
    psi->rate = graph_combine(g, power, drive, -q->layers.shift[axis], memory);
    COPY(psi->image, q->variables[like].image, 2);
    return result;
}

static term slope(const problem *p, term u, int axis) {
    return axis < p->dimensions ? graph_slope(p->g, u, axis) : ZERO;
}

/* The curl of the field at `from`, which drives that at `to`. */
static void curl_by_slopes(equations *q, const problem *p, int from, int to, term curl[AXES]) {
    for (int i = 0; i < AXES; i++) {
        const int j = (i + 1) % AXES, k = (i + 2) % AXES;
        const term ahead = stretched(q, p, slope(p, leaf(p, from + k), j), to + i, j, -1);
        curl[i] = graph_subtract(p->g, ahead, stretched(q, p, slope(p, leaf(p, from + j), k), to + i, k, -1));
    }
}

/* The same, as (d/dy (s_z H_z) - d/dz (s_y H_y)) / (s_y s_z). It takes more variables, but where two layers overlap
 * in 3-D the other form is only weakly hyperbolic, and grows from m = 3. */
static void curl_as_a_whole(equations *q, const problem *p, int from, int to, term curl[AXES]) {
    term memory[AXES];
    for (int i = 0; i < AXES; i++) {
        memory[i] = q->layers.matched[i] == ZERO ? ZERO : leaf(p, q->count);
        stretched(q, p, leaf(p, from + i), from + i, i, 1);
    }
    for (int i = 0; i < AXES; i++) {
        const int j = (i + 1) % AXES, k = (i + 2) % AXES;
        const term ahead = graph_add(p->g, slope(p, leaf(p, from + k), j), slope(p, memory[k], j));
        const term behind = graph_add(p->g, slope(p, leaf(p, from + j), k), slope(p, memory[j], k));
        curl[i] = stretched(q, p, stretched(q, p, graph_subtract(p->g, ahead, behind), to + i, j, -1), to + i, k, -1);
    }
}

static void find_curl(equations *q, const problem *p, int from, int to, term curl[AXES]) {
    const term *matched = q->layers.matched;
    const bool overlap = (matched[0] != ZERO) + (matched[1] != ZERO) + (matched[2] != ZERO) > 1;
    (p->dimensions == AXES && overlap ? curl_as_a_whole : curl_by_slopes)(q, p, from, to, curl);
}

static void add_maxwell(equations *q, const problem *p) {
    graph *g = p->g;
    const term conductivity = graph_multiply(g, q->layers.plain, q->permittivity);
    term curl_h[AXES], curl_e[AXES];
    find_curl(q, p, FIRST_H, FIRST_E, curl_h);
    find_curl(q, p, FIRST_E, FIRST_H, curl_e);
    for (int i = 0; i < AXES; i++) {
        term current = mix(p, HX_CURRENT, i);
        current = graph_add(g, current, graph_multiply(g, conductivity, leaf(p, FIRST_E + i)));
        const term ampere = graph_combine(g, 1 / p->epsilon, curl_h[i], -1, current);
        const term damped = graph_multiply(g, q->layers.plain, leaf(p, FIRST_H + i));
        const term faraday = graph_combine(g, -1 / p->mu, curl_e[i], -1, damped);
        q->variables[FIRST_E + i].rate = ampere;
        q->variables[FIRST_H + i].rate = faraday;
    }
}

/* A forced state variable also moves D, which is then no longer the work of curl H alone. */
static void add_forcing(equations *q, const problem *p, const emitter *emitters) {
    graph *g = p->g;
    for (int i = 0; i < q->count; i++) {
        variable *v = &q->variables[i];
        term push = v->field == NO_FIELD ? ZERO : MAX(p->fields[v->field].forcing, ZERO);
        q->forced_always |= push != ZERO;
        for (int k = 0; k < p->source_count && i < FIRST_STATE; k++) {
            push = graph_add(g, push, emitters[k].push[i]);
        }
        v->rate = graph_combine(g, 1, v->rate, i < FIRST_H ? 1 / p->epsilon : (i < FIRST_STATE ? 1 / p->mu : 1), push);
        for (int k = 0; k < AXES && i >= FIRST_STATE && push != ZERO; k++) {
            const term moved = graph_multiply(g, graph_derivative(g, q->flux[k], leaf(p, i)), push);
            q->flux_rate[k] = graph_add(g, q->flux_rate[k], moved);
        }
    }
}

static void add_observables(equations *q, const problem *p) {
    graph *g = p->g;
    q->observable_count = DERIVED_QUANTITIES + 2 * p->field_count;
    q->observables = NEW(term, q->observable_count);
    term *const at = q->observables + DERIVED_QUANTITIES;
    for (int i = 0; i < FIRST_STATE; i++) {
        at[i] = leaf(p, i);
    }
    for (const medium *m = p->media; m < p->media + p->medium_count; m++) {
        for (int i = m->law.first_variable; i < m->law.first_variable + m->law.state_count; i++) {
            term *sum = &at[q->variables[i].field];
            *sum = graph_add(g, *sum, graph_multiply(g, m->fraction, leaf(p, i)));
        }
        at[INTERFACE_MAP] = graph_combine(g, 1, at[INTERFACE_MAP], (double)(m - p->media), m->fraction);
    }
    for (int i = 0; i < p->field_count; i++) {
        at[exact_observable(p, i)] = MAX(p->fields[i].exact, ZERO);
    }
    const term magnetic = graph_dot(g, at + FIRST_H, at + FIRST_H);
    at[ENERGY_DENSITY] = graph_combine(g, p->epsilon, mix(p, HX_ENERGY, 0), p->mu / 2, magnetic);
    at[FIELD_STRENGTH] = graph_dot(g, at + FIRST_E, at + FIRST_E);
    at[INTERFACE_MAP] = p->medium_count > 1 ? at[INTERFACE_MAP] : q->permittivity;
}

/* Whatever has a rate while the active variables are all that is not zero becomes active too. */
static bool spread_excitation(equations *q, const problem *p) {
    rewriter r = rewriter_new(p->g, p->g);
    for (int i = 0; i < q->count; i++) {
        if (!q->variables[i].active) {
            rewriter_replace(&r, OP_VARIABLE, i, ZERO);
        }
    }
    bool grew = false;
    for (int i = 0; i < q->count; i++) {
        variable *v = &q->variables[i];
        if (!v->active && (rewrite(&r, v->rate) != ZERO || (i < FIRST_H && rewrite(&r, q->flux[i]) != ZERO))) {
            v->active = grew = true;
        }
    }
    rewriter_free(&r);
    return grew;
}

/* A state variable that neither moves the field nor is asked for need not be stepped. */
static void drop_idle_states(equations *q, const problem *p) {
    const term *const at = q->observables + DERIVED_QUANTITIES;
    bool *used = NEW(bool, p->g->count);
    graph_mark(p->g, at[ENERGY_DENSITY], used);
    for (int i = 0; i < p->field_count; i++) {
        if (i < FIRST_STATE || p->fields[i].wanted || p->fields[i].exact != NO_TERM) {
            graph_mark(p->g, at[i], used);
            graph_mark(p->g, i < AXES ? q->flux[i] : ZERO, used);
        }
    }
    for (int round = 0; round < q->count; round++) {
        for (int i = 0; i < q->count; i++) {
            graph_mark(p->g, used[leaf(p, i)] ? q->variables[i].rate : ZERO, used);
        }
    }
    for (int i = 0; i < q->count; i++) {
        q->variables[i].active &= used[leaf(p, i)];
    }
    free(used);
}

void equations_complete(equations *q, const problem *p, const emitter *emitters) {
    add_maxwell(q, p);
    add_forcing(q, p, emitters);
    add_observables(q, p);
    for (variable *v = q->variables; v < q->variables + q->count; v++) {
        v->active = v->field != NO_FIELD && p->fields[v->field].initial > ZERO;
    }
    while (spread_excitation(q, p)) {
    }
    drop_idle_states(q, p);
}

bool equations_are_uniform(const equations *q, const problem *p) {
    bool uniform = graph_is_constant(p->g, q->frequency2) && q->layers.outside == ZERO;
    for (int e = 0; e < AXES * AXES; e++) {
        uniform &= graph_is_constant(p->g, graph_derivative(p->g, q->flux[e / AXES], leaf(p, FIRST_E + e % AXES)));
    }
    return uniform;
}

void equations_free(equations *q) {
    free(q->variables);
    free(q->observables);
}
