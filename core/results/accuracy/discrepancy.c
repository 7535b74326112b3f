#include "results/accuracy/discrepancy.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/signal/lagrange.h"

enum { STENCIL = 16 };
/* A value cannot be told from 0 unless it is this many times its difference. */
static const double SIGNIFICANCE = 3;
/* A Q that is this high can hardly be refined to any accuracy, since the mesh itself damps about as much. */
static const double HIGH_QUALITY = 5e5;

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
        const int match = column_named(other, table->facts[column].name.text);
        complete &= match >= 0 || !(is_result_column(table, column) || table->facts[column].role == COLUMN_KEY);
        for (int64_t row = 0; row < other->rows && match >= 0; row++) {
            aligned->values[row * table->columns + column] = table_value(other, row, match);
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
        const int64_t match = modes ? nearest_mode(other, table_value(table, i, 0)) : i;
        note_row(table, i, table->values + i * table->columns, other->values + match * other->columns, differences);
    }
    return matched;
}

/* Of a column, or of the complex numbers that it has the real parts of. */
static double largest_of(const result_table *table, double *values, int column, const bool *left_out) {
    result_table sizes = *table;
    sizes.values = values;
    double largest = 0;
    for (int64_t row = 0; row < table->rows; row++) {
        largest = left_out != NULL && left_out[row] ? largest : fmax(largest, fabs(real_or_size(&sizes, row, column)));
    }
    return largest;
}

static double largest_in_family(const result_table *table, int column) {
    const int family = table->facts[column].family;
    double largest = 0;
    for (int other = 0; other < table->columns && family > 0; other++) {
        if (starts_result(table, other) && table->facts[other].family == family) {
            largest = fmax(largest, largest_of(table, table->values, other, NULL));
        }
    }
    return largest;
}

/* A result's largest value in the two tables, that in its family, and its largest difference. */
typedef struct {
    double own, other, family, difference;
} magnitudes;

/* Below this even a power that keeps its digits is lost among the run's own errors. */
static double faintest_power(magnitudes size, double accuracy) {
    return pow(accuracy, 3) * size.family;
}

/* A power that is truly 0 comes out as the square of an error, and so falls steeply with refinement. One that still
 * changes as the run goes on has only not settled. */
static bool is_nil_power(magnitudes size, table_origin origin, double accuracy) {
    return origin != OF_AN_EARLIER_TIME &&
           (size.own <= faintest_power(size, accuracy) ||
            (size.own <= accuracy * accuracy * size.family && size.own <= size.other / 2));
}

static void judge_column(const result_table *table, const result_table *other, int column, table_origin origin,
                         double accuracy, discrepancy *found) {
    const column_facts *facts = &table->facts[column];
    const bool *left_out = facts->is_quality ? found->bounded : NULL;
    const magnitudes size = {largest_of(table, table->values, column, left_out),
                             largest_of(other, other->values, column, NULL), largest_in_family(table, column),
                             largest_of(table, found->differences, column, left_out)};
    const bool nil = facts->keeps_digits ? is_nil_power(size, origin, accuracy)
                                         : size.own <= fmax(SIGNIFICANCE * size.difference, accuracy * size.family);
    const double own = facts->keeps_digits ? fmax(size.own, faintest_power(size, accuracy)) : size.own;
    const double scale = nil ? fmax(own, size.family) : own;
    found->sizes[column] = facts->keeps_digits ? own : scale;
    found->unsure[column] = facts->keeps_digits && nil ? size.own : 0;
    if (!facts->incidental && size.difference > 0 && !isnan(found->relative)) {
        found->relative = fmax(found->relative, scale < accuracy * size.difference ? 1 : size.difference / scale);
    }
}

/* The mesh gives a lossless mode some decay or growth, which falls with refinement. That is taken as 0 only where it is
 * below what the frequency's accuracy resolves, and so slow that a true Q could not be had anyway. */
static bool is_lossless(double quality, double other_quality, bool unresolved, table_origin origin, double accuracy) {
    const double slowest = fmax(accuracy * accuracy, fmin(accuracy, 1 / (2 * HIGH_QUALITY)));
    const double loss = 1 / quality, other_loss = 1 / other_quality;
    const bool vanishes = origin == OF_A_COARSER_RUN && fabs(loss) <= SIGNIFICANCE * fabs(loss - other_loss) &&
                          (loss < other_loss || other_loss < 0);
    return fabs(loss) / 2 <= slowest && (unresolved || vanishes);
}

static void find_bounds(const result_table *table, const result_table *other, int column, table_origin origin,
                        double accuracy, discrepancy *found) {
    const column_facts *facts = &table->facts[column];
    const int flag = column_with_role(table, COLUMN_BOUND);
    for (int64_t row = 0; row < table->rows && flag >= 0; row++) {
        const double quality = table_value(table, row, column),
                     other_quality = other->rows > 0
                                         ? table_value(other, nearest_mode(other, table_value(table, row, 0)), column)
                                         : quality;
        const bool flagged = table_value(table, row, flag) != 0;
        found->decay_changes[row] = fabs(1 / quality - 1 / other_quality);
        found->bounded[row] = facts->incidental ? flagged
                                                : facts->may_be_infinite && origin != OF_ANOTHER_SAMPLE &&
                                                      is_lossless(quality, other_quality, flagged, origin, accuracy);
    }
}

discrepancy compare_tables(const result_table *table, const result_table *other, table_origin origin, double accuracy) {
    discrepancy found = {.differences = NEW(double, table->rows * table->columns),
                         .sizes = NEW(double, table->columns),
                         .unsure = NEW(double, table->columns),
                         .bounded = NEW(bool, table->rows),
                         .decay_changes = NEW(double, table->rows)};
    result_table aligned;
    found.relative = align(table, other, &aligned) && subtract(table, &aligned, found.differences) ? 0 : NAN;
    for (int column = 0; column < table->columns; column++) {
        if (table->facts[column].is_quality) {
            find_bounds(table, &aligned, column, origin, accuracy, &found);
        }
        if (starts_result(table, column)) {
            judge_column(table, &aligned, column, origin, accuracy, &found);
        } else if (column > 0 && is_result_column(table, column)) {
            found.sizes[column] = found.sizes[column - 1];
        }
    }
    free(aligned.values);
    return found;
}

void discrepancy_free(discrepancy *found) {
    free(found->differences);
    free(found->sizes);
    free(found->unsure);
    free(found->bounded);
    free(found->decay_changes);
}

double relative_discrepancy(const result_table *table, const result_table *other, table_origin origin,
                            double accuracy) {
    discrepancy found = compare_tables(table, other, origin, accuracy);
    discrepancy_free(&found);
    return found.relative;
}

double faintest_judged_power(const result_table *table, double accuracy) {
    double faintest = 1;
    for (int column = 0; column < table->columns; column++) {
        const magnitudes size = {.own = largest_of(table, table->values, column, NULL),
                                 .family = largest_in_family(table, column)};
        if (table->facts[column].keeps_digits && size.own > faintest_power(size, accuracy)) {
            faintest = fmin(faintest, size.own / size.family);
        }
    }
    return faintest;
}
