/* A ball: a disc in 2-D, and a slab in 1-D. */
#include "input/shapes/primitives.h"

static void read_ball(reader *r, item *entry, body_list *list) {
    double centre[AXES] = {0};
    read_map(r, entry, KEYS(REGION_KEYS, "center", "radius"));
    *APPEND(list->bodies, list->count) = read_round(r, entry, -1, list->profile, centre);
}

const shape_kind BALL_SHAPE = {"ball", read_ball};
