/* A refractive index as it is published: a formula or a table for n, and perhaps a table for k. */
#ifndef HERMAX_INPUT_DISPERSION_INDEX_DATA_H
#define HERMAX_INPUT_DISPERSION_INDEX_DATA_H

#include "input/dispersion/poles.h"

enum { MOST_COEFFICIENTS = 41, FORMULAS = 9 };

/* Wavelengths, the shorter first. */
typedef struct {
    double from, to;
} waveband;

static inline bool band_holds(waveband band, double wavelength) {
    return wavelength >= band.from && wavelength <= band.to;
}

typedef struct {
    double wavelength, value;
} table_point;

typedef struct {
    table_point *points; /* by rising wavelength, each once */
    int count;
} index_table;

typedef struct {
    int formula; /* its number at refractiveindex.info, or 0 for a table */
    double coefficients[MOST_COEFFICIENTS];
    index_table n, k;
    waveband range; /* in which n is known */
} index_data;

/* Sorts the points, and takes the mean of those at one wavelength. */
void index_table_settle(index_table *table);

/* n + i k. Tables are joined by cubics that do not overshoot, and k is 0 well beyond its own. `doubt` gets an
 * estimate of that interpolation's error. */
double complex index_at(const index_data *data, double wavelength, double *doubt);

/* False unless the formula is exactly a positive constant and a sum of passive poles. */
bool index_as_poles(const index_data *data, pole_model *model);

#endif
