/* The Fourier transform of a source's waveform, as far as that lies within the run. */
#ifndef HERMAX_INPUT_SOURCES_SPECTRUM_H
#define HERMAX_INPUT_SOURCES_SPECTRUM_H

#include <complex.h>

#include "physics/problem/problem.h"

typedef struct {
    double carrier, width; /* the RMS distance of the spectrum from the carrier */
    double peak;           /* of the transform's size */
    double first, step;    /* the times of the samples */
    double complex *envelope;
    int count;
} source_spectrum;

source_spectrum spectrum_of_source(const problem *p, const source *wave);
void spectrum_free(source_spectrum *spectrum);

/* The integral of the waveform times exp(i omega t), for an amplitude of 1. */
double complex spectrum_at(const source_spectrum *spectrum, double omega);

/* For each frequency, the largest share of its own peak that any source's transform has there. */
void relative_source_spectrum(const problem *p, const double *omega, int count, double *shares);

#endif
