#include "results/output/saved_columns.h"

#include <math.h>

#include "results/output/released_columns.h"

static const char *const TABLE_KINDS[] = {
    [ROWS_BY_KEYS] = "keys", [ROWS_IN_TIME] = "times", [ROWS_OF_MODES] = "modes", NULL};
static const char *const ROLES[] = {[COLUMN_RESULT] = "result",
                                    [COLUMN_KEY] = "key",
                                    [COLUMN_RESTATED] = "restated",
                                    [COLUMN_REMARK] = "remark",
                                    [COLUMN_BOUND] = "bound",
                                    [COLUMN_ERROR] = "error",
                                    NULL};
static const char *const NUMBERS[] = {
    [REAL_NUMBER] = "real",   [REAL_PART] = "real part", [IMAGINARY_PART] = "imaginary part",
    [WHOLE_NUMBER] = "whole", [WORD] = "word",           NULL};

static void put_if_true(json_object *to, const char *key, bool value) {
    if (value) {
        put_child(to, key, json_object_new_boolean(true));
    }
}

static json_object *describe_look(const column_look *look) {
    json_object *entry = json_object_new_object();
    put_text(entry, "units", look->unit.name.text);
    put_number(entry, "factor", look->unit.factor);
    if (look->quantity.text[0] != '\0') {
        put_text(entry, "quantity", look->quantity.text);
    }
    put_if_true(entry, "per_wavelength", look->per_wavelength);
    return entry;
}

static json_object *describe_column(const column_facts *facts) {
    json_object *entry = json_object_new_object();
    put_text(entry, "name", facts->name.text);
    put_text(entry, "role", ROLES[facts->role]);
    put_text(entry, "number", NUMBERS[facts->number]);
    if (facts->unit.text[0] != '\0') {
        put_text(entry, "units", facts->unit.text);
    }
    if (facts->family > 0) {
        put_number(entry, "family", facts->family);
    }
    put_if_true(entry, "keeps_digits", facts->keeps_digits);
    put_if_true(entry, "incidental", facts->incidental);
    put_if_true(entry, "is_quality", facts->is_quality);
    put_if_true(entry, "may_be_infinite", facts->may_be_infinite);
    put_if_true(entry, "after_errors", facts->after_errors);
    if (facts->look.unit.factor != 0) {
        put_child(entry, "shown", describe_look(&facts->look));
    }
    return entry;
}

json_object *describe_table(const char *file, const result_table *table) {
    json_object *entry = json_object_new_object();
    put_text(entry, "file", file);
    put_text(entry, "rows", TABLE_KINDS[table->kind]);
    json_object *columns = put_child(entry, "columns", json_object_new_array());
    for (int column = 0; column < table->columns; column++) {
        json_object_array_add(columns, describe_column(&table->facts[column]));
    }
    return entry;
}

static int choice_at(json_object *entry, const char *pointer, const char *const *choices, int fallback) {
    for (int i = 0; choices[i] != NULL; i++) {
        if (same(choices[i], text_at(entry, pointer))) {
            return i;
        }
    }
    return fallback;
}

static void recall_column(json_object *entry, column_facts *facts) {
    facts->role = (column_role)choice_at(entry, "/role", ROLES, COLUMN_REMARK);
    facts->number = (number_kind)choice_at(entry, "/number", NUMBERS, REAL_NUMBER);
    facts->unit = make_label("%s", text_at(entry, "/units"));
    facts->family = json_object_get_int(json_object_object_get(entry, "family"));
    facts->keeps_digits = number_at(entry, "/keeps_digits") > 0;
    facts->incidental = number_at(entry, "/incidental") > 0;
    facts->is_quality = number_at(entry, "/is_quality") > 0;
    facts->may_be_infinite = number_at(entry, "/may_be_infinite") > 0;
    facts->after_errors = number_at(entry, "/after_errors") > 0;
    facts->look =
        (column_look){{make_label("%s", text_at(entry, "/shown/units")), fmax(number_at(entry, "/shown/factor"), 0)},
                      make_label("%s", text_at(entry, "/shown/quantity")),
                      number_at(entry, "/shown/per_wavelength") > 0};
}

static json_object *element_at(json_object *parent, const char *key, int index) {
    const json_object *list = json_object_object_get(parent, key);
    return json_object_is_type(list, json_type_array) ? json_object_array_get_idx(list, (size_t)index) : NULL;
}

static json_object *find_table(json_object *summary, const char *file) {
    json_object *reader = NULL, *entry = NULL;
    for (int i = 0; (reader = element_at(summary, "monitors", i)) != NULL; i++) {
        for (int k = 0; (entry = element_at(reader, "tables", k)) != NULL; k++) {
            if (same(text_at(entry, "/file"), file)) {
                return entry;
            }
        }
    }
    return NULL;
}

static void recall_stated(json_object *stated, result_table *table) {
    table->kind = (table_kind)choice_at(stated, "/rows", TABLE_KINDS, ROWS_BY_KEYS);
    json_object *entry = NULL;
    for (int i = 0; (entry = element_at(stated, "columns", i)) != NULL; i++) {
        const int column = column_named(table, text_at(entry, "/name"));
        if (column >= 0) {
            recall_column(entry, &table->facts[column]);
        }
    }
}

void recall_columns(json_object *summary, const char *file, result_table *table) {
    json_object *stated = find_table(summary, file);
    if (stated != NULL) {
        recall_stated(stated, table);
    } else {
        recognise_released_columns(table, same(text_at(summary, "/units"), "SI"));
    }
    for (int column = 0; column < table->columns; column++) {
        column_facts *facts = &table->facts[column];
        const int error = column_named(table, error_name(table, column).text);
        if (facts->role == COLUMN_RESULT && error >= 0 && table->facts[error].role == COLUMN_REMARK) {
            table->facts[error].role = COLUMN_ERROR;
        }
        /* The user may have deleted a column. */
        if (facts->number == REAL_PART && (column + 1 == table->columns || facts[1].number != IMAGINARY_PART)) {
            facts->number = REAL_NUMBER;
        }
    }
}
