#include "foundation/base/store.h"

#include <stdbool.h>

#include "foundation/base/memory.h"

typedef struct kept_block {
    uint64_t hash;
    void *block;
    int64_t bytes;
} kept_block;

/* Some of its words are enough to tell blocks apart. */
static uint64_t hash_of(const char *block, int64_t bytes) {
    const int64_t step = bytes > 1024 ? 7 * sizeof(uint64_t) : sizeof(uint64_t);
    uint64_t hash = (uint64_t)bytes;
    for (int64_t at = 0; at + (int64_t)sizeof hash <= bytes; at += step) {
        uint64_t word = 0;
        memcpy(&word, block + at, sizeof word);
        hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    return hash;
}

static bool equal(const kept_block *a, const kept_block *b) {
    return a->hash == b->hash && a->bytes == b->bytes && memcmp(a->block, b->block, (size_t)a->bytes) == 0;
}

static kept_block *find_place(const block_store *store, const kept_block *wanted) {
    for (uint64_t i = wanted->hash;; i++) {
        kept_block *place = &store->kept[i % (uint64_t)store->capacity];
        if (place->block == NULL || equal(place, wanted)) {
            return place;
        }
    }
}

static void grow(block_store *store) {
    const block_store old = *store;
    store->capacity = 2 * old.capacity + 63;
    store->kept = NEW(kept_block, store->capacity);
    for (int64_t i = 0; i < old.capacity; i++) {
        if (old.kept[i].block != NULL) {
            *find_place(store, &old.kept[i]) = old.kept[i];
        }
    }
    free(old.kept);
}

void *store_keep(block_store *store, void *block, int64_t bytes) {
    const kept_block wanted = {hash_of(block, bytes), block, bytes};
    void *kept = NULL;
#pragma omp critical(block_store)
    {
        if (2 * store->count >= store->capacity) {
            grow(store);
        }
        kept_block *place = find_place(store, &wanted);
        if (place->block == NULL) {
            *place = wanted;
            store->count++;
            store->bytes += (double)bytes;
        }
        kept = place->block;
    }
    if (kept != block) {
        free(block);
    }
    return kept;
}

void store_clear(block_store *store) {
    for (int64_t i = 0; i < store->capacity; i++) {
        free(store->kept[i].block);
    }
    free(store->kept);
    *store = (block_store){0};
}
