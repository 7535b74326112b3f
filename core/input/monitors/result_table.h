/* A monitor's results, as in its CSV file. Each table states what its rows and columns are, so that whoever compares,
 * draws or loads it needs to know no monitor and no column's name. */
#ifndef HERMAX_INPUT_MONITORS_RESULT_TABLE_H
#define HERMAX_INPUT_MONITORS_RESULT_TABLE_H

#include "physics/problem/shown_units.h"

/* How the rows of two runs correspond. */
typedef enum {
    ROWS_BY_KEYS, /* Both have the same keys, in the same order. */
    ROWS_IN_TIME, /* The first column is a time, at the run's own steps. */
    ROWS_OF_MODES /* There is no key. The first column is each mode's frequency. */
} table_kind;

typedef enum {
    COLUMN_RESULT,
    COLUMN_KEY,      /* The keys together tell the rows apart. */
    COLUMN_RESTATED, /* the first column in other terms, as a wavelength */
    COLUMN_REMARK,   /* a flag on the row */
    COLUMN_BOUND,    /* a flag on a mode: its Q is only a lower bound */
    COLUMN_ERROR     /* an estimate of an error */
} column_role;

/* An imaginary part follows its real part. */
typedef enum { REAL_NUMBER, REAL_PART, IMAGINARY_PART, WHOLE_NUMBER, WORD } number_kind;

typedef struct {
    char text[128];
} column_name;

/* How a picture shows a column. With a factor of 0 it is shown as it is. */
typedef struct {
    shown_unit unit;
    label quantity;      /* of the one column that the results are drawn against; else empty */
    bool per_wavelength; /* A density: it is also multiplied by the first column over that one, |d omega / d lambda|. */
} column_look;

typedef struct {
    column_name name;
    column_role role;
    number_kind number;
    label unit; /* in SI; empty for a pure number, and in a scenario without units */
    /* Results of one family share a unit, and one that cannot be told from 0 is judged against the others. A result of
     * family 0 stands alone. */
    int family;
    bool keeps_digits;    /* It is a sum of powers, and no difference, so it is right however faint. */
    bool incidental;      /* It tells of the run and not of the sample, and is not judged. */
    bool is_quality;      /* It is a mode's Q: its frequency over twice its rate of decay. */
    bool may_be_infinite; /* Of a Q: the sample may have modes without any loss. */
    bool after_errors;    /* It stays behind the columns of errors, whose places in the file are older. */
    column_look look;
    const char *const *words; /* that a WORD's values stand for, until the table is saved */
} column_facts;

/* Rows of numbers in the units of the results. It starts as {0}, or with the kind of its rows. */
typedef struct {
    table_kind kind;
    column_facts *facts; /* by column */
    double *values;
    int64_t rows;
    int columns;
} result_table;

/* Columns are added before there are any rows. */
void add_column(result_table *table, const char *name, column_facts facts);
/* NAME_re and NAME_im. */
void add_complex_column(result_table *table, const char *name, column_facts facts);
/* Columns of which only the names are known, with commas between. */
void add_named_columns(result_table *table, const char *header);
/* Makes room for the rows, which are zero. */
void set_rows(result_table *table, int64_t rows);
void result_table_free(result_table *table);

static inline double table_value(const result_table *table, int64_t row, int column) {
    return table->values[row * table->columns + column];
}

static inline bool is_result_column(const result_table *table, int column) {
    return table->facts[column].role == COLUMN_RESULT;
}

static inline bool lists_modes(const result_table *table) {
    return table->kind == ROWS_OF_MODES;
}

/* A real result, or the real part of a complex one. */
static inline bool starts_result(const result_table *table, int column) {
    return is_result_column(table, column) && table->facts[column].number != IMAGINARY_PART;
}

/* A real number, or the size of the complex one that starts in this column. */
double real_or_size(const result_table *table, int64_t row, int column);
/* The same in the unit of its look. */
double shown_value(const result_table *table, int64_t row, int column);
shown_unit unit_shown(const result_table *table, int column);
/* The column that the results are drawn against. */
int abscissa_column(const result_table *table);
/* The column's name; for a part of a complex number, that number's. */
column_name result_name(const result_table *table, int column);
/* Of the column that an accuracy adds for this result's error. */
column_name error_name(const result_table *table, int column);
/* The names, with commas between. The caller frees it. */
text table_header(const result_table *table);
/* Its index, or -1. */
int column_named(const result_table *table, const char *name);
/* The first column that has this role, or -1. */
int column_with_role(const result_table *table, column_role role);
int count_keys(const result_table *table);

#endif
