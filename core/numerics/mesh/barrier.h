/* A barrier for the first threads of a parallel region. OpenMP's own makes a system call each time, which takes a
 * quarter of a small zone's time on two threads. It is still used if all of them meet, and have been told to wait
 * passively. */
#ifndef HERMAX_NUMERICS_MESH_BARRIER_H
#define HERMAX_NUMERICS_MESH_BARRIER_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    _Atomic int64_t arrivals; /* Clear it before each region. */
    bool passive;
} barrier;

/* The caller frees it. */
barrier *barrier_new(void);
void barrier_wait(barrier *place, int threads);

#endif
