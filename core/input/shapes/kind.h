/* A kind of shape is one file, which defines one of these, and one row in input/shapes/shapes.c. */
#ifndef HERMAX_INPUT_SHAPES_KIND_H
#define HERMAX_INPUT_SHAPES_KIND_H

#include "input/reading/reader.h"
#include "physics/problem/shapes.h"

#define REGION_KEYS "shape", "width", "material"

/* A shape as read, with a box that holds it. */
typedef struct {
    shape area;
    double low[AXES], high[AXES];
    bool is_box;    /* It fills that box. */
    item *material; /* or NULL, for that of the region's entry */
} body;

typedef struct {
    body *bodies;
    int count;
    edge profile;
} body_list;

typedef struct {
    const char *name; /* what scenarios write after `shape:` */
    /* Checks the entry's keys, and adds its bodies to the list, with the list's profile at their edges. */
    void (*read)(reader *r, item *entry, body_list *list);
} shape_kind;

#endif
