#include "physics/medium/builder.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/memory.h"
#include "foundation/expression/algebra.h"

void builder_mistake(builder *b, const char *format, ...) {
    text what = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&what, format, arguments);
    va_end(arguments);
    if (!b->result.refused) {
        report_add(&b->messages, ERROR, b->setting->where, "the plugin %s is at fault: %s", b->result.source->path,
                   what.data);
    }
    free(what.data);
}

void builder_refuse(builder *b, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!b->result.refused) {
        report_add_list(&b->messages, ERROR, b->setting->where, format, arguments);
    }
    va_end(arguments);
    b->result.refused = true;
}

static bool mentions(const char *source, const char *name) {
    bool found = false;
    for (token t = next_token(source, 0); t.kind != TOKEN_END; t = next_token(source, t.end)) {
        found |= t.kind == TOKEN_NAME && same(t.name, name);
    }
    return found;
}

static quantity accept(builder *b, const char *source, formula read) {
    if (read.error != NULL) {
        builder_mistake(b, "in \"%s\", at character %d: %s", source, read.error_offset + 1, read.error);
    } else if (read.physical && !b->setting->physical) {
        builder_refuse(
            b,
            "the model %s has units or constants of nature, in \"%s\", so the scenario must be physical: give "
            "lengths as in '10 um' and times as in '50 fs'",
            b->result.source->about.name, source);
    } else if (b->setting->host.unknown && mentions(source, "host_chi")) {
        builder_refuse(b,
                       "the model %s needs the medium's refractive index: add a source, or the parameter 'wavelength'",
                       b->result.source->about.name);
    } else if (read.misfit != NULL && b->misfit == NULL) {
        b->misfit = string_format("in \"%s\", %s", source, read.misfit);
    }
    b->result.needs_units |= read.physical;
    b->electronvolt |= read.electronvolt;
    free(read.error);
    free(read.misfit);
    return read.value;
}

quantity builder_evaluate(builder *b, const char *source) {
    return accept(b, source ? source : "", formula_read(&b->names, source ? source : ""));
}

void builder_check_dimension(builder *b, const quantity *value, dimension unit, const char *what, const char *source) {
    if (b->misfit == NULL && !quantity_fits(b->names.g, value, unit)) {
        b->misfit = string_format("%s needs the dimension [%s], and \"%s\" has [%s]", what, dimension_label(unit).text,
                                  source, dimension_label(value->unit).text);
    }
}

quantity builder_evaluate_as(builder *b, const char *source, bool vector, const char *what) {
    const quantity value = builder_evaluate(b, source);
    if (value.vector != vector && (value.vector || value.component[0] != ZERO)) {
        builder_mistake(b, "%s must be a %s, and \"%s\" is not", what, vector ? "vector" : "scalar", source);
    }
    return value;
}

static void bind_number(builder *b, const char *name, double value, dimension unit) {
    scope_bind(&b->names, name, scalar_quantity(graph_constant(b->names.g, value), unit));
}

void builder_bind_leaves(builder *b, const char *name, operation leaf, int first, int count, dimension unit) {
    quantity value = {.vector = count > 1, .unit = unit};
    for (int i = 0; i < AXES; i++) {
        value.component[i] = graph_leaf(b->names.g, leaf, first + i % count);
    }
    scope_bind(&b->names, name, value);
    for (int i = 0; i < count && value.vector; i++) {
        char component[LONGEST_NAME + 2];
        snprintf(component, sizeof component, "%s%c", name, 'x' + i);
        scope_bind(&b->names, component, scalar_quantity(value.component[i], unit));
    }
}

const argument *builder_argument(const builder *b, const char *name) {
    const bool listed = b->list != NULL && parameter_row(b->result.source, b->list, name) != NULL;
    return find_argument(b->request, name, listed ? b->list : NULL, b->entry);
}

place builder_place_of(const builder *b, const char *name) {
    const argument *blamed = builder_argument(b, name);
    return blamed ? blamed->where : b->setting->where;
}

/* A scenario has read eV as a frequency. */
static quantity value_of(builder *b, const hx_parameter *row, const argument *given) {
    quantity wanted, as_read;
    read_unit_text(row->unit, b->names.ev_is_energy, &wanted);
    read_unit_text(row->unit, false, &as_read);
    b->electronvolt |= row->unit != NULL && strstr(row->unit, "eV") != NULL;
    quantity value =
        given ? given->value : accept(b, row->fallback, formula_read_as(&b->names, row->fallback, wanted.unit));
    if (given == NULL) {
        char *what = string_format("the default of %s", row->name);
        builder_check_dimension(b, &value, wanted.unit, what, row->fallback);
        free(what);
    }
    for (int i = 0; i < AXES && given != NULL && !dimension_equal(wanted.unit, as_read.unit); i++) {
        const double factor = pow(reduced_planck_constant(), wanted.unit.power[VOLT] - as_read.unit.power[VOLT]);
        value.component[i] = graph_scale(b->names.g, factor, value.component[i]);
    }
    value.unit = wanted.unit;
    value.counts = wanted.counts;
    return value;
}

void builder_bind_parameters(builder *b) {
    const plugin *p = b->result.source;
    for (uint32_t i = 0; i < p->about.parameter_count; i++) {
        const hx_parameter *row = &p->parameters[i];
        const argument *given = find_argument(b->request, row->name, b->list, b->entry);
        if ((b->list ? same(row->list, b->list) : row->list == NULL) && (given != NULL || row->fallback != NULL)) {
            const quantity value = value_of(b, row, given);
            scope_bind(&b->names, row->name, value);
            law_demand_range(b->names.g, &b->result, row, value.component[0], builder_place_of(b, row->name),
                             &b->messages);
        }
    }
}

void builder_bind_surroundings(builder *b) {
    const law_setting *setting = b->setting;
    quantity position = {.vector = true, .unit = LENGTH};
    for (int i = 0; i < AXES; i++) {
        position.component[i] = i < setting->dimensions ? graph_leaf(setting->g, OP_COORDINATE, i) : ZERO;
        scope_bind(&b->names, (char[]){"xyz"[i], '\0'}, scalar_quantity(position.component[i], LENGTH));
    }
    scope_bind(&b->names, "r", position);
    builder_bind_leaves(b, "t", OP_COORDINATE, TIME_AXIS, 1, DURATION);
    builder_bind_leaves(b, "E", OP_VARIABLE, FIRST_E, AXES, ELECTRIC_FIELD);
    builder_bind_leaves(b, "dE", OP_SYMBOL, SYMBOL_DE, AXES, dimension_times(ELECTRIC_FIELD, DURATION, -1));
    builder_bind_leaves(b, "omega", OP_SYMBOL, SYMBOL_OMEGA, 1, FREQUENCY);
    const dimension speed = dimension_times(LENGTH, DURATION, -1);
    const dimension impedance = dimension_times(ELECTRIC_FIELD, MAGNETIC_FIELD, -1);
    const dimension permeability = dimension_times(impedance, speed, -1);
    bind_number(b, "carrier", setting->carrier, FREQUENCY);
    bind_number(b, "spacing", setting->spacing, LENGTH);
    bind_number(b, "c0", 1 / sqrt(setting->epsilon * setting->mu), speed);
    bind_number(b, "Z0", sqrt(setting->mu / setting->epsilon), impedance);
    bind_number(b, "eps0", setting->epsilon, dimension_times(permeability, impedance, -2));
    bind_number(b, "mu0", setting->mu, permeability);
    scope_bind(&b->names, "host_chi", scalar_quantity(setting->host.chi, DIMENSIONLESS));
    scope_bind(&b->names, "host_chi_inf", scalar_quantity(setting->host.chi_inf, DIMENSIONLESS));
}
