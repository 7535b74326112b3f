/* Optical constants from a table of a wavelength (or a frequency or photon energy) and n and k, or the two parts of
 * the permittivity. Columns are known by their heads, and else by that order. */
#ifndef HERMAX_INPUT_DISPERSION_INDEX_COLUMNS_H
#define HERMAX_INPUT_DISPERSION_INDEX_COLUMNS_H

#include "input/dispersion/index_data.h"
#include "input/reading/columns.h"

/* These return false after a fault, which they have reported. `unit` is NULL, or prevails over the file's. */
bool read_index_columns(document *d, const column_file *file, const char *unit, index_data *data);
/* Sorts and checks the tables of any file, and sets the range from them. */
bool settle_index_tables(document *d, place where, index_data *data);

#endif
