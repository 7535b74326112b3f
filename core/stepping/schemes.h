/* The schemes that a scenario can choose. One file to a scheme. */
#ifndef HERMAX_STEPPING_SCHEMES_H
#define HERMAX_STEPPING_SCHEMES_H

#include "stepping/scheme.h"

extern const scheme_kind AUTO_SCHEME, PAPER_SCHEME;

#endif
