#include "solver/layers.h"

#include <math.h>

#include "base/memory.h"
#include "medium/response.h"

/* The damping rate is sigma_max (depth / thickness)^power, and a wave that crosses the layer twice, head
 * on, is weakened by exp(-attenuation). Layers are thinner where they cost more. */
typedef struct {
    int cells, power;
    double attenuation;
} profile;

static const profile MATCHED[AXES] = {{24, 5, 22}, {12, 4, 18}, {8, 3, 12}};
static const profile PLAIN[AXES] = {{64, 3, 14}, {40, 3, 12}, {20, 2, 9}};

/* Without a frequency shift a matched layer has static modes, which round-off and truncation turn into growing ones
 * after some 10,000 steps. This is the shift times the time that a wave takes to cross the layer. */
static const double SHIFT = 0.25;

/* Damping that rises too steeply from cell to cell is unstable, so a thin layer is a weaker one. */
static profile with_cells(profile usual, int cells) {
    return cells == 0 ? usual : (profile){cells, MIN(usual.power, cells / 4 + 1), fmin(usual.attenuation, 1.5 * cells)};
}

typedef struct {
    double permittivity; /* the least on the face */
    bool unstable;
} face_survey;

/* A matched layer amplifies waves whose phase and energy cross it in opposite directions. These live
 * on the surfaces of metals and in crystals whose axes are tilted against the layer. */
static bool has_backward_waves(graph *g, const law *l, const double *at, bool fills_face) {
    response r = response_at(g, l, at);
    const int columns = AXES + r.states;
    const bool tilted = r.flux[1] != 0 || r.flux[2] != 0 || r.flux[columns + 2] != 0;
    const bool metal = r.states > 0 && creal(response_permittivity(&r, 0, 1e-6 * response_frequency(&r))) < 0;
    response_free(&r);
    return tilted || (metal && !fills_face);
}

static face_survey survey_face(const problem *p, int axis, int side, term permittivity) {
    enum { POINTS = 65 };
    face_survey face = {.permittivity = INFINITY};
    const int across[2] = {(axis + 1) % AXES, (axis + 2) % AXES};
    const int counts[2] = {across[0] < p->dimensions ? POINTS : 1, across[1] < p->dimensions ? POINTS : 1};
    for (const medium *m = p->media; m < p->media + p->medium_count; m++) {
        graph_point at = {.coordinates[TIME_AXIS] = p->time.start}, richest = at;
        double least = 1, most = 0;
        at.coordinates[axis] = side ? p->axes[axis].high : p->axes[axis].low;
        for (int i = 0; i < counts[0] * counts[1]; i++) {
            for (int k = 0; k < 2; k++) {
                const extent *e = &p->axes[across[k]];
                at.coordinates[across[k]] =
                    e->low + (e->high - e->low) * (k ? i / counts[0] : i % counts[0]) / (POINTS - 1);
            }
            double *values = graph_values(p->g, &at);
            richest = values[m->fraction] > most ? at : richest;
            least = fmin(least, values[m->fraction]);
            most = fmax(most, values[m->fraction]);
            face.permittivity = fmin(face.permittivity, values[permittivity]);
            free(values);
        }
        face.unstable |=
            most > 1e-6 && p->dimensions > 1 && has_backward_waves(p->g, &m->law, richest.coordinates, least > 0.999);
    }
    return face;
}

static void add_layer(const problem *p, layers *all, int axis, int side, face_survey face) {
    graph *g = p->g;
    const extent *e = &p->axes[axis];
    const bool plain = p->layer == LAYER_PLAIN || (p->layer == LAYER_AUTO && face.unstable);
    const profile shape = with_cells(plain ? PLAIN[p->dimensions - 1] : MATCHED[p->dimensions - 1], p->layer_cells);
    all->cells[axis][side] = shape.cells;

    const double thickness = all->cells[axis][side] * extent_spacing(e), outwards = side ? 1 : -1;
    const double speed = 1 / sqrt(p->epsilon * p->mu * face.permittivity);
    const double strongest = (shape.power + 1) * shape.attenuation * speed / (2 * thickness);
    const term depth = graph_affine(g, -outwards * (side ? e->high : e->low) / thickness, outwards / thickness,
                                    graph_leaf(g, OP_COORDINATE, axis));
    const term inside = graph_affine(g, -0.25 / all->cells[axis][side], 1, depth); /* never 0 at a node */
    const term rate = graph_scale(g, strongest, graph_power(g, depth, graph_constant(g, shape.power)));
    term *total = plain ? &all->plain : &all->matched[axis];
    *total = graph_add(g, *total, graph_where(g, inside, rate, ZERO));
    all->damping = graph_add(g, all->damping, graph_where(g, inside, rate, ZERO));
    all->strongest = fmax(all->strongest, strongest);
    all->outside = graph_where(g, inside, ONE, all->outside);
    if (!plain) {
        all->shift[axis] = fmax(all->shift[axis], SHIFT * speed / thickness);
        all->in_matched[axis] = graph_where(g, inside, ONE, all->in_matched[axis]);
    }
}

/* At a frequency omega, the attenuation is omega^2 / (omega^2 + shift^2) of the full one. */
static void check_frequencies(const problem *p, const layers *all, report *messages) {
    const double shift = fmax(all->shift[0], fmax(all->shift[1], all->shift[2]));
    for (const source *s = p->sources; s < p->sources + p->source_count; s++) {
        if (s->omega > 0 && s->omega < shift) {
            report_add(messages, WARNING, s->where,
                       "the absorbing layers are too thin for this wavelength, and may reflect it; make "
                       "domain.absorber.cells %.0f times as many",
                       ceil(2 * shift / s->omega));
        }
    }
}

layers layers_plan(const problem *p, term permittivity, report *messages) {
    layers all = {0};
    for (int i = 0; i < 2 * p->dimensions; i++) {
        const int axis = i / 2, side = i % 2;
        if (p->axes[axis].side[side] != ABSORBING) {
            continue;
        }
        const face_survey face = survey_face(p, axis, side, permittivity);
        if (face.unstable && p->layer != LAYER_PLAIN) {
            report_add(messages, p->layer == LAYER_PML ? WARNING : NOTICE, p->domain_place,
                       "a perfectly matched layer can be unstable in the media at the %s end of %c%s",
                       side ? "upper" : "lower", 'x' + axis,
                       p->layer == LAYER_PML ? "" : ", so a plain absorber is used there; it reflects more");
        }
        add_layer(p, &all, axis, side, face);
    }
    check_frequencies(p, &all, messages);
    return all;
}
