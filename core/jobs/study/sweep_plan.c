#include "jobs/study/sweep_plan.h"

#include <math.h>

#include "input/reading/edits.h"

enum { MOST_RUNS = 100000 };

typedef struct {
    document *document;
    report *messages;
    scope names;
} planner;

/* A word such as `s` is a polarisation, and no unit. */
static bool evaluate(const planner *p, const item *value, double *number, dimension *unit) {
    if (value->type != ITEM_TEXT || (formula_allows_name(value->text) && scope_find(&p->names, value->text) == NULL)) {
        return false;
    }
    const formula read = formula_read(&p->names, value->text);
    *number = read.error ? NAN : graph_number(p->names.g, read.value.component[0]) * dimension_scale(read.value.unit);
    *unit = read.value.unit;
    free(read.error);
    return !isnan(*number);
}

static void bind_constants(planner *p, const item *constants) {
    for (int i = 0; constants != NULL && constants->type == ITEM_MAP && i < constants->count; i++) {
        const item *constant = constants->children[i];
        const formula read = formula_read(&p->names, constant->text);
        if (read.error == NULL && formula_allows_name(constant->key)) {
            scope_bind(&p->names, constant->key, read.value);
        }
        free(read.error);
    }
}

/* On one line, as it might be typed. */
static void spell(const item *value, text *line) {
    if (value->type == ITEM_TEXT) {
        text_add(line, "%s", value->text);
        return;
    }
    text_add(line, value->type == ITEM_MAP ? "{" : "[");
    for (int i = 0; i < value->count; i++) {
        text_add(line, "%s%s%s", i ? ", " : "", value->type == ITEM_MAP ? value->children[i]->key : "",
                 value->type == ITEM_MAP ? ": " : "");
        spell(value->children[i], line);
    }
    text_add(line, value->type == ITEM_MAP ? "}" : "]");
}

/* For "1e11 W/cm^2", the number and " W/cm^2". NULL for any other formula. */
static const char *split_amount(const char *typed, double *number) {
    char *unit = NULL;
    *number = strtod(typed, &unit);
    const char *word = unit + strspn(unit, " ");
    const bool plain = unit != typed && isfinite(*number) && strpbrk(unit, "+(") == NULL &&
                       strstr(unit, " -") == NULL && strchr("-*^.", *word ? *word : ' ') == NULL;
    return plain ? unit : NULL;
}

static char *value_between(const char *from, const char *to, int index, int gaps, bool logarithmic) {
    double low = 0, high = 0;
    const char *unit = split_amount(from, &low), *other_unit = split_amount(to, &high);
    if (index == 0 || index == gaps) {
        return string_copy(index == 0 ? from : to);
    }
    if (unit != NULL && other_unit != NULL && (same(unit, other_unit) || (low == 0 && unit[0] == '\0'))) {
        const double along = (double)index / gaps,
                     value = logarithmic ? low * pow(high / low, along) : (low * (gaps - index) + high * index) / gaps;
        return string_format("%.12g%s", value, other_unit);
    }
    return logarithmic ? string_format("(%s) * ((%s) / (%s))^(%d / %d)", from, to, from, index, gaps)
                       : string_format("((%s) * %d + (%s) * %d) / %d", from, gaps - index, to, index, gaps);
}

static bool has_only_range_keys(const planner *p, const item *range) {
    static const char *const keys[] = {"from", "to", "count", "scale"};
    const int errors = p->messages->errors;
    for (int i = 0; i < range->count; i++) {
        suggestion hint = {.wrong = range->children[i]->key};
        bool known = false;
        for (int k = 0; k < COUNT_OF(keys); k++) {
            suggestion_offer(&hint, keys[k]);
            known |= same(keys[k], hint.wrong);
        }
        const char *advice = pool_adopt(&p->document->memory, suggestion_finish(&hint));
        if (!known) {
            report_add(p->messages, ERROR, range->children[i]->key_where,
                       "unknown key '%s' in a range; %s. Other values go in a list", hint.wrong, advice);
        }
    }
    return p->messages->errors == errors;
}

/* What is wrong with a range's parts, or NULL. */
static const char *fault_of_range(const planner *p, const item *range, double *count, bool *logarithmic) {
    const item *from = item_get(range, "from"), *to = item_get(range, "to"), *many = item_get(range, "count"),
               *scale = item_get(range, "scale");
    double low = 0, high = 0;
    dimension unit, other_unit;
    *logarithmic = scale != NULL && same(scale->text, "log");
    if (from == NULL || to == NULL || many == NULL) {
        return "a range needs from, to and count";
    }
    if (!evaluate(p, many, count, &unit) || *count < 1 || *count > MOST_RUNS || *count != floor(*count)) {
        return "count must be a whole number from 1 to 100000";
    }
    if (!evaluate(p, from, &low, &unit) || !evaluate(p, to, &high, &other_unit) || !isfinite(high - low)) {
        return "from and to must be finite numbers, with or without units";
    }
    if (!dimension_equal(unit, other_unit) && low != 0 && high != 0) {
        return "from and to have different dimensions";
    }
    if (scale != NULL && !*logarithmic && !same(scale->text, "linear")) {
        return "scale is linear or log";
    }
    return *logarithmic && !(high / low > 0 && isfinite(high / low))
               ? "on a log scale, from and to have one sign and are not 0"
               : NULL;
}

static item *expand_range(const planner *p, const item *range, bool *logarithmic) {
    item *list = item_new(p->document, ITEM_LIST, range->where);
    double count = 0;
    if (!has_only_range_keys(p, range)) {
        return list;
    }
    const char *fault = fault_of_range(p, range, &count, logarithmic);
    if (fault != NULL) {
        report_add(p->messages, ERROR, range->where, "%s", fault);
    }
    const item *from = item_get(range, "from"), *to = item_get(range, "to");
    for (int i = 0; fault == NULL && i < count; i++) {
        item_put(
            p->document, list, NULL,
            item_text(p->document, from->where, value_between(from->text, to->text, i, (int)count - 1, *logarithmic)));
    }
    return list;
}

static void describe_values(const planner *p, swept_key *key, const item *list) {
    key->count = list->count;
    key->values = POOL_NEW(&p->document->memory, swept_value, list->count);
    key->numeric = true;
    for (int i = 0; i < list->count; i++) {
        swept_value *value = &key->values[i];
        text typed = {0};
        dimension unit = DIMENSIONLESS;
        spell(list->children[i], &typed);
        *value = (swept_value){list->children[i], pool_adopt(&p->document->memory, typed.data), typed.data, NAN};
        key->numeric &= evaluate(p, value->item, &value->number, &unit);
        key->unit = i == 0 || value->number != 0 ? unit : key->unit;
    }
}

static void choose_shown_unit(const planner *p, swept_key *key) {
    const swept_value *sample = &key->values[key->values[key->count - 1].number != 0 ? key->count - 1 : 0];
    double typed_number = 0;
    const char *unit = split_amount(sample->typed, &typed_number);
    const bool own = unit != NULL && typed_number != 0 && strchr("/", unit[strspn(unit, " ")]) == NULL;
    key->shown_unit =
        own ? unit + strspn(unit, " ") : pool_adopt(&p->document->memory, string_copy(dimension_label(key->unit).text));
    key->shown_scale = own ? sample->number / typed_number : 1;
    for (swept_value *value = key->values; value < key->values + key->count; value++) {
        value->shown = pool_adopt(&p->document->memory, string_format("%.4g%s%s", value->number / key->shown_scale,
                                                                      key->shown_unit[0] ? " " : "", key->shown_unit));
    }
}

static void read_key(const planner *p, const item *entry, swept_key *key) {
    *key = (swept_key){.path = entry->key, .where = entry->key_where};
    const int errors = p->messages->errors;
    const item *list = entry->type == ITEM_MAP ? expand_range(p, entry, &key->logarithmic) : entry;
    const size_t section = strcspn(key->path, ".[] ");
    if (p->messages->errors == errors && (list->type != ITEM_LIST || list->count == 0)) {
        report_add(p->messages, ERROR, entry->where, "a swept key takes a list of values, or {from, to, count}");
    } else if (section == 0 || (section == strlen("sweep") && strncmp(key->path, "sweep", section) == 0) ||
               same(key->path, "compare")) {
        report_add(p->messages, ERROR, key->where,
                   "'%s' cannot be swept; name a key as for --set, such as sources.0.omega", key->path);
    }
    describe_values(p, key, list);
    if (key->numeric && key->count > 0) {
        choose_shown_unit(p, key);
    }
}

static bool mentions(const item *node, const char *name, const item *except) {
    bool found = false;
    for (token t = next_token(node->text, 0); t.kind != TOKEN_END && !found; t = next_token(node->text, t.end)) {
        found = t.kind == TOKEN_NAME && same(t.name, name);
    }
    for (int i = 0; i < node->count && !found; i++) {
        found = node->children[i] != except && mentions(node->children[i], name, except);
    }
    return found;
}

/* Any other mistyped key is refused when a run is read, but this one would make a new constant, and equal runs. */
static void check_constant(const swept_key *key, const item *root, const item *section, report *messages) {
    static const char PREFIX[] = "constants.";
    const char *name = strncmp(key->path, PREFIX, strlen(PREFIX)) == 0 ? key->path + strlen(PREFIX) : NULL;
    if (name != NULL && item_get(item_get(root, "constants"), name) == NULL && !mentions(root, name, section)) {
        report_add(messages, ERROR, key->where, "the scenario has no such constant as '%s', and no formula uses it",
                   name);
    }
}

bool has_sweep(const scenario_file *file) {
    return item_get(file->root, "sweep") != NULL;
}

bool read_sweep(sweep_plan *plan, scenario_file *file, report *messages) {
    const item *section = item_get(file->root, "sweep");
    const int errors = messages->errors;
    if (section->type != ITEM_MAP || section->count == 0) {
        report_add(messages, ERROR, section->where, "sweep maps keys to their values, as in {sources.0.omega: [5, 6]}");
        return false;
    }
    planner p = {&file->document, messages, {.g = graph_new(), .units = true}};
    bind_constants(&p, item_get(file->root, "constants"));
    *plan = (sweep_plan){file, POOL_NEW(&file->document.memory, swept_key, section->count), section->count,
                         .media = scenario_compared_count(file)};
    double runs = 1;
    for (int i = 0; i < section->count; i++) {
        read_key(&p, section->children[i], &plan->keys[i]);
        check_constant(&plan->keys[i], file->root, section, messages);
        runs *= plan->keys[i].count;
    }
    if (runs * MAX(plan->media, 1) > MOST_RUNS) {
        report_add(messages, ERROR, section->key_where, "this sweep makes %.3g runs, and the limit is %d",
                   runs * MAX(plan->media, 1), MOST_RUNS);
    }
    plan->combinations = (int)fmin(runs, MOST_RUNS);
    scope_free(&p.names);
    graph_free(p.names.g);
    return messages->errors == errors;
}

int index_of_value(const sweep_plan *plan, int key, int combination) {
    for (int later = key + 1; later < plan->key_count; later++) {
        combination /= plan->keys[later].count;
    }
    return combination % plan->keys[key].count;
}

variant *sweep_variant(const sweep_plan *plan, int index) {
    const int combination = index / MAX(plan->media, 1), medium = plan->media > 0 ? index % plan->media + 1 : 0;
    item *section = item_get(plan->file->root, "sweep");
    const int entries = section->count;
    section->count = 0; /* Long lists are not worth copying. */
    variant *t = variant_new(plan->file, plan->file->root, (variation){.compared = medium}, "%d%s%s", combination,
                             medium ? "/" : "", medium ? scenario_compared_name(plan->file, medium - 1) : "");
    section->count = entries;
    item_remove(t->root, "sweep");
    for (int i = 0; i < plan->key_count; i++) {
        const swept_key *key = &plan->keys[i];
        document_assign(&t->document, t->root, key->path,
                        item_clone(&t->document, key->values[index_of_value(plan, i, combination)].item), key->where);
    }
    return t;
}
