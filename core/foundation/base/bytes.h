/* Packing state into bytes and reading it back, for checkpoints and messages. One function can do
 * both: it calls `transfer` on each item, and the stream knows the direction. */
#ifndef HERMAX_FOUNDATION_BASE_BYTES_H
#define HERMAX_FOUNDATION_BASE_BYTES_H

#include "foundation/base/memory.h"
#include "foundation/base/text.h"

typedef struct {
    text *bytes;
    bool reading;
    int64_t at;
    bool broken; /* A read went past the end, or found nonsense. */
} stream;

static inline stream stream_writing(text *bytes) {
    return (stream){.bytes = bytes};
}

static inline stream stream_reading(text *bytes) {
    return (stream){.bytes = bytes, .reading = true};
}

/* Whether a count that was just read can be true, for items of `size` bytes. */
static inline bool stream_holds(stream *s, int64_t count, size_t size) {
    s->broken |= s->reading && (count < 0 || count > (s->bytes->length - s->at) / (int64_t)size);
    return !s->broken;
}

static inline void transfer(stream *s, void *items, int64_t count, size_t size) {
    if (!s->reading) {
        text_add_bytes(s->bytes, items, count * (int64_t)size);
    } else if (stream_holds(s, count, size) && count > 0) {
        memcpy(items, s->bytes->data + s->at, (size_t)count * size);
        s->at += count * (int64_t)size;
    }
}

#define TRANSFER(s, item) transfer(s, &(item), 1, sizeof(item))

/* A text, with its length. */
static inline void transfer_text(stream *s, text *item) {
    int64_t length = item->length;
    TRANSFER(s, length);
    if (s->reading && stream_holds(s, length, 1)) {
        text_resize(item, length);
    }
    transfer(s, item->data, item->length, 1);
}

#endif
