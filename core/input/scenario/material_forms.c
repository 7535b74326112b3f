#include "input/scenario/material_forms.h"

#include <ctype.h>

#include "foundation/base/paths.h"
#include "input/scenario/library.h"
#include "input/scenario/material_data.h"
#include "physics/medium/parameters.h"

static bool is_path(const char *model) {
    return strchr(model, '/') != NULL || ends_with(model, ".so");
}

/* With no model: the first of the usual laws that has all the parameters, or else the one that has the most. */
static const plugin *fitting_plugin(reader *r, const item *parameters) {
    static const char *const usual[] = {"dielectric", "lorentz", "kerr", "kerr_lorentz_raman", "air_glass"};
    const plugin *best = NULL;
    int best_score = -1;
    for (int u = 0; u < COUNT_OF(usual) && best_score < parameters->count; u++) {
        catalog_has(r->plugins, usual[u]);
        for (int i = 0; i < r->plugins->count; i++) {
            const plugin *p = r->plugins->plugins[i];
            int score = p->loaded && p->problem == NULL && !p->outside && same(p->about.name, usual[u]) ? 0 : -1;
            for (int k = 0; k < parameters->count && score >= 0; k++) {
                score += parameter_row(p, NULL, parameters->children[k]->key) != NULL;
            }
            best = score > best_score ? p : best;
            best_score = MAX(score, best_score);
        }
    }
    if (best == NULL) {
        refuse(r, parameters, "no plugin is installed; run make again");
    }
    return best;
}

static void refuse_model(reader *r, const item *model) {
    const catalog *all = r->plugins;
    suggestion hint = {.wrong = model->text};
    catalog_offer(all, &hint);
    for (const char **name = library_names(r->document); *name != NULL; name++) {
        suggestion_offer(&hint, *name);
    }
    refuse_unknown(r, model->where, "model", &hint);
    for (int i = 0; i < all->count; i++) {
        if (all->plugins[i]->problem != NULL) {
            refuse(r, model, "it may be in %s, but %s", all->plugins[i]->path, all->plugins[i]->problem);
        }
    }
}

static const plugin *find_plugin(reader *r, const item *model) {
    catalog *all = r->plugins;
    char *name = pool_adopt(&r->document->memory, string_copy(model->text));
    if (is_path(name)) {
        const plugin *p = catalog_load(all, pool_adopt(&r->document->memory, path_join(r->folder, name)));
        if (p->problem != NULL) {
            refuse(r, model, "%s cannot be used: %s", p->path, p->problem);
        }
        return p->problem ? NULL : p;
    }
    for (char *c = name; *c != '\0' && !catalog_has(all, model->text); c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    if (!catalog_has(all, name)) {
        refuse_model(r, model);
        return NULL;
    }
    return catalog_choose(all, name, model->where, r->messages);
}

static item *take(item *map, const char *key) {
    item *value = item_get(map, key);
    item_remove(map, key);
    return value;
}

/* The user's own keys prevail. */
static void add_missing(document *d, item *parameters, const item *supplied) {
    for (int i = 0; supplied != NULL && i < supplied->count; i++) {
        if (item_get(parameters, supplied->children[i]->key) == NULL) {
            item_put(d, parameters, supplied->children[i]->key, supplied->children[i]);
        }
    }
}

static void put_entry(reader *r, item *parameters, int row, int column, item *value, bool squared) {
    document *d = r->document;
    const char *key = pool_adopt(&d->memory, string_format("eps_%c%c", 'x' + row, 'x' + column));
    if (read_text(r, value, NULL) != NULL) {
        item_put(d, parameters, key,
                 squared ? item_text(d, value->where, string_format("(%s)^2", value->text)) : value);
    }
}

/* A list of three is the diagonal; a list of three such lists is the whole tensor. */
static void spell_out_tensor(reader *r, item *parameters, const char *key) {
    const item *tensor = take(parameters, key);
    const bool whole = tensor->count > 0 && tensor->children[0]->type == ITEM_LIST && same(key, "eps_inf");
    bool shaped = tensor->count == AXES;
    for (int i = 0; i < tensor->count; i++) {
        shaped &= tensor->children[i]->count == (whole ? AXES : 0);
    }
    if (!shaped) {
        refuse(r, tensor, "%s must be one number or a list of 3%s; decimals are written with a point", key,
               same(key, "n") ? "" : ", or 3 lists of 3");
    }
    for (int i = 0; i < AXES && shaped; i++) {
        put_entry(r, parameters, i, i, whole ? tensor->children[i]->children[i] : tensor->children[i], same(key, "n"));
        for (int j = i + 1; j < AXES && whole; j++) {
            item *above = tensor->children[i]->children[j], *below = tensor->children[j]->children[i];
            if (read_term(r, above, DIMENSIONLESS, ON_SPACE) != read_term(r, below, DIMENSIONLESS, ON_SPACE)) {
                refuse(r, below, "the tensor must be symmetric, and this entry is not the same as its mirror image");
            }
            put_entry(r, parameters, i, j, above, false);
        }
    }
}

/* Only `dielectric` has n. Beside the keys of another law, as in {n: 1.5, n2: ...}, it stands for eps_inf. */
static const plugin *plugin_for_index(reader *r, item *parameters) {
    const item *index = item_get(parameters, "n");
    const bool nonlinear = item_get(parameters, "n2") != NULL || item_get(parameters, "a") != NULL;
    if (nonlinear && index != NULL && index->type == ITEM_TEXT && item_get(parameters, "eps_inf") == NULL) {
        item_put(r->document, parameters, "eps_inf",
                 item_text(r->document, index->where, string_format("(%s)^2", index->text)));
        item_remove(parameters, "n");
    }
    return fitting_plugin(r, parameters);
}

static bool needs_no_model(const item *value) {
    bool found = false;
    for (const char *const *key = KEYS("file", "n", "conductivity", "eps_xx"); *key != NULL; key++) {
        found |= item_get(value, *key) != NULL;
    }
    return found;
}

/* Adds the keys and the index that a name or a file stands for. Returns the model, if there is one. */
static item *supply_named(reader *r, item *value, law_context context, spelled_law *spelled, fit_request *request) {
    document *d = r->document;
    item *parameters = spelled->parameters;
    item *model = value->type == ITEM_TEXT ? value : take(parameters, "model");
    const char *name = read_text(r, model, NULL);
    const bool is_law = name == NULL || is_path(name) || catalog_has_at_hand(r->plugins, name);
    const library_entry named = is_law ? (library_entry){0} : library_find(d, name);
    library_sets origin = {take(parameters, "file") ? value : NULL, NULL};
    if (origin.first != NULL || named.file != NULL || same(name, "crystal")) {
        item *own_fit = take(parameters, "fit");
        spelled->fit = own_fit ? own_fit : context.fit;
        *request = read_fit_request(r, spelled->fit, value->where);
        request->name = named.file ? named.name : "this material";
    }
    if (origin.first != NULL) {
        item_remove(parameters, "unit");
    }
    if (named.file != NULL) {
        const library_sets sets = choose_sets(r, named.file, request);
        const item *set = sets.first;
        const bool index_alone = context.on_axis && item_get(set, "DATA") != NULL;
        add_missing(d, parameters, index_alone ? NULL : item_get(set, "material"));
        model = take(parameters, "model");
        origin = origin.first == NULL && item_get(set, "DATA") != NULL ? sets : origin;
    }
    if (origin.first != NULL) {
        supply_dispersion(r, origin, *request, "", parameters);
    }
    return model;
}

spelled_law spell_out_law(reader *r, item *value, law_context context) {
    const int errors = r->messages->errors;
    spelled_law spelled = {.parameters = item_new(r->document, ITEM_MAP, value->where)};
    spelled.parameters->key = "this material";
    if (value->type != ITEM_TEXT && !needs_no_model(value)) {
        require(r, read_map(r, value, NULL), "model");
    }
    add_missing(r->document, spelled.parameters, value->type == ITEM_MAP ? value : NULL);
    fit_request request = {0};
    const item *model = supply_named(r, value, context, &spelled, &request);
    if (r->messages->errors > errors) {
        return spelled;
    }
    const plugin *p = model ? find_plugin(r, model) : plugin_for_index(r, spelled.parameters);
    if (p != NULL && request.name != NULL && parameter_row(p, NULL, "poles_x") != NULL) {
        supply_axes(r, spelled.parameters, request, spelled.along);
    }
    for (const char *const *key = KEYS("eps_inf", "n"); *key != NULL && p != NULL; key++) {
        const item *given = item_get(spelled.parameters, *key);
        if (given != NULL && given->type == ITEM_LIST && parameter_row(p, NULL, "eps_xx") != NULL) {
            spell_out_tensor(r, spelled.parameters, *key);
        }
    }
    spelled.source = r->messages->errors == errors ? p : NULL;
    return spelled;
}
