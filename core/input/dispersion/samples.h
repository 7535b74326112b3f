/* Published data at the wavelengths of a fit, and how near the fit should come to each. */
#ifndef HERMAX_INPUT_DISPERSION_SAMPLES_H
#define HERMAX_INPUT_DISPERSION_SAMPLES_H

#include "input/dispersion/index_data.h"
#include "input/dispersion/pole_search.h"

/* Loss below this share of the power, over the path, is left out. */
static const double UNSEEN_LOSS = 1e-4;

typedef struct {
    double wavelength;
    double complex index;
    double doubt;    /* of its interpolation */
    double rounding; /* an error in n that no fit need beat */
    bool published;  /* It is a point of the data, and not one between them. */
} data_point;

typedef struct {
    data_point *points; /* by rising wavelength; the caller frees them */
    int count;
} sampled_data;

/* If they have nothing in common, it ends before it begins. */
waveband common_band(waveband a, waveband b);
/* The part of a band that lies in a range. With `widen`, it is wide enough to fix a slope and a curvature. */
waveband band_within(waveband band, waveband range, bool widen);

sampled_data sample_data(const index_data *data, waveband band);
/* Adds other data of the same material, where they cover more of the band than `range` does. False if that is nowhere.
 */
bool sample_beyond(sampled_data *all, waveband range, const index_data *other, waveband band);

typedef enum { TRANSPARENT, WEAKLY_ABSORBING, STRONGLY_ABSORBING } opacity;

typedef struct {
    opacity kind;
    double most_k;
    bool lossless; /* Its loss would not show over the path. */
} absorption;

absorption absorption_in(const sampled_data *all, waveband band, double path);

/* The ellipse around a point, among data that absorb so. `tolerance` is a share of |n + i k|, or 0 for the usual. */
index_sample aim_at(const data_point *point, absorption around, double tolerance, double path);

#endif
