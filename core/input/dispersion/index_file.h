/* Files of optical constants: those of the refractiveindex.info database, and tables such as CSV. Each function
 * returns false after a fault, which it has reported. The document owns the tables. */
#ifndef HERMAX_INPUT_DISPERSION_INDEX_FILE_H
#define HERMAX_INPUT_DISPERSION_INDEX_FILE_H

#include "input/dispersion/index_data.h"

/* From a mapping with the database's key DATA. */
bool read_index_data(document *d, const item *file, index_data *data);
/* From a file of either kind. `unit` is NULL, or that of a table's wavelengths. */
bool read_index_file(document *d, const char *path, const char *unit, index_data *data);

#endif
