#include "results/output/saved_table.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/base/paths.h"
#include "results/output/saved_columns.h"

static const char *read_row(const char *line, int columns, double *row) {
    for (int column = 0; column < columns; column++) {
        char *end = NULL;
        const double number = strchr(",\n", *line) ? NAN : strtod(line, &end);
        row[column] = end != line ? number : NAN;
        line += strcspn(line, ",\n");
        line += *line == ',';
    }
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

static int64_t count_of(const char *string, int64_t length, char wanted) {
    int64_t count = 0;
    for (int64_t i = 0; i < length; i++) {
        count += string[i] == wanted;
    }
    return count;
}

result_table read_saved_table(const char *run_path, const char *name) {
    text csv = {0};
    result_table table = {0};
    char *path = path_join(run_path, name);
    if (read_file(path, INT64_MAX, &csv) && strchr(csv.data, '\n') != NULL) {
        add_named_columns(&table, csv.data);
        set_rows(&table, count_of(csv.data, csv.length, '\n') - 1);
        const char *line = strchr(csv.data, '\n') + 1;
        for (int64_t i = 0; i < table.rows; i++) {
            line = read_row(line, table.columns, table.values + i * table.columns);
        }
        json_object *summary = summary_load(run_path);
        recall_columns(summary, name, &table);
        json_object_put(summary);
    }
    free(path);
    free(csv.data);
    return table;
}

int save_table(folder *out, const char *name, const result_table *results) {
    text csv = table_header(results);
    text_add(&csv, "\n");
    for (int64_t i = 0; i < results->rows; i++) {
        for (int column = 0; column < results->columns; column++) {
            const double value = table_value(results, i, column);
            text_add_bytes(&csv, ",", column > 0);
            if (results->facts[column].number == WORD) {
                csv_add_text(&csv, results->facts[column].words[(int)value]);
            } else {
                csv_add_numbers(&csv, &value, 1);
            }
        }
        text_add(&csv, "\n");
    }
    const int status = folder_write(out, name, &csv);
    free(csv.data);
    return status;
}
