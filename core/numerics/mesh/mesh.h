/* The two staggered sets of nodes, cut into tiles. A tile is the unit of work, of storage and of ownership by a
 * rank. Its size depends on the mesh alone, so that results depend on neither the number of threads nor that of ranks.
 */
#ifndef HERMAX_NUMERICS_MESH_MESH_H
#define HERMAX_NUMERICS_MESH_MESH_H

#include "foundation/base/bytes.h"
#include "physics/problem/problem.h"

/* Primal node i lies at low + i h and dual node i half a cell beyond. A half step fills the nodes of one
 * set, each at the centre of a cell whose corners belong to the other. */
enum { PRIMAL = 0, DUAL = 1 };
enum { QUIET = -1 }; /* the order of a node whose data are all zero, and are not stored */
enum { LONGEST_TILE = 512, LARGEST_TILE = 512, MOST_CLASSES = 65535 };

/* Whether the cell around a node is a Hermite cell, or has been taken over by the zone at a sharp edge. */
typedef enum { IN_THE_OPEN, BESIDE_ZONE, IN_ZONE } node_role;

typedef struct {
    uint32_t offset;   /* of its record in the patch, in doubles */
    uint16_t class_id; /* of the cell around it, which says what variables the record has */
    int8_t order;
    uint8_t role;
} node;

/* The nodes of one set in one tile. */
typedef struct {
    node *nodes; /* NULL while this process has no use for them */
    double *data;
    int64_t used, capacity; /* A capacity of 0 means that the data are borrowed. */
    bool forced;            /* Some cell has a source. */
    bool in_zone;           /* Some cell is the zone's. */
} patch;

typedef struct {
    _Alignas(CACHE_LINE) patch patches[2];
    double seconds; /* of recent work, to balance the threads */
    double cost;    /* the same in processor time, to balance the processes */
    int owner;
} tile;

typedef struct {
    double low, spacing; /* with the absorbers */
    int64_t nodes[2];
    boundary side[2];
    int tile_size, tiles;
} mesh_axis;

typedef struct {
    int dimensions;
    mesh_axis axes[AXES];
    double spacing[AXES];
    uint16_t *class_widths; /* by class of cell: the variables in a record */
    tile *tiles;
    int tile_count;
} mesh;

/* The geometry alone; mesh_allocate adds the tiles. */
mesh mesh_plan(const problem *problem, int absorber_cells[AXES][2]);
void mesh_allocate(mesh *mesh);
void mesh_free(mesh *mesh);
double mesh_nodes(const mesh *mesh, int set);

/* The nodes of one set that a tile holds, x varying fastest. */
typedef struct {
    int64_t first[AXES];
    int count[AXES];
    int volume;
} block;

block mesh_block(const mesh *mesh, int tile_index, int set);
void mesh_tile_position(const mesh *mesh, int tile_index, int position[AXES]);
void mesh_node_position(const mesh *mesh, const block *nodes, int set, int index, double position[AXES]);
/* The tile of a node, and its place there. The index wraps around periodic axes; false if it lies beyond another. */
bool mesh_find_node(const mesh *mesh, int set, const int64_t index[AXES], int *tile_index, int *place);

enum { NO_TILE = -1 };

/* Where the data for an index along one axis come from, inside the mesh or one beyond its ends.
 * Periodicity and walls differ only here. Beyond an absorber there is no tile, and no field. */
typedef struct {
    int tile, index;
    bool mirrored;
    bool electric; /* the kind of wall */
} origin;

origin mesh_origin(const mesh_axis *line, int set, int64_t index);

/* The index of a cell's lower corner is that of its centre plus this. */
static inline int corner_shift(int target_set) {
    return target_set == PRIMAL ? -1 : 0;
}

/* The tiles that hold the corners of a tile's cells; returns how many. */
int mesh_suppliers(const mesh *mesh, int tile_index, int target_set, int suppliers[8]);

/* The doubles in a node's record: for each variable, its Taylor coefficients up to `order` along each axis. */
static inline int record_size(const mesh *mesh, int class_id, int order) {
    const int side = order + 1;
    return mesh->class_widths[class_id] * side * (mesh->dimensions > 1 ? side : 1) * (mesh->dimensions > 2 ? side : 1);
}

/* Writes or reads the orders of a patch's nodes, and then their records. Orders above `highest` break the stream. */
void mesh_transfer_patch(mesh *mesh, int tile_index, int set, int highest, stream *bytes);

/* Makes room for `needed` doubles, keeping those in use. */
void patch_reserve(patch *patch, int64_t needed);
/* Makes all its `count` nodes quiet, and keeps the room. */
void patch_empty(patch *patch, int count);
void patch_trim(patch *patch);
/* Moves its data to memory that the calling thread is the first to touch, which then lies on its NUMA node. */
void patch_rehome(patch *patch);
void patch_free(patch *patch);

#endif
