#include "physics/medium/parameters.h"

#include <math.h>

#include "foundation/base/memory.h"

const hx_parameter *parameter_row(const plugin *p, const char *list, const char *key) {
    for (uint32_t i = 0; i < p->about.parameter_count; i++) {
        const hx_parameter *row = &p->parameters[i];
        if (list ? same(row->list, list) && same(row->name, key) : same(row->list ? row->list : row->name, key)) {
            return row;
        }
    }
    return NULL;
}

const argument *find_argument(const law_request *request, const char *name, const char *list, int entry) {
    for (int i = 0; i < request->count; i++) {
        const argument *a = &request->arguments[i];
        if (same(a->name, name) && (list ? same(a->list, list) && a->entry == entry : a->list == NULL)) {
            return a;
        }
    }
    return NULL;
}

bool read_unit_text(const char *unit, bool ev_is_energy, quantity *read) {
    const scope names = {.g = graph_new(), .units = true, .ev_is_energy = ev_is_energy};
    const formula spelled = formula_read(&names, unit ? unit : "1");
    *read = (quantity){.unit = spelled.value.unit, .counts = spelled.value.counts};
    graph_free(names.g);
    free(spelled.error);
    return spelled.error == NULL;
}

void law_demand(const graph *g, law *l, requirement r, report *messages) {
    const double value = graph_number(g, r.value);
    if (!graph_is_constant(g, r.value)) {
        *APPEND(l->requirements, l->requirement_count) = r;
        return;
    }
    if (!(r.strict ? value > 0 : value >= 0)) {
        report_add(messages, r.level, r.where, "%s", r.message);
        l->refused |= r.level == ERROR;
    }
    free(r.message);
}

void law_demand_range(graph *g, law *l, const hx_parameter *row, term value, place where, report *messages) {
    const bool positive = row->flags & HX_POSITIVE, fraction = row->flags & HX_FRACTION;
    const char *range = fraction ? "lie between 0 and 1" : (positive ? "be positive" : "not be negative");
    const term bounds[] = {value, graph_affine(g, 1, -1, value)};
    for (int i = 0; i < (fraction ? 2 : positive || (row->flags & HX_NONNEGATIVE)); i++) {
        char *what = string_format("%s (%s) must %s", row->name, row->meaning, range);
        law_demand(g, l, (requirement){bounds[i], positive, ERROR, where, what}, messages);
    }
    if ((row->flags & HX_WHOLE) && graph_number(g, value) != round(graph_number(g, value))) {
        char *what = string_format("%s (%s) must be a whole number", row->name, row->meaning);
        law_demand(g, l, (requirement){ZERO, true, ERROR, where, what}, messages);
    }
    if (graph_depends(g, value, ON_SPACE)) {
        const term nonsense = graph_multiply(g, value, value); /* NaN fails every requirement */
        law_demand(g, l, (requirement){nonsense, false, ERROR, where, string_format("%s must be finite", row->name)},
                   messages);
    }
}

void law_check_ranges(graph *g, const law_request *request, report *messages) {
    law unused = {0};
    for (int i = 0; i < request->count; i++) {
        const argument *given = &request->arguments[i];
        if (given->list == NULL && given->value.component[0] != ZERO) {
            law_demand_range(g, &unused, parameter_row(request->source, NULL, given->name), given->value.component[0],
                             given->where, messages);
        }
    }
    law_free(&unused);
}
