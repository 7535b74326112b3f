/* What a half step notices on its way, besides the new field. */
#ifndef HERMAX_NUMERICS_CONTROL_FINDINGS_H
#define HERMAX_NUMERICS_CONTROL_FINDINGS_H

#include "numerics/mesh/extreme.h"

typedef enum {
    BLOW_UP,        /* 1 where a field is not finite */
    ROUGHNESS,      /* the estimated relative error of this half step */
    EDGE_ROUGHNESS, /* the same at interfaces and sources, where a wave does not stay to gather more */
    SOFTNESS,       /* minus the least eigenvalue of M */
    ABSORBER_FIELD, /* E or H in an absorber, over its peak so far in the box */
    KINK,           /* the relative error of this half step where a law changes branch inside a cell */
    FINDINGS
} finding;

typedef struct {
    extreme own[FINDINGS];    /* over this rank's cells */
    double largest[FINDINGS]; /* over all ranks */
} step_findings;

#endif
