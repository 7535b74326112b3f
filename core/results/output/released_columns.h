/* Version 1.0 did not state its tables' columns in summary.json. This knows the tables that it wrote, and never needs
 * to learn another. */
#ifndef HERMAX_RESULTS_OUTPUT_RELEASED_COLUMNS_H
#define HERMAX_RESULTS_OUTPUT_RELEASED_COLUMNS_H

#include "input/monitors/result_table.h"

/* Gives the facts to columns that have only their names. Of the results' units it says only that they are SI. */
void recognise_released_columns(result_table *table, bool physical);

#endif
