/* The schemes that a scenario can choose. One file to a scheme. */
#ifndef HERMAX_NUMERICS_PROPAGATORS_SCHEMES_H
#define HERMAX_NUMERICS_PROPAGATORS_SCHEMES_H

#include "numerics/control/scheme.h"

extern const scheme_kind AUTO_SCHEME, PAPER_SCHEME;

#endif
