/* The calls that a plugin's `define` makes; include/hermax/plugin.h says what each does. */
#ifndef HERMAX_PHYSICS_MEDIUM_SERVICES_H
#define HERMAX_PHYSICS_MEDIUM_SERVICES_H

#include "hermax/plugin.h"

/* Their handle is that of a builder; see physics/medium/builder.h. */
extern const hx_services LAW_SERVICES;

#endif
