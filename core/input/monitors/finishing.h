/* What a monitor's transforms lack of the signal that is yet to come, from the modes and echoes that it has read. */
#ifndef HERMAX_INPUT_MONITORS_FINISHING_H
#define HERMAX_INPUT_MONITORS_FINISHING_H

#include "input/monitors/kind.h"

/* Whether enough of a ring-down has been read, in a run that keeps them, for a monitor that has transforms. */
bool can_be_finished(const monitor_readings *readings);
/* Makes the readings those of an endless run. The caller frees what is `beyond` them. */
void finish_readings(monitor_readings *readings);

#endif
