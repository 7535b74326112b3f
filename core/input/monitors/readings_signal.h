/* A monitor's samples at equal steps, which they need not have been read at. */
#ifndef HERMAX_INPUT_MONITORS_READINGS_SIGNAL_H
#define HERMAX_INPUT_MONITORS_READINGS_SIGNAL_H

#include "foundation/signal/even_signal.h"
#include "input/monitors/kind.h"

/* In the solver's units, the monitor's fields from about this time on. The count is 0 if there are hardly any such
 * samples. */
even_signal signal_since(const monitor_readings *readings, double time);

#endif
