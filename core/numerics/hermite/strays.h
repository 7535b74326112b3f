/* Faint waves in a long sample that no monitor reads, as they head away from them all or are far too long. A pulse
 * sheds them all along its way, at poled edges, by rectification or through the mesh's own errors, so they would fill
 * the box. Under `method.only_monitors` they fade out. */
#ifndef HERMAX_NUMERICS_HERMITE_STRAYS_H
#define HERMAX_NUMERICS_HERMITE_STRAYS_H

#include "numerics/hermite/indicators.h"
#include "numerics/mesh/tile_view.h"

typedef struct {
    bool fade, reflected; /* If they may be reflected, waves that head away count as read. */
    double first, last;   /* The monitors lie between these. */
    double impedance;     /* E over H, in the nonlinear media */
    double least_phase;   /* over a cell, of the waves that the sources make or the monitors read; or 0 */
    /* As shares of the highest field that the medium has seen: the most that may fade, and of that, the most that a
     * monitor could have read. */
    double faint, lost;
    double mixed; /* Nothing fades in a cell if this share of its field is bound for the monitors. */
    const field_scales *scales;
} stray_rule;

stray_rule stray_rule_for(const problem *problem, const scheme *scheme, const field_scales *scales);

/* Shrinks the outputs of those cells that hold little else. */
void fade_strays(const stray_rule *rule, const tile_view *view, loaded_batch batch, const propagator *compiled);

#endif
