#include "results/output/saved_summary.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/paths.h"

json_object *summary_load(const char *results_path) {
    char *path = path_join(results_path, "summary.json");
    json_object *root = json_object_from_file(path);
    free(path);
    return root;
}

int summary_save(folder *out, json_object *root) {
    text json = {0};
    text_add(&json, "%s\n",
             json_object_to_json_string_ext(root, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
                                                      JSON_C_TO_STRING_NOSLASHESCAPE));
    const int status = folder_write(out, "summary.json", &json);
    free(json.data);
    return status;
}

static json_object *value_at(json_object *root, const char *pointer) {
    json_object *value = NULL;
    return root != NULL && json_pointer_get(root, pointer, &value) == 0 ? value : NULL;
}

double number_at(json_object *root, const char *pointer) {
    const json_object *value = value_at(root, pointer);
    return value ? json_object_get_double(value) : NAN;
}

const char *text_at(json_object *root, const char *pointer) {
    const char *value = json_object_get_string(value_at(root, pointer));
    return value ? value : "";
}

int length_at(json_object *root, const char *pointer) {
    const json_object *list = value_at(root, pointer);
    return json_object_is_type(list, json_type_array) ? (int)json_object_array_length(list) : 0;
}

double seconds_taken(json_object *root) {
    return number_at(root, "/seconds/setup") + number_at(root, "/seconds/stepping") +
           number_at(root, "/seconds/output");
}

/* The digits are the fewest that read back exactly. */
json_object *number_for_json(double value) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        precision += strtod(digits, NULL) == value ? 3 : 0;
    }
    return isfinite(value) ? json_object_new_double_s(value, digits) : NULL;
}

void put_number(json_object *to, const char *key, double value) {
    json_object_object_add(to, key, number_for_json(value));
}

void put_text(json_object *to, const char *key, const char *value) {
    json_object_object_add(to, key, json_object_new_string(value));
}

json_object *put_child(json_object *to, const char *key, json_object *child) {
    json_object_object_add(to, key, child);
    return child;
}
