/* `hermax check` */
#include <math.h>

#include "cli/commands.h"
#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "jobs/run/cautions.h"
#include "jobs/run/critical_corners.h"
#include "jobs/run/run.h"
#include "jobs/study/forecast.h"
#include "jobs/study/sweep_plan.h"
#include "jobs/study/symmetry.h"
#include "numerics/solver/setup.h"
#include "results/accuracy/source_errors.h"
#include "results/output/pictures/sample.h"
#include "results/output/pictures/script.h"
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
        say("  accuracy %g. This is the first guess; a coarser run checks it, and finer ones follow if need be\n",
            scene->accuracy);
    }
    snapshots_free(&planned);
    free(line.data);
}

/* To two digits at most, since it is no better known. Below a second, the time goes to what the forecast leaves out. */
static label rough_time(double seconds) {
    const double unit = seconds < 100 ? 1 : (seconds < 6000 ? 60 : 3600), value = fmax(seconds / unit, 1),
                 step = pow(10, floor(log10(value / 2)));
    return make_label("%g %s", step * round(value / step), unit == 1 ? "s" : (unit == 60 ? "min" : "h"));
}

/* The `runs` of a sweep or a comparison are taken to be like the first. Small ones share the cores among them. */
static void print_time(const options *o, const scenario *scene, const solver *s, int runs) {
    const int cores = comm_size() * MIN(o->run.threads, runs * solver_describe(s).threads);
    const double seconds = runs * forecast_seconds(scene, s, o->run.kernels) / cores;
    if (isfinite(seconds)) {
        say("  time     about %s%s on %d core%s%s%s\n", rough_time(seconds).text, seconds < 1 ? " or less" : "", cores,
            cores == 1 ? "" : "s", runs > 1 ? make_label(", for all %d runs", runs).text : "",
            scene->ending.open && scene->ending.round_trip > 0 ? "; more if the sample rings for long" : "");
    }
}

static void print_walls(const variant *t, const run_settings *settings, int runs) {
    symmetry_advice advice = advise_walls(t, settings);
    if (advice.walls > 0) {
        say("  symmetry the job is its own mirror image in %s, so walls would leave about 1/%d of the work. Under "
            "domain, write\n",
            advice.planes.data, 1 << advice.walls);
        for (const char *line = advice.lines.data; *line != '\0'; line = strchr(line, '\n') + 1) {
            say("             %.*s\n", (int)strcspn(line, "\n"), line);
        }
        if (advice.dropped.length > 0) {
            say("           and delete the regions that start on these lines: %s\n", advice.dropped.data);
        }
        say("           Cross sections and efficiencies stay the same. Fluxes, maps and the energy count only the part "
            "that is left\n");
        say("%s", runs > 1
                      ? "           This holds for the first run. Make sure that the others have the same symmetry\n"
                      : "");
    }
    symmetry_advice_free(&advice);
}

/* Results that the folder may hold stay as they are. */
static int draw_sample(const options *o, const scenario *scene) {
    folder out;
    int status = folder_open(&out, o->output);
    status = status ? status : write_sample_script(&out, &scene->problem, scene->title);
    if (status == STATUS_DONE && draw_picture(&out, "sample.gp") && !o->run.quiet) {
        say("The sample is drawn in %s\n", folder_path(&out, "sample.png"));
    }
    folder_close(&out);
    return status;
}

/* Only the first of several runs has its plan shown and its sample drawn. Returns an exit status. */
static int check_variant(const options *o, variant *t, int index, int runs, report *messages) {
    const bool is_first = index == 0;
    const bool sound = variant_read(t) && check_corners(t->scene, t->scene->accuracy > 0, &t->messages);
    solver *s = sound ? solver_plan(&t->scene->problem, o->run.kernels, o->run.threads, &t->messages) : NULL;
    if (s != NULL) {
        warn_of_dark_frequencies(&t->scene->problem, &t->messages);
        warn_of_monitors_in_sources(&t->scene->problem, s, &t->messages);
    }
    report_merge(messages, &t->messages);
    report_show(messages, o->run.quiet ? WARNING : NOTICE);
    const bool valid = s != NULL, named = t->name[0] != '\0';
    if (valid && is_first && !o->run.quiet) {
        say("%s%s%s is valid.\n", o->operand, !named ? "" : (has_sweep(t->file) ? ", run " : " with "), t->name);
        print_plan(t->scene, s);
        print_time(o, t->scene, s, runs);
        print_walls(t, &o->run, runs);
    } else if (!valid && has_sweep(t->file)) {
        fail(STATUS_INPUT, "run %s cannot be made", t->name);
    }
    const int drawn = comm_agree(
        is_first && o->output_given && t->scene != NULL && comm_is_root() ? draw_sample(o, t->scene) : STATUS_DONE);
    solver_free(s);
    variant_free(t);
    return valid ? drawn : STATUS_INPUT;
}

static int check_sweep(const options *o, scenario_file *file, report *messages) {
    enum { MOST_FAULTY = 10 };
    sweep_plan plan;
    if (!read_sweep(&plan, file, messages)) {
        return STATUS_INPUT;
    }
    int faulty = 0, worst = STATUS_DONE;
    for (int i = 0; i < sweep_size(&plan) && faulty < MOST_FAULTY; i++) {
        const int status = check_variant(o, sweep_variant(&plan, i), i, sweep_size(&plan), messages);
        faulty += status == STATUS_INPUT;
        worst = MAX(worst, status);
    }
    if (messages->errors == 0 && !o->run.quiet) {
        say("  sweep    %d runs, all valid\n", sweep_size(&plan));
    }
    return messages->errors > 0 ? STATUS_INPUT : worst;
}

static int command_check(const options *o, scenario_file *file, report *messages) {
    if (has_sweep(file)) {
        return check_sweep(o, file, messages);
    }
    const int count = scenario_compared_count(file);
    int worst = STATUS_DONE;
    for (int i = count > 0; i <= count; i++) {
        const int status = check_variant(o,
                                         variant_new(file, file->root, (variation){.compared = i}, "%s",
                                                     i ? scenario_compared_name(file, i - 1) : ""),
                                         MAX(i - 1, 0), MAX(count, 1), messages);
        worst = MAX(worst, status);
    }
    return messages->errors > 0 ? STATUS_INPUT : worst;
}

const command check_command = {
    .name = "check",
    .operand = "a scenario file",
    .usage = "check SCENARIO.yaml [-o DIR]",
    .purpose = "validate it; print mesh, time and memory; draw it",
    .allowed = RUN_OPTIONS,
    .on_scenario = command_check,
};
