/* Each arc has a patch of the plane in which it alone decides what is inside: the sector between the radii to its ends.
 * If other parts of the polygon reach into that, the patch also ends a margin beyond the corner's two sides. */
#include "input/shapes/fillets.h"

#include <math.h>
#include <stdio.h>

struct fillet {
    vertex centre, ends[2]; /* The arc runs from the side before its vertex to the side after it. */
    vertex along[2];        /* those sides */
    double radius, turn;    /* +1 at a convex corner, -1 at a concave one, and 0 where there is no arc */
    double setback, margin; /* The first is from the vertex to either end. */
};

typedef struct {
    vertex through, along;
} line;

static vertex moved(vertex from, double distance, vertex towards) {
    return (vertex){from.x + distance * towards.x, from.y + distance * towards.y};
}

static vertex to_left(vertex direction, double factor) {
    return (vertex){-factor * direction.y, factor * direction.x};
}

static fillet fillet_at(const outline *polygon, int i, double radius) {
    const int before = (i + polygon->count - 1) % polygon->count;
    const vertex in = side_of(polygon, before), out = side_of(polygon, i), at = polygon->vertices[i];
    if (polygon->open[before] || polygon->open[i]) {
        return (fillet){.ends = {at, at}, .along = {in, out}};
    }
    const double sine = cross(in, out), turn = copysign(1, sine),
                 setback = radius * fabs(sine) / (1 + in.x * out.x + in.y * out.y);
    const vertex start = moved(at, -setback, in);
    return (fillet){moved(start, radius, to_left(in, turn)),
                    {start, moved(at, setback, out)},
                    {in, out},
                    radius,
                    turn,
                    setback,
                    INFINITY};
}

/* The patch lies to the left of these lines. Gives their number. */
static int patch_borders(const fillet *arc, double margin, line borders[4]) {
    for (int k = 0; k < 2; k++) {
        const vertex along = arc->along[k];
        borders[k] = (line){arc->ends[k], to_left(along, k ? 1 : -1)};
        borders[2 + k] =
            (line){moved(arc->ends[k], -margin, to_left(along, arc->turn)), {arc->turn * along.x, arc->turn * along.y}};
    }
    return isinf(margin) ? 2 : 4;
}

/* Whether any of a segment lies within the patch, by more than round-off. */
static bool enters_patch(const fillet *arc, double margin, vertex from, vertex to) {
    line borders[4];
    double first = 0, last = 1;
    for (int k = 0, count = patch_borders(arc, margin, borders); k < count; k++) {
        const double start = cross(borders[k].along, from_to(borders[k].through, from)) - 10 * SAME_SIZE * arc->radius,
                     end = cross(borders[k].along, from_to(borders[k].through, to)) - 10 * SAME_SIZE * arc->radius;
        if (start <= 0 && end <= 0) {
            return false;
        }
        first = start < 0 ? fmax(first, start / (start - end)) : first;
        last = end < 0 ? fmin(last, start / (start - end)) : last;
    }
    return first < last;
}

/* The other arcs lie between their chords and their corners' sides. */
static bool patch_is_clear(const outline *polygon, const fillet *fillets, int own, double margin) {
    bool clear = true;
    for (int step = 1; step < polygon->count && clear; step++) {
        const int i = (own + step) % polygon->count, next = (i + 1) % polygon->count;
        clear = !enters_patch(&fillets[own], margin, fillets[i].ends[0], fillets[i].ends[1]) &&
                (next == own || !enters_patch(&fillets[own], margin, polygon->vertices[i], polygon->vertices[next]));
    }
    return clear;
}

/* False if something lies between the corner and the arc's centre. */
static bool find_margin(const outline *polygon, fillet *fillets, int own) {
    fillet *arc = &fillets[own];
    if (arc->turn == 0 || patch_is_clear(polygon, fillets, own, INFINITY)) {
        return true;
    }
    for (arc->margin = 1024 * arc->radius; arc->margin > 1e-6 * arc->radius; arc->margin /= 2) {
        if (patch_is_clear(polygon, fillets, own, 2 * arc->margin)) {
            return true;
        }
    }
    return false;
}

/* As it was typed, without the round-off of moving the polygon to its centre and back. */
static phrase coordinate_phrase(const reader *r, double centre, double offset) {
    return problem_length(r->p, fabs(centre + offset) < SAME_SIZE * fabs(offset) ? 0 : centre + offset);
}

static phrase vertex_phrase(const reader *r, const placement *where, vertex at) {
    phrase made;
    snprintf(made.text, sizeof made.text, "[%.40s, %.40s]", coordinate_phrase(r, where->centre[0], at.x).text,
             coordinate_phrase(r, where->centre[1], at.y).text);
    return made;
}

static bool arcs_fit_sides(reader *r, const item *given, const outline *polygon, const fillet *fillets,
                           const placement *where, double radius) {
    int tightest = 0;
    double most = 0; /* share of a side that its two arcs take */
    for (int i = 0; i < polygon->count; i++) {
        const int next = (i + 1) % polygon->count;
        const vertex side = from_to(polygon->vertices[i], polygon->vertices[next]);
        const double share = (fillets[i].setback + fillets[next].setback) / hypot(side.x, side.y);
        tightest = share > most ? i : tightest;
        most = fmax(most, share);
    }
    if (most > 1 + SAME_SIZE) {
        refuse(r, given, "a radius of %s does not fit: the side from %s to %s has room for at most %s",
               problem_length(r->p, radius).text, vertex_phrase(r, where, polygon->vertices[tightest]).text,
               vertex_phrase(r, where, polygon->vertices[(tightest + 1) % polygon->count]).text,
               problem_length(r->p, radius / most).text);
    }
    return most <= 1 + SAME_SIZE;
}

const fillet *plan_fillets(reader *r, const item *given, const outline *polygon, const placement *where,
                           double radius) {
    fillet *fillets = KEEP(r, fillet, polygon->count);
    for (int i = 0; i < polygon->count; i++) {
        fillets[i] = fillet_at(polygon, i, radius);
    }
    if (!arcs_fit_sides(r, given, polygon, fillets, where, radius)) {
        return NULL;
    }
    for (int i = 0; i < polygon->count; i++) {
        if (!find_margin(polygon, fillets, i)) {
            refuse(r, given,
                   "a radius of %s does not fit at the vertex %s, where another side of the polygon is in its way; use "
                   "a smaller one",
                   problem_length(r->p, radius).text, vertex_phrase(r, where, polygon->vertices[i]).text);
            return NULL;
        }
    }
    return fillets;
}

static term within_patch(graph *g, const term local[AXES], const fillet *arc) {
    line borders[4];
    term all = ONE;
    for (int k = 0, count = patch_borders(arc, arc->margin, borders); k < count; k++) {
        all = graph_where(g, left_of_line(g, local, borders[k].through, borders[k].along), all, ZERO);
    }
    return all;
}

shape with_fillets(graph *g, const term local[AXES], const fillet *fillets, int count, shape sharp) {
    term fill = sharp.fill;
    for (const fillet *arc = fillets; arc < fillets + count; arc++) {
        if (arc->turn != 0) {
            const term x = graph_affine(g, -arc->centre.x, 1, local[0]),
                       y = graph_affine(g, -arc->centre.y, 1, local[1]);
            const shape disc =
                shape_round(g, graph_add(g, graph_multiply(g, x, x), graph_multiply(g, y, y)), arc->radius, (edge){0});
            fill =
                graph_where(g, within_patch(g, local, arc), (arc->turn > 0 ? disc : shape_outside(g, disc)).fill, fill);
        }
    }
    return (shape){fill, fill, fill};
}
