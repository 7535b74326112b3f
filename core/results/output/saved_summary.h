/* summary.json as a tree: loading and saving it, and getting and putting its values. */
#ifndef HERMAX_RESULTS_OUTPUT_SAVED_SUMMARY_H
#define HERMAX_RESULTS_OUTPUT_SAVED_SUMMARY_H

#include <json.h>

#include "results/output/folder.h"

enum { SUMMARY_FORMAT = 1 };

/* NULL if the folder has none, which the getters take too. Free it with json_object_put. */
json_object *summary_load(const char *results_path);
/* Returns an exit status. */
int summary_save(folder *out, json_object *root);

/* By a pointer such as "/energy/final". What is missing gives NaN, "" or 0. */
double number_at(json_object *root, const char *pointer);
const char *text_at(json_object *root, const char *pointer);
int length_at(json_object *root, const char *pointer);
double seconds_taken(json_object *root);

/* JSON has no NaN, so that is null. */
json_object *number_for_json(double value);
void put_number(json_object *to, const char *key, double value);
void put_text(json_object *to, const char *key, const char *value);
/* Gives the child back. */
json_object *put_child(json_object *to, const char *key, json_object *child);

#endif
