/* A simple polygon, or in 3-D a prism. */
#include <math.h>

#include "input/shapes/fillets.h"

enum { MOST_VERTICES = 400 };

typedef struct {
    outline polygon;
    const fillet *fillets; /* NULL if its corners are sharp */
    double half_height;
} prism;

static shape make_prism(graph *g, const term local[AXES], edge profile, const void *context) {
    const prism *own = context;
    shape inside = within_outline(g, local, profile, &own->polygon);
    inside = own->fillets != NULL ? with_fillets(g, local, own->fillets, own->polygon.count, inside) : inside;
    for (int side = 0; side < 2 && isfinite(own->half_height); side++) {
        inside = shape_intersect(
            g, inside, shape_from_depth(g, graph_affine(g, own->half_height, side ? -1 : 1, local[2]), profile));
    }
    return inside;
}

/* Drops repeated vertices, and those in the middle of a straight side. */
static void simplify(outline *polygon) {
    for (int i = 0; i < polygon->count && polygon->count >= 3; i++) {
        vertex *at = polygon->vertices;
        const vertex in = from_to(at[(i + polygon->count - 1) % polygon->count], at[i]),
                     out = from_to(at[i], at[(i + 1) % polygon->count]);
        if (fabs(cross(in, out)) <= 1e-12 * hypot(in.x, in.y) * hypot(out.x, out.y)) {
            memmove(at + i, at + i + 1, (size_t)(--polygon->count - i) * sizeof *at);
            i = -1;
        }
    }
}

static bool straddles(vertex a, vertex b, vertex c, vertex d) {
    const double one = cross(from_to(a, b), from_to(a, c)), other = cross(from_to(a, b), from_to(a, d));
    return one * other <= 0 && (one != 0 || other != 0);
}

static bool crosses_itself(const outline *polygon) {
    const vertex *at = polygon->vertices;
    const int count = polygon->count;
    for (int i = 0; i < count; i++) {
        for (int j = i + 2; j < count - (i == 0); j++) {
            if (straddles(at[i], at[i + 1], at[j], at[(j + 1) % count]) &&
                straddles(at[j], at[(j + 1) % count], at[i], at[i + 1])) {
                return true;
            }
        }
    }
    return false;
}

static bool read_vertices(reader *r, item *value, outline *polygon) {
    item *list = read_list(r, value);
    const int errors = r->messages->errors;
    polygon->vertices = KEEP(r, vertex, list ? list->count : 0);
    for (int i = 0; list != NULL && i < MIN(list->count, MOST_VERTICES); i++) {
        item *pair = list->children[i];
        if (pair->type != ITEM_LIST || pair->count != 2) {
            refuse(r, pair, "a vertex is a list of two, [x, y]");
            continue;
        }
        pair->children[0]->key = pair->children[1]->key = "this vertex";
        polygon->vertices[polygon->count].x = read_number(r, pair->children[0], LENGTH, ANY_FINITE, 0);
        polygon->vertices[polygon->count++].y = read_number(r, pair->children[1], LENGTH, ANY_FINITE, 0);
    }
    if (list == NULL || r->messages->errors > errors) {
        return false;
    }
    simplify(polygon);
    if (polygon->count < 3 || list->count > MOST_VERTICES) {
        refuse(r, list, "a polygon needs 3 to %d vertices, not all on one line", MOST_VERTICES);
    } else if (crosses_itself(polygon)) {
        refuse(r, list, "the sides of this polygon cross or touch; list its vertices in order around it");
    }
    return r->messages->errors == errors;
}

/* Moves the polygon's centroid to the origin, and makes it run anticlockwise. */
static void centre_polygon(outline *polygon, placement *where) {
    vertex *at = polygon->vertices;
    double area = 0;
    for (int i = 0; i < polygon->count; i++) {
        const vertex a = from_to(at[0], at[i]), b = from_to(at[0], at[(i + 1) % polygon->count]);
        area += cross(a, b) / 2;
        where->centre[0] += (a.x + b.x) * cross(a, b) / 6;
        where->centre[1] += (a.y + b.y) * cross(a, b) / 6;
    }
    const vertex centre = {at[0].x + where->centre[0] / area, at[0].y + where->centre[1] / area};
    where->centre[0] = centre.x;
    where->centre[1] = centre.y;
    for (int i = 0; i < polygon->count; i++) {
        at[i] = from_to(centre, at[i]);
        where->low[0] = fmin(where->low[0], at[i].x);
        where->low[1] = fmin(where->low[1], at[i].y);
        where->high[0] = fmax(where->high[0], at[i].x);
        where->high[1] = fmax(where->high[1], at[i].y);
    }
    for (int i = 0, j = polygon->count - 1; i < j && area < 0; i++, j--) {
        const vertex kept = at[i];
        at[i] = at[j];
        at[j] = kept;
    }
}

static void open_sides(const problem *problem, outline *polygon, placement *where) {
    for (int i = 0; i < polygon->count; i++) {
        const vertex along = side_of(polygon, i);
        const int axis = fabs(along.x) < 1e-12 ? 0 : 1, side = (axis ? -along.x : along.y) > 0;
        const extent *box = &problem->axes[axis];
        const double at = where->centre[axis] + (axis ? polygon->vertices[i].y : polygon->vertices[i].x);
        polygon->open[i] = fabs(axis ? along.y : along.x) < 1e-12 && box->side[side] != PERIODIC &&
                           (side ? box->high - at : at - box->low) <= 1e-9 * (box->high - box->low);
        if (polygon->open[i]) {
            if (side) {
                where->high[axis] = INFINITY;
            } else {
                where->low[axis] = -INFINITY;
            }
        }
    }
}

static void read_height(reader *r, item *entry, double height[2]) {
    item *value = r->p->dimensions == AXES ? read_list(r, require(r, entry, "z")) : NULL;
    if (r->p->dimensions < AXES && item_get(entry, "z") != NULL) {
        refuse(r, item_get(entry, "z"), "a polygon has a z only in a box of three dimensions");
    }
    for (int side = 0; value != NULL && side < 2 && value->count == 2; side++) {
        value->children[side]->key = "z";
        height[side] = read_number(r, value->children[side], LENGTH, MAYBE_INFINITE, height[side]);
    }
    if (value != NULL && (value->count != 2 || height[0] >= height[1])) {
        refuse(r, value, "z needs two values, [lower, upper]");
    }
}

/* A prism that stays upright is cut to its height afterwards, so that it may go on through the boundary. */
static void read_polygon(reader *r, item *entry, body_list *list) {
    read_map(r, entry, KEYS(REGION_KEYS, "vertices", "z", "rotate", "round"));
    prism own = {0};
    placement where = {0};
    double height[2] = {-INFINITY, INFINITY};
    read_height(r, entry, height);
    const bool turned = read_rotation(r, entry, &where), upright = where.turn[2][2] > 1 - 1e-15;
    const double radius = read_rounding(r, entry, list->profile);
    if (r->p->dimensions == 1) {
        refuse(r, entry, "a polygon needs a box of 2 or 3 dimensions");
    } else if (!upright && isfinite(height[0]) != isfinite(height[1])) {
        refuse(r, entry, "a prism that is tilted needs both ends of z finite, or neither");
    } else if (!upright && radius > 0) {
        refuse(r, item_get(entry, "round"), "a prism that is tilted cannot be rounded; turn the light in place of it");
    } else if (read_vertices(r, require(r, entry, "vertices"), &own.polygon)) {
        own.polygon.open = KEEP(r, bool, own.polygon.count);
        own.half_height = upright ? INFINITY : (height[1] - height[0]) / 2;
        where.centre[2] = isfinite(own.half_height) ? (height[0] + height[1]) / 2 : 0;
        where.low[2] = -(where.high[2] = own.half_height);
        centre_polygon(&own.polygon, &where);
        if (!turned) {
            open_sides(r->p, &own.polygon, &where);
        }
        own.fillets = radius > 0 ? plan_fillets(r, item_get(entry, "round"), &own.polygon, &where, radius) : NULL;
        body made = place_shape(r, entry, &where, list->profile, make_prism, &own);
        if (upright && r->p->dimensions == AXES) {
            cut_to_slab(r->p, &made, 2, height[0], height[1], list->profile);
        }
        *APPEND(list->bodies, list->count) = made;
    }
}

const shape_kind POLYGON_SHAPE = {"polygon", read_polygon};
