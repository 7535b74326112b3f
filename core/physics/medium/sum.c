#include "physics/medium/sum.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "physics/medium/crystal_axes.h"
#include "physics/medium/linearity.h"
#include "physics/medium/response.h"

static double reference_frequency(const law_request *laws, int count, const law_setting *setting) {
    for (const law_request *request = laws; request < laws + count && setting->carrier == 0; request++) {
        for (int i = 0; i < request->count; i++) {
            const double wavelength = graph_number(setting->g, request->arguments[i].value.component[0]);
            if (same(request->arguments[i].name, "wavelength") && wavelength > 0) {
                return 2 * M_PI / sqrt(setting->epsilon * setting->mu) / wavelength;
            }
        }
    }
    return setting->carrier;
}

static const char *nonlinear_model(const law_list *list, const law_setting *setting) {
    const plugin *found = NULL;
    for (int i = 0; i < list->count && found == NULL; i++) {
        report unheard = {0};
        law alone = law_define_sum(&list->laws[i], 1, setting, &unheard);
        found = law_is_linear(setting->g, &alone) ? NULL : alone.source;
        law_free(&alone);
        report_free(&unheard);
    }
    return (found ? found : list->laws[0].source)->about.name;
}

/* All zeros after a fault, which has been reported. */
static law define_for_axis(const law_list *list, law_setting setting, report *messages) {
    const int errors = messages->errors;
    setting.where = list->where;
    law defined = law_define_sum(list->laws, list->count, &setting, messages);
    if (messages->errors == errors && !law_is_linear(setting.g, &defined)) {
        report_add(messages, ERROR, list->where,
                   "the model %s is nonlinear or changes in time, and a crystal's axis takes only linear laws; list it "
                   "beside the crystal, where it acts on the whole field",
                   nonlinear_model(list, &setting));
    }
    if (messages->errors > errors) {
        law_free(&defined);
    }
    return defined;
}

static law define_one(const law_request *request, const law_setting *setting, report *messages) {
    law on_axes[AXES] = {{0}};
    bool any = false;
    for (int k = 0; k < AXES; k++) {
        if (request->along[k].count > 0) {
            on_axes[k] = define_for_axis(&request->along[k], *setting, messages);
            any = true;
        }
    }
    return any ? law_define_with_axes(request, on_axes, setting, messages) : law_define(request, setting, messages);
}

/* Of a crystal, the mean over the axes. */
static host_medium host_made_by(const law_request *request, law_setting setting) {
    graph *g = setting.g;
    report unheard = {0};
    law l = define_one(request, &setting, &unheard);
    host_medium made = {.chi_inf = graph_constant(g, -1), .unknown = l.state_count > 0 && setting.carrier == 0};
    for (int i = 0; i < AXES; i++) {
        term entry = graph_derivative(g, l.part[HX_D][i], graph_leaf(g, OP_VARIABLE, FIRST_E + i));
        entry = graph_substitute(g, graph_substitute(g, entry, OP_VARIABLE, -1, ZERO), OP_COORDINATE, TIME_AXIS, ZERO);
        made.chi_inf = graph_combine(g, 1, made.chi_inf, 1.0 / AXES, entry);
    }
    made.chi = made.chi_inf;
    if (l.stated[HX_CHI_REAL] && !made.unknown) {
        made.chi = graph_substitute(g, l.part[HX_CHI_REAL][0], OP_SYMBOL, -1, graph_constant(g, setting.carrier));
    } else if (l.state_count > 0 && !made.unknown && unheard.errors == 0) {
        response r = response_at(g, &l, (double[AXES + 1]){0});
        double permittivity = 0;
        for (int i = 0; i < AXES; i++) {
            permittivity += creal(response_permittivity(&r, i, setting.carrier)) / AXES;
        }
        made.chi = graph_constant(g, permittivity - 1);
        response_free(&r);
    }
    const bool sound = unheard.errors == 0;
    law_free(&l);
    report_free(&unheard);
    return sound ? made : (host_medium){0};
}

static host_medium all_but(graph *g, const host_medium *made, int count, int left_out) {
    host_medium host = {0};
    for (int i = 0; i < count; i++) {
        if (i != left_out) {
            host.chi = graph_add(g, host.chi, made[i].chi);
            host.chi_inf = graph_add(g, host.chi_inf, made[i].chi_inf);
            host.unknown |= made[i].unknown;
        }
    }
    return host;
}

/* What each law has of the vacuum, and the sum has once. */
static term vacuum_part(graph *g, hx_part which, int axis) {
    const term field[AXES] = {graph_leaf(g, OP_VARIABLE, FIRST_E), graph_leaf(g, OP_VARIABLE, FIRST_E + 1),
                              graph_leaf(g, OP_VARIABLE, FIRST_E + 2)};
    switch (which) {
    case HX_D:
        return field[axis];
    case HX_D_RATE:
        return graph_leaf(g, OP_SYMBOL, SYMBOL_DE + axis);
    case HX_ENERGY:
        return graph_scale(g, 0.5, graph_dot(g, field, field));
    default:
        return which == HX_LEAST_PERMITTIVITY ? ONE : ZERO;
    }
}

static void add_states(law *sum, const law *added) {
    const int earlier = sum->state_count;
    for (int i = 0; i < added->state_count; i++) {
        law_state state = added->states[i];
        law_state_rename(&state, law_last_number(sum, earlier, state.stem) + state.number);
        *APPEND(sum->states, sum->state_count) = state;
    }
}

/* Spends `added`. */
static void add_law(graph *g, law *sum, law *added) {
    for (hx_part which = 0; (int)which < LAW_PARTS; which++) {
        for (int i = 0; i < AXES; i++) {
            const term own = graph_subtract(g, added->part[which][i], vacuum_part(g, which, i));
            sum->part[which][i] = graph_add(g, sum->part[which][i], own);
        }
        const bool needs_all = which == HX_ENERGY || which == HX_CHI_REAL || which == HX_LEAST_PERMITTIVITY;
        sum->stated[which] =
            needs_all ? sum->stated[which] && added->stated[which] : sum->stated[which] || added->stated[which];
    }
    add_states(sum, added);
    for (int i = 0; i < added->requirement_count; i++) {
        *APPEND(sum->requirements, sum->requirement_count) = added->requirements[i];
    }
    added->requirement_count = 0;
    sum->refused |= added->refused;
    sum->typical_field = fmax(sum->typical_field, added->typical_field);
    law_free(added);
}

/* Each law multiplies its own scalar by E. Their sum needs to do so only once. */
static void gather_products(graph *g, law *sum) {
    for (int i = 0; i < AXES; i++) {
        const term factors[] = {vacuum_part(g, HX_D_RATE, i), vacuum_part(g, HX_D, i)};
        for (hx_part which = HX_D; which <= HX_CURRENT; which++) {
            sum->part[which][i] = graph_gather(g, sum->part[which][i], factors, COUNT_OF(factors));
        }
    }
}

/* Squared frequencies add, but rates of decay add before they are squared, so the sum of the bounds may fall short. */
static void cover_fastest_rate(graph *g, law *sum) {
    response r = response_at(g, sum, (double[AXES + 1]){0});
    const double fastest = response_frequency(&r);
    response_free(&r);
    for (int i = 0; i < AXES && isfinite(fastest); i++) {
        term *bound = &sum->part[HX_FREQUENCY_SQUARED][i];
        *bound = graph_is_constant(g, *bound) ? graph_max(g, *bound, graph_constant(g, fastest * fastest)) : *bound;
    }
}

law law_define_sum(const law_request *laws, int count, const law_setting *setting, report *messages) {
    if (count == 1) {
        return define_one(laws, setting, messages);
    }
    graph *g = setting->g;
    const int errors = messages->errors;
    law_setting own = *setting;
    own.carrier = reference_frequency(laws, count, setting);
    host_medium *made = NEW(host_medium, count);
    for (int i = 0; i < count; i++) {
        made[i] = host_made_by(&laws[i], own);
    }
    own.host = all_but(g, made, count, 0);
    law sum = define_one(&laws[0], &own, messages);
    for (int i = 1; i < count; i++) {
        own.host = all_but(g, made, count, i);
        own.first_variable = sum.first_variable + sum.state_count;
        law added = define_one(&laws[i], &own, messages);
        add_law(g, &sum, &added);
    }
    if (graph_number(g, all_but(g, made, count, -1).chi_inf) <= -1) {
        report_add(messages, ERROR, setting->where, "the sum of each law's eps_inf - 1 must be above -1");
    }
    if (messages->errors == errors) {
        gather_products(g, &sum);
        cover_fastest_rate(g, &sum);
    }
    free(made);
    return sum;
}
