#include "numerics/coupling/coupling.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "numerics/coupling/inspection.h"
#include "numerics/coupling/state_damping.h"
#include "numerics/elements/collocation.h"
#include "numerics/elements/operators.h"
#include "numerics/multirate/saving.h"

coupling coupling_new(zone *dg, const stepper *bulk, layout_store *layouts, report *messages) {
    const class_table *table = bulk->hermite->table;
    const bool closed = dg != NULL && table->system->has_energy && table->system->absorbers.outside == ZERO;
    coupling link = {.bulk = bulk, .artificial_damping = damping_new(table->problem, closed)};
    if (dg == NULL || !build_operators(dg, bulk->part->pool.threads, messages)) {
        return link;
    }
    link.dg = dg;
    dg->scale = scale_for_zone(bulk->scales);
    link.donors = donors_new(dg, bulk->part, bulk->hermite, bulk->scheme, layouts);
    link.tfsf = zone_tfsf_new(dg, bulk->hermite->tfsf, donors_series(link.donors), messages);
    link.nodes = node_giver_new(dg, bulk->part, table, bulk->scheme, bulk->scales);
    link.elements = zone_stepper_new(dg, &bulk->part->pool, donors_series(link.donors));
    for (int i = 0; i < dg->count; i++) {
        link.signalled |= dg->elements[i].physics->local->signalled;
    }
    return link;
}

void coupling_free(coupling *link) {
    if (link->dg != NULL) {
        zone_stepper_free(&link->elements);
        donors_free(link->donors);
        node_giver_free(link->nodes);
        zone_tfsf_free(link->tfsf);
    }
}

void coupling_start(const coupling *link) {
    if (link->dg != NULL) {
        project_initial_data(link->dg, link->bulk->part->pool.threads);
    }
}

/* In few, wide steps, as every change takes a pass over all the values. */
double scale_for_zone(const field_scales *scales) {
    enum { BINADES = 16 };
    const bool known = scales->field_peak > 1e-290 && scales->field_peak < 1e290;
    return known ? ldexp(1, -BINADES * (int)lround((double)ilogb(scales->field_peak) / BINADES)) : 1;
}

/* The elements' steps shorten with the Hermite cells' when the waves speed up, and after a run has turned unstable. */
static double caution_of(const scheme *scheme, const step_clock *clock) {
    return sqrt(fmin(clock->permittivity / scheme->permittivity, 1)) / (scheme->restarts > 0 ? 1.5 : 1);
}

static void add_finding(step_findings *found, finding which, extreme met, double factor) {
    if (met.value > -INFINITY) {
        extreme_offer(&found->own[which], factor * met.value, met.position);
        found->largest[which] = fmax(found->largest[which], factor * met.value);
    }
}

static extreme step_elements(coupling *link, const step_clock *clock, double tau) {
    const stepper *bulk = link->bulk;
    const int set = clock_set(clock), sources = link->signalled ? link->dg->problem->source_count : 0;
    const double time = clock_time(clock);
    double signals[SIGNALS_PER_SOURCE * MOST_SOURCES][SIGNAL_SLOTS];
    for (ptrdiff_t i = 0; i < sources; i++) {
        excitation_signals(&bulk->excitations[i], time, tau, signals + i * SIGNALS_PER_SOURCE);
    }
    const bool weak = mark_strong_elements(link->dg, set, bulk);
    const zone_step step = {clock->half_steps,
                            set,
                            time,
                            tau,
                            clock->tau,
                            (const void *)signals,
                            sources * SIGNALS_PER_SOURCE,
                            donors_read(link->donors, set, time, tau, bulk->excitations, weak),
                            scale_for_zone(bulk->scales),
                            caution_of(bulk->scheme, clock),
                            link->artificial_damping.loss * tau / clock->tau,
                            weak || field_is_weak(bulk)};
    zone_tfsf_add(link->tfsf, set, time, tau, step.given, &bulk->part->pool);
    const extreme softest = zone_advance(&link->elements, &step);
    damp_states(link->dg, !set, tau, &bulk->part->pool);
    return softest;
}

/* An element's error is made where a wave passes, and does not add up over the run, so a tenth of it counts. */
void coupling_step(coupling *link, const step_clock *clock, const step_request *request, step_findings *found) {
    if (link->dg == NULL) {
        return;
    }
    add_finding(found, SOFTNESS, step_elements(link, clock, request->tau), link->bulk->scheme->permittivity);
    if (request->measure || request->tau != clock->tau || clock->half_steps + 1 == clock->total) {
        const zone_findings met = inspect_zone(link->dg, !clock_set(clock), link->bulk, request->measure);
        add_finding(found, BLOW_UP, met.blow_up, 1);
        add_finding(found, EDGE_ROUGHNESS, met.error, 0.1);
        add_finding(found, ABSORBER_FIELD, met.absorbed_field, 1);
    }
    comm_max(found->largest, FINDINGS);
    if (clock_set(clock) == PRIMAL) {
        give_nodes(link->nodes);
    }
}

void coupling_transfer(coupling *link, stream *bytes) {
    if (link->dg != NULL) {
        zone_transfer_state(&link->elements, bytes);
        damping_transfer(&link->artificial_damping, bytes);
    }
}
