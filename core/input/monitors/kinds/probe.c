/* Fields at a point, against time. */
#include "input/monitors/field_columns.h"
#include "input/monitors/kind.h"
#include "input/reading/values.h"

static void read_probe(reader *r, item *entry, monitor *result) {
    read_map(r, entry, KEYS("name", "type", "at", "fields"));
    read_point_inside(r, require(r, entry, "at"), result->at);
    result->fields = read_field_list(r, require(r, entry, "fields"), false, &result->field_count);
}

static result_table columns(const problem *p, const monitor *point) {
    result_table table = {.kind = ROWS_IN_TIME};
    add_column(&table, "t", (column_facts){.role = COLUMN_KEY, .unit = column_unit(p, "s")});
    add_field_columns(p, point->fields, point->field_count, &table);
    return table;
}

const monitor_kind PROBE_MONITOR = {"probe", read_probe, .columns = columns, .value_label = "field"};
