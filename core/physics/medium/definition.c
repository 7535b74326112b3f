#include "physics/medium/definition.h"

#include "foundation/base/memory.h"
#include "physics/medium/builder.h"
#include "physics/medium/derivatives.h"
#include "physics/medium/services.h"
#include "physics/medium/storage.h"

static void complete(builder *b) {
    law *l = &b->result;
    for (int i = 0; i < l->state_count; i++) {
        if (l->states[i].rate == NO_TERM) {
            builder_mistake(b, "it leaves the rate of %s unwritten; call hx_rate", l->states[i].name);
            l->states[i].rate = ZERO;
        }
    }
    char *fault = l->refused ? NULL : resolve_derivatives(b->names.g, l);
    if (fault != NULL) {
        builder_mistake(b, "%s", fault);
        free(fault);
    }
    for (int i = 0; i < AXES; i++) {
        if (l->part[HX_D][i] == ZERO) {
            builder_mistake(b, "it leaves D%c unwritten; call hx_add with HX_D", 'x' + i);
        }
        if (!l->stated[HX_D_RATE]) {
            l->part[HX_D_RATE][i] = law_time_derivative(b->names.g, l, l->part[HX_D][i]);
        }
    }
    if ((l->state_count > 0 || l->stated[HX_CURRENT]) && !l->stated[HX_FREQUENCY_SQUARED]) {
        builder_mistake(b, "it leaves HX_FREQUENCY_SQUARED unwritten, which a law with a state or a current needs");
    }
}

static void note_axes(builder *b) {
    for (int i = 0; i < AXES; i++) {
        const quantity *axis = scope_find(&b->names, (char[]){"XYZ"[i], '\0'});
        if (axis != NULL && axis->vector) {
            COPY(b->result.axes[i], axis->component, AXES);
        }
    }
}

static builder build(const law_request *request, const law_setting *setting, bool ev_is_energy) {
    builder b = {
        .handle = {&LAW_SERVICES},
        .result = {.source = request->source, .first_variable = setting->first_variable},
        .names = {.g = setting->g, .vectors = true, .units = true, .lenient = true, .ev_is_energy = ev_is_energy},
        .setting = setting,
        .request = request};
    builder_bind_surroundings(&b);
    builder_bind_parameters(&b);
    request->source->about.define(&b.handle);
    complete(&b);
    note_axes(&b);
    scope_free(&b.names);
    return b;
}

static void discard(builder *b) {
    law_free(&b->result);
    report_free(&b->messages);
    free(b->misfit);
}

law law_define(const law_request *request, const law_setting *setting, report *messages) {
    builder b = build(request, setting, false);
    if (setting->physical && b.misfit != NULL && b.electronvolt) {
        builder other = build(request, setting, true);
        discard(other.misfit ? &other : &b);
        b = other.misfit ? b : other;
    }
    if (setting->physical && b.misfit != NULL && b.messages.errors == 0) {
        report_add(&b.messages, request->source->about.revision > 0 ? ERROR : WARNING, setting->where,
                   "the dimensions in the plugin %s do not fit: %s. A number without its unit is not in SI; write it "
                   "as in '5.14e11 V/m'",
                   request->source->path, b.misfit);
    }
    if (b.messages.errors == 0 && request->source->about.revision > 0) {
        law_make_energy_positive(setting->g, &b.result);
    }
    report_merge(messages, &b.messages);
    report_free(&b.messages);
    free(b.misfit);
    return b.result;
}
