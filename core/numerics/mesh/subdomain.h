/* This rank's part of the mesh: its tiles, the halo around them, and the threads that work on them. Tiles move between
 * ranks to even out the work, which changes no result. All ranks call each function together. */
#ifndef HERMAX_NUMERICS_MESH_SUBDOMAIN_H
#define HERMAX_NUMERICS_MESH_SUBDOMAIN_H

#include "numerics/mesh/halo.h"

/* What the layers above do when tiles come and go. */
typedef struct {
    /* Gives nodes, with their classes, to those of the listed tiles that have none. */
    void (*classify)(void *context, const tile_list *tiles);
    void (*adopt)(void *context, int tile_index);
    void (*release)(void *context, int tile_index);
    /* Writes or reads all that a tile holds. */
    void (*transfer)(void *context, int tile_index, stream *bytes);
    void *context;
} tile_hooks;

typedef struct {
    mesh mesh;
    tile_list own;
    halo *halo;
    thread_pool pool;
    tile_hooks hooks;
    int arrangement;                      /* It grows whenever tiles move. */
    double busiest_seconds, mean_seconds; /* of work, over the ranks */
} subdomain;

/* `part` holds the planned mesh. Each rank gets an equal share of its nodes. */
void subdomain_start(subdomain *part, int threads, tile_hooks hooks);
void subdomain_free(subdomain *part);

/* Now and then, by the count of half steps, moves tiles so that their measured work is even. */
void subdomain_balance(subdomain *part, int64_t half_steps);
/* Brings the halo of one set of nodes up to date. */
void subdomain_refresh(subdomain *part, int set);

#endif
