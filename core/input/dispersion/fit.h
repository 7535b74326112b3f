/* From published data to poles that can be stepped: exactly where the data are a sum of poles, and else by a
 * passive fit over a band. */
#ifndef HERMAX_INPUT_DISPERSION_FIT_H
#define HERMAX_INPUT_DISPERSION_FIT_H

#include "input/dispersion/index_data.h"
#include "physics/problem/problem.h"

typedef struct {
    waveband band;       /* in use; it may leave the data, or be {0, infinity} for all of them */
    waveband of_sources; /* the part of it that the sources drive, or zeros */
    bool band_stated;    /* by the user */
    double tolerance;    /* as a share of |n + i k|; or 0 for what suits the data */
    double path;         /* Loss counts if it shows over this length. */
    const char *name;    /* for messages */
    place where;
} fit_request;

typedef struct {
    pole_model model;
    bool exact;
    waveband range, gap; /* where the data that were used hold; `gap` is left out of that, unless it is empty */
    material_fit record; /* which the document owns */
} dispersion;

/* States the error of a fit, and warns if it is poor. `other` is NULL, or data of the same material for other
 * wavelengths, which serve where the band leaves the first. False after a fault, which has been reported. */
bool find_dispersion(document *d, const index_data *data, const index_data *other, const fit_request *request,
                     dispersion *found);

#endif
