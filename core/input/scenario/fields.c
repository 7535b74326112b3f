#include "input/scenario/fields.h"

#include <stdio.h>

#include "input/reading/values.h"

static void add_field(problem *p, const char *name, dimension unit, int axis) {
    if (problem_field(p, name) == p->field_count) {
        const int first = p->field_count - (axis == SCALAR ? 0 : axis);
        field *f = &p->fields[p->field_count++];
        *f = (field){.unit = unit, .first_component = first, .initial = NO_TERM, .forcing = NO_TERM, .exact = NO_TERM};
        snprintf(f->name, sizeof f->name, "%s", name);
    }
}

typedef enum { INITIAL, FORCING, EXACT } role;

static dimension forcing_unit(int index, dimension unit) {
    if (index >= FIRST_STATE) {
        return dimension_times(unit, DURATION, -1);
    }
    return index < FIRST_H ? CURRENT_DENSITY : dimension_times(ELECTRIC_FIELD, LENGTH, -1);
}

static void read_formulas(reader *r, const char *key, role use) {
    item *section = read_map(r, item_get(r->root, key), NULL);
    for (int i = 0; section != NULL && i < section->count; i++) {
        item *value = section->children[i];
        const int index = read_field_name(r, value->key, value->key_where, false);
        formula unchecked;
        if (index < 0) {
            read_quantity(r, value, &unchecked);
            continue;
        }
        field *f = &r->p->fields[index];
        const term t = read_term(r, value, use == FORCING ? forcing_unit(index, f->unit) : f->unit,
                                 use == INITIAL ? ON_SPACE : ON_SPACE | ON_TIME);
        f->forcing = use == FORCING ? t : f->forcing;
        f->exact = use == EXACT ? t : f->exact;
        if (use != FORCING) {
            f->initial = t;
            f->initial_place = value->where;
        }
    }
}

void read_fields(reader *r) {
    static const char *const names[FIRST_STATE] = {"Ex", "Ey", "Ez", "Hx", "Hy", "Hz"};
    problem *p = r->p;
    p->fields = KEEP(r, field, r->next_variable);
    for (int i = 0; i < FIRST_STATE; i++) {
        add_field(p, names[i], i < FIRST_H ? ELECTRIC_FIELD : MAGNETIC_FIELD, i % AXES);
    }
    for (const medium *m = p->media; m != NULL && m < p->media + p->medium_count; m++) {
        for (int i = 0; i < m->law.state_count; i++) {
            add_field(p, m->law.states[i].name, m->law.states[i].unit, m->law.states[i].axis);
        }
    }
    read_formulas(r, "exact", EXACT);
    read_formulas(r, "initial", INITIAL);
    read_formulas(r, "forcing", FORCING);
    if (!item_get(r->root, "exact") && !item_get(r->root, "initial") && !item_get(r->root, "forcing") &&
        !item_get(r->root, "sources")) {
        refuse(r, r->root, "nothing excites the field; add 'initial', 'sources' or 'forcing'");
    }
}
