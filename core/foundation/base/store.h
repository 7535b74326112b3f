/* Keeps one copy of equal blocks of memory, so that their users share it in the cache too, and can tell that they are
 * equal by its address. */
#ifndef HERMAX_FOUNDATION_BASE_STORE_H
#define HERMAX_FOUNDATION_BASE_STORE_H

#include <stdint.h>

typedef struct {
    struct kept_block *kept;
    int64_t count, capacity;
    double bytes;
} block_store;

/* Takes the block, and returns an equal one that the store owns. Any thread may call it. */
void *store_keep(block_store *store, void *block, int64_t bytes);
/* It can then be used anew. */
void store_clear(block_store *store);

#endif
