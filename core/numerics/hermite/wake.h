/* The states that a pulse leaves behind in a long sample, such as a Raman vibration. They act only on a later wave, so
 * under `method.only_monitors` they are dropped where none can come. */
#ifndef HERMAX_NUMERICS_HERMITE_WAKE_H
#define HERMAX_NUMERICS_HERMITE_WAKE_H

#include "numerics/control/scales.h"
#include "numerics/mesh/subdomain.h"

/* Makes the tiles of a set quiet that lie behind all waves above the budget. Call it on all ranks, once the sources
 * have ended. */
void drop_wake(subdomain *part, const class_table *table, const field_scales *scales, double budget, int set);

#endif
