/* The paper's Dormand-Prince method needs only the rates, with M(x) E' = curl H - b. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_DORMAND_PRINCE_H
#define HERMAX_NUMERICS_PROPAGATORS_DORMAND_PRINCE_H

#include "numerics/propagators/substep_writer.h"

extern const double STAGE_TIMES[RUNGE_KUTTA_STAGES];

void write_dormand_prince(substep_writer *author);

#endif
