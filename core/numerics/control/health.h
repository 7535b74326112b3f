/* Judging what the half steps find: the running estimate of the error, and the failures that end a run. All ranks
 * call these together, and come to the same verdict. */
#ifndef HERMAX_NUMERICS_CONTROL_HEALTH_H
#define HERMAX_NUMERICS_CONTROL_HEALTH_H

#include "numerics/control/clock.h"
#include "numerics/control/findings.h"

/* The first half steps are all measured, and then one in every few. */
enum { MEASURE_INTERVAL = 4, FIRST_MEASURES = 16 };

/* A checkpoint holds it as it is. */
typedef struct {
    double error_estimate, edge_error; /* relative to the peak, from the cells at the highest order */
    double peak_when_lost;             /* the peak field when the estimate reached 10%, or 0 */
    int32_t warned_of_roughness, warned_of_step;
} run_health;

/* The run at the half step that is judged. */
typedef struct {
    const problem *problem;
    const equations *system;
    const scheme *scheme;
    const step_clock *clock;
    double field_peak;
    report *messages;
} moment;

/* If the waves outran the half step, and M is still sound, shortens the step and returns true. */
bool shorten_for_speed(run_health *health, step_clock *clock, const moment *now, const step_findings *found);
typedef enum {
    SOUND,
    RESTART, /* The method has turned unstable, and may do better with more care. It is reported as a notice. */
    FAILED,
} verdict;

/* Reports whatever is not sound. `absorbers_are_passive` unless a forcing may act in them. */
verdict judge_failure(const run_health *health, const moment *now, const step_findings *found,
                      bool absorbers_are_passive);
/* Warns, and returns true, if a law's change of branch inside a cell costs more than the tolerance. */
bool judge_kinks(const moment *now, const step_findings *found);
/* Adds the roughness to the estimate, for so many half steps, and warns once if that is too much. */
void judge_roughness(run_health *health, const moment *now, const step_findings *found, int half_steps);

/* The estimated error that passes unremarked. */
double error_limit(const method *how);
/* For messages: the spacing, or the order, for which an error of this size at this order would be well below that. */
phrase mesh_advice(const problem *problem, int order, double error);

#endif
