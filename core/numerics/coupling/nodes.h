/* From the zone to the Hermite cells: after the first half of a step, each dual node in the zone that is a corner of a
 * Hermite cell gets the Taylor coefficients of its element. All ranks call these together. */
#ifndef HERMAX_NUMERICS_COUPLING_NODES_H
#define HERMAX_NUMERICS_COUPLING_NODES_H

#include "numerics/control/scales.h"
#include "numerics/elements/zone.h"
#include "numerics/mesh/subdomain.h"

typedef struct node_giver node_giver;

/* Once the zone's operators are built. */
node_giver *node_giver_new(zone *dg, subdomain *part, const class_table *table, const scheme *scheme,
                           const field_scales *scales);
void node_giver_free(node_giver *giver);

void give_nodes(node_giver *giver);

#endif
