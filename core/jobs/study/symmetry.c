#include "jobs/study/symmetry.h"

#include <math.h>

#include "input/sources/kind.h"
#include "numerics/solver/setup.h"
#include "physics/problem/mirrors.h"

/* The box with some of its axes cut down to a half. */
typedef struct {
    const variant *whole;
    const problem *p;
    extent axes[AXES];
    bool halved[AXES];
} halving;

static label length_text(const problem *p, double value) {
    const shown_unit unit = fitting_unit(p->physical, problem_size(p), "m");
    return value == 0 || !p->physical
               ? make_label("%.12g", value)
               : make_label("%.12g %.8s", value * problem_scale(p, LENGTH) * unit.factor, unit.name.text);
}

static void add_boundaries(const halving *box, text *lines) {
    static const char *const names[] = {
        [PERIODIC] = "periodic", [PEC] = "pec", [PMC] = "pmc", [ABSORBING] = "absorbing"};
    const item *given = item_get(item_get(box->whole->root, "domain"), "boundary");
    for (int axis = 0; axis < box->p->dimensions; axis++) {
        const boundary *side = box->axes[axis].side;
        const item *own =
            given != NULL && given->type == ITEM_MAP ? item_get(given, make_label("%c", 'x' + axis).text) : given;
        text_add(lines, "%s%c: ", axis ? ", " : "boundary: {", 'x' + axis);
        if (side[0] != side[1]) {
            text_add(lines, "[%s, %s]", names[side[0]], names[side[1]]);
        } else { /* It may be spelled "bloch". */
            text_add(lines, "%s",
                     side[0] == PERIODIC && own != NULL && own->type == ITEM_TEXT ? own->text : names[side[0]]);
        }
    }
    text_add(lines, "}\n");
}

static text domain_lines(const halving *box) {
    const problem *p = box->p;
    text lines = {0};
    for (int axis = 0; axis < p->dimensions; axis++) {
        if (box->halved[axis]) {
            text_add(&lines, "%c: [%s, %s]\n", 'x' + axis, length_text(p, box->axes[axis].low).text,
                     length_text(p, box->axes[axis].high).text);
        }
    }
    for (int axis = 0; axis < p->dimensions && item_get(item_get(box->whole->root, "domain"), "cells") != NULL;
         axis++) {
        const double cells = (box->axes[axis].high - box->axes[axis].low) / extent_spacing(&p->axes[axis]);
        text_add(&lines, "%s%.0f%s", axis ? ", " : "cells: [", ceil(cells - 1e-6),
                 axis + 1 == p->dimensions ? "]\n" : "");
    }
    add_boundaries(box, &lines);
    return lines;
}

static bool is_left_out(const halving *box, const item *entry) {
    bool out = true;
    for (const region *part = box->p->regions; part < box->p->regions + box->p->region_count; part++) {
        bool inside = part->where.line == entry->where.line && part->where.column == entry->where.column;
        for (int axis = 0; axis < box->p->dimensions; axis++) {
            inside &= !box->halved[axis] ||
                      (part->low[axis] < box->axes[axis].high && part->high[axis] > box->axes[axis].low);
        }
        out &= !inside;
    }
    return out;
}

/* Makes the changes as the user would, and notes them in `advice`. */
static variant *halved_variant(const halving *box, symmetry_advice *advice) {
    variant *t = variant_new(box->whole->file, box->whole->root, box->whole->changes, "half");
    advice->lines = domain_lines(box);
    for (const char *line = advice->lines.data; *line != '\0'; line = strchr(line, '\n') + 1) {
        const int key = (int)strcspn(line, ":");
        variant_set(t, "domain.%.*s=%.*s", key, line, (int)strcspn(line, "\n") - key - 2, line + key + 2);
    }
    item *regions = item_get(t->root, "regions");
    for (int i = 0, kept = 0, count = regions ? regions->count : 0; i < count; i++) {
        if (is_left_out(box, regions->children[i])) {
            text_add(&advice->dropped, "%s%d", advice->dropped.length ? ", " : "", regions->children[i]->where.line);
        } else {
            regions->children[kept++] = regions->children[i];
        }
        regions->count = kept;
    }
    return t;
}

/* The solver itself tells whether the laws have the walls' symmetry, and the reader whether the monitors still fit. */
static bool is_accepted(const halving *box, const run_settings *settings, symmetry_advice *advice) {
    variant *t = halved_variant(box, advice);
    solver *s =
        variant_read(t) ? solver_plan(&t->scene->problem, settings->kernels, settings->threads, &t->messages) : NULL;
    const bool accepted = s != NULL;
    solver_free(s);
    variant_free(t);
    return accepted;
}

/* In a periodic box the seam is a plane of symmetry too. */
static halving with_wall(halving box, int axis, mirror plane, int side) {
    extent *span = &box.axes[axis];
    span->side[!side] = span->side[!side] == PERIODIC ? plane.wall : span->side[!side];
    span->side[side] = plane.wall;
    *(side ? &span->high : &span->low) = plane.at;
    box.halved[axis] = true;
    return box;
}

/* Others, such as a guided mode, have a symmetry that their keys do not show. */
static bool has_plain_sources(const problem *p) {
    bool plain = true;
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        plain &= wave->lights_box || same(wave->kind->name, "pulse") || same(wave->kind->name, "current");
    }
    return plain;
}

symmetry_advice advise_walls(const variant *whole, const run_settings *settings) {
    enum { FEWEST_CELLS = 4 };
    const problem *p = &whole->scene->problem;
    halving box = {whole, p, .axes = {p->axes[0], p->axes[1], p->axes[2]}};
    symmetry_advice best = {0};
    for (int axis = 0; axis < p->dimensions && p->dimensions > 1 && has_plain_sources(p); axis++) {
        mirror plane;
        const bool mirrored = p->axes[axis].cells >= FEWEST_CELLS && find_mirror(p, axis, &plane);
        for (int side = 0; side < 2 && mirrored && !box.halved[axis]; side++) {
            const halving tried = with_wall(box, axis, plane, side);
            symmetry_advice next = {.walls = best.walls + 1};
            text_add(&next.planes, "%s%s%c = %s", text_string(&best.planes), best.walls ? " and " : "", 'x' + axis,
                     length_text(p, plane.at).text);
            const bool accepted = is_accepted(&tried, settings, &next);
            symmetry_advice_free(accepted ? &best : &next);
            best = accepted ? next : best;
            box = accepted ? tried : box;
        }
    }
    return best;
}

void symmetry_advice_free(symmetry_advice *advice) {
    free(advice->planes.data);
    free(advice->lines.data);
    free(advice->dropped.data);
}
