#include "input/scenario/material.h"

#include <math.h>
#include <strings.h>

#include "input/scenario/material_forms.h"
#include "physics/medium/sum.h"

static quantity read_value(reader *r, const plugin *p, const hx_parameter *row, item *value) {
    quantity wanted;
    if (!read_unit_text(row->unit, false, &wanted)) {
        refuse(r, value, "the plugin %s is at fault: the unit '%s' of %s is not one", p->path, row->unit, row->name);
    }
    if (row->flags & HX_POINT) {
        double point[AXES] = {0};
        quantity position = {.vector = true};
        const bool known = read_point(r, value, ANY_FINITE, point);
        for (int axis = 0; axis < r->p->dimensions && known; axis++) {
            check_inside(r, value, axis, point[axis]);
            position.component[axis] = graph_constant(r->p->g, point[axis]);
        }
        return position;
    }
    const term t = read_counted_term(r, value, wanted.unit, wanted.counts, ON_SPACE);
    if (t != NO_TERM && fabs(graph_number(r->p->g, t)) > 1e100) {
        refuse(r, value, "%s must be finite", row->name);
    }
    return scalar_quantity(MAX(t, ZERO), wanted.unit);
}

static void refuse_parameter(reader *r, const plugin *p, const char *list, const item *value) {
    suggestion hint = {.wrong = value->key};
    for (const hx_parameter *row = p->parameters; row != NULL && row < p->parameters + p->about.parameter_count;
         row++) {
        const char *key = list || row->list == NULL ? row->name : row->list;
        if (parameter_row(p, list, key) == row) {
            suggestion_offer(&hint, key);
        }
    }
    char *what = string_format("%s parameter", list ? list : p->about.name);
    refuse_unknown(r, value->key_where, what, &hint);
    free(what);
}

static void gather(reader *r, law_request *all, item *map, const char *list, int entry) {
    const plugin *p = all->source;
    for (int i = 0; map != NULL && i < map->count; i++) {
        item *value = map->children[i];
        const hx_parameter *row = parameter_row(p, list, value->key);
        if (row == NULL) {
            refuse_parameter(r, p, list, value);
        } else if (list != NULL || row->list == NULL) {
            const argument given = {row->name, list, entry, read_value(r, p, row, value), value->where};
            *APPEND(all->arguments, all->count) = given;
        } else if (read_list(r, value) != NULL) {
            *APPEND(all->arguments, all->count) = (argument){row->list, NULL, value->count, .where = value->where};
            for (int k = 0; k < value->count; k++) {
                gather(r, all, read_map(r, value->children[k], NULL), row->list, k);
            }
        }
    }
    for (const hx_parameter *row = p->parameters; row != NULL && row < p->parameters + p->about.parameter_count;
         row++) {
        if ((list ? same(row->list, list) : row->list == NULL) && row->fallback == NULL &&
            !(row->flags & HX_OPTIONAL)) {
            require(r, map, row->name);
        }
    }
}

static void define_medium(reader *r, const law_request *laws, int count, place where) {
    problem *p = r->p;
    const law_setting setting = {p->g,
                                 p->dimensions,
                                 r->next_variable,
                                 problem_spacing(p, false),
                                 p->source_count > 0 ? p->sources[0].omega : 0,
                                 p->epsilon,
                                 p->mu,
                                 where,
                                 .physical = p->physical};
    medium *m = &p->media[p->medium_count++];
    *m = (medium){.law = law_define_sum(laws, count, &setting, r->messages), .where = where};
    r->next_variable += m->law.state_count;
}

static void read_laws(reader *r, item *value, law_context context, bool listed, law_list *all);

/* The document owns the list. */
static law_list read_law_list(reader *r, item *value, law_context context) {
    law_list all = {.where = value->where};
    read_laws(r, value, context, false, &all);
    pool_adopt(&r->document->memory, all.laws);
    return all;
}

static void read_axis_laws(reader *r, const spelled_law *spelled, law_request *request) {
    for (int k = 0; k < AXES; k++) {
        if (k > 0 && spelled->along[k] == spelled->along[k - 1]) {
            request->along[k] = request->along[k - 1];
        } else if (spelled->along[k] != NULL) {
            request->along[k] = read_law_list(r, spelled->along[k], (law_context){.on_axis = true, spelled->fit});
        }
    }
}

bool names_conductor(reader *r, const item *material) {
    const item *name = material->type == ITEM_MAP ? item_get(material, "model") : material;
    return name != NULL && strcasecmp(name->text, "pec") == 0 && !catalog_has_at_hand(r->plugins, "pec");
}

/* In a list, a law adds its D - E, so that an eps_inf of 1 adds nothing. */
static void read_laws(reader *r, item *value, law_context context, bool listed, law_list *all) {
    if (value->type == ITEM_LIST) {
        if (value->count == 0) {
            refuse(r, value, "the list of laws is empty");
        }
        for (int i = 0; i < value->count; i++) {
            value->children[i]->key = "this law";
            read_laws(r, value->children[i], context, true, all);
        }
        return;
    }
    if (names_conductor(r, value)) {
        refuse(r, value, "'pec' is a perfect conductor, with no field in it, so no law can be added to it");
        return;
    }
    const spelled_law spelled = spell_out_law(r, value, context);
    if (spelled.source == NULL) {
        return;
    }
    if (spelled.source->outside) {
        report_add(r->messages, NOTICE, NOWHERE, "the model '%s' is loaded from %s", spelled.source->about.name,
                   spelled.source->path);
    }
    const bool has_index = item_get(spelled.parameters, "eps_inf") != NULL || item_get(spelled.parameters, "n") != NULL;
    if (listed && !has_index && parameter_row(spelled.source, NULL, "eps_inf") != NULL) {
        item_put(r->document, spelled.parameters, "eps_inf", item_text(r->document, value->where, string_copy("1")));
    }
    law_request *request = APPEND(all->laws, all->count);
    request->source = spelled.source;
    gather(r, request, spelled.parameters, NULL, 0);
    pool_adopt(&r->document->memory, request->arguments);
    read_axis_laws(r, &spelled, request);
}

void read_material(reader *r, item *value) {
    const int errors = r->messages->errors;
    const law_list all = read_law_list(r, value, (law_context){0});
    if (r->messages->errors == errors && all.count > 0) {
        define_medium(r, all.laws, all.count, value->where);
        return;
    }
    for (int i = 0; i < all.count; i++) {
        law_check_ranges(r->p->g, &all.laws[i], r->messages);
    }
}
