#include "numerics/equations/equations.h"

#include "foundation/base/memory.h"
#include "numerics/equations/oblique.h"
#include "physics/medium/conformance.h"
#include "physics/problem/conductors.h"

static term leaf(const problem *problem, int index) {
    return graph_leaf(problem->g, OP_VARIABLE, index);
}

static variable *add_variable(equations *system, int field_index, int axis, dimension unit, term present) {
    const int family = system->count - MAX(axis, 0);
    variable *unknown = APPEND(system->variables, system->count);
    *unknown = (variable){.field = field_index, .family = family, .unit = unit, .present = present};
    for (int i = 0; i < 2 * AXES; i++) {
        unknown->image[i / AXES][i % AXES] = (int8_t)wall_sign(i / AXES, i % AXES, axis, unit);
    }
    return unknown;
}

static void add_field_variables(equations *system) {
    for (int i = FIRST_E; i < FIRST_STATE; i++) {
        variable *unknown = add_variable(system, i, i % AXES, i < FIRST_H ? ELECTRIC_FIELD : MAGNETIC_FIELD, ONE);
        for (int k = 0; k < 2 * AXES && i >= FIRST_H; k++) {
            unknown->image[k / AXES][k % AXES] = (int8_t)-unknown->image[k / AXES][k % AXES]; /* H is an axial vector */
        }
    }
}

/* Where media overlap, each part of the law is their sum, weighted by their volume fractions. */
static term mix(const problem *problem, hx_part which, int axis) {
    term sum = ZERO;
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        sum = graph_add(problem->g, sum, graph_multiply(problem->g, filling->fraction, filling->law.part[which][axis]));
    }
    return sum;
}

/* The law's own bound, or else Gershgorin's for M at the start with no field. */
static term least_permittivity(const problem *problem, const law *law) {
    graph *graph = problem->g;
    term least = law->part[HX_LEAST_PERMITTIVITY][0];
    for (int i = 0; i < AXES && !law->stated[HX_LEAST_PERMITTIVITY]; i++) {
        term disc = ZERO;
        for (int j = 0; j < AXES; j++) {
            term entry = graph_derivative(graph, law->part[HX_D][i], leaf(problem, FIRST_E + j));
            entry = graph_substitute(graph, entry, OP_VARIABLE, -1, ZERO);
            entry =
                graph_substitute(graph, entry, OP_COORDINATE, TIME_AXIS, graph_constant(graph, problem->time.start));
            const term size = graph_multiply(graph, graph_function(graph, OP_SIGN, entry), entry);
            disc = i == j ? graph_add(graph, disc, entry) : graph_subtract(graph, disc, size);
        }
        least = i == 0 ? disc : graph_min(graph, least, disc);
    }
    return least;
}

void equations_mix_media(equations *system, const problem *problem, report *messages) {
    graph *graph = problem->g;
    *system = (equations){.has_energy = true};
    add_field_variables(system);
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        for (const law_state *state = filling->law.states; state < filling->law.states + filling->law.state_count;
             state++) {
            variable *added =
                add_variable(system, problem_field(problem, state->name), state->axis, state->unit, filling->present);
            added->rate = state->rate;
            added->typical = state->typical;
        }
        system->permittivity =
            graph_add(graph, system->permittivity,
                      graph_multiply(graph, filling->fraction, least_permittivity(problem, &filling->law)));
        system->frequency2 =
            graph_add(graph, system->frequency2,
                      graph_where(graph, filling->present, filling->law.part[HX_FREQUENCY_SQUARED][0], ZERO));
        system->has_energy &= filling->law.stated[HX_ENERGY];
    }
    for (int i = 0; i < AXES; i++) {
        system->flux[i] = mix(problem, HX_D, i);
        system->flux_rate[i] = mix(problem, HX_D_RATE, i);
    }
    system->absorbers =
        absorbers_plan(problem, shifted_permittivity(problem, system->permittivity, NO_SHIFT_AXIS), messages);
}

/* A matched layer divides d/dx by s = 1 + sigma / (alpha + d/dt). For `power` 1 or -1 this is s^power u = u + psi,
 * with psi' = sigma u - alpha psi, or psi' = -sigma (u + psi) - alpha psi. `like` has the mirror images of u. */
static term stretched(equations *system, const problem *problem, term u, int like, int axis, int power) {
    graph *graph = problem->g;
    if (system->absorbers.matched[axis] == ZERO) {
        return u;
    }
    const term memory = leaf(problem, system->count), result = graph_add(graph, u, memory);
    system->memory[axis][like - FIRST_E] = system->count;
    variable *psi = add_variable(system, NO_FIELD, SCALAR, DIMENSIONLESS, system->absorbers.in_matched[axis]);
    const term drive = graph_multiply(graph, system->absorbers.matched[axis], power > 0 ? u : result);
    psi->rate = graph_combine(graph, power, drive, -system->absorbers.shift[axis], memory);
    COPY(psi->image, system->variables[like].image, 2);
    return graph_multiply(graph, system->absorbers.compression[axis], result);
}

static term derivative(const problem *problem, term u, int axis) {
    return axis < problem->dimensions ? graph_space_derivative(problem->g, u, axis) : ZERO;
}

/* The curl of the field at `from`, which drives that at `to`. */
static void curl_by_derivatives(equations *system, const problem *problem, int from, int to, term curl[AXES]) {
    for (int i = 0; i < AXES; i++) {
        const int j = (i + 1) % AXES, k = (i + 2) % AXES;
        const term ahead = stretched(system, problem, derivative(problem, leaf(problem, from + k), j), to + i, j, -1);
        curl[i] =
            graph_subtract(problem->g, ahead,
                           stretched(system, problem, derivative(problem, leaf(problem, from + j), k), to + i, k, -1));
    }
}

/* The same, as (d/dy (s_z H_z) - d/dz (s_y H_y)) / (s_y s_z). It takes more variables, but where two absorbers overlap
 * in 3-D the other form is only weakly hyperbolic, and grows from m = 3. */
static void curl_as_a_whole(equations *system, const problem *problem, int from, int to, term curl[AXES]) {
    term memory[AXES];
    for (int i = 0; i < AXES; i++) {
        memory[i] = system->absorbers.matched[i] == ZERO ? ZERO : leaf(problem, system->count);
        stretched(system, problem, leaf(problem, from + i), from + i, i, 1);
    }
    for (int i = 0; i < AXES; i++) {
        const int j = (i + 1) % AXES, k = (i + 2) % AXES;
        const term ahead =
            graph_add(problem->g, derivative(problem, leaf(problem, from + k), j), derivative(problem, memory[k], j));
        const term behind =
            graph_add(problem->g, derivative(problem, leaf(problem, from + j), k), derivative(problem, memory[j], k));
        curl[i] = stretched(system, problem,
                            stretched(system, problem, graph_subtract(problem->g, ahead, behind), to + i, j, -1),
                            to + i, k, -1);
    }
}

static void find_curl(equations *system, const problem *problem, int from, int to, term curl[AXES]) {
    const term *matched = system->absorbers.matched;
    const bool overlap = (matched[0] != ZERO) + (matched[1] != ZERO) + (matched[2] != ZERO) > 1;
    system->form = problem->dimensions == AXES && overlap && system->absorbers.order > 2 ? AS_A_WHOLE : BY_DERIVATIVES;
    (system->form == AS_A_WHOLE ? curl_as_a_whole : curl_by_derivatives)(system, problem, from, to, curl);
}

/* dD/dt = curl H / epsilon - current and dH/dt = -curl E / mu. A plain absorber damps both at one rate, so that its
 * impedance is that of the medium. */
static void add_maxwell(equations *system, const problem *problem) {
    graph *graph = problem->g;
    const term conductivity = graph_multiply(graph, system->absorbers.plain, system->permittivity);
    term curl_h[AXES], curl_e[AXES];
    system->curl_weights[0] = 1 / problem->epsilon;
    system->curl_weights[1] = -1 / problem->mu;
    find_curl(system, problem, FIRST_H, FIRST_E, curl_h);
    find_curl(system, problem, FIRST_E, FIRST_H, curl_e);
    for (int i = 0; i < AXES; i++) {
        term current = mix(problem, HX_CURRENT, i);
        current = graph_add(graph, current, graph_multiply(graph, conductivity, leaf(problem, FIRST_E + i)));
        const term ampere = graph_combine(graph, system->curl_weights[0], curl_h[i], -1, current);
        const term damped = graph_multiply(graph, system->absorbers.plain, leaf(problem, FIRST_H + i));
        const term faraday = graph_combine(graph, system->curl_weights[1], curl_e[i], -1, damped);
        system->variables[FIRST_E + i].rate = ampere;
        system->variables[FIRST_H + i].rate = faraday;
    }
}

/* A forced state variable also moves D, which is then no longer the work of curl H alone. */
static void add_forcing(equations *system, const problem *problem, const excitation *excitations) {
    graph *graph = problem->g;
    for (int i = 0; i < system->count; i++) {
        variable *unknown = &system->variables[i];
        term push = unknown->field == NO_FIELD ? ZERO : MAX(problem->fields[unknown->field].forcing, ZERO);
        system->forced_always |= push != ZERO;
        for (int k = 0; k < problem->source_count && i < FIRST_STATE; k++) {
            push = graph_add(graph, push, excitations[k].push[i]);
        }
        push = outside_conductors(problem, push);
        unknown->rate =
            graph_combine(graph, 1, unknown->rate,
                          i < FIRST_H ? 1 / problem->epsilon : (i < FIRST_STATE ? 1 / problem->mu : 1), push);
        for (int k = 0; k < AXES && i >= FIRST_STATE && push != ZERO; k++) {
            const term moved = graph_multiply(graph, graph_derivative(graph, system->flux[k], leaf(problem, i)), push);
            system->flux_rate[k] = graph_add(graph, system->flux_rate[k], moved);
        }
    }
}

static void add_observables(equations *system, const problem *problem) {
    graph *graph = problem->g;
    system->observable_count = DERIVED_QUANTITIES + 2 * problem->field_count;
    system->observables = NEW(term, system->observable_count);
    term *const at = system->observables + DERIVED_QUANTITIES;
    for (int i = 0; i < FIRST_STATE; i++) {
        at[i] = leaf(problem, i);
    }
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        for (int i = filling->law.first_variable; i < filling->law.first_variable + filling->law.state_count; i++) {
            term *sum = &at[system->variables[i].field];
            const term state =
                graph_add(graph, leaf(problem, i), filling->law.states[i - filling->law.first_variable].offset);
            *sum = graph_add(graph, *sum, graph_multiply(graph, filling->fraction, state));
        }
        at[INTERFACE_MAP] =
            graph_combine(graph, 1, at[INTERFACE_MAP], (double)(filling - problem->media), filling->fraction);
    }
    for (int i = 0; i < problem->field_count; i++) {
        at[exact_observable(problem, i)] = outside_conductors(problem, MAX(problem->fields[i].exact, ZERO));
    }
    const term magnetic = graph_dot(graph, at + FIRST_H, at + FIRST_H);
    at[ENERGY_DENSITY] = graph_combine(graph, problem->epsilon, mix(problem, HX_ENERGY, 0), problem->mu / 2, magnetic);
    at[FIELD_STRENGTH] = graph_dot(graph, at + FIRST_E, at + FIRST_E);
    at[INTERFACE_MAP] = problem->medium_count > 1 ? at[INTERFACE_MAP] : system->permittivity;
}

static bool follows_active_field(const equations *system, int index) {
    bool follows = false;
    for (int j = 0; j < AXES && index >= FIRST_H && index < FIRST_STATE; j++) {
        follows |= system->h_from_e[index - FIRST_H][j] != 0 && system->variables[FIRST_E + j].active;
    }
    return follows;
}

/* Whatever has a rate while the active variables are all that is not zero becomes active too. */
static bool spread_excitation(equations *system, const problem *problem) {
    rewriter rewriting = rewriter_new(problem->g, problem->g);
    for (int i = 0; i < system->count; i++) {
        if (!system->variables[i].active) {
            rewriter_replace(&rewriting, OP_VARIABLE, i, ZERO);
        }
    }
    bool grew = false;
    for (int i = 0; i < system->count; i++) {
        variable *unknown = &system->variables[i];
        if (!unknown->active && (rewrite(&rewriting, unknown->rate) != ZERO || follows_active_field(system, i) ||
                                 (i < FIRST_H && rewrite(&rewriting, system->flux[i]) != ZERO))) {
            unknown->active = grew = true;
        }
    }
    rewriter_free(&rewriting);
    return grew;
}

/* A state variable that neither moves the field nor is asked for need not be stepped. */
static void drop_idle_states(equations *system, const problem *problem) {
    const term *const at = system->observables + DERIVED_QUANTITIES;
    bool *used = NEW(bool, problem->g->count);
    graph_mark(problem->g, at[ENERGY_DENSITY], used);
    for (int i = 0; i < problem->field_count; i++) {
        if (i < FIRST_STATE || problem->fields[i].wanted || problem->fields[i].exact != NO_TERM) {
            graph_mark(problem->g, at[i], used);
            graph_mark(problem->g, i < AXES ? system->flux[i] : ZERO, used);
        }
    }
    for (int round = 0; round < system->count; round++) {
        for (int i = 0; i < system->count; i++) {
            graph_mark(problem->g, used[leaf(problem, i)] ? system->variables[i].rate : ZERO, used);
        }
    }
    for (int i = 0; i < system->count; i++) {
        system->variables[i].active &= used[leaf(problem, i)];
    }
    free(used);
}

static void add_initial_values(equations *system, const problem *problem) {
    term *values = NEW(term, system->count);
    for (int i = 0; i < system->count; i++) {
        values[i] = system->variables[i].field == NO_FIELD ? ZERO : problem->fields[system->variables[i].field].initial;
    }
    for (int i = 0; i < problem->medium_count; i++) {
        law_initial_values(problem->g, &problem->media[i].law, values);
    }
    for (int i = 0; i < system->count; i++) {
        system->variables[i].initial = outside_conductors(problem, MAX(values[i], ZERO));
        system->variables[i].active = values[i] > ZERO;
    }
    free(values);
}

/* A plane wave has no term in the equations, from which its fields would be found to be active. */
static void activate_incident_fields(equations *system, const problem *problem) {
    for (int i = 0; i < AXES * problem->source_count; i++) {
        if (problem->sources[i / AXES].field[i % AXES] != 0) {
            system->variables[FIRST_E + i % AXES].active = true;
            system->variables[system->first_imaginary + FIRST_E + i % AXES].active |= !problem->standing;
        }
    }
}

void equations_complete(equations *system, const problem *problem, const excitation *excitations) {
    add_maxwell(system, problem);
    add_imaginary_parts(system, problem);
    add_forcing(system, problem, excitations);
    add_observables(system, problem);
    observe_imaginary_parts(system, problem);
    shift_time(system, problem);
    add_initial_values(system, problem);
    activate_incident_fields(system, problem);
    while (spread_excitation(system, problem)) {
    }
    drop_idle_states(system, problem);
}

static bool is_piecewise_constant(const graph *graph, term t) {
    return graph->nodes[t].varies == 0 && !graph_depends(graph, t, ~ON_SPACE);
}

bool equations_are_uniform(const equations *system, const problem *problem) {
    bool uniform = is_piecewise_constant(problem->g, system->frequency2);
    for (int e = 0; e < AXES * AXES; e++) {
        uniform &= is_piecewise_constant(
            problem->g, graph_derivative(problem->g, system->flux[e / AXES], leaf(problem, FIRST_E + e % AXES)));
    }
    return uniform;
}

void equations_free(equations *system) {
    free(system->variables);
    free(system->observables);
}
