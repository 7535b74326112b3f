/* A rounded box is all that lies within the radius of its core, a box that is smaller by as much on each side. */
#include "input/shapes/rounding.h"

#include <math.h>

double read_rounding(reader *r, item *entry, edge profile) {
    item *value = item_get(entry, "round");
    const double radius = read_number(r, value, LENGTH, NONNEGATIVE, 0);
    if (radius > 0 && r->p->dimensions == 1) {
        refuse(r, value, "a shape has no corners to round in a box of one dimension");
    } else if (radius > 0 && profile.width > 0) {
        refuse(r, value, "'round' is for sharp edges, and a 'width' already blurs the corners; give only one of them");
    }
    return r->p->dimensions > 1 && profile.width == 0 ? radius : 0;
}

typedef struct {
    const placement *where;
    double radius;
} rounded_box;

/* How a part of space lies to the core, along the axes so far. */
typedef struct {
    int beyond;     /* the number of axes along which it is outside */
    term distance2; /* from the core */
    term depth;     /* behind the face across the last of those axes */
} bearing;

/* Where the core has no length, both its sides get the very same distance. The graph then drops the division. */
static term fill_of_zones(graph *g, const term local[AXES], const rounded_box *box, int axis, bearing so_far) {
    if (axis == AXES) {
        return so_far.beyond > 1 ? shape_round(g, so_far.distance2, box->radius, (edge){0}).fill
                                 : shape_from_depth(g, so_far.depth, (edge){0}).fill;
    }
    const double faces[] = {box->where->low[axis], box->where->high[axis]};
    const bool coreless = faces[1] - faces[0] <= 2 * box->radius * (1 + SAME_SIZE);
    term fill = coreless ? NO_TERM : fill_of_zones(g, local, box, axis + 1, so_far);
    for (int upper = 0; upper < 2; upper++) {
        if (isfinite(faces[upper])) {
            const double outwards = upper ? 1 : -1,
                         core = coreless ? (faces[0] + faces[1]) / 2 : faces[upper] - outwards * box->radius;
            const term offset = graph_affine(g, -core, 1, local[axis]);
            const bearing next = {so_far.beyond + 1, graph_add(g, so_far.distance2, graph_multiply(g, offset, offset)),
                                  graph_affine(g, outwards * faces[upper], -outwards, local[axis])};
            const term part = fill_of_zones(g, local, box, axis + 1, next);
            fill = fill == NO_TERM ? part : graph_where(g, graph_scale(g, outwards, offset), part, fill);
        }
    }
    return fill;
}

static shape make_rounded_box(graph *g, const term local[AXES], edge profile, const void *context) {
    (void)profile;
    const term fill = fill_of_zones(g, local, context, 0, (bearing){.depth = ONE});
    return (shape){fill, fill, fill};
}

/* In 3-D, the cut cells' rules can follow a tight bend only if it runs along an axis of the mesh. */
static bool has_slanted_edges(const placement *where) {
    bool slanted = false;
    for (int along = 0; along < AXES; along++) {
        const bool exists = is_bounded(where, (along + 1) % AXES) && is_bounded(where, (along + 2) % AXES);
        slanted |= exists && fmax(fabs(where->turn[0][along]),
                                  fmax(fabs(where->turn[1][along]), fabs(where->turn[2][along]))) < 1 - 1e-15;
    }
    return slanted;
}

body place_rounded_box(reader *r, item *entry, const placement *where, double radius) {
    const item *value = item_get(entry, "round");
    const double least =
        fmin(where->high[0] - where->low[0], fmin(where->high[1] - where->low[1], where->high[2] - where->low[2]));
    if (2 * radius > least * (1 + SAME_SIZE) && least > 0) {
        refuse(r, value, "a radius of %s does not fit: it may be at most %s, half of this shape's least size%s",
               problem_length(r->p, radius).text, problem_length(r->p, least / 2).text,
               r->p->dimensions == AXES ? ". To round only the corners of its outline, write it as a polygon" : "");
    } else if (has_slanted_edges(where)) {
        refuse(r, value,
               "in 3-D, 'round' needs the edges to run along x, y or z. Turn the light in place of the box, or write "
               "it as a polygon, whose upright edges alone are rounded");
    }
    return place_shape(r, entry, where, (edge){0}, make_rounded_box, &(rounded_box){where, radius});
}
