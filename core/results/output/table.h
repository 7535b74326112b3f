/* Rows of numbers that grow with a run: kept in memory for the checkpoint, and appended to a CSV file. */
#ifndef HERMAX_RESULTS_OUTPUT_TABLE_H
#define HERMAX_RESULTS_OUTPUT_TABLE_H

#include "foundation/base/bytes.h"
#include "results/output/folder.h"

typedef struct {
    int columns;
    text values;      /* doubles, row by row */
    const char *path; /* NULL while it has no file */
    int64_t rows_written, bytes_written;
} table;

static inline int64_t table_rows(const table *t) {
    return t->values.length / (t->columns * (int64_t)sizeof(double));
}

static inline const double *table_row(const table *t, int64_t index) {
    return (const double *)(const void *)t->values.data + index * t->columns;
}

void table_add(table *t, const double *row);
/* Starts the file anew, with the rows so far. These two return an exit status. */
int table_open(table *t, folder *out, const char *name, const char *header);
/* Appends the new rows; the file never ends in part of a row that a full disk has cut. */
int table_flush(table *t);

/* CSV fields. NaN is left empty, and text is quoted if need be. */
void csv_add_numbers(text *csv, const double *numbers, int count);
void csv_add_text(text *csv, const char *value);

#endif
