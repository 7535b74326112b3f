/* Columns that hold fields, and the units of columns. */
#ifndef HERMAX_INPUT_MONITORS_FIELD_COLUMNS_H
#define HERMAX_INPUT_MONITORS_FIELD_COLUMNS_H

#include "input/monitors/result_table.h"
#include "physics/problem/problem.h"

/* The text, or none in a scenario without units. */
label column_unit(const problem *p, const char *in_si);
label field_unit(const problem *p, int field_index);

/* The components of one vector are a family. */
void add_field_columns(const problem *p, const int *fields, int count, result_table *table);
/* Their Fourier transforms, which are complex. */
void add_transform_columns(const problem *p, const int *fields, int count, result_table *table);

#endif
