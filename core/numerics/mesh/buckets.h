/* Sorting a tile's cells into buckets of one class and order, which can share the lanes of a vector. */
#ifndef HERMAX_NUMERICS_MESH_BUCKETS_H
#define HERMAX_NUMERICS_MESH_BUCKETS_H

#include "numerics/mesh/mesh.h"

/* Cells of one class and order, from anywhere in a tile. */
typedef struct {
    int class_id, order, count;
    const uint16_t *cells;
} bucket;

typedef struct {
    int count;
    bucket buckets[LARGEST_TILE];
    uint16_t cells[LARGEST_TILE];
} bucket_list;

/* Sorts cells by the classes in `nodes` and by `orders`, leaving out those whose order is QUIET, and the DG zone's. */
void buckets_sort(const node *nodes, const int8_t *orders, int count, bucket_list *sorted);

/* Up to `size` cells of a bucket, from `first` on. */
static inline bucket bucket_part(const bucket *whole, int first, int size) {
    return (bucket){whole->class_id, whole->order, MIN(size, whole->count - first), whole->cells + first};
}

#endif
