/* Laws that add: D - E is the sum of each law's D - E, and the currents add. The sum is one law like any other. */
#ifndef HERMAX_PHYSICS_MEDIUM_SUM_H
#define HERMAX_PHYSICS_MEDIUM_SUM_H

#include "physics/medium/definition.h"

/* Each law is told the susceptibility of the others, at the carrier or else at a parameter `wavelength`. A crystal gets
 * the laws on its axes, which are sums too. */
law law_define_sum(const law_request *laws, int count, const law_setting *setting, report *messages);

#endif
