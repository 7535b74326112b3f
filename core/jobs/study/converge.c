#include "jobs/study/converge.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "input/reading/edits.h"
#include "input/scenario/brief_pulse.h"
#include "results/accuracy/first_guess.h"
#include "results/accuracy/judge.h"
#include "results/output/pictures/series.h"
#include "results/output/saved_summary.h"

enum { CELLS, SPACING, ORDER, TOLERANCE, ERROR_FOUND, OBSERVED, FREEDOMS, MEAN_ORDER, SECONDS, FIELD_ERROR, COLUMNS };
static const double NEGLIGIBLE_RESULT = 1e-3;

typedef struct {
    const char *path; /* NULL unless it finished */
    double *row;      /* the columns above, and then each monitor's error */
} level;

typedef struct {
    study runs;
    convergence_plan plan;
    const scenario *base;
    level *levels;
    int count, columns;
    double judged_time;
    double
        common_end; /* in the units of the results, once a run has found one for a scenario that gives none; or NaN */
} convergence;

static int count_levels(convergence_plan plan, const problem *p) {
    if (plan.varied == VARY_ORDER) {
        return plan.levels ? MIN(plan.levels, HIGHEST_ORDER) : HIGHEST_ORDER;
    }
    return plan.levels ? plan.levels : (plan.varied == VARY_TOLERANCE ? 6 : (p->dimensions == 1 ? 4 : 3));
}

/* Halving the spacing costs 16 times the work in 3-D, so there it shrinks by a third. */
static variation variation_for(convergence_plan plan, const problem *p, int index) {
    if (plan.varied == VARY_MESH) {
        return (variation){.refinement = pow(p->dimensions == AXES ? 1.5 : 2, index)};
    }
    return plan.varied == VARY_ORDER ? (variation){.order_plus_one = index + 2}
                                     : (variation){.tolerance = pow(10, -2 - index)};
}

static void describe_level(const problem *p, double *row) {
    row[CELLS] = (double)p->axes[0].cells;
    row[SPACING] = problem_spacing(p, false) * problem_scale(p, LENGTH);
    row[ORDER] = p->method.high;
    row[TOLERANCE] = p->method.tolerance > 0 ? p->method.tolerance : NAN;
}

static void read_outcome(level *l) {
    json_object *summary = summary_load(l->path);
    l->row[FIELD_ERROR] = number_at(summary, "/error");
    l->row[FREEDOMS] = number_at(summary, "/degrees_of_freedom");
    l->row[MEAN_ORDER] = number_at(summary, "/m/mean");
    l->row[SECONDS] = seconds_taken(summary);
    json_object_put(summary);
}

/* Where the scenario leaves them open, a tolerance or an end of each run's own would hide how the runs converge. */
static void hold_the_rest_still(const convergence *c, variant *t) {
    if (c->plan.varied == VARY_MESH && !gives_mesh(t->root) && !gives_order(t->root) &&
        item_get(item_get(t->root, "method"), "tolerance") == NULL) {
        variant_set(t, "method.m=%d", c->base->problem.method.high);
    }
    if (!isnan(c->common_end)) {
        variant_set(t, "time.end=%.17g%s", c->common_end, c->base->problem.physical ? " s" : "");
    }
}

static void note_end(convergence *c, const char *path) {
    json_object *summary = comm_is_root() ? summary_load(path) : NULL;
    c->common_end = fmax(number_at(summary, "/time"), -INFINITY);
    comm_max(&c->common_end, 1);
    json_object_put(summary);
}

/* Every level is sampled at the first one's points, and only the study as a whole is drawn. They run in turn, so
 * that their times can be compared. */
static int run_level(convergence *c, scenario_file *file) {
    const int index = c->count++;
    level *l = &c->levels[index];
    variant *t = variant_new(file, file->root, variation_for(c->plan, &c->base->problem, index), "level-%d", index + 1);
    l->row = POOL_NEW(&c->runs.out.memory, double, c->columns);
    for (int i = 0; i < c->columns; i++) {
        l->row[i] = NAN;
    }
    hold_the_rest_still(c, t);
    if (variant_read(t)) {
        for (message *m = t->messages.messages; m < t->messages.messages + t->messages.count; m++) {
            m->shown |= m->level == NOTICE; /* The scenario's own reading has shown them. */
        }
        COPY(t->scene->samples, c->base->samples, AXES);
        t->scene->plots = false;
        t->scene->problem.time.foretold = false; /* The other levels are cut off where the first one ends. */
        use_brief_pulse(t->scene, false);
        text_add(&t->scene->identity, "converge=%d,%d\n", (int)c->plan.varied, index);
        describe_level(&t->scene->problem, l->row);
    }
    const int status = study_run_one(&c->runs, t);
    if (status == STATUS_DONE && comm_is_root()) {
        l->path = study_path(&c->runs, t);
        read_outcome(l);
    }
    if (status == STATUS_DONE && c->base->ending.open && isnan(c->common_end) && c->plan.varied == VARY_MESH) {
        note_end(c, study_path(&c->runs, t));
    }
    variant_free(t);
    return status;
}

static bool has_exact_fields(const problem *p) {
    bool exact = false;
    for (int i = 0; i < p->field_count; i++) {
        exact |= p->fields[i].exact != NO_TERM;
    }
    return exact;
}

static void estimate_errors(convergence *c) {
    const problem *p = &c->base->problem;
    const char **paths = POOL_NEW(&c->runs.out.memory, const char *, c->count);
    int finished = 0;
    for (int i = 0; i < c->count; i++) {
        paths[finished] = c->levels[i].path;
        finished += c->levels[i].path != NULL;
    }
    c->judged_time = finished > 1 && !has_exact_fields(p) ? time_to_judge(paths, finished) : AT_THE_END;
    for (level *l = c->levels; l < c->levels + c->count; l++) {
        const char *finest = l->path != NULL && l->path != paths[finished - 1] ? paths[finished - 1] : NULL;
        if (finest != NULL && !has_exact_fields(p)) {
            l->row[FIELD_ERROR] =
                field_discrepancy(l->path, finest, c->judged_time, c->plan.varied == VARY_MESH ? p : NULL);
        }
        l->row[ERROR_FOUND] = l->row[FIELD_ERROR];
        for (int i = 0; i < p->monitor_count && finest != NULL; i++) {
            l->row[COLUMNS + i] =
                monitor_discrepancy(l->path, finest, &p->monitors[i], OF_A_COARSER_RUN, NEGLIGIBLE_RESULT);
            l->row[ERROR_FOUND] =
                has_exact_fields(p) ? l->row[ERROR_FOUND] : fmax(l->row[ERROR_FOUND], l->row[COLUMNS + i]);
        }
    }
}

static shown_unit spacing_unit(const convergence *c) {
    return fitting_unit(c->base->problem.physical, c->levels->row[SPACING], "m");
}

static void add_headings(convergence *c, text *csv) {
    const problem *p = &c->base->problem;
    text_add(csv, "cells,spacing,m,tolerance,error,order,degrees_of_freedom,mean_m,seconds,fields_error");
    say(" %9s %9s %9s %9s %9s %9s %9s %9s %9s", "cells", "spacing", "m", "tolerance", "error", "order", "freedoms",
        "mean m", "seconds");
    say("%s", p->monitor_count > 0 ? "    fields" : "");
    for (int i = 0; i < p->monitor_count; i++) {
        text_add(csv, ",");
        csv_add_text(csv, folder_name(&c->runs.out, "%s_error", p->monitors[i].name));
        say(" %9s", p->monitors[i].name);
    }
    text_add(csv, "\n");
    say("\n");
}

static int write_table(convergence *c) {
    text csv = {0};
    add_headings(c, &csv);
    for (level *l = c->levels; l < c->levels + c->count; l++) {
        const int against = c->plan.varied == VARY_MESH ? SPACING : TOLERANCE;
        if (l > c->levels && c->plan.varied != VARY_ORDER) {
            const double order =
                log(l->row[ERROR_FOUND] / l[-1].row[ERROR_FOUND]) / log(l->row[against] / l[-1].row[against]);
            l->row[OBSERVED] = isfinite(order) ? order : NAN;
        }
        for (int i = 0; i < (c->columns > COLUMNS ? c->columns : FIELD_ERROR); i++) {
            say_number(l->row[i] * (i == SPACING ? spacing_unit(c).factor : 1), 9, i == CELLS || i == FREEDOMS ? 9 : 3);
        }
        say("\n");
        csv_add_numbers(&csv, l->row, c->columns);
        text_add(&csv, "\n");
    }
    const int status = folder_write(&c->runs.out, "converge.csv", &csv);
    free(csv.data);
    return status;
}

static void explain(const convergence *c) {
    const problem *p = &c->base->problem;
    if (p->physical) {
        say("Spacings are in %s. ", spacing_unit(c).name.text);
    }
    say("Errors are %s.", has_exact_fields(p) ? "against the exact solution" : "estimated from the last run");
    if (c->judged_time != AT_THE_END) {
        say(" The field is judged at t = %s, before it left.",
            problem_amount(p, c->judged_time / problem_scale(p, DURATION), DURATION).text);
    }
    if (!isnan(c->common_end)) {
        say(" All runs end at t = %s, where the first had settled, so the errors leave out the tail.",
            problem_amount(p, c->common_end / problem_scale(p, DURATION), DURATION).text);
    }
    say(" Results are in %s/\n", c->runs.out.path);
}

static int conclude(convergence *c) {
    static const char *const varied[] = {[VARY_MESH] = "spacing", [VARY_ORDER] = "m", [VARY_TOLERANCE] = "tolerance"};
    estimate_errors(c);
    int status = write_table(c);
    double largest = NAN;
    for (int i = 0; i < c->count; i++) {
        largest = fmax(largest, c->levels[i].row[ERROR_FOUND]);
    }
    const int order =
        c->plan.varied == VARY_MESH ? 2 * c->base->problem.method.high + 1 : c->plan.varied == VARY_TOLERANCE;
    if (status == STATUS_DONE && largest > 0) {
        status = write_convergence_script(&c->runs.out, c->base->title, varied[c->plan.varied],
                                          c->plan.varied != VARY_ORDER, order);
    }
    if (status == STATUS_DONE && c->base->plots) {
        draw_pictures(&c->runs.out, false);
    }
    if (status == STATUS_DONE && isnan(largest)) {
        return fail(STATUS_INPUT,
                    "the runs have no result in common to judge; add a monitor, or a time under output.times");
    }
    if (!c->runs.settings.quiet) {
        explain(c);
    }
    return status;
}

int converge(scenario_file *file, const scenario *base, convergence_plan plan, const run_settings *settings,
             const char *path) {
    const int count = count_levels(plan, &base->problem);
    convergence c = {.plan = plan,
                     .base = base,
                     .common_end = NAN,
                     .levels = NEW(level, count),
                     .columns = COLUMNS + base->problem.monitor_count};
    c.runs = study_new(path, settings, run_plainly);
    c.runs.settings.judged = true;
    int worst = study_open(&c.runs);
    while (c.count < count && (worst == STATUS_DONE || worst == STATUS_NUMERICAL)) {
        const int status = run_level(&c, file);
        worst = status ? status : worst;
    }
    const int status = comm_agree(comm_is_root() && c.count > 1 && worst < STATUS_SIGNAL ? conclude(&c) : STATUS_DONE);
    study_close(&c.runs);
    free(c.levels);
    return worst ? worst : status;
}
