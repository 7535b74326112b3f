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

#endif
