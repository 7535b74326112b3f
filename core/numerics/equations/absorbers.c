#include "numerics/equations/absorbers.h"

#include <math.h>

#include "foundation/base/memory.h"
#include "numerics/equations/absorber_orders.h"
#include "physics/medium/response.h"

typedef struct {
    double permittivity; /* the least on the face */
    double slowness;     /* the highest |k| / omega of the sources' waves */
    bool unstable;
    const law *filling;     /* of the medium that fills the face, or NULL */
    double place[AXES + 1]; /* in that medium */
} face_media;

/* A matched layer amplifies waves whose phase and energy cross it in opposite directions. These live
 * on the surfaces of metals and in crystals whose axes are tilted against the absorber. */
static bool has_backward_waves(const problem *problem, const law *law, const double *at, bool fills_face) {
    response linear = response_at(problem->g, law, at);
    const int columns = AXES + linear.states;
    const double slowest = linear.states > 0 ? 1e-6 * response_frequency(&linear) : 0;
    bool tilted = linear.flux[1] != 0 || linear.flux[2] != 0 || linear.flux[columns + 2] != 0;
    bool metal = slowest > 0 && creal(response_permittivity(&linear, 0, slowest)) < 0;
    /* A crystal may be tilted only through its poles, and a fitted metal need not be one at the frequency 0. */
    tilted |= slowest > 0 && response_mixes_axes(&linear, slowest);
    for (int i = 0; i < problem->source_count && slowest > 0; i++) {
        const source *wave = &problem->sources[i];
        const double lowest = wave->band[0] > 0 ? wave->band[0] : wave->omega;
        metal |= lowest > 0 && creal(response_permittivity(&linear, 0, lowest)) < 0;
    }
    response_free(&linear);
    return tilted || (metal && !fills_face);
}

static double slowness_in(const problem *problem, const law *law, const double *at) {
    response linear = response_at(problem->g, law, at);
    double permittivity = 0;
    for (const source *wave = problem->sources; wave < problem->sources + problem->source_count; wave++) {
        for (int i = 0; i < 2 * AXES && wave->band[1] > 0; i++) {
            permittivity =
                fmax(permittivity,
                     cabs(response_permittivity(&linear, i / 2, fmax(wave->band[i % 2], 0.3 * wave->band[1]))));
        }
    }
    response_free(&linear);
    return sqrt(problem->epsilon * problem->mu * permittivity);
}

static face_media inspect_face(const problem *problem, int axis, int side, term permittivity) {
    enum { POINTS = 65 };
    face_media face = {.permittivity = INFINITY};
    const int across[2] = {(axis + 1) % AXES, (axis + 2) % AXES};
    const int counts[2] = {across[0] < problem->dimensions ? POINTS : 1, across[1] < problem->dimensions ? POINTS : 1};
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        graph_point at = {.coordinates[TIME_AXIS] = problem->time.start}, richest = at;
        double least = 1, most = 0;
        at.coordinates[axis] = side ? problem->axes[axis].high : problem->axes[axis].low;
        for (int i = 0; i < counts[0] * counts[1]; i++) {
            for (int k = 0; k < 2; k++) {
                const extent *span = &problem->axes[across[k]];
                at.coordinates[across[k]] =
                    span->low + (span->high - span->low) * (k ? i / counts[0] : i % counts[0]) / (POINTS - 1);
            }
            double *values = graph_values(problem->g, &at);
            richest = values[filling->fraction] > most ? at : richest;
            least = fmin(least, values[filling->fraction]);
            most = fmax(most, values[filling->fraction]);
            face.permittivity = fmin(face.permittivity, values[permittivity]);
            free(values);
        }
        face.slowness = fmax(face.slowness, most > 1e-6 ? slowness_in(problem, &filling->law, richest.coordinates) : 0);
        face.unstable |= most > 1e-6 && problem->dimensions > 1 &&
                         has_backward_waves(problem, &filling->law, richest.coordinates, least > 0.999);
        if (least > 0.999) {
            face.filling = &filling->law;
            COPY(face.place, richest.coordinates, AXES + 1);
        }
    }
    return face;
}

/* A Bloch run serves one frequency, at which its waves may die away instead of travelling. With the shift at that
 * frequency, half of the damping stretches the absorber, which is what such waves need. In 1-D, what the absorber in
 * front reflects is measured as part of the incident wave. */
static absorber_profile for_one_frequency(const problem *problem, absorber_profile shape, int axis, int side) {
    const bool in_front = axis == problem->sources->axis && side == (problem->sources->heading < 0);
    if (problem->absorber_cells == 0 && !(in_front && problem->dimensions == 1)) {
        shape.cells *= 2;
        shape.attenuation *= 2;
    }
    return shape;
}

static absorber_profile for_orders(const problem *problem, absorber_profile usual, int side, const face_media *face,
                                   double speed, report *messages) {
    response medium = response_at(problem->g, face->filling, face->place);
    const absorber_profile shape = profile_for_orders(&(open_face){problem, side, &medium, speed}, usual, messages);
    response_free(&medium);
    return shape;
}

/* kappa + sigma / (alpha + d/dt) is kappa times a plain stretch with the damping sigma / kappa, which this gives. */
static term add_real_stretch(graph *graph, term rate, double ceiling, term inside, term *compression) {
    const term share = graph_divide(graph, ONE, graph_affine(graph, 1, 1 / ceiling, rate));
    *compression = graph_where(graph, inside, share, *compression);
    return graph_affine(graph, ceiling, -ceiling, share);
}

static void add_absorber(const problem *problem, absorbers *all, int axis, int side, face_media face,
                         report *messages) {
    graph *graph = problem->g;
    const extent *span = &problem->axes[axis];
    const bool plain = problem->absorber == ABSORBER_PLAIN || (problem->absorber == ABSORBER_AUTO && face.unstable);
    const double speed = 1 / sqrt(problem->epsilon * problem->mu * face.permittivity);
    const bool tuned = problem->bloch_series && !plain;
    const absorber_profile usual =
        plain ? plain_profile(problem) : matched_profile(problem, axis, speed, face.slowness);
    absorber_profile shape = tuned ? for_one_frequency(problem, usual, axis, side) : usual;
    if (!plain && face.filling != NULL && axis == axis_of_orders(problem)) {
        shape = for_orders(problem, shape, side, &face, speed, messages);
    }
    all->cells[axis][side] = shape.cells;

    const double thickness = shape.cells * extent_spacing(span), outwards = side ? 1 : -1;
    const double strongest = (shape.power + 1) * shape.attenuation * speed / (2 * thickness);
    const double boundary_at = side ? span->high : span->low;
    const term depth = graph_affine(graph, -outwards * boundary_at / thickness, outwards / thickness,
                                    graph_leaf(graph, OP_COORDINATE, axis));
    const term inside = graph_affine(graph, -0.25 / shape.cells, 1, depth); /* never 0 at a node */
    const double stretch = shape.cells / (shape.cells - shape.onset);
    const term ramp = graph_affine(graph, 1 - stretch, stretch, depth);
    term rate = graph_scale(graph, strongest, graph_power(graph, ramp, graph_constant(graph, shape.power)));
    if (shape.ceiling > 0) {
        rate = add_real_stretch(graph, rate, shape.ceiling, inside, &all->compression[axis]);
    }
    term *total = plain ? &all->plain : &all->matched[axis];
    *total = graph_add(graph, *total, graph_where(graph, inside, rate, ZERO));
    all->damping = graph_add(graph, all->damping, graph_where(graph, inside, rate, ZERO));
    all->order = MAX(all->order, shape.order);
    all->strongest = fmax(all->strongest, shape.ceiling > 0 ? fmin(strongest, shape.ceiling) : strongest);
    all->outside = graph_where(graph, inside, ONE, all->outside);
    if (!plain) {
        all->shift[axis] = tuned ? problem->sources->omega : fmax(all->shift[axis], shape.shift * speed / thickness);
        all->in_matched[axis] = graph_where(graph, inside, ONE, all->in_matched[axis]);
        all->in_side[axis][side] = graph_where(graph, inside, ONE, ZERO);
        all->ramps[axis][side] = (damping_ramp){strongest, 1 - stretch - stretch * outwards * boundary_at / thickness,
                                                stretch * outwards / thickness, shape.power};
    }
}

/* At a frequency omega, the attenuation is omega^2 / (omega^2 + shift^2) of the full one. */
static void check_frequencies(const problem *problem, const absorbers *all, report *messages) {
    const double shift = fmax(all->shift[0], fmax(all->shift[1], all->shift[2]));
    for (const source *wave = problem->sources; wave < problem->sources + problem->source_count; wave++) {
        if (wave->omega > 0 && wave->omega < shift) {
            report_add(messages, WARNING, wave->where,
                       "the absorbing layers are too thin for this wavelength, and may reflect it; make "
                       "domain.absorber.cells %.0f times as many",
                       ceil(2 * shift / wave->omega));
        }
    }
}

/* At m = 4, a static field in three cells grows e-fold while light crosses 300 cells; in twice as many, some 30 times
 * more slowly. The gentler profile of an absorber without a stated reflection does not have that fault. */
static void check_thickness(const problem *problem, const absorbers *all, double permittivity, report *messages) {
    const double crossing = problem_spacing(problem, true) * sqrt(problem->epsilon * problem->mu * permittivity);
    const int needed = cells_for_stability(problem, all->order), given = problem->absorber_cells;
    if (given > 0 && given < needed && all->order > 2 && has_free_data(problem) && problem->absorber_reflection > 0 &&
        problem->time.end - problem->time.start > 300 * pow(given / 3.0, 4) * crossing) {
        report_add(messages, WARNING, problem->domain_place,
                   "in so long a run, a static part of the field may grow in matched layers of %d cells at m = %d; "
                   "make domain.absorber.cells %d, or leave it out",
                   given, all->order, needed);
    }
}

absorbers absorbers_plan(const problem *problem, term permittivity, report *messages) {
    absorbers all = {.compression = {ONE, ONE, ONE}};
    double least = INFINITY; /* permittivity in a matched layer */
    for (int i = 0; i < 2 * problem->dimensions; i++) {
        const int axis = i / 2, side = i % 2;
        if (problem->axes[axis].side[side] != ABSORBING) {
            continue;
        }
        const face_media face = inspect_face(problem, axis, side, permittivity);
        if (face.unstable && problem->absorber != ABSORBER_PLAIN) {
            report_add(messages, problem->absorber == ABSORBER_PML ? WARNING : NOTICE, problem->domain_place,
                       "a perfectly matched layer can be unstable in the media at the %s end of %c%s",
                       side ? "upper" : "lower", 'x' + axis,
                       problem->absorber == ABSORBER_PML ? ""
                                                         : ", so a plain absorber is used there; it reflects more");
        }
        add_absorber(problem, &all, axis, side, face, messages);
        least = all.in_side[axis][side] != ZERO ? fmin(least, face.permittivity) : least;
    }
    check_frequencies(problem, &all, messages);
    check_thickness(problem, &all, least, messages);
    return all;
}
