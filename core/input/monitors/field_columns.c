#include "input/monitors/field_columns.h"

label column_unit(const problem *p, const char *in_si) {
    return make_label("%s", p->physical ? in_si : "");
}

label field_unit(const problem *p, int field_index) {
    return column_unit(p, dimension_label(p->fields[field_index].unit).text);
}

static int family_of(const problem *p, int field_index) {
    return 1 + p->fields[field_index].first_component;
}

void add_field_columns(const problem *p, const int *fields, int count, result_table *table) {
    for (const int *index = fields; index < fields + count; index++) {
        add_column(table, p->fields[*index].name,
                   (column_facts){.unit = field_unit(p, *index), .family = family_of(p, *index)});
    }
}

void add_transform_columns(const problem *p, const int *fields, int count, result_table *table) {
    for (const int *index = fields; index < fields + count; index++) {
        const label own = field_unit(p, *index);
        const label unit = make_label("%s%ss", own.text, own.text[0] ? " " : "");
        add_complex_column(table, p->fields[*index].name,
                           (column_facts){.unit = column_unit(p, unit.text), .family = family_of(p, *index)});
    }
}
