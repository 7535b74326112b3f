#include "results/output/summary.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "results/output/saved_columns.h"

label scenario_fingerprint(const scenario *scene) {
    uint64_t hash = 0;
    const int64_t of_no_account = scene->has_brief_pulse ? (int64_t)strlen(BRIEF_PULSE_LINE) : 0;
    for (int64_t i = of_no_account - scene->identity.length; i < scene->resolved.length; i++) {
        hash = hash_word(hash, (unsigned char)(i < 0 ? scene->identity.data[-i - 1] : scene->resolved.data[i]));
    }
    label spelled;
    snprintf(spelled.text, sizeof spelled.text, "%016llx", (unsigned long long)hash);
    return spelled;
}

static void put_three(json_object *to, const char *key, const char *const names[3], const double values[3]) {
    json_object *group = put_child(to, key, json_object_new_object());
    for (int i = 0; i < 3; i++) {
        put_number(group, names[i], values[i]);
    }
}

void put_messages(json_object *root, const report *messages) {
    json_object *warnings = put_child(root, "warnings", json_object_new_array());
    for (const message *m = messages->messages; m < messages->messages + messages->count; m++) {
        if (m->level == WARNING) {
            json_object_array_add(warnings, json_object_new_string(m->text));
        } else if (m->level == ERROR) {
            put_text(root, "failure", m->text);
        }
    }
}

static void put_tables(json_object *entry, const problem *p, const monitor *m) {
    json_object *tables = put_child(entry, "tables", json_object_new_array());
    char *file = NULL;
    for (int i = 0; (file = table_file(m, i)) != NULL; i++) {
        result_table stated = (i == 0 ? m->kind->columns : m->kind->side_columns)(p, m);
        json_object_array_add(tables, describe_table(file, &stated));
        result_table_free(&stated);
        free(file);
    }
}

static void put_geometry(json_object *root, const problem *p) {
    const point_sources points = point_sources_of(p);
    put_number(root, "size", problem_size(p));
    put_number(root, "spacing", points.spacing);
    json_object *places = put_child(root, "point_sources", json_object_new_array());
    for (int i = 0; i < points.count; i++) {
        json_object *position = json_object_new_array();
        for (int axis = 0; axis < p->dimensions; axis++) {
            json_object_array_add(position, number_for_json(points.places[i][axis]));
        }
        json_object_array_add(places, position);
    }
}

static void put_scenario(json_object *root, const scenario *scene) {
    const problem *p = &scene->problem;
    put_text(root, "title", scene->title);
    put_text(root, "units", p->physical ? "SI" : "scaled");
    put_text(root, "fingerprint", scenario_fingerprint(scene).text);
    json_object *cells = put_child(root, "cells", json_object_new_array());
    for (int axis = 0; axis < p->dimensions; axis++) {
        json_object_array_add(cells, json_object_new_int64(p->axes[axis].cells));
    }
    put_geometry(root, p);
    json_object *fits = put_child(root, "material_fits", json_object_new_array());
    for (int i = 0; i < p->fit_count; i++) {
        json_object *entry = json_object_new_object();
        char *name = string_as_utf8(p->fits[i].name);
        put_text(entry, "name", name);
        put_number(entry, "poles", p->fits[i].poles);
        put_number(entry, "error", p->fits[i].error);
        json_object_array_add(fits, entry);
        free(name);
    }
    json_object *monitors = put_child(root, "monitors", json_object_new_array());
    for (const monitor *m = p->monitors; m < p->monitors + p->monitor_count; m++) {
        json_object *entry = json_object_new_object();
        put_text(entry, "name", m->name);
        put_text(entry, "type", m->kind->name);
        json_object *units =
            p->physical && m->field_count > 0 ? put_child(entry, "units", json_object_new_object()) : NULL;
        for (int i = 0; i < m->field_count && units != NULL; i++) {
            put_text(units, p->fields[m->fields[i]].name, dimension_label(p->fields[m->fields[i]].unit).text);
        }
        put_tables(entry, p, m);
        json_object_array_add(monitors, entry);
    }
}

static void put_run(json_object *root, const problem *p, const run_summary *run) {
    const int64_t steps = run->facts.half_steps / 2;
    put_number(root, "steps", (double)steps);
    put_number(root, "time", run->facts.time * problem_scale(p, DURATION));
    put_number(root, "step", run->facts.step * problem_scale(p, DURATION));
    put_number(root, "threads", run->facts.threads);
    put_number(root, "ranks", comm_size());
    put_number(root, "imbalance", run->facts.imbalance);
    put_text(root, "isa", run->isa);
    put_three(root, "seconds", (const char *[]){"setup", "stepping", "output"},
              (double[]){run->seconds.setup, run->seconds.stepping, run->seconds.output});
    put_number(root, "serial_seconds", run->serial_seconds);
    put_number(root, "peak_memory", run->peak_memory);
    put_three(root, "m", (const char *[]){"min", "mean", "max"},
              (double[]){run->last.least_order, run->last.mean_order, run->last.highest_order});
    put_number(root, "degrees_of_freedom", run->last.degrees_of_freedom);
    put_three(root, "energy", (const char *[]){"initial", "final", "max_drift"},
              (double[]){run->energy.initial, run->energy.final, run->energy.max_drift});
    put_number(json_object_object_get(root, "energy"), "peak", run->energy.peak);
    put_number(root, "mesh_error_estimate", run->facts.error_estimate);
    if (!isnan(run->error)) {
        put_number(root, "error", run->error);
    }
}

int summary_write(folder *out, const scenario *scene, const run_summary *run, const report *messages) {
    json_object *root = json_object_new_object();
    put_number(root, "format", SUMMARY_FORMAT);
    put_text(root, "status",
             run->status == STATUS_DONE ? "finished" : (run->status > STATUS_SIGNAL ? "interrupted" : "failed"));
    put_scenario(root, scene);
    put_run(root, &scene->problem, run);
    for (int i = 0; i < scene->problem.monitor_count && run->errors != NULL; i++) {
        json_object *entry = json_object_array_get_idx(json_object_object_get(root, "monitors"), (size_t)i);
        put_number(entry, "tail_error", run->errors[i].tail);
        put_number(entry, "source_error", run->errors[i].sources);
        put_number(entry, "imbalance", run->errors[i].imbalance);
    }
    put_messages(root, messages);
    const int status = summary_save(out, root);
    json_object_put(root);
    return status;
}

static const char *get_text(folder *out, const json_object *from, const char *key) {
    const char *value = json_object_get_string(json_object_object_get(from, key));
    return folder_name(out, "%s", value ? value : "");
}

static int length_of(const json_object *list) {
    return json_object_is_type(list, json_type_array) ? (int)json_object_array_length(list) : 0;
}

static point_sources recall_point_sources(json_object *root) {
    point_sources points = {.count = MIN(length_at(root, "/point_sources"), MOST_SOURCES),
                            .spacing = number_at(root, "/spacing")};
    for (int i = 0; i < points.count * AXES; i++) {
        const double coordinate = number_at(root, make_label("/point_sources/%d/%d", i / AXES, i % AXES).text);
        points.places[i / AXES][i % AXES] = isnan(coordinate) ? 0 : coordinate;
    }
    return points;
}

/* Version 1.0 did not state the size, and kept its maps in micrometres. */
static picture_units recall_units(json_object *root) {
    const double size = number_at(root, "/size");
    return picture_units_for(same(text_at(root, "/units"), "SI"), isnan(size) ? 1e-6 : size, number_at(root, "/time"));
}

run_outline summary_outline(folder *out, const char *path) {
    json_object *root = json_object_from_file(path);
    const json_object *monitors = json_object_object_get(root, "monitors");
    run_outline outline = {get_text(out, root, "title"),
                           recall_units(root),
                           json_object_object_get(json_object_object_get(root, "energy"), "final") != NULL,
                           length_of(json_object_object_get(root, "cells")),
                           POOL_NEW(&out->memory, monitor_entry, length_of(monitors)),
                           0,
                           recall_point_sources(root)};
    for (int i = 0; i < length_of(monitors); i++) {
        const json_object *entry = json_object_array_get_idx(monitors, (size_t)i);
        const char *name = get_text(out, entry, "name"), *type = get_text(out, entry, "type");
        if (monitor_kind_named(type) != NULL && strchr(name, '/') == NULL) {
            outline.monitors[outline.monitor_count++] = (monitor_entry){name, monitor_kind_named(type)};
        }
    }
    json_object_put(root);
    return outline;
}
