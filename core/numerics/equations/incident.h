/* A plane wave's field without the sample, against time, at chosen places along its axis. It is summed from its
 * frequencies once, by Fourier transforms, and then interpolated; so it is exact for any dispersion, and has no state.
 */
#ifndef HERMAX_NUMERICS_EQUATIONS_INCIDENT_H
#define HERMAX_NUMERICS_EQUATIONS_INCIDENT_H

#include "numerics/equations/equations.h"

typedef struct {
    double coordinate;
    int layer;   /* whose field is meant */
    int orders;  /* how many Taylor coefficients along the axis, in units of the spacing */
    bool states; /* also those of the media */
} station;

/* What is known at one station. */
typedef struct {
    int *variables, count, orders; /* the variables that are not nil */
    int64_t first, rows;           /* the samples that are not negligible */
    double *samples;               /* [row][variable][order] */
} station_record;

typedef struct {
    double start, step; /* of the samples */
    double until;       /* After this time all are nil. */
    station_record *records;
    int count;
} incident_table;

/* After an error in `messages` the table has no records. */
incident_table incident_table_new(const problem *problem, const equations *system, const source *wave,
                                  const station *stations, int count, report *messages);
void incident_table_free(incident_table *table);

enum { INCIDENT_STENCIL = 16 };

/* The weights that interpolate any station to one time. */
typedef struct {
    int64_t first;
    double weights[INCIDENT_STENCIL];
} incident_instant;

incident_instant incident_instant_at(const incident_table *table, double time);
/* values[variable][order]. False if they are all zero. */
bool incident_read(const station_record *record, const incident_instant *when, double *values);

#endif
