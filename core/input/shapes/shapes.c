#include "input/shapes/shapes.h"

#include "input/shapes/formula.h"

// clang-format off
#define FOR_EACH_KIND(ROW) \
    ROW(BOX_SHAPE) \
    ROW(BALL_SHAPE) \
    ROW(CYLINDER_SHAPE) \
    ROW(ELLIPSOID_SHAPE) \
    ROW(POLYGON_SHAPE) \
    ROW(LAYERS_SHAPE)
// clang-format on

#define DECLARE(name) extern const shape_kind name;
#define ADDRESS(name) &(name),
FOR_EACH_KIND(DECLARE)
static const shape_kind *const KINDS[] = {FOR_EACH_KIND(ADDRESS)};

static const double MARGIN = 3; /* in cells */

static edge read_profile(reader *r, item *value) {
    const double spacing = problem_spacing(r->p, false);
    const double width = read_number(r, value, LENGTH, NONNEGATIVE, 0);
    if (r->box_known && width > 0 && width < 0.999 * problem_spacing(r->p, true)) {
        refuse(r, value,
               "the mesh cannot carry a smooth edge thinner than one cell, %s; widen it, use more cells, or "
               "leave the width out for a sharp edge",
               problem_amount(r->p, spacing, LENGTH).text);
    }
    return (edge){width, width > 0 ? MARGIN * spacing : 0};
}

body_list read_bodies(reader *r, item *entry) {
    item *value = require(r, entry, "shape");
    body_list list = {.profile = read_profile(r, item_get(entry, "width"))};
    const char *name = read_text(r, value, NULL);
    if (name != NULL && (!formula_allows_name(name) || scope_find(&r->names, name) != NULL)) {
        read_map(r, entry, KEYS(REGION_KEYS));
        read_formula_shape(r, value, &list);
        return list;
    }
    const char *names[COUNT_OF(KINDS) + 1] = {NULL};
    for (int i = 0; i < COUNT_OF(KINDS); i++) {
        names[i] = KINDS[i]->name;
    }
    const int row = name ? read_choice(r, value, names, -1) : -1;
    if (row >= 0) {
        KINDS[row]->read(r, entry, &list);
    }
    return list;
}
