/* Pulses that are given by their spectrum. Each becomes a comb of lines, whose period is longer than the pulse. */
#ifndef HERMAX_INPUT_SOURCES_SYNTHESIS_H
#define HERMAX_INPUT_SOURCES_SYNTHESIS_H

#include "input/reading/reader.h"

typedef struct {
    /* The integral of the pulse times exp(i omega t), up to a factor. It is smooth, and negligible outside `support`.
     */
    double complex (*value)(const void *shape, double omega);
    const void *shape;
    double support[2];
    double reach;    /* The pulse is negligible at times further than this from 0. */
    double gdd, tod; /* The phase gains gdd u^2 / 2 + tod u^3 / 6, with u the distance from the source's carrier. */
} pulse_spectrum;

/* Sets the source's lines, with its phase and a peak of 1, and its times. `delay` is NaN for the earliest one at which
 * the run starts with the source off. False if the pulse needs too many lines. */
bool synthesise(reader *r, const pulse_spectrum *spectrum, double delay, source *wave);

#endif
