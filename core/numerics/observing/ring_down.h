/* The latest readings of one monitor's sensors, from which their transforms can be finished. Every rank has all of
 * them. */
#ifndef HERMAX_NUMERICS_OBSERVING_RING_DOWN_H
#define HERMAX_NUMERICS_OBSERVING_RING_DOWN_H

#include "foundation/base/bytes.h"
#include "physics/problem/problem.h"

/* The readings are at equal steps, and each had the step as its weight in the sums. A channel is one quantity at one
 * point: [sensor][point][quantity]. The caller frees the values. */
typedef struct {
    double first, step;
    int64_t count, channels;
    double *values; /* [time][channel] */
    int64_t room;
    double start; /* No earlier readings are kept. */
} ring_down;

/* When the last source has faded, in a linear run that ends once its monitors have settled. For other runs, whose
 * transforms end where they do, infinity. */
double ring_down_start(const problem *p);

/* It has no channels if it is not to be kept, as when hardly any readings would fit in memory. */
ring_down ring_down_new(const problem *p, const monitor *reader);
/* About what it will take. */
double ring_down_bytes(const ring_down *kept);
/* Adds a reading of zeros, to be filled in. */
void ring_down_extend(ring_down *kept, double time, double weight);
void ring_down_transfer(ring_down *kept, stream *bytes);

static inline double *ring_down_latest(const ring_down *kept) {
    return kept->values + (kept->count - 1) * kept->channels;
}

/* The first channel of a sensor. */
int64_t channels_before(const monitor *reader, int sensor_index);

#endif
