/* `hermax check` */
#include <math.h>

#include "cli/commands.h"
#include "foundation/base/status.h"
#include "jobs/run/cautions.h"
#include "jobs/run/critical_corners.h"
#include "jobs/run/run.h"
#include "jobs/study/sweep_plan.h"
#include "numerics/solver/setup.h"
#include "results/accuracy/source_errors.h"
#include "results/output/snapshots.h"

static void print_plan(const scenario *scene, const solver *s) {
    const problem *p = &scene->problem;
    const solver_facts facts = solver_describe(s);
    text line = {0};
    describe_method(p, &line);
    const bool oblong = problem_spacing(p, false) > 1.001 * problem_spacing(p, true);
    say("  mesh     %s; spacing", line.data);
    for (int axis = 0; axis < (oblong ? p->dimensions : 1); axis++) {
        say("%s %s", axis > 0 ? " x" : "", problem_amount(p, extent_spacing(&p->axes[axis]), LENGTH).text);
    }
    say("\n");
    const double steps =
        scene->ending.open ? ceil(1.5 * scene->ending.passage / facts.step) : (double)facts.total_half_steps / 2;
    say("  steps    %s%.0f of %s (CFL number %.2f), with up to %d substep%s in each half\n",
        scene->ending.open ? "until the monitors have settled: at least about " : "", steps,
        problem_amount(p, facts.step, DURATION).text, facts.cfl, facts.substeps, facts.substeps == 1 ? "" : "s");
    const zone_facts edges = solver_describe_zone(s);
    if (edges.elements > 0) {
        say("  edges    %d elements of degree %d", edges.elements, edges.lowest_degree);
        if (edges.highest_degree > edges.lowest_degree) {
            say(" to %d", edges.highest_degree);
        }
        say(", with roughly %.0f%% of the cost\n", fmax(1, 100 * edges.share));
    }
    say("  fields  ");
    for (int i = 0; i < p->field_count; i++) {
        if (solver_steps_field(s, i)) {
            say(" %s", p->fields[i].name);
        }
    }
    snapshots planned = snapshots_plan(scene, s, NULL);
    say("\n  memory   %s%s\n", bytes_label(facts.memory).text,
        p->method.tolerance > 0 ? " at the start; it follows the orders in use" : "");
    say("  output   %d snapshot%s, %s\n", scene->time_count, scene->time_count == 1 ? "" : "s",
        bytes_label(8.0 * scene->time_count * planned.quantity_count * (double)grid_volume(&planned.grid)).text);
    if (scene->accuracy > 0) {
        say("  accuracy %g. This is the first guess, of about %.1e cell updates; a coarser run checks it, and finer "
            "ones follow if need be\n",
            scene->accuracy,
            2 * steps * (double)p->axes[0].cells * (double)p->axes[1].cells * (double)p->axes[2].cells);
    }
    snapshots_free(&planned);
    free(line.data);
}

/* Only the first of a sweep's runs has its plan shown. */
static bool check_variant(const options *o, variant *t, bool with_plan, report *messages) {
    solver *s = variant_read(t) && check_corners(t->scene, t->scene->accuracy > 0, &t->messages)
                    ? solver_plan(&t->scene->problem, o->run.kernels, o->run.threads, &t->messages)
                    : NULL;
    if (s != NULL) {
        warn_of_dark_frequencies(&t->scene->problem, &t->messages);
        warn_of_monitors_in_sources(&t->scene->problem, s, &t->messages);
    }
    report_merge(messages, &t->messages);
    report_show(messages, o->run.quiet ? WARNING : NOTICE);
    const bool valid = s != NULL, named = t->name[0] != '\0';
    if (valid && with_plan && !o->run.quiet) {
        say("%s%s%s is valid.\n", o->operand, !named ? "" : (has_sweep(t->file) ? ", run " : " with "), t->name);
        print_plan(t->scene, s);
    } else if (!valid && has_sweep(t->file)) {
        fail(STATUS_INPUT, "run %s cannot be made", t->name);
    }
    solver_free(s);
    variant_free(t);
    return valid;
}

static int check_sweep(const options *o, scenario_file *file, report *messages) {
    enum { MOST_FAULTY = 10 };
    sweep_plan plan;
    if (!read_sweep(&plan, file, messages)) {
        return STATUS_INPUT;
    }
    int faulty = 0;
    for (int i = 0; i < sweep_size(&plan) && faulty < MOST_FAULTY; i++) {
        faulty += !check_variant(o, sweep_variant(&plan, i), i == 0, messages);
    }
    if (messages->errors == 0 && !o->run.quiet) {
        say("  sweep    %d runs, all valid\n", sweep_size(&plan));
    }
    return messages->errors > 0 ? STATUS_INPUT : STATUS_DONE;
}

static int command_check(const options *o, scenario_file *file, report *messages) {
    if (has_sweep(file)) {
        return check_sweep(o, file, messages);
    }
    const int count = scenario_compared_count(file);
    for (int i = count > 0; i <= count; i++) {
        check_variant(o,
                      variant_new(file, file->root, (variation){.compared = i}, "%s",
                                  i ? scenario_compared_name(file, i - 1) : ""),
                      messages->errors == 0, messages);
    }
    return messages->errors > 0 ? STATUS_INPUT : STATUS_DONE;
}

const command check_command = {
    .name = "check",
    .operand = "a scenario file",
    .usage = "check SCENARIO.yaml",
    .purpose = "validate it; print mesh, steps and memory",
    .allowed = RUN_OPTIONS,
    .on_scenario = command_check,
};
