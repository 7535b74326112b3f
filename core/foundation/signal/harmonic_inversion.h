/* The modes in a ring-down, each of which goes as amplitude cos(omega t + phase) exp(-decay t). */
#ifndef HERMAX_FOUNDATION_SIGNAL_HARMONIC_INVERSION_H
#define HERMAX_FOUNDATION_SIGNAL_HARMONIC_INVERSION_H

#include "foundation/signal/even_signal.h"

typedef struct {
    double omega, decay;
    double amplitude; /* at the signal's first time: the root of the channels' sum of squares */
    double error;     /* of omega - i decay */
} ringing_mode;

/* The caller frees the modes. */
typedef struct {
    ringing_mode *modes; /* in the band, by rising frequency */
    int count;
    double unsettled; /* the frequency of the strongest lasting part of the signal that they do not explain, or 0 */
} mode_list;

mode_list find_modes(const even_signal *signal, const double band[2]);

#endif
