#include "numerics/solver/solver.h"

#include <math.h>

#include "numerics/elements/costs.h"
#include "numerics/solver/parts.h"

static moment moment_of(const solver *run) {
    return (moment){run->problem, &run->system, &run->scheme, &run->clock, run->scales.field_peak, run->messages};
}

static step_findings take_half_step(solver *run, const step_request *request) {
    step_findings found = half_step(&run->stepper, &run->clock, request);
    coupling_step(&run->coupling, &run->clock, request, &found);
    return found;
}

/* A half step in which the waves outran the step is taken again, shorter. */
static step_findings step_within_speed(solver *run, step_request request) {
    step_findings found = take_half_step(run, &request);
    const moment now = moment_of(run);
    while (shorten_for_speed(&run->health, &run->clock, &now, &found)) {
        sensors_reweigh(run->sensors, (run->clock.tau - request.tau) / 2);
        request.tau = run->clock.tau;
        stepper_forget_peaks(&run->stepper);
        found = take_half_step(run, &request);
    }
    return found;
}

bool solver_advance(solver *run) {
    step_clock *clock = &run->clock;
    const bool forced = run->system.forced_always, early = clock->half_steps < FIRST_MEASURES;
    const bool measure = early || forced || clock->half_steps % MEASURE_INTERVAL == 0;
    subdomain_balance(&run->part, clock->half_steps);
    sensors_keep_pace(run->sensors, clock->half_steps, clock->total - clock->half_steps, clock->tau);
    sensors_begin(run->sensors, present_instant(run), (clock->last_tau + clock->tau) / 2);
    const step_findings found =
        step_within_speed(run, (step_request){clock->tau, measure, sensors_visit, run->sensors});
    sensors_end(run->sensors);
    const moment now = moment_of(run);
    run->verdict = judge_failure(&run->health, &now, &found, !forced);
    if (run->verdict != SOUND) {
        return false;
    }
    run->warned_of_kinks = run->warned_of_kinks || judge_kinks(&now, &found);
    /* A field that is only now arising has no scale yet to measure its roughness by. */
    if (clock->half_steps >= MIN(FIRST_MEASURES, clock->total / 2) || !(forced || run->problem->source_count > 0)) {
        judge_roughness(&run->health, &now, &found, run->scheme.budget > 0 || forced || early ? 1 : MEASURE_INTERVAL);
    }
    if (measure) {
        stepper_collect_peaks(&run->stepper);
    }
    clock->half_steps++;
    clock->last_tau = clock->tau;
    show_instant(run, present_instant(run));
    artificial_damping *watch = &run->coupling.artificial_damping;
    if (damping_is_due(watch, clock)) {
        damping_observe(watch, run->problem, clock, solver_statistics(run).energy, run->messages);
    }
    return true;
}

void solver_stop_here(solver *run) {
    run->clock.end = clock_time(&run->clock);
    run->clock.total = run->clock.half_steps;
}

/* The look is a shorter half step into the set of nodes that the real one will overwrite. */
bool solver_look_at(solver *run, double time) {
    const double ahead = time - clock_time(&run->clock);
    show_instant(run, present_instant(run));
    run->shown.time = time;
    if (ahead <= 1e-13 * run->clock.tau) {
        return true;
    }
    const step_findings found = take_half_step(run, &(step_request){.tau = ahead});
    show_instant(run, (instant){!run->shown.set, time});
    const moment now = moment_of(run);
    run->verdict = judge_failure(&run->health, &now, &found, false);
    return run->verdict == SOUND;
}

void solver_sample(solver *run, const sample_grid *grid, const int *quantities, int count, double *values) {
    sample_on_grid(&run->sampler, run->shown, grid, quantities, count, values);
}

field_statistics solver_statistics(solver *run) {
    return measure_statistics(&run->sampler, clock_time(&run->clock));
}

double solver_error(solver *run) {
    return measure_error(&run->sampler, clock_time(&run->clock));
}

const sensor_array *solver_sensors(const solver *run) {
    return run->sensors;
}

void solver_transfer_ring_downs(solver *run, stream *bytes) {
    sensors_transfer_ring_downs(run->sensors, bytes);
}

void solver_finish_monitors(solver *run) {
    sensors_read(run->sensors, present_instant(run), run->clock.last_tau / 2);
}

void solver_update_clock(const solver *run, solver_facts *facts) {
    facts->half_steps = run->clock.half_steps;
    facts->total_half_steps = run->clock.total;
    facts->time = clock_time(&run->clock);
    facts->parallel_seconds = run->part.pool.parallel_seconds;
    facts->field_peak = run->scales.field_peak;
    facts->step = 2 * run->clock.tau;
}

solver_facts solver_describe(const solver *run) {
    const scheme *scheme = &run->scheme;
    const cell_class stiffest = {.frequency = scheme->frequency};
    solver_facts facts = {
        .cfl = 2 * run->clock.tau * wave_speed(run->problem, scheme->permittivity) / scheme->finest,
        .cells = mesh_nodes(&run->part.mesh, DUAL),
        .threads = run->part.pool.threads,
        .substeps = scheme_integrator(scheme, &stiffest, scheme->method.high, SAME_ORDER, MILD).substeps,
        .memory = run->memory,
        .error_estimate = run->health.error_estimate + run->health.edge_error,
        .imbalance = run->part.mean_seconds > 0 ? run->part.busiest_seconds / run->part.mean_seconds - 1 : 0,
    };
    solver_update_clock(run, &facts);
    return facts;
}

zone_facts solver_describe_zone(const solver *run) {
    zone_facts facts = {.lowest_degree = HIGHEST_DEGREE};
    for (; run->dg != NULL && facts.elements < run->dg->count; facts.elements++) {
        facts.lowest_degree = MIN(facts.lowest_degree, run->dg->elements[facts.elements].degree);
        facts.work += likely_work(run->dg, facts.elements);
        facts.highest_degree = MAX(facts.highest_degree, run->dg->elements[facts.elements].degree);
    }
    facts.share = run->dg != NULL ? zone_share_of_work(run->dg, run->clock.tau) : 0;
    return facts;
}

const excitation *solver_excitation(const solver *run, int source_index) {
    return &run->excitations[source_index];
}

bool solver_steps_field(const solver *run, int field_index) {
    bool stepped = false;
    for (int i = 0; i < run->system.count; i++) {
        stepped |= run->system.variables[i].field == field_index && run->system.variables[i].active;
    }
    return stepped;
}
