#include "study/error_bars.h"

#include <math.h>

#include "base/paths.h"
#include "base/status.h"
#include "monitors/discrepancy.h"
#include "monitors/kind.h"
#include "output/records.h"
#include "output/saved_table.h"

double monitor_difference(const char *path, const char *other_path, const monitor *reader, double negligible) {
    double worst = 0;
    char *name = NULL;
    for (int i = 0; (name = table_file(reader, i)) != NULL; i++) {
        result_table table = read_saved_table(path, name), other = read_saved_table(other_path, name);
        const double found = table.columns > 0 ? relative_discrepancy(&table, &other, negligible) : 0;
        worst = fmax(worst, isnan(found) ? 1 : found);
        result_table_free(&table);
        result_table_free(&other);
        free(name);
    }
    return worst;
}

/* Two runs agree by chance wherever their curves cross, so a row takes the largest difference near it. */
static void spread_differences(const result_table *table, double *differences) {
    enum { STRETCHES = 24 };
    const int64_t length = lists_modes(table) ? 0 : (table->rows + STRETCHES - 1) / STRETCHES;
    for (int column = 0; column < table->columns && length > 0; column++) {
        double largest[STRETCHES + 2] = {0};
        for (int64_t row = 0; row < table->rows; row++) {
            largest[1 + row / length] = fmax(largest[1 + row / length], differences[row * table->columns + column]);
        }
        for (int64_t row = 0; row < table->rows; row++) {
            const double *near = &largest[row / length];
            differences[row * table->columns + column] = fmax(near[0], fmax(near[1], near[2]));
        }
    }
}

/* The lines stay as they are, with any words in them. */
static void append_columns(text *csv, const char *line, const result_table *table, const discrepancy *found,
                           const error_basis *basis) {
    for (int64_t row = -1; row < table->rows; row++) {
        const int length = (int)strcspn(line, "\n");
        text_add_bytes(csv, line, length);
        line += length + 1;
        for (int column = 0; column < table->columns; column++) {
            if (is_result_column(table, column) && row < 0) {
                text_add(csv, ",%s", error_name(table, column).text);
            } else if (is_result_column(table, column) && isnan(found->relative)) {
                text_add(csv, ",");
            } else if (is_result_column(table, column)) {
                text_add(csv, ",%.3g",
                         basis->factor * found->differences[row * table->columns + column] +
                             basis->share * found->scales[column]);
            }
        }
        text_add(csv, "\n");
    }
}

static int write_table_with_errors(folder *out, const char *name, const error_basis *basis) {
    text plain = {0}, csv = {0};
    result_table table = read_saved_table(basis->path, name),
                 other = basis->other_path ? read_saved_table(basis->other_path, name) : (result_table){0};
    int status = STATUS_DONE;
    if (table.columns > 0 && read_file(folder_name(out, "%s/%s", basis->path, name), INT64_MAX, &plain)) {
        discrepancy found = compare_tables(&table, &other, basis->negligible);
        spread_differences(&table, found.differences);
        append_columns(&csv, plain.data, &table, &found, basis);
        status = folder_write(out, name, &csv);
        discrepancy_free(&found);
    }
    result_table_free(&table);
    result_table_free(&other);
    free(plain.data);
    free(csv.data);
    return status;
}

int write_error_bars(folder *out, const monitor *reader, const error_basis *basis) {
    int status = STATUS_DONE;
    char *name = NULL;
    for (int i = 0; status == STATUS_DONE && (name = table_file(reader, i)) != NULL; i++) {
        status = strchr(name, '/') == NULL ? write_table_with_errors(out, name, basis) : STATUS_DONE;
        free(name);
    }
    return status;
}
