#include "jobs/study/sweep_tables.h"

#include <ctype.h>
#include <math.h>

#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "results/output/saved_summary.h"
#include "results/output/table.h"

/* A spreadsheet would take text that starts with one of these as a formula. A direction such as -x is harmless. */
static void add_as_text(text *csv, const char *typed) {
    const bool dangerous = typed[0] != '\0' && strchr("=@+-\t", typed[0]) != NULL && strlen(typed) > 2;
    char *safe = string_format("%s%s", dangerous ? "'" : "", typed);
    for (char *c = safe; *c != '\0'; c++) {
        *c = iscntrl((unsigned char)*c) ? ' ' : *c;
    }
    csv_add_text(csv, safe);
    free(safe);
}

static void add_first_headings(text *csv, const sweep_plan *plan, bool with_medium) {
    text_add(csv, "run");
    for (int i = 0; i < plan->key_count; i++) {
        text_add(csv, ",");
        add_as_text(csv, plan->keys[i].path);
    }
    text_add(csv, "%s", with_medium ? ",medium" : "");
}

static void add_first_columns(text *csv, const sweep_plan *plan, int combination, int medium) {
    text_add(csv, "%d", combination);
    for (int i = 0; i < plan->key_count; i++) {
        const swept_value *value = &plan->keys[i].values[index_of_value(plan, i, combination)];
        text_add(csv, ",");
        if (plan->keys[i].numeric) {
            text_add(csv, "%.14g", value->number);
        } else {
            add_as_text(csv, value->typed);
        }
    }
    if (medium > 0) {
        text_add(csv, ",");
        csv_add_text(csv, scenario_compared_name(plan->file, medium - 1));
    }
}

static int write_and_free(folder *out, const char *name, text *csv) {
    const int status = folder_write(out, name, csv);
    free(csv->data);
    return status;
}

static int write_runs(folder *out, const sweep_plan *plan, variant *const *variants) {
    text csv = {0};
    add_first_headings(&csv, plan, plan->media > 0);
    text_add(&csv, ",status,seconds\n");
    for (int i = 0; i < sweep_size(plan); i++) {
        json_object *summary =
            variants[i]->status == NOT_RUN ? NULL : summary_load(folder_path(out, variants[i]->name));
        add_first_columns(&csv, plan, i / MAX(plan->media, 1), variants[i]->changes.compared);
        text_add(&csv, ",%s,", variant_outcome(variants[i]));
        csv_add_numbers(&csv, (double[]){seconds_taken(summary)}, 1);
        text_add(&csv, "\n");
        json_object_put(summary);
    }
    return write_and_free(out, "sweep.csv", &csv);
}

/* Names, each held once. */
typedef struct {
    const char **names;
    int count;
} name_list;

static int enter_name(name_list *list, folder *owner, const char *name, int length) {
    for (int i = 0; i < list->count; i++) {
        if (strncmp(list->names[i], name, (size_t)length) == 0 && list->names[i][length] == '\0') {
            return i;
        }
    }
    *APPEND(list->names, list->count) = folder_name(owner, "%.*s", length, name);
    return list->count - 1;
}

static int field_length(const char *field) {
    int length = 0;
    for (bool quoted = false; field[length] != '\0' && (quoted || strchr(",\n", field[length]) == NULL); length++) {
        quoted ^= field[length] == '"';
    }
    return length;
}

/* Gives the fields of a line, and moves past it. */
static int split_line(const char **line, const char ***fields) {
    int count = 0;
    for (bool more = **line != '\0'; more;) {
        *APPEND(*fields, count) = *line;
        *line += field_length(*line);
        more = **line == ',';
        *line += **line != '\0';
    }
    return count;
}

/* One file in each of several folders. Runs may differ in their columns, so the joined table has all of them. */
typedef struct {
    folder *out;
    const char *file;
    name_list columns;
    text rows;
} joint;

/* With no `lead`, the first columns of each row, it only gathers the headings. */
static void join_file(joint *table, const char *inner, const char *lead) {
    text csv = {0};
    char *path = string_format("%s/%s/%s", table->out->path, inner, table->file);
    const char *line = read_file(path, INT64_MAX, &csv) ? csv.data : "", **fields = NULL;
    const int count = split_line(&line, &fields);
    int *field_of = NEW(int, table->columns.count + count); /* counted from 1 */
    for (int i = 0; i < count; i++) {
        field_of[enter_name(&table->columns, table->out, fields[i], field_length(fields[i]))] = i + 1;
    }
    while (lead != NULL && *line != '\0' && split_line(&line, &fields) == count) {
        text_add(&table->rows, "%s", lead);
        for (int i = 0; i < table->columns.count; i++) {
            const char *field = field_of[i] > 0 ? fields[field_of[i] - 1] : "";
            text_add_bytes(&table->rows, ",", 1);
            text_add_bytes(&table->rows, field, field_length(field));
        }
        text_add_bytes(&table->rows, "\n", 1);
    }
    free(field_of);
    free((void *)fields);
    free(path);
    free(csv.data);
}

/* From each finished run, or else from each combination's comparison. */
static int join(folder *out, const sweep_plan *plan, variant *const *variants, const char *file, bool by_run) {
    joint table = {out, file, {0}, {0}};
    const int media = MAX(plan->media, 1);
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < sweep_size(plan); i += by_run ? 1 : media) {
            text lead = {0};
            char *inner = by_run ? string_copy(variants[i]->name) : string_format("%d", i / media);
            add_first_columns(&lead, plan, i / media, by_run ? variants[i]->changes.compared : 0);
            if (!by_run || variants[i]->status == STATUS_DONE) {
                join_file(&table, inner, pass ? lead.data : NULL);
            }
            free(inner);
            free(lead.data);
        }
        if (pass == 0) {
            add_first_headings(&table.rows, plan, by_run && plan->media > 0);
            for (int i = 0; i < table.columns.count; i++) {
                text_add(&table.rows, ",%s", table.columns.names[i]);
            }
            text_add(&table.rows, "\n");
        }
    }
    free((void *)table.columns.names);
    return write_and_free(out, file, &table.rows);
}

/* Every CSV file that a run wrote, but for the energy, is a monitor's. */
static name_list find_tables(folder *out, const sweep_plan *plan, variant *const *variants) {
    name_list files = {0};
    for (int i = 0; i < sweep_size(plan); i++) {
        folder inner = {0};
        if (variants[i]->status == STATUS_DONE &&
            folder_open(&inner, folder_path(out, variants[i]->name)) == STATUS_DONE) {
            for (int k = 0; k < inner.count; k++) {
                const char *name = inner.names[k];
                if (ends_with(name, ".csv") && strchr(name, '/') == NULL && !same(name, "energy.csv") &&
                    path_exists(folder_path(&inner, name))) {
                    enter_name(&files, out, name, (int)strlen(name));
                }
            }
        }
        folder_close(&inner);
    }
    return files;
}

int write_sweep_tables(folder *out, const sweep_plan *plan, variant *const *variants) {
    int status = write_runs(out, plan, variants);
    const name_list files = find_tables(out, plan, variants);
    for (int i = 0; i < files.count && status == STATUS_DONE; i++) {
        status = join(out, plan, variants, files.names[i], true);
    }
    free((void *)files.names);
    return status || plan->media == 0 ? status : join(out, plan, variants, "compare.csv", false);
}

static json_object *describe_key(const swept_key *key) {
    json_object *entry = json_object_new_object();
    put_text(entry, "key", key->path);
    put_text(entry, "units", key->numeric ? dimension_label(key->unit).text : "");
    json_object *values = put_child(entry, "values", json_object_new_array());
    for (const swept_value *value = key->values; value < key->values + key->count; value++) {
        json_object_array_add(values,
                              key->numeric ? number_for_json(value->number) : json_object_new_string(value->typed));
    }
    return entry;
}

/* What all runs share is taken from the first that finished. */
static void add_runs(json_object *root, folder *out, const sweep_plan *plan, variant *const *variants) {
    static const char *const shared[] = {"title", "units", "monitors"};
    json_object *warnings = put_child(root, "warnings", json_object_new_array()),
                *runs = put_child(root, "runs", json_object_new_array());
    for (int i = 0; i < sweep_size(plan); i++) {
        json_object *summary =
            variants[i]->status == STATUS_DONE ? summary_load(folder_path(out, variants[i]->name)) : NULL;
        for (int k = 0; k < COUNT_OF(shared) && summary != NULL; k++) {
            if (json_object_object_get(root, shared[k]) == NULL) {
                put_child(root, shared[k], json_object_get(json_object_object_get(summary, shared[k])));
            }
        }
        for (int k = 0; k < length_at(summary, "/warnings"); k++) {
            const char *warning = text_at(summary, folder_name(out, "/warnings/%d", k));
            json_object_array_add(warnings,
                                  json_object_new_string(folder_name(out, "%s: %s", variants[i]->name, warning)));
        }
        json_object_array_add(runs, json_object_new_string(variants[i]->name));
        json_object_put(summary);
    }
}

int write_sweep_summary(folder *out, const sweep_plan *plan, variant *const *variants, int status) {
    json_object *root = json_object_new_object();
    put_number(root, "format", SUMMARY_FORMAT);
    put_text(root, "status", variant_outcome(&(variant){.status = status}));
    json_object *keys = put_child(root, "sweep", json_object_new_array());
    for (int i = 0; i < plan->key_count; i++) {
        json_object_array_add(keys, describe_key(&plan->keys[i]));
    }
    add_runs(root, out, plan, variants);
    const int written = summary_save(out, root);
    json_object_put(root);
    return written;
}
