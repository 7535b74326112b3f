/* A recursive-descent parser:
 *   sum     = product {("+" | "-") product}
 *   product = signed {("*" | "/") signed}
 *   signed  = ("+" | "-") signed | atom ["^" signed]
 *   atom    = number [units] | name | name "(" sum {"," sum} ")" | "(" sum ")"
 */
#include "foundation/expression/formula.h"

#include <ctype.h>
#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"
#include "foundation/expression/functions.h"
#include "foundation/expression/operators.h"

bool formula_allows_name(const char *name) {
    const token first = next_token(name, 0);
    return first.kind == TOKEN_NAME && same(first.name, name) && !same(name, "pi") && !function_is_reserved(name);
}

typedef struct {
    const scope *names;
    graph *g;
    const char *source;
    token next;
    int nesting;
    bool in_exponent; /* where a number takes no units: 10^-20 m^2/W */
    formula result;
} parser;

static const quantity NOTHING = {0};

/* Keeps the first error, and ends the input so that every level returns. */
static quantity refuse(parser *p, int at, char *reason) {
    if (p->result.error == NULL) {
        p->result.error = reason;
        for (int i = 0; i < at; i++) {
            p->result.error_offset += ((unsigned char)p->source[i] & 0xc0) != 0x80;
        }
    } else {
        free(reason);
    }
    p->next = next_token(p->source, (int)strlen(p->source));
    return NOTHING;
}

/* Takes `reason`, which may be NULL. */
static void note_misfit(parser *p, int at, char *reason) {
    if (reason != NULL && !p->names->lenient) {
        refuse(p, at, reason);
    } else if (p->result.misfit == NULL) {
        p->result.misfit = reason;
    } else {
        free(reason);
    }
}

static token take(parser *p) {
    const token taken = p->next;
    p->next = next_token(p->source, taken.end);
    return taken;
}

static quantity refuse_token(parser *p, const char *expected) {
    const token t = p->next;
    const int length = t.end - t.start;
    const char *spelling = p->source + t.start;
    if (t.kind == ',') {
        return refuse(p, t.start, string_copy("a comma cannot stand here; a decimal comma is written as a point"));
    }
    if (t.kind == TOKEN_END) {
        return refuse(p, t.start, string_format("the formula ends where %s should follow", expected));
    }
    return refuse(p, t.start, string_format("expected %s, not '%.*s'", expected, length, spelling));
}

/* A law may name a term that it lacks as "0", so whatever is made of that, also by dividing, fits any dimension. */
static quantity free_if_zero(const parser *p, quantity value) {
    const term first = value.component[0];
    const bool singular = graph_is_constant(p->g, first) && !isfinite(graph_number(p->g, first));
    value.unit = p->names->lenient && (quantity_is_zero(&value) || singular) ? DIMENSIONLESS : value.unit;
    return value;
}

static quantity accept(parser *p, token op, call_result made) {
    note_misfit(p, op.start, made.misfit);
    return made.error ? refuse(p, op.start, made.error) : made.value;
}

static quantity add(parser *p, quantity a, quantity b, token op) {
    return accept(p, op, quantity_add(p->g, a, b, op.kind == '-'));
}

static quantity multiply(parser *p, quantity a, quantity b, token op) {
    return free_if_zero(p, accept(p, op, quantity_multiply(p->g, a, b, op.kind == '/')));
}

static quantity raise_to(parser *p, quantity base, quantity exponent, token op) {
    return accept(p, op, quantity_power(p->g, base, exponent));
}

/* A user's own name hides a unit of the same spelling. */
static bool is_unit(const parser *p, token t) {
    unit_value found;
    return t.kind == TOKEN_NAME && scope_find(p->names, t.name) == NULL && unit_find(t.name, &found) &&
           (p->names->units || dimension_equal(found.unit, DIMENSIONLESS));
}

static quantity read_signed(parser *p);
static quantity read_sum(parser *p);

static quantity read_power_of(parser *p, quantity base) {
    if (p->next.kind == TOKEN_EXPONENT) {
        const token raised = take(p);
        return raise_to(p, base, scalar_quantity(graph_constant(p->g, raised.number), DIMENSIONLESS), raised);
    }
    if (p->next.kind != '^') {
        return base;
    }
    const token op = take(p);
    const bool was_in_exponent = p->in_exponent;
    p->in_exponent = true;
    const quantity exponent = read_signed(p);
    p->in_exponent = was_in_exponent;
    return raise_to(p, base, exponent, op);
}

static quantity quantity_of(parser *p, unit_value m) {
    p->result.physical |= !dimension_equal(m.unit, DIMENSIONLESS);
    p->result.electronvolt |= m.electronvolt;
    if (m.electronvolt && p->names->ev_is_energy) {
        m = (unit_value){m.value * reduced_planck_constant(), .unit = PHOTON_ENERGY};
    }
    quantity value = scalar_quantity(graph_constant(p->g, m.value), m.unit);
    value.counts = m.counts;
    return value;
}

static quantity read_unit(parser *p) {
    const token name = take(p);
    unit_value found = {0};
    unit_find(name.name, &found);
    return read_power_of(p, quantity_of(p, found));
}

/* After "2 V" or "2 V/", a unit is meant even if a constant has its name. */
static bool unit_follows(const parser *p, token op, bool after_unit) {
    const token name = next_token(p->source, op.end);
    unit_value found;
    const bool glued = after_unit && op.kind == '/' && name.start == op.end && !isspace(p->source[op.start - 1]);
    return is_unit(p, name) || (glued && p->names->units && name.kind == TOKEN_NAME && unit_find(name.name, &found));
}

/* Units bind to their number, so that x / 2 um is x / (2 um). */
static quantity read_number(parser *p) {
    quantity value = read_power_of(p, scalar_quantity(graph_constant(p->g, take(p).number), DIMENSIONLESS));
    if (p->in_exponent) {
        return value;
    }
    const token slash = next_token(p->source, p->next.end);
    if (p->next.kind == TOKEN_NUMBER && p->next.number == 1 && slash.kind == '/' && unit_follows(p, slash, false)) {
        take(p); /* the 1 of "5 1/s" */
    }
    for (bool after_unit = false;; after_unit = true) {
        token op = {.kind = '*'};
        if (p->next.kind == '/' && unit_follows(p, p->next, after_unit)) {
            op = take(p);
        } else if (!is_unit(p, p->next)) {
            return value;
        }
        value = multiply(p, value, read_unit(p), op);
    }
}

static quantity refuse_name(parser *p, token name, bool called) {
    suggestion hint = {.wrong = name.name};
    if (called) {
        functions_offer(&hint, p->names->vectors);
    } else {
        suggestion_offer(&hint, "pi");
        for (int i = 0; i < p->names->count; i++) {
            suggestion_offer(&hint, p->names->bindings[i].name);
        }
    }
    char *advice = suggestion_finish(&hint);
    unit_value found;
    if (!called &&
        (natural_constant_find(name.name, &found) || (name.name[1] != '\0' && unit_find(name.name, &found)))) {
        free(advice);
        advice = string_copy("it has a meaning only in a scenario with physical units");
    }
    refuse(p, name.start, string_format("unknown %s '%s'; %s", called ? "function" : "name", name.name, advice));
    free(advice);
    return NOTHING;
}

static void close_bracket(parser *p) {
    if (p->next.kind == TOKEN_END) {
        refuse(p, p->next.start,
               string_copy("a ')' is missing; inside [ ] or { }, put a formula that has commas in quotes"));
    } else if (p->next.kind != ')') {
        refuse_token(p, "an operator such as '*', or ')'");
    }
    take(p);
}

static quantity read_call(parser *p, token name) {
    quantity arguments[MOST_ARGUMENTS + 1];
    int count = 0;
    do {
        take(p);
        arguments[count++] = read_sum(p);
    } while (p->next.kind == ',' && count <= MOST_ARGUMENTS);
    close_bracket(p);
    return free_if_zero(p, accept(p, name, function_call(p->g, name.name, arguments, count)));
}

static quantity read_name(parser *p) {
    if (is_unit(p, p->next)) {
        return read_unit(p);
    }
    const token name = take(p);
    const quantity *bound = scope_find(p->names, name.name);
    if (function_exists(name.name, p->names->vectors) && (bound == NULL || p->next.kind == '(')) {
        return p->next.kind == '(' ? read_call(p, name) : refuse_token(p, "'('");
    }
    if (same(name.name, "pi")) {
        return quantity_of(p, (unit_value){M_PI, .counts.angular = 1});
    }
    unit_value found;
    if (bound == NULL && p->names->units && natural_constant_find(name.name, &found)) {
        return quantity_of(p, found);
    }
    return bound ? *bound : refuse_name(p, name, p->next.kind == '(');
}

static quantity read_atom(parser *p) {
    const token first = p->next;
    quantity value = NOTHING;
    if (first.kind == TOKEN_NUMBER) {
        value = read_number(p);
    } else if (first.kind == TOKEN_NAME) {
        value = read_name(p);
    } else if (first.kind == '(') {
        take(p);
        value = read_sum(p);
        close_bracket(p);
    } else {
        return refuse_token(p, "a number, a name or '('");
    }
    if (!p->in_exponent && (p->next.kind == TOKEN_NAME || p->next.kind == '(')) {
        const bool unknown = p->next.kind == TOKEN_NAME && scope_find(p->names, p->next.name) == NULL &&
                             !function_exists(p->next.name, true) && !same(p->next.name, "pi");
        const int length = (int)strcspn(p->source + first.start, " ");
        return refuse(p, p->next.start,
                      string_format("%sa product needs its '*': write %.*s*%.*s",
                                    unknown ? "this is no known unit, and " : "",
                                    MIN(length, p->next.start - first.start), p->source + first.start,
                                    p->next.end - p->next.start, p->source + p->next.start));
    }
    return value;
}

static quantity read_signed(parser *p) {
    if (p->nesting >= DEEPEST_NESTING) {
        return refuse(p, p->next.start, string_format("the formula nests deeper than %d levels", DEEPEST_NESTING));
    }
    p->nesting++;
    quantity value;
    if (p->next.kind == '+' || p->next.kind == '-') {
        const token sign = take(p);
        value = add(p, NOTHING, read_signed(p), sign);
    } else {
        value = read_power_of(p, read_atom(p));
    }
    p->nesting--;
    return value;
}

static quantity read_product(parser *p) {
    quantity value = read_signed(p);
    while (p->next.kind == '*' || p->next.kind == '/') {
        const token op = take(p);
        value = multiply(p, value, read_signed(p), op);
    }
    return value;
}

static quantity read_sum(parser *p) {
    const bool was_in_exponent = p->in_exponent;
    p->in_exponent = false;
    quantity value = read_product(p);
    while (p->next.kind == '+' || p->next.kind == '-') {
        const token op = take(p);
        value = add(p, value, read_product(p), op);
    }
    p->in_exponent = was_in_exponent;
    return value;
}

formula formula_read(const scope *names, const char *source) {
    parser p = {.names = names, .g = names->g, .source = source};
    if (strlen(source) > LONGEST_FORMULA || p.g->count > MOST_TERMS) {
        refuse(&p, 0,
               string_format("a formula may have %d characters, and all formulas together %d terms", LONGEST_FORMULA,
                             MOST_TERMS));
        return p.result;
    }
    p.next = next_token(source, 0);
    const quantity value = read_sum(&p);
    if (p.next.kind != TOKEN_END) {
        refuse_token(&p, "an operator such as '*'");
    }
    for (int i = 0; i < AXES; i++) {
        if (p.g->nodes[value.component[i]].depth > DEEPEST_TERM) {
            refuse(&p, 0, string_format("the formula chains more than %d operations", DEEPEST_TERM));
        }
    }
    p.result.value = p.result.error ? NOTHING : value;
    return p.result;
}

static bool gives(const graph *g, const formula *read, dimension unit) {
    return read->error == NULL && read->misfit == NULL && quantity_fits(g, &read->value, unit);
}

formula formula_read_as(const scope *names, const char *source, dimension unit) {
    formula read = formula_read(names, source);
    if (read.electronvolt && !gives(names->g, &read, unit)) {
        scope other_names = *names;
        other_names.ev_is_energy = !names->ev_is_energy;
        const formula other = formula_read(&other_names, source);
        const bool better = gives(names->g, &other, unit);
        free(better ? read.error : other.error);
        free(better ? read.misfit : other.misfit);
        read = better ? other : read;
    }
    /* A constant that was given in eV has been read as a frequency. */
    if (dimension_equal(unit, PHOTON_ENERGY) && dimension_equal(read.value.unit, FREQUENCY) &&
        counts_radians(read.value.counts)) {
        read.value = scalar_quantity(graph_scale(names->g, reduced_planck_constant(), read.value.component[0]), unit);
    }
    return read;
}
