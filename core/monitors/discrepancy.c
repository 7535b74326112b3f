#include "monitors/discrepancy.h"

#include <math.h>

#include "base/lagrange.h"
#include "base/memory.h"

enum { STENCIL = 16 };

/* Lagrange's polynomial through the rows around `time`, of which `first` is the first. */
static void interpolate_row(const result_table *series, int64_t first, double time, double *row) {
    double times[STENCIL], weights[STENCIL];
    for (int i = 0; i < STENCIL; i++) {
        times[i] = table_value(series, first + i, 0);
    }
    lagrange_weights(STENCIL, times, time, weights);
    CLEAR(row, series->columns);
    for (int i = 0; i < STENCIL; i++) {
        for (int column = 0; column < series->columns; column++) {
            row[column] += weights[i] * table_value(series, first + i, column);
        }
    }
}

static void note_row(const result_table *table, int64_t index, const double *one, const double *other,
                     double *differences) {
    for (int column = 0; column < table->columns; column++) {
        double *noted = &differences[index * table->columns + column];
        *noted = fmax(*noted, fabs(one[column] - other[column]));
    }
}

static double mean_step(const result_table *series) {
    return (table_value(series, series->rows - 1, 0) - table_value(series, 0, 0)) / (double)series->rows;
}

/* The series with the shorter step is interpolated to the other's times, where they have a whole stencil in it. */
static bool subtract_in_time(const result_table *table, const result_table *other, double *differences) {
    if (MIN(table->rows, other->rows) == 0) {
        return false;
    }
    const result_table *dense = mean_step(table) < mean_step(other) ? table : other,
                       *sparse = dense == table ? other : table;
    double *row = NEW(double, table->columns);
    bool any = false;
    for (int64_t i = 0, after = 0; i < sparse->rows; i++) {
        const double time = table_value(sparse, i, 0);
        while (after < dense->rows && table_value(dense, after, 0) < time) {
            after++;
        }
        if (after >= STENCIL / 2 && after + STENCIL / 2 <= dense->rows) {
            interpolate_row(dense, after - STENCIL / 2, time, row);
            note_row(table, dense == table ? after : i, row, sparse->values + i * sparse->columns, differences);
            any = true;
        }
    }
    free(row);
    return any;
}

static int64_t nearest_mode(const result_table *modes, double omega) {
    int64_t nearest = 0;
    for (int64_t i = 1; i < modes->rows; i++) {
        nearest = fabs(table_value(modes, i, 0) - omega) < fabs(table_value(modes, nearest, 0) - omega) ? i : nearest;
    }
    return nearest;
}

static bool same_keys(const result_table *table, const result_table *other) {
    bool alike = table->rows == other->rows;
    for (int64_t i = 0; i < table->rows * table->columns && alike; i++) {
        alike = table->facts[i % table->columns].role != COLUMN_KEY ||
                !(fabs(table->values[i] - other->values[i]) > 1e-9 * fabs(table->values[i]));
    }
    return alike;
}

/* The other table's values in the first one's columns, whose facts it borrows. Only remarks and the like may be
 * missing. */
static bool align(const result_table *table, const result_table *other, result_table *aligned) {
    *aligned = *table;
    set_rows(aligned, other->rows);
    bool complete = other->columns > 0;
    for (int column = 0; column < table->columns; column++) {
        const int twin = column_named(other, table->facts[column].name.text);
        complete &= twin >= 0 || !(is_result_column(table, column) || table->facts[column].role == COLUMN_KEY);
        for (int64_t row = 0; row < other->rows && twin >= 0; row++) {
            aligned->values[row * table->columns + column] = table_value(other, row, twin);
        }
    }
    return complete;
}

static bool subtract(const result_table *table, const result_table *other, double *differences) {
    const bool modes = lists_modes(table), alike = same_keys(table, other);
    if (!alike && table->kind == ROWS_IN_TIME) {
        return subtract_in_time(table, other, differences);
    }
    const bool matched = modes ? (table->rows > 0) == (other->rows > 0) : alike;
    for (int64_t i = 0; i < table->rows && matched; i++) {
        const int64_t twin = modes ? nearest_mode(other, table_value(table, i, 0)) : i;
        note_row(table, i, table->values + i * table->columns, other->values + twin * other->columns, differences);
    }
    return matched;
}

/* Of a column, or of the complex numbers that it has the real parts of. */
static double largest_of(const result_table *table, double *values, int column) {
    result_table sizes = *table;
    sizes.values = values;
    double largest = 0;
    for (int64_t row = 0; row < table->rows; row++) {
        largest = fmax(largest, fabs(real_or_size(&sizes, row, column)));
    }
    return largest;
}

static double largest_in_family(const result_table *table, int column) {
    const int family = table->facts[column].family;
    double largest = 0;
    for (int other = 0; other < table->columns && family > 0; other++) {
        if (starts_result(table, other) && table->facts[other].family == family) {
            largest = fmax(largest, largest_of(table, table->values, other));
        }
    }
    return largest;
}

static double scale_of(const result_table *table, int column, double difference, double negligible) {
    const double own = largest_of(table, table->values, column), sibling = largest_in_family(table, column);
    const double nil = table->facts[column].keeps_digits
                           ? fmin(fmax(3 * difference, pow(negligible, 3) * sibling), negligible * sibling)
                           : fmax(3 * difference, negligible * sibling);
    const double scale = own <= nil ? fmax(own, sibling) : own;
    return scale < negligible * difference ? difference : scale;
}

discrepancy compare_tables(const result_table *table, const result_table *other, double negligible) {
    discrepancy found = {.differences = NEW(double, table->rows * table->columns),
                         .scales = NEW(double, table->columns)};
    result_table aligned;
    found.relative = align(table, other, &aligned) && subtract(table, &aligned, found.differences) ? 0 : NAN;
    free(aligned.values);
    for (int column = 0; column < table->columns; column++) {
        if (column > 0 && table->facts[column].number == IMAGINARY_PART) {
            found.scales[column] = found.scales[column - 1];
        } else if (is_result_column(table, column)) {
            const double difference = largest_of(table, found.differences, column);
            found.scales[column] = scale_of(table, column, difference, negligible);
            found.relative = !table->facts[column].incidental && difference > found.relative * found.scales[column]
                                 ? difference / found.scales[column]
                                 : found.relative;
        }
    }
    return found;
}

void discrepancy_free(discrepancy *found) {
    free(found->differences);
    free(found->scales);
}

double relative_discrepancy(const result_table *table, const result_table *other, double negligible) {
    discrepancy found = compare_tables(table, other, negligible);
    discrepancy_free(&found);
    return found.relative;
}
