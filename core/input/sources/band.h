/* The shortest pulse that covers a band and has no static part. */
#ifndef HERMAX_INPUT_SOURCES_BAND_H
#define HERMAX_INPUT_SOURCES_BAND_H

#include "input/sources/synthesis.h"

/* The spectrum omega^2 exp(-(omega - centre)^2 / 2 deviation^2). */
typedef struct {
    double centre, deviation;
    double peak; /* the frequency of its maximum */
    double cut;  /* It is turned off around this frequency, and is nil below zero; or 0. */
} band_pulse;

/* Over about two octaves the spectrum gains a lobe at negative frequencies. That is harmless in a real field, but not
 * in one whose parts are in `quadrature`, whose pulse is therefore longer. */
band_pulse band_pulse_for(const double band[2], bool quadrature);
/* The result refers to `pulse`. */
pulse_spectrum band_spectrum(const band_pulse *pulse);

#define COMPACTNESS 24.0

/* The spectrum exp(COMPACTNESS sqrt(1 - u^2)) for |u| < 1, with u = (omega - centre) / half_width. It is left with
 * 1e-10 there, and so is the pulse at the times +-COMPACTNESS / half_width. A Gaussian has far longer skirts. */
typedef struct {
    double centre, half_width;
} compact_pulse;

/* Whether it is as strong at the band's ends as a band_pulse. */
bool compact_covers(const compact_pulse *pulse, const double band[2]);
/* The result refers to `pulse`. */
pulse_spectrum compact_spectrum(const compact_pulse *pulse);

#endif
