/* What poles are wanted for: samples of n + i k, and the kind of poles that may be used. */
#ifndef HERMAX_INPUT_DISPERSION_FIT_TASK_H
#define HERMAX_INPUT_DISPERSION_FIT_TASK_H

#include "input/dispersion/poles.h"

enum { MOST_FITTED_POLES = 8 };

typedef struct {
    double wavelength;
    double complex index;
    double allowed_n, allowed_k; /* the half axes of the ellipse in which the fit should lie */
} index_sample;

/* Undamped pairs; pairs that each absorb at every frequency; any pairs whose sum does; or such pairs again, for a
 * medium that must absorb in one band and be all but lossless in another. */
typedef enum { LOSSLESS_PAIRS, PASSIVE_PAIRS, PASSIVE_SUM, PASSIVE_FACTOR } pole_family;

typedef struct {
    const index_sample *samples; /* by rising wavelength */
    int count;
    const pole_model *fixed; /* NULL, or a constant and poles that the fit only adds to */
    pole_family family;
    double least_damping;        /* gamma over omega_0, which keeps a pole from ringing on; above 0 for the last two */
    int most_poles, usual_poles; /* More than the usual are taken only while the miss is above 2. */
    double eased;                /* for PASSIVE_FACTOR: what every sample allows while a new pole is placed */
} fit_task;

#endif
