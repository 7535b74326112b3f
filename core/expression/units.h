/* Physical units. A physical scenario is solved in scaled units in which epsilon_0 = mu_0 = c = 1:
 * lengths in micrometres and electric fields in GV/m. */
#ifndef HERMAX_EXPRESSION_UNITS_H
#define HERMAX_EXPRESSION_UNITS_H

#include <stdbool.h>

#include "base/text.h"

enum { METRE, SECOND, VOLT, AMPERE, BASE_UNITS };

typedef struct {
    double power[BASE_UNITS];
} dimension;

#define DIMENSIONLESS ((dimension){{0}})
#define LENGTH ((dimension){{[METRE] = 1}})
#define DURATION ((dimension){{[SECOND] = 1}})
#define FREQUENCY ((dimension){{[SECOND] = -1}})
#define ELECTRIC_FIELD ((dimension){{[METRE] = -1, [VOLT] = 1}})
#define MAGNETIC_FIELD ((dimension){{[METRE] = -1, [AMPERE] = 1}})
#define CURRENT_DENSITY ((dimension){{[METRE] = -2, [AMPERE] = 1}})
#define INTENSITY ((dimension){{[METRE] = -2, [VOLT] = 1, [AMPERE] = 1}})

/* a b^power */
dimension dimension_times(dimension a, dimension b, double power);
bool dimension_equal(dimension a, dimension b);
/* The SI value of one scaled unit. */
double dimension_scale(dimension d);
/* The SI unit, such as "V/m", or "" for a pure number. */
label dimension_label(dimension d);

/* Finds a unit such as "fs" or "GW", and gives its value in scaled units. */
bool unit_lookup(const char *name, double *value, dimension *d);

#endif
