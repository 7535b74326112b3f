/* What a half step of the zone is given. */
#ifndef HERMAX_NUMERICS_MULTIRATE_HALF_STEP_H
#define HERMAX_NUMERICS_MULTIRATE_HALF_STEP_H

#include "numerics/equations/excitation.h"

enum { MOST_GIVEN_ORDERS = 64 };

/* The values beyond this rank's outer faces during a half step: Taylor series in time over equal substeps, as
 * [face][substep][order], and then as in the face's record. The stride is a multiple of WIDEST_BATCH. */
typedef struct {
    int substeps, orders, stride;
    double *series;
} given_series;

static inline int64_t given_size(const given_series *given) {
    return (int64_t)given->substeps * given->orders * given->stride;
}

typedef struct {
    int64_t number; /* of the half steps before it */
    int set;        /* that it starts from */
    double time, tau;
    double usual_tau; /* A shorter half step is only a look ahead, after which the run goes on from its start. */
    const double (*signals)[SIGNAL_SLOTS]; /* Taylor series in (t - time) / tau */
    int signal_count;
    const given_series *given;
    double scale;   /* for the zone's values */
    double caution; /* The steps are shorter by this factor. */
    double loss;    /* the share of E and H that it is to lose */
    bool weak;      /* The field is too weak for any nonlinearity. */
} zone_step;

#endif
