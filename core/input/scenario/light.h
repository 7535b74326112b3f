/* The wavelengths that a scenario uses, for its materials. Monitors are read after the media, so these look ahead
 * at their frequencies, and leave any fault in them to be reported then. */
#ifndef HERMAX_INPUT_SCENARIO_LIGHT_H
#define HERMAX_INPUT_SCENARIO_LIGHT_H

#include "input/dispersion/index_data.h"
#include "input/reading/reader.h"

/* The band that the sources drive, or zeros if none has one. */
waveband band_of_sources(const problem *p);
/* That of the sources and the monitors together, or {0, infinity} if none has one. */
waveband band_in_use(reader *r);

/* Warns of each source and monitor that leaves the range, which `what` names. A pulse counts by its carrier, or with
 * `whole_pulse` by its band. */
void check_light_within(reader *r, waveband range, const char *what, bool whole_pulse);
/* Likewise of each that has a wavelength between two ranges. */
void check_light_avoids(reader *r, waveband gap, const char *what);

#endif
