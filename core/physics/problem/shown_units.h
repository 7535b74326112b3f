/* The units in which pictures and printed tables show things: those that the scenario used for its frequencies, and
 * fitting prefixes for lengths and times. Files hold SI all the same. */
#ifndef HERMAX_PHYSICS_PROBLEM_SHOWN_UNITS_H
#define HERMAX_PHYSICS_PROBLEM_SHOWN_UNITS_H

#include "foundation/base/text.h"

/* What is shown is `factor` times the value in the units of the results. */
typedef struct {
    label name; /* empty in a scenario without units */
    double factor;
} shown_unit;

/* `base` with the prefix that brings a size in SI to between 1 and 1000. */
shown_unit fitting_unit(bool physical, double size, const char *base);

/* The keys by which a scenario gives a frequency. */
typedef enum { BY_OMEGA, BY_FREQUENCY, BY_WAVELENGTH } frequency_key;

/* How a source or a monitor speaks of frequencies. The unit converts the wavelength if that is the key, and otherwise
 * omega. */
typedef struct {
    frequency_key key;
    const char *quantity; /* such as "photon energy" */
    shown_unit unit;
} spectral_terms;

/* From a value as it was typed, such as "375 THz". If that names no unit that suits `omega`, which is in the solver's
 * units, one is chosen. */
spectral_terms spectral_terms_of(bool physical, frequency_key key, const char *typed, double omega);

#endif
