/* The DG zone's part in a half step. It follows that of the Hermite cells: the zone takes the values beyond its outer
 * faces from their space-time polynomials, and after the first half of a step gives the dual nodes in it their Taylor
 * coefficients. All ranks call each function together. */
#ifndef HERMAX_NUMERICS_COUPLING_COUPLING_H
#define HERMAX_NUMERICS_COUPLING_COUPLING_H

#include "numerics/coupling/artificial_damping.h"
#include "numerics/coupling/donors.h"
#include "numerics/coupling/nodes.h"
#include "numerics/coupling/zone_tfsf.h"
#include "numerics/hermite/half_step.h"
#include "numerics/multirate/stepper.h"

typedef struct {
    zone *dg; /* NULL if there is none */
    const stepper *bulk;
    zone_stepper elements;
    donor_set *donors;
    node_giver *nodes;
    zone_tfsf *tfsf;
    artificial_damping artificial_damping;
    bool signalled;
} coupling;

/* Builds the zone's operators too. `dg` may be NULL. Free the result after an error as well. */
coupling coupling_new(zone *dg, const stepper *bulk, layout_store *layouts, report *messages);
void coupling_free(coupling *link);

/* Gives the elements their initial data. */
void coupling_start(const coupling *link);
/* Adds what it finds to the Hermite cells' findings. */
void coupling_step(coupling *link, const step_clock *clock, const step_request *request, step_findings *found);

/* What is common to all the elements; zone_transfer_block has the rest. */
void coupling_transfer(coupling *link, stream *bytes);
/* The power of two that the zone's values should be multiplied by. */
double scale_for_zone(const field_scales *scales);

#endif
