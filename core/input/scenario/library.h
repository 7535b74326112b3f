/* The named materials: a file each in the installation's folder of materials.
 *
 * A file has `summary`, `sources` and perhaps `aliases`. It gives parameters under `material`, and an index under
 * `DATA` as refractiveindex.info does. Under `otherwise` it may have both again, for other wavelengths. */
#ifndef HERMAX_INPUT_SCENARIO_LIBRARY_H
#define HERMAX_INPUT_SCENARIO_LIBRARY_H

#include "input/dispersion/index_data.h"

typedef struct {
    const char *name;
    item *file; /* NULL if there is no such material */
} library_entry;

/* Sorted, with a NULL after the last. The document owns all that these return. */
const char **library_names(document *d);
/* By a name or an alias, in any case. */
library_entry library_find(document *d, const char *name);

/* The file itself and its `otherwise`. The first gives the parameters, and the index wherever it has one. */
typedef struct {
    item *first, *second; /* The second may be NULL. */
} library_sets;

/* The first is the one that covers more of the band; the second is left out unless the first covers some. */
library_sets library_sets_for(document *d, item *file, waveband band);
/* Whether the file's own data, and not those under `otherwise`, hold at a wavelength. */
bool library_holds(document *d, const item *file, double wavelength);

#endif
