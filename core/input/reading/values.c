#include "input/reading/values.h"

#include <math.h>

#include "physics/problem/waveform.h"

enum { MOST_FREQUENCIES = 100000, CURVE_FREQUENCIES = 201 };

item *as_list(reader *r, item *value) {
    if (value != NULL && value->type == ITEM_TEXT) {
        item *list = item_new(r->document, ITEM_LIST, value->where);
        item_put(r->document, list, value->key, value);
        return list;
    }
    item *list = read_list(r, value);
    for (int i = 0; list != NULL && i < list->count; i++) {
        list->children[i]->key = list->key;
    }
    return list;
}

void read_point_inside(reader *r, item *value, double point[AXES]) {
    const bool known = read_point(r, value, ANY_FINITE, point);
    for (int axis = 0; axis < r->p->dimensions && known; axis++) {
        check_inside(r, value, axis, point[axis]);
    }
}

int read_field_name(reader *r, const char *name, place where, bool optional) {
    problem *p = r->p;
    const int index = problem_field(p, name);
    if (index < p->field_count) {
        p->fields[index].wanted = true;
        return index;
    }
    suggestion hint = {.wrong = name};
    if (optional) {
        report_add(r->messages, NOTICE, where, "the medium '%s' has no field %s",
                   item_get(r->root, "compare")->children[r->changes.compared - 1]->key, name);
    } else if (r->media_known || name[0] == 'E' || name[0] == 'H' || name[0] == 'e' || name[0] == 'h') {
        for (int i = 0; i < p->field_count; i++) {
            suggestion_offer(&hint, p->fields[i].name);
        }
        refuse_unknown(r, where, "field", &hint);
    }
    return -1;
}

/* Under `compare`, a medium may lack a state variable that another one has. */
int *read_field_list(reader *r, item *value, bool with_orders, int *count) {
    item *list = as_list(r, value);
    int *fields = KEEP(r, int, list ? list->count : 0);
    if (list != NULL && list->count == 0) {
        refuse(r, list, "the list of fields is empty; name some, or remove it");
    }
    for (int i = 0; list != NULL && i < list->count; i++) {
        const char *name = read_text(r, list->children[i], NULL);
        const bool orders = with_orders && same(name, "m"),
                   optional = with_orders && r->changes.compared > 0 && name && !strchr("EHeh", name[0]);
        const int index =
            orders || name == NULL ? ORDER_MAP : read_field_name(r, name, list->children[i]->where, optional);
        bool listed = !orders && index < 0;
        for (int k = 0; k < *count; k++) {
            listed |= fields[k] == index;
        }
        fields[*count] = index;
        *count += !listed;
    }
    return fields;
}

bool read_band(reader *r, item *range, int spelling, double band[2]) {
    const int errors = r->messages->errors;
    item *from = require(r, range, "from"), *to = require(r, range, "to");
    const double first = read_omega(r, from, spelling), last = read_omega(r, to, spelling);
    const bool read = from != NULL && to != NULL && r->messages->errors == errors;
    if (read && fmin(first, last) == 0) {
        refuse(r, range, "a band starts above zero, as it has no static part");
    } else if (read && !(fabs(last - first) > 1e-9 * last)) {
        refuse(r, range, "this band has no width; give 'from' and 'to' different values");
    }
    const bool valid = read && r->messages->errors == errors;
    band[0] = valid ? fmin(first, last) : 0;
    band[1] = valid ? fmax(first, last) : 0;
    return valid;
}

spectral_terms read_spectral_terms(const reader *r, const item *value, int spelling, double omega) {
    if (value != NULL && value->type != ITEM_TEXT) {
        value = value->type == ITEM_MAP ? item_get(value, "to") : (value->count > 0 ? value->children[0] : NULL);
    }
    const char *typed = value != NULL && value->type == ITEM_TEXT ? value->text : "";
    return spectral_terms_of(r->p->physical, (frequency_key)spelling, typed, omega);
}

/* In equal steps of the frequency, or of the wavelength. */
static void spread_frequencies(reader *r, double first, double last, int count, monitor *m) {
    m->omega_count = count;
    m->omega = KEEP(r, double, count);
    for (int i = 0; i < count; i++) {
        const double along = i / fmax(count - 1, 1);
        m->omega[i] =
            m->terms.key == BY_WAVELENGTH ? 1 / ((1 - along) / first + along / last) : first + along * (last - first);
    }
}

static void read_frequency_range(reader *r, item *range, int spelling, int usual_count, monitor *m) {
    read_map(r, range, KEYS("from", "to", "count"));
    const double first = read_omega(r, require(r, range, "from"), spelling),
                 last = read_omega(r, require(r, range, "to"), spelling);
    spread_frequencies(r, first, last, (int)read_integer(r, item_get(range, "count"), 1, MOST_FREQUENCIES, usual_count),
                       m);
}

/* After a fault, a source may lack the band that it was meant to have. */
static void take_sources_band(reader *r, item *entry, int count, monitor *m) {
    double band[2];
    if (problem_band(r->p, band)) {
        m->terms = r->p->sources[0].terms;
        const bool falling = m->terms.key == BY_WAVELENGTH;
        spread_frequencies(r, band[falling], band[!falling], band[1] > band[0] ? count : 1, m);
    } else if (r->p->source_count == 0 || r->messages->errors == 0) {
        refuse(r, entry, "this monitor needs 'omega', 'frequency' or 'wavelength', as no source has a band to lend it");
    }
}

void read_frequencies(reader *r, item *entry, monitor *m) {
    read_counted_frequencies(r, entry, CURVE_FREQUENCIES, m);
}

static void read_frequency_list(reader *r, item *value, int spelling, monitor *m) {
    item *list = as_list(r, value);
    if (list != NULL && list->count == 0) {
        refuse(r, list, "the list of frequencies is empty");
    }
    m->omega_count = list ? list->count : 0;
    m->omega = KEEP(r, double, m->omega_count);
    for (int i = 0; list != NULL && i < list->count; i++) {
        m->omega[i] = read_omega(r, list->children[i], spelling);
    }
}

void read_counted_frequencies(reader *r, item *entry, int usual_count, monitor *m) {
    const int spelling = one_of(r, entry, OMEGA_KEYS, false);
    if (spelling < 0) {
        take_sources_band(r, entry, usual_count, m);
        return;
    }
    item *value = item_get(entry, OMEGA_KEYS[spelling]);
    m->terms.key = (frequency_key)spelling;
    if (value != NULL && value->type == ITEM_MAP) {
        read_frequency_range(r, value, spelling, usual_count, m);
    } else {
        read_frequency_list(r, value, spelling, m);
    }
    m->terms = read_spectral_terms(r, value, spelling, m->omega_count > 0 ? m->omega[m->omega_count / 2] : 1);
}
