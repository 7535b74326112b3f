/* The keys that every kind of source has: its polarization, its carrier and its envelope. */
#ifndef HERMAX_INPUT_SOURCES_WAVE_H
#define HERMAX_INPUT_SOURCES_WAVE_H

#include "input/reading/reader.h"

#define WAVE_KEYS                                                                                                      \
    "type", "polarization", "angle", "ellipticity", "amplitude", "omega", "frequency", "wavelength", "envelope",       \
        "duration", "delay", "chirp", "phase", "gdd", "tod", "spectrum"

/* The key `direction`, which gives the axis and the heading. */
void read_direction(reader *r, item *entry, source *wave);
/* The keys `polarization`, `angle` and `ellipticity`; `usual` is the default axis. */
void read_polarization(reader *r, item *entry, int usual, source *wave);
/* The carrier or the band, the chirp and the phase. A wave that travels needs a frequency; a current does not. */
void read_carrier(reader *r, item *entry, bool travels, source *wave);
/* The rest of the wave in time, and its band. The polarization and a beam are read before it. */
void read_envelope(reader *r, item *entry, source *wave);

#endif
