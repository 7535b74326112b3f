/* A YAML file as a tree that knows where each part stands, with aliases and merge keys resolved. */
#ifndef HERMAX_INPUT_READING_DOCUMENT_H
#define HERMAX_INPUT_READING_DOCUMENT_H

#include "foundation/base/memory.h"
#include "foundation/base/report.h"

enum { LARGEST_FILE = 4 << 20, DEEPEST_DOCUMENT = 32, MOST_ITEMS = 200000 };

typedef enum { ITEM_TEXT, ITEM_LIST, ITEM_MAP } item_type;

typedef struct item item;

struct item {
    item_type type;
    place where;
    const char *text;
    bool quoted;
    const char *key; /* in its map */
    place key_where;
    item **children;
    int count;
    const char *meaning; /* The reader's spelling of the value, the same however it was typed. */
};

typedef struct {
    pool memory;
    report *messages;
    int items;
} document;

/* These return NULL if the text is no YAML at all. Lesser faults are reported, and the tree is usable. */
item *document_load(document *d, const char *path);
item *document_parse(document *d, const char *name, text *bytes);

item *item_new(document *d, item_type type, place where);
item *item_text(document *d, place where, char *owned_text);
item *item_clone(document *d, const item *original);
/* NULL unless `map` is a map with that key. */
item *item_get(const item *map, const char *key);
/* Adds to a list (with no key) or a map, or replaces the value of a key. */
void item_put(document *d, item *parent, const char *key, item *child);
void item_remove(item *map, const char *key);

#endif
