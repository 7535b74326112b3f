/* A kind of source is one file, which defines one of these, and one row in input/sources/sources.c. */
#ifndef HERMAX_INPUT_SOURCES_KIND_H
#define HERMAX_INPUT_SOURCES_KIND_H

#include "input/reading/reader.h"

struct source_kind {
    const char *name; /* what scenarios write after `type:` */
    /* Checks the entry's keys and reads them. It sets `excite`, which later turns the source into terms. */
    void (*read)(reader *r, item *entry, source *result);
    /* Optional. Called once the media are known, unless something is at fault. */
    void (*fit)(reader *r, source *wave);
};

#endif
