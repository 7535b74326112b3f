/* The sources whose wave is given by its spectrum: as a band, as a file, or as a pulse with a spectral phase. */
#ifndef HERMAX_INPUT_SOURCES_SHAPED_H
#define HERMAX_INPUT_SOURCES_SHAPED_H

#include "input/reading/reader.h"

bool is_shaped_by_spectrum(const item *entry);
/* After the carrier or the band has been read. */
void read_shaped_pulse(reader *r, item *entry, source *wave);

/* Whether a source is given its frequencies as {from, to}. */
bool has_band(const item *entry);

#endif
