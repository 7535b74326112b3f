/* Works the time derivatives and the start values out of a law. What remains has rates and a current that are
 * functions of E and the state alone, and a state that is 0 at rest. */
#ifndef HERMAX_PHYSICS_MEDIUM_DERIVATIVES_H
#define HERMAX_PHYSICS_MEDIUM_DERIVATIVES_H

#include "physics/medium/law.h"

/* For a law whose every state has a rate. Returns NULL, or what is wrong in a string that the caller frees. */
char *resolve_derivatives(graph *g, law *l);

#endif
