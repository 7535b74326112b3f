/* The waves that a mesh must carry: those of the sources, and the harmonics that the field will make. */
#ifndef HERMAX_RESULTS_ACCURACY_DEMANDS_H
#define HERMAX_RESULTS_ACCURACY_DEMANDS_H

#include "input/monitors/monitors.h"

typedef struct {
    double low, high;
    double carrier; /* of the strongest waves */
} frequencies;

typedef struct {
    const problem *p;
    const double *wavenumbers; /* by medium */
    double accuracy;
} demands;

/* Along its longest axis. */
double box_length(const problem *p);
/* The longest way that light may have to go in a medium. */
double length_in(const problem *p, int medium_index);

frequencies driven_frequencies(const problem *p, double accuracy);
/* By medium, for the caller to free. */
double *highest_wavenumbers(const problem *p, double accuracy);
/* What all the monitors have in common. */
error_traits shared_traits(const problem *p);

#endif
