/* Allocation that cannot fail: without memory the program ends with a message and status 1. */
#ifndef HERMAX_FOUNDATION_BASE_MEMORY_H
#define HERMAX_FOUNDATION_BASE_MEMORY_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64, PAGE = 4096 };

/* How the program is to end then, if not by _Exit. */
void memory_ends_by(void (*end)(int status));

/* Asks for the first megabytes of the heap in huge pages, since page faults are much of a short run. Call it first. */
void memory_start(void);

/* Zeroed memory for `count` items. The aligned form owns whole pages, and suits what a thread writes in every
 * step: a core prefetches far beyond the cache line that it reads, but not beyond the page. */
void *allocate(int64_t count, size_t size) __attribute__((returns_nonnull));
void *allocate_aligned(int64_t count, size_t size) __attribute__((returns_nonnull));
/* Zeroed too, and on whole cache lines. */
void *allocate_lines(int64_t count, size_t size) __attribute__((returns_nonnull));
/* These leave new memory as it is. */
void *allocate_pages(int64_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *block, int64_t count, size_t size) __attribute__((returns_nonnull));

/* Makes room for item number `count` in an array that only this function has grown, and zeroes it. */
void *make_room(void *array, int64_t count, size_t size) __attribute__((returns_nonnull));

#define NEW(type, count) ((type *)allocate(count, sizeof(type)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define COPY(to, from, count) memcpy(to, from, (size_t)(count) * sizeof *(to))
#define CLEAR(array, count) memset(array, 0, (size_t)(count) * sizeof *(array))
/* Adds a zeroed item to a growing array, and gives its address. */
#define APPEND(array, count) ((array) = make_room(array, count, sizeof(__typeof__(*(array)))), &(array)[(count)++])

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* Blocks that are freed together. */
typedef struct {
    void **blocks;
    int64_t count;
} pool;

void *pool_adopt(pool *owner, void *block);
void pool_free(pool *owner);

#define POOL_NEW(owner, type, count) ((type *)pool_adopt(owner, NEW(type, count)))

#endif
