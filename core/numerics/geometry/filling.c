#include "numerics/geometry/filling.h"

#include <math.h>

#include "foundation/expression/algebra.h"

enum { SAMPLED_POWER = 8, MOST_BRANCHES = 256 };
static const double HAIR = 1e-6; /* in cells, and less for a small part of one */

void lattice_position(const mesh *mesh, const double at[AXES], double position[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        position[axis] = axis < mesh->dimensions ? mesh->axes[axis].low + at[axis] * mesh->spacing[axis] : 0;
    }
}

static void widened_box(const mesh *mesh, const interval cells[AXES], interval box[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        const mesh_axis *line = &mesh->axes[axis];
        const double hair = HAIR * fmin(8 * (cells[axis].high - cells[axis].low), 1);
        box[axis] = axis < mesh->dimensions ? (interval){line->low + (cells[axis].low - hair) * line->spacing,
                                                         line->low + (cells[axis].high + hair) * line->spacing}
                                            : (interval){0, 0};
    }
}

/* The label's copy for a box, with all that is settled there left out. */
static filling narrowed(const filling *wide, const interval box[AXES]) {
    filling made = {wide->mesh, graph_new(), .box = {box[0], box[1], box[2]}};
    interval widened[AXES], *ranges = NEW(interval, wide->g->count);
    widened_box(wide->mesh, box, widened);
    graph_ranges(wide->g, widened, ranges);
    rewriter copy = rewriter_new(wide->g, made.g);
    for (term t = 0; t < wide->g->count; t++) {
        copy.verdict[t] = (int8_t)(ranges[t].low > 0 ? 1 : (ranges[t].high <= 0 ? -1 : 0));
    }
    made.label = rewrite(&copy, wide->label);
    rewriter_free(&copy);
    free(ranges);
    return made;
}

/* The halves overlap, so that any small box lies within one. */
static void subdivide(filling *whole) {
    enum { FEW_TERMS = 48, OVERLAP = 3, SHORTEST = 9 };
    int longest = 0;
    for (int axis = 1; axis < whole->mesh->dimensions; axis++) {
        const interval *box = whole->box;
        longest = box[axis].high - box[axis].low > box[longest].high - box[longest].low ? axis : longest;
    }
    const interval span = whole->box[longest];
    if (whole->g->count <= FEW_TERMS || span.high - span.low < SHORTEST) {
        return;
    }
    whole->halves = NEW(filling, 2);
    for (int upper = 0; upper < 2; upper++) {
        interval box[AXES] = {whole->box[0], whole->box[1], whole->box[2]};
        box[longest] = upper ? (interval){(span.low + span.high - OVERLAP) / 2, span.high}
                             : (interval){span.low, (span.low + span.high + OVERLAP) / 2};
        whole->halves[upper] = narrowed(whole, box);
        subdivide(&whole->halves[upper]);
    }
}

filling filling_new(const problem *problem, const mesh *mesh) {
    filling made = {mesh, .g = graph_new()};
    rewriter copy = rewriter_new(problem->g, made.g);
    made.label = rewrite(&copy, problem->filling);
    rewriter_free(&copy);
    for (int axis = 0; axis < AXES; axis++) {
        made.box[axis] = (interval){0, (double)mesh->axes[axis].nodes[DUAL]};
    }
    subdivide(&made);
    return made;
}

void filling_free(filling *fill) {
    for (int i = 0; fill->halves != NULL && i < 2; i++) {
        filling_free(&fill->halves[i]);
    }
    free(fill->halves);
    graph_free(fill->g);
}

static bool holds_in(const filling *fill, const interval box[AXES]) {
    bool holds = true;
    for (int axis = 0; axis < MIN(fill->mesh->dimensions, AXES); axis++) {
        holds &= box[axis].low >= fill->box[axis].low && box[axis].high <= fill->box[axis].high;
    }
    return holds;
}

static const filling *narrowest(const filling *fill, const interval box[AXES]) {
    for (int i = 0; fill->halves != NULL && i < 2; i++) {
        if (holds_in(&fill->halves[i], box)) {
            return narrowest(&fill->halves[i], box);
        }
    }
    return fill;
}

double filling_label(const filling *fill, const double at[AXES]) {
    const filling *near = narrowest(fill, (interval[]){{at[0], at[0]}, {at[1], at[1]}, {at[2], at[2]}});
    graph_point point = {0};
    lattice_position(fill->mesh, at, point.coordinates);
    return graph_value(near->g, near->label, &point);
}

double filling_of_box(const filling *fill, const interval box[AXES]) {
    enum { ON_STACK = 256 };
    const filling *near = narrowest(fill, box);
    interval widened[AXES], few[ON_STACK], *many = near->g->count > ON_STACK ? NEW(interval, near->g->count) : NULL;
    interval *ranges = many != NULL ? many : few;
    widened_box(fill->mesh, box, widened);
    graph_ranges(near->g, widened, ranges);
    const double label = interval_is_point(ranges[near->label]) ? ranges[near->label].low : NAN;
    free(many);
    return label;
}

typedef struct {
    const mesh *mesh;
    const interval *cells;
    interval box[AXES]; /* the same as positions, and a hair wider */
    graph *g;
    surface_list *surfaces;
    int branches;
    const char *fault;
} cell_search;

static void add_smooth_level(cell_search *search, term level) {
    const graph_node *node = &search->g->nodes[level];
    int size[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        size[axis] =
            axis < search->mesh->dimensions && node->varies >> axis & 1 ? MIN(node->degree, SAMPLED_POWER) + 1 : 1;
    }
    double values[(SAMPLED_POWER + 1) * (SAMPLED_POWER + 1) * (SAMPLED_POWER + 1)], tail = 0;
    for (int i = 0; i < size[0] * size[1] * size[2]; i++) {
        double at[AXES];
        graph_point point = {0};
        for (int axis = 0, rest = i; axis < AXES; rest /= size[axis++]) {
            at[axis] = place_in(search->cells[axis], lobatto_point(rest % size[axis], size[axis]));
        }
        lattice_position(search->mesh, at, point.coordinates);
        values[i] = graph_value(search->g, level, &point);
        if (!isfinite(values[i])) {
            search->fault = "its formula is undefined or infinite next to its surface";
            return;
        }
    }
    const polynomial fitted = polynomial_through(size, values, &tail);
    const int before = search->surfaces->count;
    surfaces_add(search->surfaces, fitted);
    if (node->degree > SAMPLED_POWER && tail > 1e-3 && search->surfaces->count > before) {
        search->fault = "its formula varies too quickly within a cell, or is not smooth";
    }
}

static bool is_choice(operation op) {
    return op == OP_WHERE || op == OP_SIGN || op == OP_FLOOR;
}

/* The first choice that a term is made of, which thus holds no other; or NO_TERM. */
static term first_choice(const graph *g, term root) {
    bool *used = NEW(bool, g->count);
    graph_mark(g, root, used);
    term found = ZERO;
    while (found <= root && !(used[found] && is_choice(g->nodes[found].op))) {
        found++;
    }
    free(used);
    return found <= root ? found : NO_TERM;
}

static term with_outcome(graph *g, term root, term choice, term outcome) {
    rewriter copy = rewriter_new(g, g);
    copy.image[choice] = outcome;
    const term result = rewrite(&copy, root);
    rewriter_free(&copy);
    return result;
}

static interval range_in_cell(const cell_search *search, term value) {
    interval *ranges = NEW(interval, search->g->count);
    graph_ranges(search->g, search->box, ranges);
    const interval range = ranges[value];
    free(ranges);
    return range;
}

/* A level with choices in it is zero only where one of its branches is, or where it jumps from one to another. The
 * choices of max, min and abs make no jumps. */
static void add_level(cell_search *search, term level) {
    graph *g = search->g;
    const term choice = first_choice(g, level);
    if (search->branches++ > MOST_BRANCHES || search->surfaces->count >= MOST_SURFACES / 2) {
        search->fault = "too many of its surfaces pass through one cell";
    } else if (choice == NO_TERM) {
        add_smooth_level(search, level);
    } else if (g->nodes[choice].op == OP_FLOOR) {
        const term argument = g->nodes[choice].a;
        const interval range = range_in_cell(search, choice);
        for (int step = 0; range.low + step <= range.high && search->fault == NULL; step++) {
            add_level(search, graph_affine(g, -range.low - step, 1, argument));
            add_level(search, with_outcome(g, level, choice, graph_constant(g, range.low + step)));
        }
    } else {
        const graph_node node = g->nodes[choice];
        const bool sign = node.op == OP_SIGN;
        const interval range = range_in_cell(search, node.a);
        if (!sign && node.a != graph_subtract(g, node.b, node.c) && node.a != graph_subtract(g, node.c, node.b)) {
            add_level(search, node.a);
        }
        if (range.high > 0) {
            add_level(search, with_outcome(g, level, choice, sign ? ONE : node.b));
        }
        if (range.low <= 0 && search->fault == NULL) {
            add_level(search, with_outcome(g, level, choice, sign ? graph_constant(g, -1) : node.c));
        }
    }
}

/* The label and the shapes' fills are constant but for jumps. The first terms under them that vary are levels. */
static void find_levels(cell_search *search, term root, bool *seen) {
    const graph_node node = search->g->nodes[root];
    if (seen[root] || node.op == OP_CONSTANT || search->fault != NULL) {
        return;
    }
    seen[root] = true;
    if (node.op == OP_FLOOR || node.varies != 0) {
        add_level(search, root);
    } else {
        find_levels(search, node.a, seen);
        find_levels(search, node.b, seen);
        find_levels(search, node.c, seen);
    }
}

/* A level with two sheets in the cell, as of a thin film, has one sign on both sides of them. The ridge between the
 * sheets tells those sides apart. */
static void add_ridges(surface_list *surfaces) {
    for (int i = 0, count = surfaces->count; i < count; i++) {
        int across = 0;
        double widest = 0, least = 0;
        for (int axis = 0; axis < AXES; axis++) {
            polynomial derivative = polynomial_derivative(&surfaces->levels[i], axis);
            const interval range = polynomial_range(&derivative);
            least = fmax(least, fmax(range.low, -range.high));
            across = range.low < 0 && range.high > 0 && range.high - range.low > widest ? axis : across;
            widest = across == axis && range.low < 0 && range.high > 0 ? fmax(widest, range.high - range.low) : widest;
            polynomial_free(&derivative);
        }
        if (least < 0.25 * widest) {
            surfaces_add(surfaces, polynomial_derivative(&surfaces->levels[i], across));
        }
    }
}

const char *filling_surfaces(const filling *fill, const interval box[AXES], surface_list *surfaces) {
    filling own = narrowed(narrowest(fill, box), box);
    cell_search search = {fill->mesh, box, .g = own.g, .surfaces = surfaces};
    widened_box(fill->mesh, box, search.box);
    bool *seen = NEW(bool, search.g->count);
    find_levels(&search, own.label, seen);
    add_ridges(surfaces);
    free(seen);
    filling_free(&own);
    return search.fault;
}
