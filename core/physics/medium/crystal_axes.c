#include "physics/medium/crystal_axes.h"

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

/* A law on its way onto an axis. */
typedef struct {
    graph *g;
    const law *own;
    int component;    /* of the law's own E and D, which stands for the axis */
    term field, rate; /* what replace that component of E and of dE */
    term *states;     /* what replace its state variables: ZERO for those that stay at rest */
} projection;

static term project(const projection *onto, term t) {
    rewriter replacing = rewriter_new(onto->g, onto->g);
    for (int i = 0; i < AXES; i++) {
        rewriter_replace(&replacing, OP_VARIABLE, FIRST_E + i, i == onto->component ? onto->field : ZERO);
        rewriter_replace(&replacing, OP_SYMBOL, SYMBOL_DE + i, i == onto->component ? onto->rate : ZERO);
    }
    for (int i = 0; i < onto->own->state_count; i++) {
        rewriter_replace(&replacing, OP_VARIABLE, onto->own->first_variable + i, onto->states[i]);
    }
    const term projected = rewrite(&replacing, t);
    rewriter_free(&replacing);
    return projected;
}

/* Gives variables, from `first` on, to the states that the field moves, itself or through others. Returns how many. */
static int number_moved_states(projection *onto, int first) {
    const law *own = onto->own;
    for (bool grew = true; grew;) {
        grew = false;
        for (int i = 0; i < own->state_count; i++) {
            const law_state *state = &own->states[i];
            if (onto->states[i] == ZERO &&
                (project(onto, state->rate) != ZERO || project(onto, state->offset) != ZERO)) {
                onto->states[i] = graph_leaf(onto->g, OP_VARIABLE, own->first_variable + i);
                grew = true;
            }
        }
    }
    int count = 0;
    for (int i = 0; i < own->state_count; i++) {
        if (onto->states[i] != ZERO) {
            onto->states[i] = graph_leaf(onto->g, OP_VARIABLE, first + count++);
        }
    }
    return count;
}

static bool turns_the_field(const projection *onto) {
    bool turns = false;
    for (int i = 0; i < AXES; i++) {
        turns |= i != onto->component && (project(onto, onto->own->part[HX_D][i]) != ZERO ||
                                          project(onto, onto->own->part[HX_CURRENT][i]) != ZERO);
    }
    return turns;
}

/* The axis of the box that a direction lies along, or SCALAR. */
static int box_axis_of(const graph *g, const term direction[AXES]) {
    for (int i = 0; i < AXES; i++) {
        if (direction[(i + 1) % AXES] == ZERO && direction[(i + 2) % AXES] == ZERO &&
            graph_is_constant(g, direction[i])) {
            return i;
        }
    }
    return SCALAR;
}

/* Along an axis of the box they are components of vectors, since a wall across that axis must mirror them as E. */
static void add_moved_states(law *crystal, const projection *onto, int box_axis) {
    for (int i = 0; i < onto->own->state_count; i++) {
        if (onto->states[i] != ZERO) {
            law_state state = onto->own->states[i];
            state.axis = box_axis;
            state.rate = project(onto, state.rate);
            state.offset = project(onto, state.offset);
            law_state_rename(&state, law_last_number(crystal, crystal->state_count, state.stem) + 1);
            *APPEND(crystal->states, crystal->state_count) = state;
        }
    }
}

static term instant_permittivity(graph *g, const law *own, int component) {
    return graph_derivative(g, own->part[HX_D][component], graph_leaf(g, OP_VARIABLE, FIRST_E + component));
}

/* The crystal has the instant response already: eps u in D, its rate, and its energy. */
static void add_parts(law *crystal, const projection *onto, const term direction[AXES]) {
    graph *g = onto->g;
    const law *own = onto->own;
    const int k = onto->component;
    projection without_field = *onto, without_rate = *onto;
    without_field.field = ZERO;
    without_rate.rate = ZERO;
    const term instant_flux = graph_multiply(g, instant_permittivity(g, own, k), onto->field);
    const term added[HX_LOSS + 1] = {[HX_D] = project(&without_field, own->part[HX_D][k]),
                                     [HX_D_RATE] = project(&without_rate, own->part[HX_D_RATE][k]),
                                     [HX_CURRENT] = project(onto, own->part[HX_CURRENT][k]),
                                     [HX_ENERGY] = graph_combine(g, 1, project(onto, own->part[HX_ENERGY][k]), -0.5,
                                                                 graph_multiply(g, instant_flux, onto->field)),
                                     [HX_LOSS] = project(onto, own->part[HX_LOSS][k])};
    for (hx_part which = HX_D; which <= HX_LOSS; which++) {
        for (int i = 0; i < AXES; i++) {
            const term share = which <= HX_CURRENT ? graph_multiply(g, direction[i], added[which]) : added[which];
            crystal->part[which][i] = graph_add(g, crystal->part[which][i], share);
        }
    }
    crystal->stated[HX_CURRENT] |= own->stated[HX_CURRENT];
    crystal->stated[HX_ENERGY] &= own->stated[HX_ENERGY];
    crystal->stated[HX_LOSS] |= own->stated[HX_LOSS];
}

static void add_on_axis(law *crystal, int k, const law *own, const law_setting *setting, place where,
                        report *messages) {
    graph *g = setting->g;
    const int box_axis = box_axis_of(g, crystal->axes[k]);
    term direction[AXES], field[AXES], rate[AXES];
    for (int i = 0; i < AXES; i++) {
        direction[i] = i == box_axis ? ONE : crystal->axes[k][i];
        field[i] = graph_leaf(g, OP_VARIABLE, FIRST_E + i);
        rate[i] = graph_leaf(g, OP_SYMBOL, SYMBOL_DE + i);
    }
    projection onto = {
        g, own, k, graph_dot(g, direction, field), graph_dot(g, direction, rate), NEW(term, own->state_count)};
    const int first = crystal->first_variable + crystal->state_count;
    if (onto.field == ZERO) {
        report_add(messages, ERROR, where, "the model %s names no vectors X, Y and Z, so its axes take no laws",
                   crystal->source->about.name);
    } else if (first + number_moved_states(&onto, first) > MOST_VARIABLES) {
        report_add(messages, ERROR, where, "the media have more than %d variables", MOST_VARIABLES);
    } else if (turns_the_field(&onto)) {
        report_add(messages, ERROR, where,
                   "this law answers a field along one axis with a response along another, so it cannot stand on a "
                   "crystal's axis");
    } else {
        add_moved_states(crystal, &onto, box_axis);
        add_parts(crystal, &onto, direction);
    }
    free(onto.states);
}

/* Spends `own`. */
static void take_requirements(law *crystal, law *own) {
    for (int i = 0; i < own->requirement_count; i++) {
        *APPEND(crystal->requirements, crystal->requirement_count) = own->requirements[i];
    }
    own->requirement_count = 0;
    crystal->needs_units |= own->needs_units;
    crystal->refused |= own->refused;
    law_free(own);
}

static law define_host(const law_request *request, const law own[AXES], const law_setting *setting, report *messages) {
    static const char *const names[AXES] = {"eps_x", "eps_y", "eps_z"};
    law_request host = *request;
    host.arguments = NEW(argument, request->count);
    COPY(host.arguments, request->arguments, request->count);
    for (int k = 0; k < AXES; k++) {
        if (own[k].source != NULL) {
            const ptrdiff_t index = find_argument(request, names[k], NULL, 0) - request->arguments;
            host.arguments[index].value = scalar_quantity(instant_permittivity(setting->g, &own[k], k), DIMENSIONLESS);
        }
    }
    const law crystal = law_define(&host, setting, messages);
    free(host.arguments);
    return crystal;
}

law law_define_with_axes(const law_request *request, law own[AXES], const law_setting *setting, report *messages) {
    graph *g = setting->g;
    law crystal = define_host(request, own, setting, messages);
    term fastest = ZERO; /* The axes do not drive one another. */
    for (int k = 0; k < AXES; k++) {
        if (own[k].source != NULL) {
            add_on_axis(&crystal, k, &own[k], setting, request->along[k].where, messages);
            fastest = graph_max(g, fastest, own[k].part[HX_FREQUENCY_SQUARED][0]);
        }
        take_requirements(&crystal, &own[k]);
    }
    for (int i = 0; i < AXES; i++) {
        crystal.part[HX_FREQUENCY_SQUARED][i] = graph_add(g, crystal.part[HX_FREQUENCY_SQUARED][i], fastest);
    }
    return crystal;
}
