/* Physical units. A physical scenario is solved in scaled units in which epsilon_0 = mu_0 = c = 1:
 * lengths in micrometres and electric fields in GV/m. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_UNITS_H
#define HERMAX_FOUNDATION_EXPRESSION_UNITS_H

#include <stdbool.h>

#include "foundation/base/text.h"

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
#define PHOTON_ENERGY ((dimension){{[SECOND] = 1, [VOLT] = 1, [AMPERE] = 1}})

/* a b^power */
dimension dimension_times(dimension a, dimension b, double power);
bool dimension_equal(dimension a, dimension b);
/* The SI value of one scaled unit. */
double dimension_scale(dimension d);
/* The SI unit, such as "V/m", or "" for a pure number. */
label dimension_label(dimension d);

/* Whether a frequency counts cycles or radians, which its dimension does not tell. A product adds these powers. */
typedef struct {
    double stated;  /* the power of the units that say which: Hz, rad, deg and eV */
    double angular; /* the power of those among them that count radians, plus that of pi */
} counting;

#define IN_CYCLES ((counting){1, 0})
#define IN_RADIANS ((counting){1, 1})

/* As 375 THz and 1.55 eV / (2 pi) do. */
static inline bool counts_cycles(counting c) {
    return c.stated == 1 && c.angular == 0;
}

/* As 1.55 eV, 2.4 rad/fs and 2 pi 375 THz do. */
static inline bool counts_radians(counting c) {
    return c.stated == 1 && c.angular == 1;
}

/* A unit or a constant of nature, with its value in scaled units. */
typedef struct {
    double value;
    dimension unit;
    counting counts;
    bool electronvolt; /* It is given as the angular frequency of that photon energy. */
} unit_value;

/* Finds a unit such as "fs", "GW" or "cm2". */
bool unit_find(const char *name, unit_value *found);
/* Finds one of hbar, eps0, mu0, q_e, m_e, c0 and Z0. */
bool natural_constant_find(const char *name, unit_value *found);
/* hbar, in scaled units. */
double reduced_planck_constant(void);

/* The value and the dimension of a unit that only a physical scenario can have: any but an angle. */
bool unit_lookup(const char *name, double *value, dimension *d);

#endif
