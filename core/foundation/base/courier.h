/* Carries a fixed list of blocks of memory between ranks, again and again. */
#ifndef HERMAX_FOUNDATION_BASE_COURIER_H
#define HERMAX_FOUNDATION_BASE_COURIER_H

#include "foundation/base/text.h"

/* A block in one of the areas of memory whose starts a delivery is given. */
typedef struct {
    int area;
    int64_t offset, bytes;
} parcel;

typedef struct {
    struct route *routes; /* by rank, or NULL if there is nothing to carry */
} courier;

/* The two ranks must add their parcels in the same order, each with its own place for it. Any other rank ignores the
 * call, and so does one that would send to itself. */
void courier_add(courier *post, int from, int to, parcel block);
/* All ranks that have a parcel call it together. */
void courier_deliver(const courier *post, void *const *areas);
/* It can then be used anew. */
void courier_clear(courier *post);

#endif
