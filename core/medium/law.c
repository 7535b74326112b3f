/* hermax's side of the plugin contract. */
#include "medium/law.h"

#include <math.h>
#include <stdio.h>

#include "base/memory.h"
#include "expression/algebra.h"

typedef struct {
    hx_law handle; /* first, so that the plugin's pointer leads back here */
    law result;
    scope names;
    const law_setting *setting;
    const argument *arguments;
    int argument_count;
    const char *list; /* the entry whose parameters are named now */
    int entry;
    report *messages;
} builder;

static builder *builder_of(hx_law *handle) {
    return (builder *)handle;
}

PRINTF_LIKE(2) static void mistake(builder *b, const char *format, ...) {
    text what = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&what, format, arguments);
    va_end(arguments);
    if (!b->result.refused) {
        report_add(b->messages, ERROR, b->setting->where, "the plugin %s is at fault: %s", b->result.source->path,
                   what.data);
    }
    free(what.data);
}

bool read_unit_text(const char *unit, dimension *d) {
    scope names = {.g = graph_new(), .units = true};
    const formula read = formula_read(&names, unit ? unit : "1");
    *d = read.value.unit;
    graph_free(names.g);
    free(read.error);
    return read.error == NULL;
}

static quantity evaluate(builder *b, const char *source) {
    const formula read = formula_read(&b->names, source ? source : "");
    if (read.error != NULL) {
        mistake(b, "in \"%s\", at character %d: %s", source ? source : "", read.error_offset + 1, read.error);
        free(read.error);
    }
    return read.value;
}

static quantity evaluate_as(builder *b, const char *source, bool vector, const char *what) {
    const quantity value = evaluate(b, source);
    if (value.vector != vector && (value.vector || value.component[0] != ZERO)) {
        mistake(b, "%s must be a %s, and \"%s\" is not", what, vector ? "vector" : "scalar", source);
    }
    return value;
}

static bool usable_name(builder *b, const char *name) {
    const bool usable = name != NULL && strlen(name) < LONGEST_NAME && formula_allows_name(name);
    if (!usable) {
        mistake(b, "'%s' cannot be a name in a formula", name ? name : "");
    }
    return usable;
}

static void bind_number(builder *b, const char *name, double value) {
    scope_bind(&b->names, name, scalar_quantity(graph_constant(b->names.g, value), DIMENSIONLESS));
}

static void bind_leaves(builder *b, const char *name, operation leaf, int first, int count) {
    quantity value = {.vector = count > 1};
    for (int i = 0; i < AXES; i++) {
        value.component[i] = graph_leaf(b->names.g, leaf, first + i % count);
    }
    scope_bind(&b->names, name, value);
    for (int i = 0; i < count && value.vector; i++) {
        char component[LONGEST_NAME + 2];
        snprintf(component, sizeof component, "%s%c", name, 'x' + i);
        scope_bind(&b->names, component, scalar_quantity(value.component[i], DIMENSIONLESS));
    }
}

static void serve_let(hx_law *handle, const char *name, const char *source) {
    builder *b = builder_of(handle);
    if (usable_name(b, name)) {
        scope_bind(&b->names, name, evaluate(b, source));
    }
}

static int times_bound(const scope *names, const char *name, int first_variable) {
    int count = 0;
    for (const binding *bound = names->bindings; bound != NULL && bound < names->bindings + names->count; bound++) {
        const graph_node *n = &names->g->nodes[bound->value.component[0]];
        count += same(bound->name, name) && n->op == OP_VARIABLE && n->index >= first_variable;
    }
    return count;
}

static void serve_state(hx_law *handle, const char *name, hx_rank rank, const char *unit) {
    builder *b = builder_of(handle);
    law *l = &b->result;
    const int first = l->first_variable + l->state_count, count = rank == HX_VECTOR ? AXES : 1;
    dimension d = DIMENSIONLESS;
    if (!usable_name(b, name)) {
        return;
    }
    if (!read_unit_text(unit, &d) || same(name, "E") || same(name, "H") || same(name, "m")) {
        mistake(b, "the state variable '%s' has a reserved name, or its unit is not one", name);
    }
    if (first + count > MOST_VARIABLES) {
        report_add(b->messages, ERROR, b->setting->where, "the media have more than %d variables", MOST_VARIABLES);
        b->result.refused = true;
        return;
    }
    const int number = times_bound(&b->names, name, l->first_variable) + 1;
    for (int i = 0; i < count; i++) {
        law_state *state = APPEND(l->states, l->state_count);
        *state = (law_state){.axis = count > 1 ? i : SCALAR, .unit = d, .rate = NO_TERM};
        snprintf(state->name, sizeof state->name, "%s%.0d%.*s", name, number > 1 ? number : 0, count > 1, &"xyz"[i]);
    }
    bind_leaves(b, name, OP_VARIABLE, first, count);
}

static void check_symbols(builder *b, const quantity *value, int first, int count, const char *what) {
    graph *g = b->names.g;
    for (int i = 0; i < AXES; i++) {
        term rest = value->component[i];
        for (int symbol = first; symbol < first + count; symbol++) {
            rest = graph_substitute(g, rest, OP_SYMBOL, symbol, graph_constant(g, M_E));
        }
        if (graph_depends(g, rest, ON_SYMBOLS)) {
            mistake(b, "%s uses dE or omega, which have no meaning there", what);
        }
    }
}

static void serve_rate(hx_law *handle, const char *name, const char *source) {
    builder *b = builder_of(handle);
    const quantity *bound = scope_find(&b->names, name);
    const graph_node leaf = b->names.g->nodes[bound ? bound->component[0] : ZERO];
    if (bound == NULL || leaf.op != OP_VARIABLE || leaf.index < b->result.first_variable) {
        mistake(b, "it gives a rate for '%s', which hx_state has not declared", name ? name : "");
        return;
    }
    const bool vector = bound->vector;
    const quantity rate = evaluate_as(b, source, vector, "this rate");
    check_symbols(b, &rate, 0, 0, "a rate");
    for (int i = 0; i < (vector ? AXES : 1); i++) {
        b->result.states[leaf.index - b->result.first_variable + i].rate = rate.component[i];
    }
}

static void serve_add(hx_law *handle, hx_part which, const char *source) {
    static const char *const names[LAW_PARTS] = {"HX_D",
                                                 "HX_D_RATE",
                                                 "HX_CURRENT",
                                                 "HX_ENERGY",
                                                 "HX_LOSS",
                                                 "HX_CHI_REAL",
                                                 "HX_CHI_IMAG",
                                                 "HX_LEAST_PERMITTIVITY",
                                                 "HX_FREQUENCY_SQUARED"};
    builder *b = builder_of(handle);
    if ((unsigned)which >= LAW_PARTS) {
        mistake(b, "part %u of a law is unknown to this version of hermax", (unsigned)which);
        return;
    }
    const quantity value = evaluate_as(b, source, which <= HX_CURRENT, names[which]);
    const bool chi = which == HX_CHI_REAL || which == HX_CHI_IMAG;
    check_symbols(b, &value, chi ? SYMBOL_OMEGA : SYMBOL_DE, which == HX_D_RATE ? AXES : chi, names[which]);
    if (which >= HX_CHI_REAL && graph_depends(b->names.g, value.component[0], ON_FIELDS | ON_TIME)) {
        mistake(b, "%s may not depend on the fields or the time", names[which]);
    }
    for (int i = 0; i < AXES; i++) {
        b->result.part[which][i] = graph_add(b->names.g, b->result.part[which][i], value.component[i]);
    }
    b->result.stated[which] = true;
}

static const argument *find_argument(const builder *b, const char *name, const char *list) {
    for (const argument *a = b->arguments; a != NULL && a < b->arguments + b->argument_count; a++) {
        if (same(a->name, name) && (list ? same(a->list, list) && a->entry == b->entry : a->list == NULL)) {
            return a;
        }
    }
    return NULL;
}

/* The current entry's argument if its list has such a parameter, else the medium's. */
static const argument *nearest_argument(const builder *b, const char *name) {
    const plugin *p = b->result.source;
    for (uint32_t i = 0; i < p->about.parameter_count; i++) {
        if (same(p->parameters[i].name, name) && same(p->parameters[i].list, b->list)) {
            return find_argument(b, name, b->list);
        }
    }
    return find_argument(b, name, NULL);
}

static bool serve_given(hx_law *handle, const char *name) {
    return nearest_argument(builder_of(handle), name) != NULL;
}

static double serve_number(hx_law *handle, const char *source) {
    builder *b = builder_of(handle);
    return graph_number(b->names.g, evaluate_as(b, source, false, "a number").component[0]);
}

/* Takes `message`. What varies in space is left to be checked on the mesh. */
static void demand(builder *b, requirement r, const char *name) {
    const argument *blamed = nearest_argument(b, name);
    const double value = graph_number(b->names.g, r.value);
    r.where = blamed ? blamed->where : b->setting->where;
    if (!graph_is_constant(b->names.g, r.value)) {
        *APPEND(b->result.requirements, b->result.requirement_count) = r;
        return;
    }
    if (!(r.strict ? value > 0 : value >= 0)) {
        report_add(b->messages, r.level, r.where, "%s", r.message);
        b->result.refused |= r.level == ERROR;
    }
    free(r.message);
}

static void serve_require(hx_law *handle, hx_severity level, const char *source, const char *name, const char *what) {
    builder *b = builder_of(handle);
    const term value = evaluate_as(b, source, false, "a requirement").component[0];
    if (graph_depends(b->names.g, value, ON_FIELDS | ON_TIME | ON_SYMBOLS)) {
        mistake(b, "the requirement \"%s\" may depend only on the parameters and the position", source);
        return;
    }
    demand(
        b,
        (requirement){value, false, level == HX_WARN ? WARNING : ERROR, .message = string_copy(what ? what : source)},
        name);
}

static void demand_range(builder *b, const hx_parameter *row, term value) {
    const bool positive = row->flags & HX_POSITIVE, fraction = row->flags & HX_FRACTION;
    const char *range = fraction ? "lie between 0 and 1" : (positive ? "be positive" : "not be negative");
    const term bounds[] = {value, graph_affine(b->names.g, 1, -1, value)};
    for (int i = 0; i < (fraction ? 2 : positive || (row->flags & HX_NONNEGATIVE)); i++) {
        char *what = string_format("%s (%s) must %s", row->name, row->meaning, range);
        demand(b, (requirement){bounds[i], positive, ERROR, .message = what}, row->name);
    }
    if (graph_depends(b->names.g, value, ON_SPACE)) {
        const term nonsense = graph_multiply(b->names.g, value, value); /* NaN fails every requirement */
        demand(b, (requirement){nonsense, false, ERROR, .message = string_format("%s must be finite", row->name)},
               row->name);
    }
}

static void bind_parameters(builder *b) {
    const plugin *p = b->result.source;
    for (const hx_parameter *row = p->parameters; row != NULL && row < p->parameters + p->about.parameter_count;
         row++) {
        const argument *given = find_argument(b, row->name, b->list);
        if ((b->list ? same(row->list, b->list) : row->list == NULL) && (given != NULL || row->fallback != NULL)) {
            quantity value = given ? given->value : evaluate(b, row->fallback);
            value.unit = DIMENSIONLESS;
            scope_bind(&b->names, row->name, value);
            demand_range(b, row, value.component[0]);
        }
    }
}

static bool serve_entry(hx_law *handle, const char *list, int32_t index) {
    builder *b = builder_of(handle);
    const argument *whole = find_argument(b, list, NULL);
    const bool exists = whole != NULL && index >= 0 && index < whole->entry;
    b->list = exists ? whole->name : NULL;
    b->entry = index;
    if (exists) {
        bind_parameters(b);
    }
    return exists;
}

static void bind_surroundings(builder *b) {
    const law_setting *setting = b->setting;
    quantity position = {.vector = true};
    for (int i = 0; i < AXES; i++) {
        position.component[i] = i < setting->dimensions ? graph_leaf(setting->g, OP_COORDINATE, i) : ZERO;
        scope_bind(&b->names, (char[]){"xyz"[i], '\0'}, scalar_quantity(position.component[i], DIMENSIONLESS));
    }
    scope_bind(&b->names, "r", position);
    bind_leaves(b, "t", OP_COORDINATE, TIME_AXIS, 1);
    bind_leaves(b, "E", OP_VARIABLE, FIRST_E, AXES);
    bind_leaves(b, "dE", OP_SYMBOL, SYMBOL_DE, AXES);
    bind_leaves(b, "omega", OP_SYMBOL, SYMBOL_OMEGA, 1);
    bind_number(b, "carrier", setting->carrier);
    bind_number(b, "spacing", setting->spacing);
    bind_number(b, "c0", 1 / sqrt(setting->epsilon * setting->mu));
    bind_number(b, "Z0", sqrt(setting->mu / setting->epsilon));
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

static void complete(builder *b) {
    law *l = &b->result;
    for (int i = 0; i < l->state_count; i++) {
        if (l->states[i].rate == NO_TERM) {
            mistake(b, "it leaves the rate of %s unwritten; call hx_rate", l->states[i].name);
            l->states[i].rate = ZERO;
        }
    }
    for (int i = 0; i < AXES; i++) {
        if (l->part[HX_D][i] == ZERO) {
            mistake(b, "it leaves D%c unwritten; call hx_add with HX_D", 'x' + i);
        }
        if (!l->stated[HX_D_RATE]) {
            l->part[HX_D_RATE][i] = law_time_derivative(b->names.g, l, l->part[HX_D][i]);
        }
    }
    if ((l->state_count > 0 || l->stated[HX_CURRENT]) && !l->stated[HX_FREQUENCY_SQUARED]) {
        mistake(b, "it leaves HX_FREQUENCY_SQUARED unwritten, which a law with a state or a current needs");
    }
}

law law_define(const plugin *source, const law_setting *setting, const argument *arguments, int count,
               report *messages) {
    static const hx_services services = {sizeof services, serve_let,    serve_state, serve_rate,   serve_add,
                                         serve_given,     serve_number, serve_entry, serve_require};
    builder b = {.handle = {&services},
                 .result = {.source = source, .first_variable = setting->first_variable},
                 .names = {.g = setting->g, .vectors = true},
                 .setting = setting,
                 .arguments = arguments,
                 .argument_count = count,
                 .messages = messages};
    bind_surroundings(&b);
    bind_parameters(&b);
    source->about.define(&b.handle);
    complete(&b);
    scope_free(&b.names);
    return b.result;
}

void law_check_ranges(const plugin *source, graph *g, const argument *arguments, int count, report *messages) {
    const law_setting setting = {.g = g};
    builder b = {.result.source = source,
                 .names.g = g,
                 .setting = &setting,
                 .arguments = arguments,
                 .argument_count = count,
                 .messages = messages};
    for (const hx_parameter *row = source->parameters;
         row != NULL && row < source->parameters + source->about.parameter_count; row++) {
        const argument *given = row->list ? NULL : find_argument(&b, row->name, NULL);
        if (given != NULL && given->value.component[0] != ZERO) {
            demand_range(&b, row, given->value.component[0]);
        }
    }
    law_free(&b.result);
}

void law_free(law *l) {
    for (int i = 0; i < l->requirement_count; i++) {
        free(l->requirements[i].message);
    }
    free(l->requirements);
    free(l->states);
    *l = (law){0};
}
