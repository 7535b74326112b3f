#include "physics/medium/services.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"
#include "physics/medium/builder.h"

static builder *builder_of(hx_law *handle) {
    return (builder *)handle;
}

static bool usable_name(builder *b, const char *name) {
    const bool usable = name != NULL && strlen(name) < LONGEST_NAME && formula_allows_name(name);
    if (!usable) {
        builder_mistake(b, "'%s' cannot be a name in a formula", name ? name : "");
    }
    return usable;
}

static void serve_let(hx_law *handle, const char *name, const char *source) {
    builder *b = builder_of(handle);
    if (usable_name(b, name)) {
        scope_bind(&b->names, name, builder_evaluate(b, source));
    }
}

/* How many state variables have had this name. */
static int times_bound(const scope *names, const char *name, int first_variable) {
    int count = 0;
    for (int i = 0, unseen = first_variable; i < names->count; i++) {
        const graph_node *n = &names->g->nodes[names->bindings[i].value.component[0]];
        if (same(names->bindings[i].name, name) && n->op == OP_VARIABLE && n->index >= unseen) {
            unseen = n->index + 1;
            count++;
        }
    }
    return count;
}

static void serve_state(hx_law *handle, const char *name, hx_rank rank, const char *unit) {
    builder *b = builder_of(handle);
    law *l = &b->result;
    const int first = l->first_variable + l->state_count, count = rank == HX_VECTOR ? AXES : 1;
    quantity spelled;
    if (!usable_name(b, name)) {
        return;
    }
    if (!read_unit_text(unit, b->names.ev_is_energy, &spelled) || same(name, "E") || same(name, "H") ||
        same(name, "m")) {
        builder_mistake(b, "the state variable '%s' has a reserved name, or its unit is not one", name);
    }
    if (first + count > MOST_VARIABLES) {
        builder_refuse(b, "the media have more than %d variables", MOST_VARIABLES);
        return;
    }
    const int number = times_bound(&b->names, name, l->first_variable) + 1;
    for (int i = 0; i < count; i++) {
        law_state *state = APPEND(l->states, l->state_count);
        *state = (law_state){.axis = count > 1 ? i : SCALAR, .unit = spelled.unit, .rate = NO_TERM};
        snprintf(state->stem, sizeof state->stem, "%s", name);
        law_state_rename(state, number);
    }
    builder_bind_leaves(b, name, OP_VARIABLE, first, count, spelled.unit);
}

/* Only the symbols from `first` on, and `count` of them, may be in the value. */
static void check_symbols(builder *b, const quantity *value, int first, int count, const char *what) {
    graph *g = b->names.g;
    bool *used = NEW(bool, g->count);
    for (int i = 0; i < AXES; i++) {
        graph_mark(g, value->component[i], used);
    }
    for (term t = 0; t < g->count; t++) {
        const graph_node *n = &g->nodes[t];
        if (used[t] && n->op == OP_SYMBOL && (n->index < first || n->index >= first + count)) {
            builder_mistake(b, "%s uses %s, which has no meaning there", what,
                            n->index == SYMBOL_OMEGA ? "omega" : "dE");
        }
    }
    free(used);
}

/* The first component of the latest state variable with this name, or NULL after a mistake. */
static law_state *find_state(builder *b, const char *name, const char *what) {
    const quantity *bound = scope_find(&b->names, name);
    const graph_node leaf = b->names.g->nodes[bound ? bound->component[0] : ZERO];
    if (leaf.op != OP_VARIABLE || leaf.index < b->result.first_variable) {
        builder_mistake(b, "it gives %s for '%s', which hx_state has not declared", what, name ? name : "");
        return NULL;
    }
    return &b->result.states[leaf.index - b->result.first_variable];
}

static int components_of(const builder *b, const char *name) {
    return scope_find(&b->names, name)->vector ? AXES : 1;
}

static void serve_rate(hx_law *handle, const char *name, const char *source) {
    builder *b = builder_of(handle);
    law_state *state = find_state(b, name, "a rate");
    if (state == NULL) {
        return;
    }
    const quantity rate = builder_evaluate_as(b, source, components_of(b, name) > 1, "this rate");
    check_symbols(b, &rate, SYMBOL_DE, AXES, "a rate");
    builder_check_dimension(b, &rate, dimension_times(state->unit, DURATION, -1), "this rate", source);
    for (int i = 0; i < components_of(b, name); i++) {
        state[i].rate = rate.component[i];
    }
}

static void serve_start(hx_law *handle, const char *name, const char *source) {
    builder *b = builder_of(handle);
    law_state *state = find_state(b, name, "a start");
    if (state == NULL) {
        return;
    }
    const quantity start = builder_evaluate_as(b, source, components_of(b, name) > 1, "this start");
    builder_check_dimension(b, &start, state->unit, "this start", source);
    for (int i = 0; i < components_of(b, name); i++) {
        if (graph_depends(b->names.g, start.component[i], ~ON_SPACE)) {
            builder_mistake(b, "the start \"%s\" may depend only on the parameters and the position", source);
        } else {
            state[i].start = start.component[i];
        }
    }
}

static void serve_typical(hx_law *handle, const char *name, const char *source) {
    builder *b = builder_of(handle);
    law_state *state = same(name, "E") ? NULL : find_state(b, name, "a typical value");
    const quantity size = builder_evaluate_as(b, source, false, "a typical value");
    const double number = fabs(graph_number(b->names.g, size.component[0])), typical = isfinite(number) ? number : 0;
    builder_check_dimension(b, &size, state ? state->unit : ELECTRIC_FIELD, "this typical value", source);
    b->result.typical_field = same(name, "E") ? typical : b->result.typical_field;
    for (int i = 0; state != NULL && i < components_of(b, name); i++) {
        state[i].typical = typical;
    }
}

static void serve_add(hx_law *handle, hx_part which, const char *source) {
    static const struct {
        const char *name;
        double field_power, time_power;
    } parts[LAW_PARTS] = {{"HX_D", 1, 0},
                          {"HX_D_RATE", 1, -1},
                          {"HX_CURRENT", 1, -1},
                          {"HX_ENERGY", 2, 0},
                          {"HX_LOSS", 2, -1},
                          {"HX_CHI_REAL", 0, 0},
                          {"HX_CHI_IMAG", 0, 0},
                          {"HX_LEAST_PERMITTIVITY", 0, 0},
                          {"HX_FREQUENCY_SQUARED", 0, -2}};
    builder *b = builder_of(handle);
    if ((unsigned)which >= LAW_PARTS) {
        builder_mistake(b, "part %u of a law is unknown to this version of hermax", (unsigned)which);
        return;
    }
    const char *name = parts[which].name;
    const quantity value = builder_evaluate_as(b, source, which <= HX_CURRENT, name);
    const bool chi = which == HX_CHI_REAL || which == HX_CHI_IMAG;
    const dimension unit = dimension_times(DIMENSIONLESS, ELECTRIC_FIELD, parts[which].field_power);
    check_symbols(b, &value, chi ? SYMBOL_OMEGA : SYMBOL_DE, which <= HX_LOSS ? AXES : chi, name);
    builder_check_dimension(b, &value, dimension_times(unit, DURATION, parts[which].time_power), name, source);
    if (which >= HX_CHI_REAL && graph_depends(b->names.g, value.component[0], ON_FIELDS | ON_TIME)) {
        builder_mistake(b, "%s may not depend on the fields or the time", name);
    }
    for (int i = 0; i < AXES; i++) {
        b->result.part[which][i] = graph_add(b->names.g, b->result.part[which][i], value.component[i]);
    }
    b->result.stated[which] = true;
}

static bool serve_given(hx_law *handle, const char *name) {
    return builder_argument(builder_of(handle), name) != NULL;
}

static double serve_number(hx_law *handle, const char *source) {
    builder *b = builder_of(handle);
    return graph_number(b->names.g, builder_evaluate_as(b, source, false, "a number").component[0]);
}

static void serve_require(hx_law *handle, hx_severity level, const char *source, const char *name, const char *what) {
    builder *b = builder_of(handle);
    const term value = builder_evaluate_as(b, source, false, "a requirement").component[0];
    if (graph_depends(b->names.g, value, ON_FIELDS | ON_TIME | ON_SYMBOLS)) {
        builder_mistake(b, "the requirement \"%s\" may depend only on the parameters and the position", source);
        return;
    }
    const requirement r = {value, false, level == HX_WARN ? WARNING : ERROR, builder_place_of(b, name),
                           string_copy(what ? what : source)};
    law_demand(b->names.g, &b->result, r, &b->messages);
}

static bool serve_entry(hx_law *handle, const char *list, int32_t index) {
    builder *b = builder_of(handle);
    const argument *whole = find_argument(b->request, list, NULL, 0);
    const bool exists = whole != NULL && index >= 0 && index < whole->entry;
    b->list = exists ? whole->name : NULL;
    b->entry = index;
    if (exists) {
        builder_bind_parameters(b);
    }
    return exists;
}

const hx_services LAW_SERVICES = {sizeof LAW_SERVICES, serve_let,   serve_state,  serve_rate,
                                  serve_add,           serve_given, serve_number, serve_entry,
                                  serve_require,       serve_start, serve_typical};
