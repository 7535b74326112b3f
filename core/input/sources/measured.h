/* The pulse of a measured spectrum. */
#ifndef HERMAX_INPUT_SOURCES_MEASURED_H
#define HERMAX_INPUT_SOURCES_MEASURED_H

#include "input/sources/synthesis.h"

/* Reads the mapping under `spectrum`, and sets the source's carrier, which is the mean frequency, and its band. The
 * result has no `value` after a fault. */
pulse_spectrum read_measured_pulse(reader *r, item *value, source *wave);

#endif
