/* From the zone to the Hermite cells: after the first half of a step, each dual node in the zone that is a corner of a
 * Hermite cell gets the Taylor coefficients of its element. All ranks call these together. */
#ifndef HERMAX_COUPLING_NODES_H
#define HERMAX_COUPLING_NODES_H

#include "elements/zone.h"
#include "mesh/subdomain.h"
#include "stepping/scales.h"

typedef struct node_giver node_giver;

/* Once the zone's operators are built. */
node_giver *node_giver_new(zone *dg, subdomain *part, const class_table *table, const scheme *scheme,
                           const field_scales *scales);
void node_giver_free(node_giver *giver);

void give_nodes(node_giver *giver);

#endif
