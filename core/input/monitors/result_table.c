#include "input/monitors/result_table.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/memory.h"

static const char REAL_SUFFIX[] = "_re", IMAGINARY_SUFFIX[] = "_im";

static column_name join_name(const char *stem, size_t length, const char *suffix) {
    column_name name;
    snprintf(name.text, sizeof name.text, "%.*s%s", (int)length, stem, suffix);
    return name;
}

void add_column(result_table *table, const char *name, column_facts facts) {
    facts.name = join_name(name, strlen(name), "");
    *APPEND(table->facts, table->columns) = facts;
}

void add_complex_column(result_table *table, const char *name, column_facts facts) {
    facts.number = REAL_PART;
    add_column(table, join_name(name, strlen(name), REAL_SUFFIX).text, facts);
    facts.number = IMAGINARY_PART;
    add_column(table, join_name(name, strlen(name), IMAGINARY_SUFFIX).text, facts);
}

void add_named_columns(result_table *table, const char *header) {
    for (bool more = header[0] != '\0'; more;) {
        const size_t length = strcspn(header, ",\n");
        add_column(table, join_name(header, length, "").text, (column_facts){.role = COLUMN_REMARK});
        more = header[length] == ',';
        header += length + more;
    }
}

void set_rows(result_table *table, int64_t rows) {
    table->rows = rows;
    table->values = NEW(double, rows * table->columns);
}

void result_table_free(result_table *table) {
    free(table->facts);
    free(table->values);
    *table = (result_table){0};
}

double real_or_size(const result_table *table, int64_t row, int column) {
    const double value = table_value(table, row, column);
    return table->facts[column].number == REAL_PART ? hypot(value, table_value(table, row, column + 1)) : value;
}

shown_unit unit_shown(const result_table *table, int column) {
    const column_facts *facts = &table->facts[column];
    return facts->look.unit.factor != 0 ? facts->look.unit : (shown_unit){facts->unit, 1};
}

int abscissa_column(const result_table *table) {
    int column = table->columns - 1;
    while (column > 0 && table->facts[column].look.quantity.text[0] == '\0') {
        column--;
    }
    return column;
}

double shown_value(const result_table *table, int64_t row, int column) {
    const double value = real_or_size(table, row, column) * unit_shown(table, column).factor;
    return table->facts[column].look.per_wavelength
               ? value * table_value(table, row, 0) / table_value(table, row, abscissa_column(table))
               : value;
}

column_name result_name(const result_table *table, int column) {
    const column_facts *facts = &table->facts[column];
    const bool is_part = facts->number == REAL_PART || facts->number == IMAGINARY_PART;
    const size_t length = strlen(facts->name.text);
    return join_name(facts->name.text, is_part ? length - MIN(length, strlen(REAL_SUFFIX)) : length, "");
}

column_name error_name(const result_table *table, int column) {
    const char *name = table->facts[column].name.text;
    return join_name(name, strlen(name), "_error");
}

text table_header(const result_table *table) {
    text header = {0};
    for (int column = 0; column < table->columns; column++) {
        text_add(&header, "%s%s", column > 0 ? "," : "", table->facts[column].name.text);
    }
    return header;
}

int column_named(const result_table *table, const char *name) {
    int column = table->columns - 1;
    while (column >= 0 && !same(table->facts[column].name.text, name)) {
        column--;
    }
    return column;
}

int column_with_role(const result_table *table, column_role role) {
    for (int column = 0; column < table->columns; column++) {
        if (table->facts[column].role == role) {
            return column;
        }
    }
    return -1;
}

int count_keys(const result_table *table) {
    int count = 0;
    for (int column = 0; column < table->columns; column++) {
        count += table->facts[column].role == COLUMN_KEY;
    }
    return count;
}
