#include "jobs/study/accuracy.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/communicator.h"
#include "foundation/base/machine.h"
#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "jobs/run/critical_corners.h"
#include "jobs/study/inherited_stage.h"
#include "jobs/study/verdict.h"
#include "physics/medium/linearity.h"
#include "results/accuracy/error_bars.h"
#include "results/accuracy/judge.h"
#include "results/accuracy/refinement.h"
#include "results/output/saved_summary.h"

enum { MOST_FAILURES = 4, STURDY_ORDER = 3 };
/* With settings that the user has fixed, the reference that they are measured against has this share of the accuracy.
 */
static const double REFERENCE_SHARE = 1.0 / 3;

typedef struct {
    study runs;
    variant *asked;
    const scenario *scene;
    refinement levels;
    stage *stages; /* those that finished */
    int stage_count, attempts;
    variant *failure; /* the last that did not */
    bool judges_field;
    bool inherited; /* The latest stage did not have the settings that were planned for it. */
} job;

static item *setting(const item *root, const char *section, const char *key) {
    return item_get(item_get(root, section), key);
}

/* Those that refinement would leave as they are, so that two runs would share their error. */
static bool has_fixed_settings(const item *root) {
    return gives_mesh(root) || setting(root, "method", "tolerance") || setting(root, "method", "detail_tolerance") ||
           setting(root, "time", "step") || item_get(setting(root, "domain", "absorber"), "cells") ||
           item_get(setting(root, "domain", "absorber"), "reflection");
}

static void free_settings(item *root) {
    item_remove(item_get(root, "domain"), "cells");
    item_remove(item_get(root, "domain"), "spacing");
    item_remove(item_get(root, "method"), "tolerance");
    item_remove(item_get(root, "method"), "detail_tolerance");
    item_remove(item_get(root, "time"), "step");
    item_remove(setting(root, "domain", "absorber"), "cells");
    item_remove(setting(root, "domain", "absorber"), "reflection");
}

static double field_difference(const job *j, const char *path, const char *other_path, const problem *coarser) {
    const double time =
        j->scene->time_count > 1 ? AT_ALL_SNAPSHOTS : time_to_judge((const char *[]){path, other_path}, 2);
    return field_discrepancy(other_path, path, time, coarser);
}

/* Only the root reads the files. */
static void measure_stage(const job *j, stage *made, const stage *other) {
    double found[7] = {0};
    if (comm_is_root()) {
        const problem *p = &j->scene->problem;
        json_object *summary = summary_load(made->path);
        for (int i = 0; i < p->monitor_count; i++) {
            found[0] = fmax(
                found[0], other ? monitor_difference(made->path, other->path, &p->monitors[i], j->scene->accuracy) : 0);
            const own_errors own = own_errors_of(summary, i);
            found[1] = fmax(found[1], own.tail);
            found[5] = fmax(found[5], own.sources);
            found[6] = fmax(found[6], own.imbalance);
        }
        if (other != NULL && j->judges_field) {
            const problem *one = &made->variant->scene->problem, *two = &other->variant->scene->problem;
            found[0] =
                fmax(found[0], field_difference(j, made->path, other->path,
                                                problem_spacing(one, false) > problem_spacing(two, false) ? one : two));
        }
        found[2] = number_at(summary, "/steps");
        found[3] = seconds_taken(summary);
        found[4] = fmax(number_at(summary, "/peak_memory"), 0);
        json_object_put(summary);
    }
    comm_max(found, COUNT_OF(found));
    made->difference = other ? found[0] : NAN;
    made->own = (own_errors){found[1], found[5], found[6]};
    made->work = found[2] * most_freedoms(&made->variant->scene->problem);
    made->seconds = found[3];
    made->bytes = found[4];
}

static void tell_of_stage(const job *j, const stage *made) {
    if (!j->runs.settings.quiet && comm_is_root() && !isnan(made->difference)) {
        fprintf(stderr, "%s: differs from the one before by %.1e\n", made->variant->name, made->difference);
    }
}

/* A given tolerance has the solver warn of errors just above it. The job measures those, and keeps only the absorber
 * that goes with the tolerance. */
static void leave_judgement_to_job(problem *p) {
    if (method_states_error(&p->method)) {
        p->method.tolerance_given = false;
    }
}

/* Returns an exit status. A stage that finishes is added to the list, and measured against the one before. */
static int run_stage(job *j, resolution chosen, bool as_given) {
    variant *t = variant_new(j->asked->file, j->asked->root, j->asked->changes, "stage-%d", ++j->attempts);
    t->messages.error_is_measured = true;
    if (!as_given) {
        free_settings(t->root);
    }
    if (j->judges_field) {
        variant_fix_samples(t, j->scene);
    }
    if (item_get(t->root, "accuracy") == NULL) {
        variant_set(t, "accuracy=%g", j->scene->accuracy);
    }
    item *left_open = item_clone(&t->document, t->root);
    impose_resolution(&t->document, t->root, &j->scene->problem, chosen);
    j->inherited = j->runs.settings.resume && inherit_settings(t, left_open, study_path(&j->runs, t));
    if (variant_read(t)) {
        t->scene->plots &= j->stage_count > 0 || as_given;
        leave_judgement_to_job(&t->scene->problem);
    }
    const int status = t->scene ? study_run_one(&j->runs, t) : STATUS_INPUT;
    if (status != STATUS_DONE) {
        variant_free(j->failure);
        j->failure = t;
        return status;
    }
    stage *made = APPEND(j->stages, j->stage_count);
    *made = (stage){.variant = t, .path = study_path(&j->runs, t)};
    measure_stage(j, made, j->stage_count > 1 ? made - 1 : NULL);
    tell_of_stage(j, made);
    return STATUS_DONE;
}

/* What lingers on a coarse mesh may be its own doing. */
static bool finer_mesh_may_shorten_tail(const job *j, double accuracy) {
    const stage *last = &j->stages[j->stage_count - 1];
    return j->scene->ending.open && mesh_error(&j->levels) + last->own.tail > accuracy &&
           last->own.tail < last[-1].own.tail / 2;
}

static const char *first_error(const variant *t) {
    for (int i = 0; i < t->messages.count; i++) {
        if (t->messages.messages[i].level == ERROR) {
            return t->messages.messages[i].text;
        }
    }
    return "";
}

/* For both sets of nodes, in each process. */
static double most_bytes_of_guess(const job *j) {
    const problem *p = &j->scene->problem;
    return 2 * sizeof(double) * most_freedoms(p) *
           pow(problem_spacing(p, false) / j->levels.guess.spacing, p->dimensions) / comm_size();
}

static refinement_state plan_next_stage(job *j, double accuracy, int *level) {
    const double tail = j->stages[j->stage_count - 1].own.tail;
    const refinement_state next =
        next_level(&j->levels, tail < accuracy / 2 ? accuracy - tail : fmax(accuracy, tail) / 2, level);
    return next == REACHED && finer_mesh_may_shorten_tail(j, accuracy) ? REFINE : next;
}

static refinement_state step_down(job *j, double accuracy, int *level) {
    j->levels.ceiling = *level;
    if (j->levels.count > 0) {
        return *level > j->levels.stages[j->levels.count - 1].level + 1 ? plan_next_stage(j, accuracy, level) : NO_ROOM;
    }
    *level -= 2;
    return *level >= LOWEST_LEVEL ? REFINE : NO_ROOM;
}

static verdict verdict_so_far(const job *j) {
    return (verdict){j->stages, j->stage_count, mesh_error(&j->levels), error_factor(&j->levels), NULL};
}

static int share_stage(job *j) {
    const verdict found = verdict_so_far(j);
    return comm_agree(comm_is_root() ? publish_so_far(&j->runs.out, j->scene, &found) : STATUS_DONE);
}

/* A mesh may be too coarse to run at all, and high orders blow up more readily. So a failure leads to a lower order or
 * a finer mesh, unless memory was lacking, or it is a refusal and coarser meshes have worked. */
static int refine_in_stages(job *j, double accuracy, refinement_state *outcome) {
    int level = first_level(&j->levels, most_bytes_of_guess(j)), failures = 0, status = STATUS_DONE;
    for (*outcome = REFINE; *outcome == REFINE;) {
        status = run_stage(j, resolution_at(&j->levels, level), false);
        if (status == STATUS_DONE) {
            const stage *made = &j->stages[j->stage_count - 1];
            if (j->inherited) {
                level = start_again_from(&j->levels, problem_spacing(&made->variant->scene->problem, false));
            }
            *APPEND(j->levels.stages, j->levels.count) = (stage_record){
                level, made->difference, made->work, made->bytes, made->own.imbalance, made->own.sources};
            *outcome = plan_next_stage(j, accuracy, &level);
            if ((*outcome == REFINE || has_fixed_settings(j->asked->root)) &&
                (status = share_stage(j)) != STATUS_DONE) {
                return status;
            }
        } else if ((status != STATUS_INPUT && status != STATUS_NUMERICAL) || j->failure->messages.errors == 0) {
            return status;
        } else if (report_cause(&j->failure->messages) == LACK_OF_MEMORY) {
            *outcome = failures > 0 && j->stage_count == 0 ? NO_ROOM : step_down(j, accuracy, &level);
        } else if (++failures == MOST_FAILURES || (status == STATUS_INPUT && j->stage_count > 0)) {
            *outcome = FAILED;
        } else if (status == STATUS_NUMERICAL && j->levels.guess.order > STURDY_ORDER && !gives_order(j->asked->root)) {
            j->levels.guess.order--;
        } else {
            level += j->stage_count > 0 ? 1 : failures;
        }
    }
    return j->stage_count > 0 ? STATUS_DONE : status;
}

static const char *obstacle(job *j, refinement_state outcome) {
    const problem *p = &j->scene->problem;
    bool linear = true;
    for (int i = 0; i < p->medium_count; i++) {
        linear &= law_is_linear(p->g, &p->media[i].law);
    }
    if (outcome == NO_ROOM) {
        return "a finer run would not fit in memory; use a smaller box, walls of symmetry, or more machines with "
               "hermax-mpi";
    }
    if (outcome == FAILED) {
        return folder_name(&j->runs.out, "a finer run failed: %s", first_error(j->failure));
    }
    if (sources_limit(&j->levels)) {
        return "a monitor lies too close to a point or sheet source for any mesh that can be afforded, or the medium "
               "there is too dispersive for the source's spectrum; move the monitor, give a current a width, or narrow "
               "the spectrum";
    }
    if (j->levels.guess.absorber > 0) {
        return "a strong wave enters the absorbing layer, which reflects it, or breaks into a shock; end the nonlinear "
               "medium inside the box, or lengthen the box and end the run before the echo";
    }
    const bool corners = has_singular_corners(p);
    const char *cause = corners  ? "the field is singular at sharp corners; round them, or give their regions a width"
                        : linear ? "a source, an absorbing layer or round-off may limit it"
                                 : "a shock or chaos does this; try a weaker field, a shorter run or more dispersion";
    return folder_name(&j->runs.out, "%s: %s",
                       outcome == STALLED ? "refining no longer brings the results closer"
                                          : "it converges too slowly to go on",
                       outcome == TOO_COSTLY && linear && !corners ? "the next run would be too long" : cause);
}

/* The user's own settings are measured against the best run, whose error adds to theirs. */
static int run_as_given(job *j, verdict *found) {
    resolution chosen = resolution_at(&j->levels, j->levels.stages[j->levels.count - 1].level);
    chosen.order = gives_mesh(j->asked->root) ? j->scene->problem.method.high : chosen.order;
    const int status = run_stage(j, chosen, true);
    found->factor = 1;
    const double of_reference = found->mesh_error;
    found->mesh_error += j->stages[j->stage_count - 1].difference;
    if (found->mesh_error > 2 * of_reference) {
        found->obstacle = "the mesh, step, tolerance or layer that the scenario fixes is too coarse; leave it out";
    }
    return status;
}

/* Some is left for the libraries, and for orders that are higher than in the stage before. */
static double least_memory(void) {
    double negative = -0.75 * memory_share(comm_local_size());
    comm_max(&negative, 1);
    return -negative;
}

static int refine(job *j, verdict *found) {
    const bool fixed = has_fixed_settings(j->asked->root);
    const double accuracy = j->scene->accuracy * (fixed ? REFERENCE_SHARE : 1);
    const problem *p = &j->scene->problem;
    const resolution guess = first_guess(p, accuracy, gives_order(j->asked->root));
    j->levels = (refinement){guess, p, least_memory(), .ceiling = NO_CEILING};
    refinement_state outcome = REFINE;
    int status = refine_in_stages(j, accuracy, &outcome);
    if (status == STATUS_DONE) {
        *found = verdict_so_far(j);
        found->obstacle = outcome == REACHED ? NULL : obstacle(j, outcome);
        status = fixed ? run_as_given(j, found) : STATUS_DONE;
    }
    found->stages = j->stages;
    found->stage_count = j->stage_count;
    return status;
}

/* What an earlier job or a plain run has left is no stage of this one. */
static bool holds_other_results(const char *path) {
    json_object *summary = comm_is_root() ? summary_load(path) : NULL;
    const bool other = summary != NULL &&
                       (same(text_at(summary, "/status"), "finished") || isnan(number_at(summary, "/accuracy/asked")));
    json_object_put(summary);
    return comm_agree(other);
}

static int run_to_accuracy(variant *t, const run_settings *settings, const char *path) {
    if (settings->resume && holds_finished_run(path, t->scene)) {
        return fail(STATUS_DONE, "%s has finished already", path);
    }
    const bool solvable = check_corners(t->scene, true, &t->messages);
    report_show(&t->messages, settings->quiet ? WARNING : NOTICE);
    if (!solvable) {
        return STATUS_INPUT;
    }
    job j = {study_new(path, settings, run_plainly), t, t->scene,
             .judges_field = asks_for_fields(t->root, &t->scene->problem)};
    j.runs.settings.resume &= !holds_other_results(path);
    j.runs.settings.judged |= j.judges_field;
    j.runs.settings.undrawn = j.runs.settings.is_stage = true;
    verdict found = {0};
    int status = study_open(&j.runs);
    const bool opened = status == STATUS_DONE;
    status = status ? status : refine(&j, &found);
    if (status != STATUS_DONE && j.failure != NULL) {
        report_merge(&t->messages, &j.failure->messages);
    }
    if (opened) {
        const int written =
            comm_agree(comm_is_root() ? publish_verdict(&j.runs.out, t, &found, status, settings) : STATUS_DONE);
        status = status ? status : written;
    }
    report_show(&t->messages, settings->quiet ? WARNING : NOTICE);
    for (int i = 0; i < j.stage_count; i++) {
        variant_free(j.stages[i].variant);
    }
    variant_free(j.failure);
    free(j.stages);
    free(j.levels.stages);
    study_close(&j.runs);
    return status;
}

int run_as_asked(variant *t, const run_settings *settings, const char *path) {
    return (t->scene->accuracy > 0 ? run_to_accuracy : run_plainly)(t, settings, path);
}
