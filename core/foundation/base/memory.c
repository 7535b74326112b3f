#include "foundation/base/memory.h"

#include <stdio.h>
#include <sys/mman.h>

#include "foundation/base/status.h"

static void (*end_program)(int status) = _Exit;

void memory_ends_by(void (*end)(int status)) {
    end_program = end;
}

/* Once glibc has taken back a large block, it serves smaller ones from the heap, and keeps the heap that large. */
void memory_start(void) {
    enum { HUGE_PAGE = 2 << 20, HEAP = 4 * HUGE_PAGE };
    static char *volatile block;
    block = malloc(HEAP + 2 * HUGE_PAGE);
    free(block);
    block = malloc(HEAP + HUGE_PAGE);
    if (block != NULL) {
        const size_t before_huge_page = HUGE_PAGE - (uintptr_t)block % HUGE_PAGE;
        madvise(block + before_huge_page, HEAP, MADV_HUGEPAGE);
        free(block);
        block = malloc(before_huge_page); /* Never touched, so it takes no memory. */
    }
}

static _Noreturn void out_of_memory(double bytes) {
#pragma omp critical(out_of_memory)
    {
        fprintf(stderr,
                "hermax: out of memory: %.3g more bytes were refused. Use fewer cells, a lower m or a "
                "larger machine; --resume goes on from the last checkpoint.\n",
                bytes);
        end_program(STATUS_SYSTEM);
    }
    abort();
}

static size_t checked_size(int64_t count, size_t size) {
    if (count < 0 || (uint64_t)count > (SIZE_MAX / 2) / size) {
        out_of_memory((double)count * (double)size);
    }
    return count > 0 ? (size_t)count * size : 1;
}

static void *checked(void *block, size_t bytes) {
    if (block == NULL) {
        out_of_memory((double)bytes);
    }
    return block;
}

void *allocate(int64_t count, size_t size) {
    const size_t bytes = checked_size(count, size);
    return checked(calloc(bytes, 1), bytes);
}

void *allocate_pages(int64_t count, size_t size) {
    const size_t bytes = (checked_size(count, size) + PAGE - 1) / PAGE * PAGE;
    return checked(aligned_alloc(PAGE, bytes), bytes);
}

void *allocate_aligned(int64_t count, size_t size) {
    return memset(allocate_pages(count, size), 0, checked_size(count, size));
}

void *allocate_lines(int64_t count, size_t size) {
    const size_t bytes = (checked_size(count, size) + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return memset(checked(aligned_alloc(CACHE_LINE, bytes), bytes), 0, bytes);
}

void *reallocate(void *block, int64_t count, size_t size) {
    const size_t bytes = checked_size(count, size);
    return checked(realloc(block, bytes), bytes);
}

void *make_room(void *array, int64_t count, size_t size) {
    const int full = (count & (count - 1)) == 0; /* The capacity is the next power of two. */
    if (full || array == NULL) {
        array = reallocate(array, MAX(2 * count, 1), size);
    }
    memset((char *)array + (size_t)count * size, 0, size);
    return array;
}

void *pool_adopt(pool *owner, void *block) {
    *APPEND(owner->blocks, owner->count) = block;
    return block;
}

void pool_free(pool *owner) {
    for (int64_t i = 0; i < owner->count; i++) {
        free(owner->blocks[i]);
    }
    free(owner->blocks);
    *owner = (pool){0};
}
