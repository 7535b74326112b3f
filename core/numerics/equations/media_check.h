/* What must be known of the media, at every node, before a run. All ranks call it together. */
#ifndef HERMAX_NUMERICS_EQUATIONS_MEDIA_CHECK_H
#define HERMAX_NUMERICS_EQUATIONS_MEDIA_CHECK_H

#include "numerics/equations/equations.h"
#include "numerics/equations/evaluation.h"

typedef struct {
    double permittivity; /* the least */
    double frequency;    /* the fastest of any medium on its own */
} media_bounds;

/* Checks each law's requirements and its fit to the walls. The bounds hold unless an error was reported. */
media_bounds check_media(const evaluator *on, const equations *system, report *messages);

#endif
