/* A source's wave in time, w(t): the complex signal, of peak 1, whose real part its field follows. */
#ifndef HERMAX_PHYSICS_PROBLEM_WAVEFORM_H
#define HERMAX_PHYSICS_PROBLEM_WAVEFORM_H

#include "physics/problem/problem.h"

/* A band ends where the spectrum's amplitude has fallen to this share of its peak. */
#define BAND_EDGE 0.1

static inline double comb_omega(const comb *lines, int index) {
    return lines->lowest + index * lines->spacing;
}

/* The sum of the lines, so long after the source's delay. */
double complex comb_value(const comb *lines, double since);

/* w at `count` times, from `first` in equal steps. */
void source_wave(const problem *p, const source *wave, double first, double step, int64_t count,
                 double complex *values);

/* The integral of Re(factor w(t)) exp(i omega t), from the start of the run to `until`, at each of the frequencies. For
 * a pulse's field on its sheet, the factor is the complex amplitude of that component. `until` may be infinite if the
 * source ends. */
void source_transform(const problem *p, const source *wave, double complex factor, double until, const double *omega,
                      int count, double complex *spectrum);

/* The lowest and highest frequency of all the sources' bands. False if no source has one. */
bool problem_band(const problem *p, double band[2]);

#endif
