/* Linear laws on a crystal's axes. Such a law feels only the field along its axis, u = axis . E, and its D and its
 * current point along that axis. So of each vector in its state, one component is kept. */
#ifndef HERMAX_PHYSICS_MEDIUM_CRYSTAL_AXES_H
#define HERMAX_PHYSICS_MEDIUM_CRYSTAL_AXES_H

#include "physics/medium/definition.h"

/* law_define, with these linear laws on the axes, which it spends; one that is all zeros is absent. The request must
 * have the argument eps_x for a law on X, and so on; that law's permittivity at high frequency replaces its value. */
law law_define_with_axes(const law_request *request, law own[AXES], const law_setting *setting, report *messages);

#endif
