/* Version 1.0 did not state its tables' columns in summary.json. This knows the tables that it wrote, and never needs
 * to learn another. */
#ifndef HERMAX_OUTPUT_RELEASED_COLUMNS_H
#define HERMAX_OUTPUT_RELEASED_COLUMNS_H

#include "monitors/result_table.h"

/* Gives the facts, all but the units, to columns that have only their names. */
void recognise_released_columns(result_table *table);

#endif
