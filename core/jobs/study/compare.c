#include "jobs/study/compare.h"

#include <math.h>
#include <strings.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "jobs/study/accuracy.h"
#include "results/accuracy/judge.h"
#include "results/output/pictures/pictures.h"
#include "results/output/saved_summary.h"

enum { PEAK, POSITION, WIDTH, WAVENUMBER, ENERGY_CHANGE, DIFFERENCE, MEAN_ORDER, SECONDS, TIME, COLUMNS };
static const double NEGLIGIBLE_RESULT = 1e-3;

typedef struct {
    folder *out;
    const scenario *base;
    variant *const *variants;
    int count, columns, name_width;
    double time; /* at which the fields are measured */
    contender *measured;
    int measured_count;
    bool shown; /* on stdout */
} comparison;

static const char *medium_of(const variant *t) {
    return scenario_compared_name(t->file, t->changes.compared - 1);
}

static const char *path_of(const comparison *c, const variant *t) {
    return folder_path(c->out, medium_of(t));
}

static void measure_fields(comparison *c) {
    const char **paths = POOL_NEW(&c->out->memory, const char *, c->count);
    int finished = 0;
    for (int i = 0; i < c->count; i++) {
        paths[finished] = path_of(c, c->variants[i]);
        finished += c->variants[i]->status == STATUS_DONE;
    }
    c->time = finished > 0 ? time_to_judge(paths, finished) : AT_THE_END;
    for (int i = 0; i < c->count; i++) {
        variant *t = c->variants[i];
        contender *next = &c->measured[c->measured_count];
        if (t->status == STATUS_DONE && open_field_at(&next->file, path_of(c, t), c->time)) {
            next->name = medium_of(t);
            next->top = find_peak(&next->file);
            next->shape = measure_pulse(&next->file, &next->top);
            c->measured_count++;
        } else if (t->status == STATUS_DONE) {
            fields_close(&next->file);
            t->status = fail(STATUS_SYSTEM, "%s holds no field to compare", path_of(c, t));
        }
    }
}

static void fill_row(const comparison *c, const variant *t, const contender *field, double *row) {
    const char *path = path_of(c, t), *base = c->variants[0]->status == STATUS_DONE ? path_of(c, c->variants[0]) : NULL;
    json_object *summary = summary_load(path);
    const double initial = number_at(summary, "/energy/initial");
    row[PEAK] = field->top.size;
    row[POSITION] = field->shape.position;
    row[WIDTH] = field->shape.width;
    row[WAVENUMBER] = field->shape.wavenumber;
    row[ENERGY_CHANGE] =
        number_at(summary, "/energy/final") / (initial > 0 ? initial : number_at(summary, "/energy/peak")) - 1;
    row[DIFFERENCE] = base ? field_discrepancy(path, base, c->time, NULL) : NAN;
    row[MEAN_ORDER] = number_at(summary, "/m/mean");
    row[SECONDS] = seconds_taken(summary);
    row[TIME] = field->file.times[field->file.count - 1];
    for (int i = COLUMNS; i < c->columns && base != NULL; i++) {
        row[i] = monitor_discrepancy(path, base, &c->base->problem.monitors[i - COLUMNS], OF_ANOTHER_SAMPLE,
                                     NEGLIGIBLE_RESULT);
    }
    json_object_put(summary);
}

static shown_unit length_unit(const comparison *c) {
    return fitting_unit(c->base->problem.physical, problem_size(&c->base->problem), "m");
}

static void show_row(const comparison *c, const variant *t, const double *row) {
    const bool finished = t->status == STATUS_DONE;
    const double length = length_unit(c).factor,
                 factors[COLUMNS] = {[POSITION] = length, [WIDTH] = length, [WAVENUMBER] = 1 / length};
    say("%-*s", c->name_width, medium_of(t));
    for (int i = 0; i < c->columns && finished; i++) {
        if (i != TIME) {
            say_number(i < COLUMNS && factors[i] > 0 ? row[i] * factors[i] : row[i], 12,
                       i == ENERGY_CHANGE || i == DIFFERENCE || i >= COLUMNS ? 3 : 5);
        }
    }
    say("%s%s\n", finished ? "" : "  ", finished ? "" : variant_outcome(t));
}

static void show_headings(const comparison *c) {
    say("%-*s %12s %12s %12s %12s %12s %12s %12s %12s", c->name_width, "medium", "peak", "position", "width",
        "wavenumber", "energy chg", "difference", "mean m", "seconds");
    for (int i = COLUMNS; i < c->columns; i++) {
        say(" %12s", c->base->problem.monitors[i - COLUMNS].name);
    }
    say("\n");
}

static int write_table(const comparison *c) {
    text csv = {0};
    text_add(&csv, "medium,peak,position,width,wavenumber,energy_change,difference,mean_m,seconds,status,time");
    for (int i = COLUMNS; i < c->columns; i++) {
        text_add(&csv, ",");
        csv_add_text(&csv, folder_name(c->out, "%s_difference", c->base->problem.monitors[i - COLUMNS].name));
    }
    text_add(&csv, "\n");
    double *row = POOL_NEW(&c->out->memory, double, c->columns);
    for (int i = 0, next = 0; i < c->count; i++) {
        const variant *t = c->variants[i];
        for (int k = 0; k < c->columns; k++) {
            row[k] = NAN;
        }
        if (t->status == STATUS_DONE) {
            fill_row(c, t, &c->measured[next++], row);
        }
        csv_add_text(&csv, medium_of(t));
        text_add(&csv, ",");
        csv_add_numbers(&csv, row, TIME);
        text_add(&csv, ",%s,", variant_outcome(t));
        csv_add_numbers(&csv, row + TIME, c->columns - TIME);
        text_add(&csv, "\n");
        if (c->shown) {
            show_row(c, t, row);
        }
    }
    const int status = folder_write(c->out, "compare.csv", &csv);
    free(csv.data);
    return status;
}

int set_side_by_side(folder *out, const scenario *base, variant *const *variants, int count, bool shown) {
    comparison c = {out,
                    base,
                    variants,
                    count,
                    COLUMNS + base->problem.monitor_count,
                    (int)strlen("medium"),
                    .measured = NEW(contender, count),
                    .shown = shown};
    for (int i = 0; i < count; i++) {
        c.name_width = MAX(c.name_width, (int)strlen(medium_of(variants[i])));
    }
    measure_fields(&c);
    if (shown) {
        show_headings(&c);
    }
    int status = write_table(&c);
    if (shown && base->problem.physical) {
        say("Positions and widths are in %s, and wavenumbers in rad/%s.\n", length_unit(&c).name.text,
            length_unit(&c).name.text);
    }
    if (shown && c.time != AT_THE_END) {
        say("The field is measured at t = %s, before it left.\n",
            problem_amount(&base->problem, c.time / problem_scale(&base->problem, DURATION), DURATION).text);
    }
    status = status || c.measured_count == 0 ? status : write_comparison_scripts(out, c.measured, c.measured_count);
    for (int i = 0; i < c.measured_count; i++) {
        fields_close(&c.measured[i].file);
        free(c.measured[i].shape.spectrum);
    }
    free(c.measured);
    return status;
}

bool media_have_own_folders(const scenario_file *file, report *messages) {
    const int errors = messages->errors;
    for (int i = 0; i < scenario_compared_count(file); i++) {
        for (int k = 0; k < i; k++) {
            const char *one = scenario_compared_name(file, k), *other = scenario_compared_name(file, i);
            if (strcasecmp(one, other) == 0) {
                report_add(messages, ERROR, (place){file->root->where.file, 0, 0},
                           "the media '%s' and '%s' differ only in case", one, other);
            }
        }
    }
    return messages->errors == errors;
}

/* A fault in any medium's description stops everything before anything has run. */
static bool read_all(study *runs, variant *const *variants, int count, report *messages) {
    for (int i = 0; i < count; i++) {
        variant_read(variants[i]);
        report_merge(messages, &variants[i]->messages);
    }
    media_have_own_folders(variants[0]->file, messages);
    report_show(messages, runs->settings.quiet ? WARNING : NOTICE);
    return !comm_agree(messages->errors > 0);
}

/* Under an accuracy each medium has a mesh of its own, and all are sampled as the finest. */
static void share_samples(variant *const *variants, int count) {
    const scenario *finest = variants[0]->scene;
    for (int i = 1; i < count; i++) {
        finest = variants[i]->scene->samples[0] > finest->samples[0] ? variants[i]->scene : finest;
    }
    const bool own_meshes = finest->accuracy > 0;
    for (int i = 0; i < count && own_meshes; i++) {
        variant_fix_samples(variants[i], finest);
    }
    for (int i = 0; i < count && own_meshes; i++) {
        variant_forget(variants[i]);
    }
}

static int run_and_compare(study *runs, variant *const *variants, int count) {
    share_samples(variants, count);
    const int worst = study_run(runs, variants, count);
    if (worst > STATUS_SIGNAL || !variant_read(variants[0])) {
        return worst;
    }
    int status = STATUS_DONE;
    if (comm_is_root()) {
        status = set_side_by_side(&runs->out, variants[0]->scene, variants, count, true);
        const bool drawn = status == STATUS_DONE && variants[0]->scene->plots && draw_pictures(&runs->out, true);
        if (!runs->settings.quiet) {
            say("Results%s are in %s/\n", drawn ? " and pictures" : "", runs->out.path);
        }
    }
    status = comm_agree(status);
    return worst ? worst : status;
}

int compare(scenario_file *file, const run_settings *settings, const char *path, report *messages) {
    const int count = scenario_compared_count(file);
    variant **variants = NEW(variant *, count);
    for (int i = 0; i < count; i++) {
        variants[i] =
            variant_new(file, file->root, (variation){.compared = i + 1}, "%s", scenario_compared_name(file, i));
    }
    study runs = study_new(path, settings, run_as_asked);
    runs.settings.judged = runs.settings.undrawn = true;
    int status = read_all(&runs, variants, count, messages) ? study_open(&runs) : STATUS_INPUT;
    status = status ? status : run_and_compare(&runs, variants, count);
    study_close(&runs);
    for (int i = 0; i < count; i++) {
        variant_free(variants[i]);
    }
    free(variants);
    return status;
}
