/* Tells the mesh's nodes which of their cells the DG zone has taken over. */
#ifndef HERMAX_NUMERICS_COUPLING_ROLES_H
#define HERMAX_NUMERICS_COUPLING_ROLES_H

#include "numerics/elements/zone.h"
#include "numerics/mesh/thread_pool.h"

/* Marks the nodes of these tiles whose cells belong to the zone, and those beside them. `dg` may be NULL. */
void mark_zone(const zone *dg, mesh *mesh, const tile_list *tiles);

#endif
