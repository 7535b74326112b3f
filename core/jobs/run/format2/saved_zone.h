/* The field in the DG zone of format 2. All its elements had one degree, and it reached as far as that needed. So it
 * holds the present zone, and maybe more. */
#ifndef HERMAX_JOBS_RUN_FORMAT2_SAVED_ZONE_H
#define HERMAX_JOBS_RUN_FORMAT2_SAVED_ZONE_H

#include "foundation/base/bytes.h"
#include "numerics/elements/layout.h"

typedef struct {
    zone *dg; /* only laid out */
    legendre_box *boxes;
    matrix *coefficients; /* by element: a row for each slot, of the Legendre polynomials on its box */
} saved_zone;

/* Lays that zone out again, and reads its values. Free it even if the stream is then broken. */
saved_zone saved_zone_read(const zone_setting *setting, stream *bytes);
void saved_zone_free(saved_zone *saved);

/* The element at a place, which is counted from the centre of a cell and becomes that in the element; or a negative
 * number if there is none. */
int saved_element_at(const saved_zone *saved, const int64_t cell[AXES], double at[AXES]);
/* Adds to one column of `values`, which has a row for each of the class's slots. */
void saved_values(const saved_zone *saved, int index, const double at[AXES], const cell_class *wanted,
                  const matrix *values, int column);

#endif
