#include "jobs/study/verdict.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/status.h"
#include "jobs/run/resume.h"
#include "jobs/run/run.h"
#include "results/accuracy/error_bars.h"
#include "results/output/pictures/pictures.h"

static const char RUNNING[] = "running";

static double monitor_number(json_object *summary, int monitor_index, const char *key) {
    char pointer[64];
    snprintf(pointer, sizeof pointer, "/monitors/%d/%s", monitor_index, key);
    return fmax(number_at(summary, pointer), 0);
}

own_errors own_errors_of(json_object *summary, int monitor_index) {
    return (own_errors){monitor_number(summary, monitor_index, "tail_error"),
                        monitor_number(summary, monitor_index, "source_error"),
                        monitor_number(summary, monitor_index, "imbalance")};
}

static const stage *best_stage(const verdict *found) {
    return &found->stages[found->stage_count - 1];
}

static double estimated_error(const verdict *found) {
    return found->mesh_error + best_stage(found)->own.tail;
}

static void put_method(json_object *to, const problem *p) {
    put_number(to, "spacing", problem_spacing(p, false) * problem_scale(p, LENGTH));
    put_number(to, "m", p->method.high);
    put_number(to, "tolerance", p->method.tolerance > 0 ? p->method.tolerance : NAN);
}

static json_object *describe_stages(const verdict *found) {
    json_object *list = json_object_new_array();
    for (const stage *one = found->stages; one < found->stages + found->stage_count; one++) {
        json_object *entry = json_object_new_object();
        put_method(entry, &one->variant->scene->problem);
        put_number(entry, "difference", one->difference);
        put_number(entry, "seconds", one->seconds);
        json_object_array_add(list, entry);
    }
    return list;
}

static const char *reason_for_missing(const verdict *found, const scenario *scene) {
    if (best_stage(found)->own.tail > found->mesh_error || found->obstacle == NULL) {
        return scene->ending.open ? "the signal hardly decays, so the run was ended before its results had settled"
                                  : "time.end cuts the signal short; raise it, or leave it out";
    }
    return found->obstacle;
}

static double worst_fit(const problem *p) {
    double worst = NAN;
    for (int i = 0; i < p->fit_count; i++) {
        worst = fmax(worst, p->fits[i].error);
    }
    return worst;
}

static void put_accuracy(json_object *summary, const scenario *scene, const verdict *found) {
    const double estimated = estimated_error(found);
    json_object *accuracy = put_child(summary, "accuracy", json_object_new_object());
    put_number(accuracy, "asked", scene->accuracy);
    put_number(accuracy, "estimated", estimated);
    put_child(accuracy, "met", json_object_new_boolean(estimated <= scene->accuracy));
    put_number(accuracy, "mesh", found->mesh_error);
    put_number(accuracy, "tail", best_stage(found)->own.tail);
    put_number(accuracy, "sources", best_stage(found)->own.sources);
    put_number(accuracy, "imbalance", best_stage(found)->own.imbalance);
    put_number(accuracy, "material_fit", worst_fit(&scene->problem));
    put_child(accuracy, "stages", describe_stages(found));
}

static void explain_miss(json_object *summary, variant *asked, const verdict *found) {
    const scenario *scene = asked->scene;
    const double estimated = estimated_error(found);
    if (!(estimated <= scene->accuracy)) {
        const char *reached =
            isnan(estimated)
                ? "the error is unknown"
                : pool_adopt(&asked->document.memory, string_format("the results are good to about %.1g", estimated));
        char *warning = string_format("an accuracy of %g is out of reach, and %s, since %s", scene->accuracy, reached,
                                      reason_for_missing(found, scene));
        put_text(json_object_object_get(summary, "accuracy"), "reason", reason_for_missing(found, scene));
        json_object_array_add(json_object_object_get(summary, "warnings"), json_object_new_string(warning));
        free(warning);
    }
}

/* The best run's summary becomes the job's. */
static json_object *summary_of_job(const scenario *scene, const verdict *found) {
    json_object *summary = summary_load(best_stage(found)->path);
    put_text(summary, "fingerprint", scenario_fingerprint(scene).text);
    put_accuracy(summary, scene, found);
    json_object *chosen = put_child(summary, "chosen", json_object_new_object());
    put_method(chosen, &best_stage(found)->variant->scene->problem);
    put_number(chosen, "end", number_at(summary, "/time"));
    double others = 0;
    for (int i = 0; i + 1 < found->stage_count; i++) {
        others += found->stages[i].seconds;
    }
    put_number(json_object_object_get(summary, "seconds"), "setup", number_at(summary, "/seconds/setup") + others);
    return summary;
}

/* They are shown only now, which also serves a run that was not repeated. */
static void take_over_warnings(json_object *summary, variant *asked) {
    const json_object *warnings = json_object_object_get(summary, "warnings");
    for (int i = 0; i < length_at(summary, "/warnings"); i++) {
        report_add(&asked->messages, WARNING, NOWHERE, "%s",
                   json_object_get_string(json_object_array_get_idx(warnings, (size_t)i)));
    }
}

static int take_over_results(folder *out, const scenario *scene, const verdict *found, json_object *summary,
                             report *messages) {
    const stage *best = best_stage(found);
    const problem *p = &scene->problem;
    const double unseen = fmax(found->mesh_error - found->factor * best->difference, 0); /* in the difference */
    int status = folder_share_from(out, best->path);
    for (int i = 0; i < p->monitor_count && status == STATUS_DONE; i++) {
        const error_basis basis = {best->path, found->stage_count > 1 ? best[-1].path : NULL, found->factor,
                                   unseen + own_errors_of(summary, i).tail, scene->accuracy};
        status = write_error_bars(out, &p->monitors[i], &basis, messages);
    }
    return status;
}

static void print_verdict(const folder *out, const variant *asked, const verdict *found, json_object *summary,
                          bool drawn) {
    const scenario *scene = asked->scene;
    const problem *p = &best_stage(found)->variant->scene->problem;
    text method_text = {0};
    describe_method(p, &method_text);
    say("Finished%s%s\n", scene->title[0] ? ": " : ".", scene->title);
    if (isnan(estimated_error(found))) {
        say("  error unknown");
    } else {
        say("  error about %.1e", estimated_error(found));
    }
    say(", for an accuracy of %g: %s\n", scene->accuracy,
        estimated_error(found) <= scene->accuracy ? "met" : "not met");
    if (p->fit_count > 0) {
        say("  besides, the materials are fitted to %.1e of their index\n", worst_fit(p));
    }
    say("  %s; spacing %s; to t = %s\n", method_text.data, problem_amount(p, problem_spacing(p, false), LENGTH).text,
        problem_amount(p, number_at(summary, "/time") / problem_scale(p, DURATION), DURATION).text);
    say("  %s in %d stage%s\n", seconds_label(seconds_taken(summary)).text, found->stage_count,
        found->stage_count == 1 ? "" : "s");
    say("Results%s are in %s%s\n", drawn ? " and pictures" : "", out->path, ends_with(out->path, "/") ? "" : "/");
    free(method_text.data);
}

/* The stages stay until the summary is safe, so that a job that is killed here resumes without running anything. */
static int publish_results(folder *out, variant *asked, const verdict *found, const run_settings *settings) {
    json_object *summary = summary_of_job(asked->scene, found);
    explain_miss(summary, asked, found);
    take_over_warnings(summary, asked);
    const bool precious = seconds_taken(summary) > SECONDS_WORTH_WAITING_FOR;
    int status = take_over_results(out, asked->scene, found, summary, &asked->messages);
    status = status || !precious ? status : folder_synchronise(out);
    status = status ? status : summary_save(out, summary);
    status = status || !precious ? status : folder_synchronise(out);
    status = status ? status : folder_remove_inner(out);
    status = status || !asked->scene->plots ? status : write_run_scripts(out, false);
    const bool drawn = status == STATUS_DONE && asked->scene->plots && !settings->undrawn && draw_pictures(out, false);
    report_show(&asked->messages, settings->quiet ? WARNING : NOTICE);
    if (status == STATUS_DONE && !settings->quiet && !settings->undrawn) {
        print_verdict(out, asked, found, summary, drawn);
    }
    json_object_put(summary);
    return status;
}

int publish_so_far(folder *out, const scenario *scene, const verdict *found) {
    json_object *summary = summary_of_job(scene, found);
    put_text(summary, "status", RUNNING);
    report unheard = {0};
    int status = take_over_results(out, scene, found, summary, &unheard);
    status = status ? status : summary_save(out, summary);
    report_free(&unheard);
    json_object_put(summary);
    return status;
}

/* That of the results so far, if there are any. */
static json_object *summary_of_unfinished(const folder *out, const scenario *scene) {
    json_object *summary = summary_load(out->path);
    if (!same(text_at(summary, "/status"), RUNNING)) {
        json_object_put(summary);
        summary = json_object_new_object();
        put_number(summary, "format", SUMMARY_FORMAT);
        put_number(put_child(summary, "accuracy", json_object_new_object()), "asked", scene->accuracy);
    }
    return summary;
}

int publish_verdict(folder *out, variant *asked, const verdict *found, int status, const run_settings *settings) {
    if (status == STATUS_DONE) {
        return publish_results(out, asked, found, settings);
    }
    json_object *summary = summary_of_unfinished(out, asked->scene);
    put_text(summary, "status", variant_outcome(&(variant){.status = status}));
    put_messages(summary, &asked->messages);
    const int written = summary_save(out, summary);
    json_object_put(summary);
    return written;
}
