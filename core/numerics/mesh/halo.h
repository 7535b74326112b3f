/* The halo: of its neighbours' tiles, a rank keeps only the layer of nodes that its own cells touch. With a single
 * rank all this does nothing. All ranks call each function together. */
#ifndef HERMAX_NUMERICS_MESH_HALO_H
#define HERMAX_NUMERICS_MESH_HALO_H

#include "numerics/mesh/thread_pool.h"

typedef struct halo halo;

/* From the tiles' owners, finds what this rank must exchange with whom. It lists the rank's own tiles, and the
 * others' tiles that the halo lies in; the caller frees both lists. */
halo *halo_new(const mesh *mesh, tile_list *own, tile_list *foreign);
void halo_free(halo *halo);

/* An exchange of one set of nodes. Both do nothing while that set's halo is fresh. */
void halo_send(halo *halo, const mesh *mesh, int set, int threads);
void halo_receive(halo *halo, mesh *mesh, int set);
/* Call it when the nodes of a set have changed. */
void halo_expire(halo *halo, int set);

#endif
