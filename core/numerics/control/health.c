#include "numerics/control/health.h"

#include <stdio.h>

#include "numerics/equations/weak_field.h"

enum { HALF_STEPS_IN_EDGE = 5 };

/* Below this share of its first value, M is as good as singular: the waves would be 10 times faster. */
static const double SOFTEST = 0.01;
/* A field whose estimated error has reached LOST, and that then grows this much while rough, has blown up. */
static const double LOST = 0.1, RUNAWAY = 10;
static const double ABSORBER_EXCESS = 4;
/* A weaker share of the response makes no harmonics to speak of. */
static const double NONLINEAR = 1e-4;

static finding rougher_finding(const step_findings *found) {
    return found->largest[EDGE_ROUGHNESS] > found->largest[ROUGHNESS] ? EDGE_ROUGHNESS : ROUGHNESS;
}

bool shorten_for_speed(run_health *health, step_clock *clock, const moment *now, const step_findings *found) {
    const double least = -found->largest[SOFTNESS];
    if (!(least < clock->permittivity && least > SOFTEST * now->scheme->permittivity)) {
        return false;
    }
    clock_shorten(clock, least);
    if (!health->warned_of_step) {
        health->warned_of_step = true;
        report_add(
            now->messages, NOTICE, NOWHERE, "at t = %s the wave speed has grown to %s, so the step is shortened",
            problem_amount(now->problem, clock_time(clock), DURATION).text,
            problem_amount(now->problem, wave_speed(now->problem, least), dimension_times(LENGTH, DURATION, -1)).text);
    }
    return true;
}

static bool is_nonlinear_at(const moment *now, const double position[AXES], double size) {
    const double duration = fmin(now->clock->tau, 1 / now->scheme->frequency);
    return nonlinear_share(now->problem, position, size, duration) > NONLINEAR;
}

static bool step_is_given(const problem *problem) {
    return problem->time.cfl > 0 || problem->time.step > 0;
}

static const char *cause_of_growth(const run_health *health, const moment *now, const double position[AXES]) {
    const media_variation *variation = &now->scheme->variation;
    const bool rough = health->peak_when_lost > 0;
    if (is_nonlinear_at(now, position, rough ? health->peak_when_lost : now->field_peak)) {
        return rough ? "the mesh no longer resolves the field (harmonics, or a wave that has broken into a shock); "
                       "use more cells, a lower m or a weaker field"
                     : "the mesh or the step is too coarse for so strong a field, or a formula is singular there";
    }
    if (now->system->forced_always) {
        return "the forcing is singular there, or too rough for the mesh";
    }
    if (rough && step_is_given(now->problem)) {
        return "the step that the scenario sets is too long for the media there; shorten it, or leave it out";
    }
    if (rough && variation->steepness.value + variation->chirp.value > 0.1) {
        return "the medium changes too fast from cell to cell there; widen its edge, make it sharp, or use more cells";
    }
    return "the medium amplifies the field, one of its formulas is singular there, or it is faster than its law states";
}

/* More care can cure what grows from the scale of the mesh, unless the user has fixed the scheme or the step. */
static bool may_go_back(const moment *now) {
    const problem *problem = now->problem;
    return now->scheme->restarts < MOST_RESTARTS && problem->method.kind->may_restart && !step_is_given(problem) &&
           !now->system->forced_always;
}

static verdict report_restart(const moment *now, const double position[AXES]) {
    report_add(now->messages, NOTICE, NOWHERE,
               "the method turned unstable at t = %s, near %s, so the run goes back to its start with a shorter "
               "step%s; disregard the warnings of its course so far",
               problem_amount(now->problem, clock_time(now->clock), DURATION).text,
               problem_position(now->problem, position).text,
               now->scheme->restarts > 0 ? ", and a lower m where the media vary or are nonlinear" : "");
    return RESTART;
}

static verdict report_failure(const moment *now, const double position[AXES], const char *what, const char *cause) {
    report_add(now->messages, ERROR, NOWHERE, "numerical failure at t = %s, near %s: %s. Likely cause: %s",
               problem_amount(now->problem, clock_time(now->clock), DURATION).text,
               problem_position(now->problem, position).text, what, cause);
    return FAILED;
}

static verdict report_softness(const moment *now, const double position[AXES], double least) {
    char what[96];
    snprintf(what, sizeof what, "M is not positive definite%s (least eigenvalue %.3g)",
             least > 0 ? " by any safe margin" : "", least);
    return report_failure(
        now, position, what,
        "the field is too strong for this law (a negative a, or theta near 1), or the mesh is too coarse");
}

/* An absorber only takes in what the box sends it. */
static verdict judge_absorbers(const moment *now, const step_findings *found) {
    if (found->largest[ABSORBER_FIELD] < ABSORBER_EXCESS || now->clock->half_steps < FIRST_MEASURES) {
        return SOUND;
    }
    const extreme worst = extreme_over_ranks(found->own[ABSORBER_FIELD]);
    if (may_go_back(now) && now->scheme->restarts == 0) {
        return report_restart(now, worst.position);
    }
    return report_failure(now, worst.position, "the field grows in the absorbing layer",
                          "the layer is too thin, or a matched one does not suit this medium; give domain.absorber "
                          "more cells, or type: plain");
}

verdict judge_failure(const run_health *health, const moment *now, const step_findings *found,
                      bool absorbers_are_passive) {
    const double least = -found->largest[SOFTNESS];
    const bool soft = least <= SOFTEST * now->scheme->permittivity;
    const bool finite = found->largest[BLOW_UP] < 1;
    const bool runaway = health->peak_when_lost > 0 && now->field_peak > RUNAWAY * health->peak_when_lost &&
                         found->largest[rougher_finding(found)] > LOST;
    if (!soft && finite && !runaway) {
        return absorbers_are_passive ? judge_absorbers(now, found) : SOUND;
    }
    const extreme worst = extreme_over_ranks(found->own[soft ? SOFTNESS : (finite ? rougher_finding(found) : BLOW_UP)]);
    if (health->peak_when_lost > 0 && may_go_back(now)) {
        return report_restart(now, worst.position);
    }
    return soft ? report_softness(now, worst.position, least)
                : report_failure(now, worst.position,
                                 finite ? "the field grows without bound" : "the field is not finite",
                                 cause_of_growth(health, now, worst.position));
}

bool judge_kinks(const moment *now, const step_findings *found) {
    const method *how = &now->problem->method;
    if (!(found->largest[KINK] > (how->tolerance_given ? how->tolerance : 1e-6))) {
        return false;
    }
    report_add(now->messages, WARNING, NOWHERE,
               "a max(), min(), abs() or where() of a field in the law changes branch inside a cell at t = %s, near "
               "%s. No polynomial follows such a kink, so the order is lost there and the tolerance does not hold; "
               "round it off, as with tanh, or check the result with 'hermax converge'",
               problem_amount(now->problem, clock_time(now->clock), DURATION).text,
               problem_position(now->problem, extreme_over_ranks(found->own[KINK]).position).text);
    return true;
}

/* While a source shines into an open box, the light in it is renewed. It stays for a few crossings. */
static double half_steps_in_box(const moment *now) {
    static const double CROSSINGS = 8;
    const problem *problem = now->problem;
    bool shines = false;
    double length = 0;
    for (const source *wave = problem->sources; wave < problem->sources + problem->source_count; wave++) {
        shines |= clock_time(now->clock) < wave->last && now->system->absorbers.outside != ZERO;
    }
    for (int axis = 0; axis < problem->dimensions; axis++) {
        length = hypot(length, problem->axes[axis].high - problem->axes[axis].low);
    }
    return shines ? CROSSINGS * length / (wave_speed(problem, now->scheme->permittivity) * now->clock->tau) : INFINITY;
}

/* Errors in the bulk add up for as long as the light stays. At an edge only those of a wave's passage do. */
void judge_roughness(run_health *health, const moment *now, const step_findings *found, int half_steps) {
    const double roughness = fmax(found->largest[ROUGHNESS], 0);
    health->edge_error = fmax(health->edge_error, HALF_STEPS_IN_EDGE * found->largest[EDGE_ROUGHNESS]);
    const double stay = half_steps_in_box(now), gathered = health->error_estimate + roughness * half_steps;
    health->error_estimate = fmax(health->error_estimate, fmin(gathered, roughness * stay));
    health->peak_when_lost = health->peak_when_lost == 0 && health->error_estimate + health->edge_error > LOST
                                 ? now->field_peak
                                 : health->peak_when_lost;
    if (health->warned_of_roughness ||
        health->error_estimate + health->edge_error <= error_limit(&now->problem->method)) {
        return;
    }
    health->warned_of_roughness = true;
    const extreme roughest = extreme_over_ranks(found->own[rougher_finding(found)]);
    const double by_the_end = health->error_estimate + health->edge_error +
                              roughness * fmin((double)(now->clock->total - now->clock->half_steps), stay);
    const bool at_edge = rougher_finding(found) == EDGE_ROUGHNESS || now->scheme->restarts > 1;
    const int order = at_edge ? now->scheme->graded_order : now->problem->method.high;
    report_suspicion(
        now->messages, NOWHERE,
        "the field is under-resolved at t = %s, near %s: the top coefficients no longer decay at m = %d, and "
        "the error may pass %.0e. %s%s",
        problem_amount(now->problem, clock_time(now->clock), DURATION).text,
        problem_position(now->problem, roughest.position).text, order, error_limit(&now->problem->method),
        mesh_advice(now->problem, order, by_the_end).text,
        is_nonlinear_at(now, roughest.position, now->field_peak)
            ? "; if the wave is breaking into a shock, no spacing will do"
            : "");
}

double error_limit(const method *how) {
    return method_states_error(how) ? fmin(3 * how->tolerance, 1e-2) : 1e-2;
}

/* The error goes as the spacing to the power 2m + 1, but that is not to be trusted far. */
phrase mesh_advice(const problem *problem, int order, double error) {
    static const double FARTHEST = 1.0 / 8;
    const double shrink = pow(0.1 * error_limit(&problem->method) / error, 1.0 / (2 * order + 1));
    const double spacing = problem_spacing(problem, false) * fmin(fmax(shrink, FARTHEST), 0.75);
    phrase advice;
    if (shrink < FARTHEST && problem->method.high < 3) {
        snprintf(advice.text, sizeof advice.text, "Let method.m go up to 4 or more, as no practical spacing will do");
    } else {
        snprintf(advice.text, sizeof advice.text, "Use a spacing of %.30s or less",
                 problem_amount(problem, spacing, LENGTH).text);
    }
    return advice;
}
