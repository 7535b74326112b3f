#include "results/accuracy/error_bars.h"

#include <math.h>

#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "input/monitors/kind.h"
#include "results/accuracy/discrepancy.h"
#include "results/output/records.h"
#include "results/output/saved_table.h"

double monitor_difference(const char *path, const char *other_path, const monitor *reader, double negligible) {
    double worst = 0;
    char *name = NULL;
    for (int i = 0; (name = table_file(reader, i)) != NULL; i++) {
        result_table table = read_saved_table(path, name), other = read_saved_table(other_path, name);
        const double found = table.columns > 0 ? relative_discrepancy(&table, &other, OF_A_COARSER_RUN, negligible) : 0;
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

/* A table that is being written again, with its errors. */
typedef struct {
    const result_table *table;
    const discrepancy *found;
    const error_basis *basis;
    text csv;
} annotation;

static bool is_bounded_quality(const annotation *a, int64_t row, int column) {
    return a->table->facts[column].is_quality && a->found->bounded[row];
}

static void add_errors(annotation *a, int64_t row) {
    const result_table *table = a->table;
    for (int column = 0; column < table->columns; column++) {
        if (!is_result_column(table, column)) {
            continue;
        }
        text_add(&a->csv, ",");
        if (row < 0) {
            text_add(&a->csv, "%s", error_name(table, column).text);
        } else if (is_bounded_quality(a, row, column)) {
            text_add(&a->csv, "inf");
        } else if (!isnan(a->found->relative)) {
            text_add(&a->csv, "%.3g",
                     a->basis->factor * a->found->differences[row * table->columns + column] +
                         a->basis->share * a->found->sizes[column] + a->found->unsure[column]);
        }
    }
}

/* A field stays as it is, which may be a word. Only a lower bound on Q is lowered, by what its decay may be wrong. */
static void add_field(annotation *a, int64_t row, int column, const char *field, int length) {
    text_add_bytes(&a->csv, ",", column > 0);
    if (row >= 0 && is_bounded_quality(a, row, column)) {
        const double doubt = fmax(a->basis->factor, 1) * a->found->decay_changes[row];
        csv_add_numbers(&a->csv, &(double){1 / (fabs(1 / table_value(a->table, row, column)) + doubt)}, 1);
    } else if (row >= 0 && a->table->facts[column].role == COLUMN_BOUND && a->found->bounded[row]) {
        text_add(&a->csv, "1");
    } else {
        text_add_bytes(&a->csv, field, length);
    }
}

static void annotate(annotation *a, const char *plain) {
    int older = a->table->columns;
    while (older > 0 && a->table->facts[older - 1].after_errors) {
        older--;
    }
    for (int64_t row = -1; row < a->table->rows; row++) {
        for (int column = 0; column < a->table->columns; column++) {
            const int length = (int)strcspn(plain, ",\n");
            add_field(a, row, column, plain, length);
            plain += length + (plain[length] != '\0');
            if (column + 1 == older) {
                add_errors(a, row);
            }
        }
        text_add(&a->csv, "\n");
    }
}

static void note_bounds(const annotation *a, const monitor *reader, report *messages) {
    int count = 0;
    for (int64_t row = 0; row < a->table->rows; row++) {
        count += a->found->bounded[row];
    }
    if (count > 0) {
        report_add(messages, NOTICE, reader->where,
                   "'%s' finds no decay in %d of its %lld modes, so their Q is only a lower bound; see its column '%s'",
                   reader->name, count, (long long)a->table->rows,
                   a->table->facts[column_with_role(a->table, COLUMN_BOUND)].name.text);
    }
}

static int write_table_with_errors(folder *out, const monitor *reader, const char *name, const error_basis *basis,
                                   report *messages) {
    text plain = {0};
    result_table table = read_saved_table(basis->path, name),
                 other = basis->other_path ? read_saved_table(basis->other_path, name) : (result_table){0};
    int status = STATUS_DONE;
    if (table.columns > 0 && read_file(folder_name(out, "%s/%s", basis->path, name), INT64_MAX, &plain)) {
        discrepancy found = compare_tables(&table, &other, OF_A_COARSER_RUN, basis->negligible);
        spread_differences(&table, found.differences);
        annotation job = {&table, &found, basis, {0}};
        annotate(&job, plain.data);
        note_bounds(&job, reader, messages);
        status = folder_write(out, name, &job.csv);
        discrepancy_free(&found);
        free(job.csv.data);
    }
    result_table_free(&table);
    result_table_free(&other);
    free(plain.data);
    return status;
}

int write_error_bars(folder *out, const monitor *reader, const error_basis *basis, report *messages) {
    int status = STATUS_DONE;
    char *name = NULL;
    for (int i = 0; status == STATUS_DONE && (name = table_file(reader, i)) != NULL; i++) {
        status = strchr(name, '/') == NULL ? write_table_with_errors(out, reader, name, basis, messages) : STATUS_DONE;
        free(name);
    }
    return status;
}
