#include "jobs/study/sweep.h"

#include <strings.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "jobs/study/accuracy.h"
#include "jobs/study/compare.h"
#include "jobs/study/sweep_picture.h"
#include "jobs/study/sweep_tables.h"
#include "results/output/pictures/script.h"

enum { RUNS_TRIED = 200 };

/* The first run that can be read speaks for all. If there is none, the fault lies in the scenario as a whole. */
static variant *read_base(const sweep_plan *plan, report *messages) {
    report faults = {0};
    variant *base = NULL;
    for (int i = 0; i < MIN(sweep_size(plan), RUNS_TRIED) && base == NULL; i++) {
        variant *t = sweep_variant(plan, i);
        base = variant_read(t) ? t : NULL;
        if (i == 0 && base == NULL) {
            report_merge(&faults, &t->messages);
        }
        variant_free(base ? NULL : t);
    }
    report_merge(messages, base ? &base->messages : &faults);
    report_free(&faults);
    for (int i = 0; base != NULL && i < base->scene->problem.monitor_count; i++) {
        const monitor *reader = &base->scene->problem.monitors[i];
        if (strcasecmp(reader->name, "sweep") == 0) {
            report_add(messages, ERROR, reader->where,
                       "in a sweep, the name 'sweep' belongs to hermax's own results; choose another");
        }
    }
    return base;
}

static int compare_each(folder *out, const sweep_plan *plan, variant *const *variants, const scenario *base) {
    int status = STATUS_DONE;
    for (int i = 0; i < plan->combinations && status == STATUS_DONE; i++) {
        folder inner = {0};
        status = folder_claim(out, folder_name(out, "%d/", i));
        status = status ? status : folder_open(&inner, folder_path(out, folder_name(out, "%d", i)));
        status =
            status ? status : set_side_by_side(&inner, base, variants + (ptrdiff_t)i * plan->media, plan->media, false);
        folder_close(&inner);
    }
    return status;
}

static void print_outcome(const study *runs, const sweep_plan *plan, variant *const *variants, bool drawn) {
    int finished = 0;
    for (int i = 0; i < sweep_size(plan); i++) {
        finished += variants[i]->status == STATUS_DONE;
    }
    say("Finished %d of %d runs%s\n", finished, sweep_size(plan),
        finished < sweep_size(plan) ? "; sweep.csv tells which failed." : ".");
    say("Results%s are in %s/\n", drawn ? " and pictures" : "", runs->out.path);
}

/* What has finished is gathered even if the rest was interrupted. */
static int gather(study *runs, const sweep_plan *plan, variant *const *variants, const scenario *base, int worst) {
    folder *out = &runs->out;
    int status = plan->media > 0 && worst < STATUS_SIGNAL ? compare_each(out, plan, variants, base) : STATUS_DONE;
    status = status ? status : write_sweep_tables(out, plan, variants);
    for (int i = 0; i < base->problem.monitor_count && status == STATUS_DONE; i++) {
        status = write_sweep_script(out, plan, variants, base, base->problem.monitors[i].name);
    }
    status = status ? status : write_sweep_summary(out, plan, variants, worst);
    const bool drawn = status == STATUS_DONE && worst < STATUS_SIGNAL && base->plots && draw_pictures(out, false);
    if (status == STATUS_DONE && worst < STATUS_SIGNAL && !runs->settings.quiet) {
        print_outcome(runs, plan, variants, drawn && base->problem.monitor_count > 0);
    }
    return status;
}

static int run_all(study *runs, const sweep_plan *plan, const scenario *base) {
    const int count = sweep_size(plan);
    variant **variants = NEW(variant *, count);
    for (int i = 0; i < count; i++) {
        variants[i] = sweep_variant(plan, i);
        if (plan->media > 0 && base->accuracy > 0) {
            variant_fix_samples(variants[i], base);
        }
    }
    folder_remove(&runs->out, "summary.json");
    const int worst = study_run(runs, variants, count);
    const int status = comm_agree(comm_is_root() ? gather(runs, plan, variants, base, worst) : STATUS_DONE);
    for (int i = 0; i < count; i++) {
        variant_free(variants[i]);
    }
    free(variants);
    return status && worst < STATUS_SIGNAL ? status : worst;
}

int sweep(scenario_file *file, const run_settings *settings, const char *path, report *messages) {
    sweep_plan plan;
    study runs = study_new(path, settings, run_as_asked);
    runs.settings.undrawn = true;
    runs.settings.judged = scenario_compared_count(file) > 0;
    const bool planned = read_sweep(&plan, file, messages) && media_have_own_folders(file, messages);
    variant *base = planned ? read_base(&plan, messages) : NULL;
    report_show(messages, messages->errors > 0 ? WARNING : ERROR); /* The runs give their own warnings. */
    int status = base != NULL && messages->errors == 0 ? study_open(&runs) : STATUS_INPUT;
    status = status ? status : run_all(&runs, &plan, base->scene);
    variant_free(base);
    study_close(&runs);
    return status;
}
