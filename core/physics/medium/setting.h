/* The surroundings in which a law is defined. */
#ifndef HERMAX_PHYSICS_MEDIUM_SETTING_H
#define HERMAX_PHYSICS_MEDIUM_SETTING_H

#include "physics/medium/parameters.h"

/* The susceptibility of the laws that this one is added to. */
typedef struct {
    term chi, chi_inf; /* at the carrier, and at high frequency */
    bool unknown;      /* They are dispersive, and there is no carrier. */
} host_medium;

/* What a law may know of its scenario. */
typedef struct {
    graph *g;
    int dimensions, first_variable;
    double spacing, carrier, epsilon, mu;
    place where;
    bool physical;
    host_medium host;
} law_setting;

#endif
