#include "numerics/elements/degrees.h"

#include <math.h>

#include "numerics/equations/absorber_profile.h"
#include "numerics/equations/weak_field.h"
#include "physics/medium/linearity.h"
#include "physics/medium/response.h"
#include "physics/problem/conductors.h"
#include "physics/problem/waveform.h"

enum { LOWEST_DEGREE = 2, FREQUENCIES_TRIED = 9, HIGHEST_HARMONIC = 11 };

/* From degree 8, the exchange with the nodes is unstable in a slow medium, where a step is short. Beyond 1-D some wave
 * is always slow across a face, and an element that serves a node keeps to degree 6. The cells beside the zone must
 * damp the waves that are too short for such an element, which otherwise gain 3e-5 in a step; so their order is limited
 * too. */
static const int SERVING_DEGREE[AXES] = {7, 6, 6}, HIGHEST_NODE_ORDER[AXES] = {4, 3, 3};
/* For other elements only the cost sets a limit, since beyond these a finer mesh is cheaper. */
static const int DEAREST_DEGREE[AXES] = {11, 8, 6};
/* From this degree on, an element's Taylor coefficients are too large near its ends, and must come from uncut cells. */
enum { DEGREE_FOR_UNCUT_CELLS = 5 };

int matching_degree(int dimensions, int order) {
    static const int degrees[AXES][HIGHEST_ORDER + 1] = {
        {1, 3, 5, 6, 7, 7, 7}, {1, 3, 5, 6, 7, 7, 7}, {1, 2, 4, 6, 6, 6, 6}};
    return degrees[dimensions - 1][order];
}

int order_beside_zone(const problem *problem) {
    return MIN(problem->method.high, HIGHEST_NODE_ORDER[problem->dimensions - 1]);
}

int serving_degree(const zone *dg) {
    return MIN(dg->matching_degree, SERVING_DEGREE[dg->mesh->dimensions - 1]);
}

static double highest_monitored(const problem *problem) {
    double highest = 0;
    for (const monitor *reader = problem->monitors; reader < problem->monitors + problem->monitor_count; reader++) {
        for (int i = 0; i < reader->omega_count; i++) {
            highest = fmax(highest, reader->omega[i]);
        }
    }
    return highest;
}

/* A field that makes a hundredth of the response nonlinear may make any harmonic. A weaker one makes the third. */
double highest_frequency_present(const problem *problem, double peak) {
    static const double STRONG_SHARE = 0.01, UNFELT_SHARE = 1e-12;
    double band[2];
    bool known = isfinite(highest_driven_frequency(problem)) && problem_band(problem, band), linear = true;
    for (int i = 0; i < problem->medium_count; i++) {
        const medium *filling = &problem->media[i];
        known &=
            !law_depends(problem->g, &filling->law, ON_TIME) && !graph_depends(problem->g, filling->fraction, ON_TIME);
        linear &= law_is_linear(problem->g, &filling->law);
    }
    if (!known || (!linear && !(peak > 0 && peak < field_for_share(problem, STRONG_SHARE, 1 / band[1])))) {
        return 0;
    }
    const bool weak = linear || peak < field_for_share(problem, UNFELT_SHARE, 1 / band[1]);
    return fmax((weak ? 1 : 3) * band[1], fmin(highest_monitored(problem), (weak ? 2 : HIGHEST_HARMONIC) * band[1]));
}

/* The Hermite cells err by (k h / 2)^(2m + 2) / (2m + 2)! even in vacuum. */
double allowed_error(const zone *dg, double omega) {
    const problem *problem = dg->problem;
    const int terms = 2 * problem->method.high + 2;
    const double phase = omega * sqrt(problem->epsilon * problem->mu) * problem_spacing(problem, true);
    return fmax(problem->method.tolerance, 0.1 * pow(phase / 2, terms) / tgamma(terms + 1));
}

/* Over an element that spans this phase, a wave's polynomial of degree p errs by 2 (phase / 4)^(p + 1) / (p + 1)!.
 * Outside an edge that turns by an angle over a cell, what it scatters has multipoles 1 / angle away. The j-th
 * derivative of one that falls as r^-3 gains (j + 2) angle beside the phase. No degree cures a true corner, so that
 * counts up to a limit. */
static int degree_for_field(double phase, double angle, double allowed) {
    static const double SHARPEST = 1.3;
    double error = 2;
    for (int j = 1; j <= HIGHEST_DEGREE; j++) {
        error *= hypot(phase / j, fmin(angle * (j + 2) / j, SHARPEST)) / 4;
        if (error <= allowed) {
            return j - 1;
        }
    }
    return HIGHEST_DEGREE;
}

static int degree_for_wave(double phase, double allowed) {
    return degree_for_field(phase, 0, allowed);
}

/* If a whole layer of uncut cells lies outside all merged elements, the charge of a particle is conserved exactly.
 * Otherwise it drifts by up to 1e-4 in a step, which counts in the long runs that 2-D allows, if the box is closed or
 * the tolerance tight. */
double reach_for_degree(const zone *dg, int degree) {
    const bool lasting = dg->system->absorbers.outside == ZERO || dg->problem->method.tolerance < 1e-6;
    if (degree < DEGREE_FOR_UNCUT_CELLS) {
        return 0.5;
    }
    return dg->mesh->dimensions == 2 && degree > DEGREE_FOR_UNCUT_CELLS && lasting ? 1.42 : 0.99;
}

static medium_waves waves_in(const zone *dg, const law *own) {
    const problem *problem = dg->problem;
    double band[2] = {0};
    problem_band(problem, band);
    response linear = response_at(problem->g, own, (double[AXES + 1]){0});
    medium_waves found = {0};
    for (int i = 0; i < FREQUENCIES_TRIED * AXES; i++) {
        const double lowest = fmax(band[0], 0.1 * band[1]),
                     omega = lowest + (dg->highest_omega - lowest) * (i % FREQUENCIES_TRIED) / (FREQUENCIES_TRIED - 1);
        const double complex index = csqrt(response_permittivity(&linear, i / FREQUENCIES_TRIED, omega));
        const double in_vacuum = omega * sqrt(problem->epsilon * problem->mu);
        found.size = fmax(found.size, in_vacuum * cabs(index));
        found.travelling = fmax(found.travelling, in_vacuum * sqrt(fmax(creal(index * index), 0)));
        found.index = fmax(found.index, cabs(index));
    }
    response_free(&linear);
    return found;
}

medium_waves *waves_in_media(const zone *dg) {
    const problem *problem = dg->problem;
    medium_waves *all = NEW(medium_waves, problem->medium_count);
    for (int i = 0; i < problem->medium_count; i++) {
        int degree = dg->matching_degree;
        if (dg->highest_omega > 0 && problem->method.tolerance > 0 &&
            !law_depends(problem->g, &problem->media[i].law, ON_SPACE)) {
            all[i] = waves_in(dg, &problem->media[i].law);
            degree = MIN(degree, degree_for_wave(all[i].size * problem_spacing(problem, false),
                                                 allowed_error(dg, dg->highest_omega)));
        }
        all[i].reach = reach_for_degree(dg, degree);
    }
    return all;
}

/* An interface's middle, in cells from the mesh's corner, and its mean normal, out of one side. */
typedef struct {
    double at[AXES], normal[AXES];
} edge_patch;

static edge_patch patch_of(const cut_mesh *cut, int side) {
    const cut_face *face = face_of_side(cut, side);
    edge_patch patch;
    double square = 0;
    for (int axis = 0; axis < AXES; axis++) {
        patch.at[axis] =
            (double)anchor_cell(cut, face->elements[0])[axis] + (face->span[axis].low + face->span[axis].high) / 2;
        patch.normal[axis] = face->normals[axis].low + face->normals[axis].high;
        square += patch.normal[axis] * patch.normal[axis];
    }
    for (int axis = 0; axis < AXES; axis++) {
        patch.normal[axis] *= (side % 2 ? -1 : 1) / fmax(sqrt(square), 1e-9);
    }
    return patch;
}

/* In radians to a cell, if the edge turns away from the first one's side. A corner counts as a turn over half a cell.
 */
static double bend_between(const mesh *mesh, const edge_patch *a, const edge_patch *b) {
    double square = 0, cosine = 0, away = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const bool wraps = mesh->axes[axis].side[0] == PERIODIC;
        const double direct = b->at[axis] - a->at[axis],
                     apart = wraps ? remainder(direct, (double)mesh->axes[axis].nodes[DUAL]) : direct;
        square += apart * apart;
        cosine += a->normal[axis] * b->normal[axis];
        away += apart * a->normal[axis];
    }
    return away > 1e-6 ? acos(fmin(fabs(cosine), 1)) / fmax(sqrt(square), 0.5) : 0;
}

static double bend_towards(const zone *dg, const edge_patch *own, int other) {
    double sharpest = 0;
    for (int i = 0; other >= 0 && i < side_count(dg, other); i++) {
        if (face_of_side(&dg->cut, side_of(dg, other, i))->is_interface) {
            const edge_patch patch = patch_of(&dg->cut, side_of(dg, other, i));
            sharpest = fmax(sharpest, bend_between(dg->mesh, own, &patch));
        }
    }
    return sharpest;
}

/* From one of an element's interfaces to its others and its neighbours'. */
static double sharpest_bend(const zone *dg, int index, int side) {
    const edge_patch own = patch_of(&dg->cut, side);
    double sharpest = bend_towards(dg, &own, index);
    for (int k = 0; k < side_count(dg, index); k++) {
        sharpest = fmax(sharpest, bend_towards(dg, &own, beyond_side(&dg->cut, side_of(dg, index, k))));
    }
    return sharpest;
}

/* The share of the field that an interface scatters, as for a thin rod. A conductor or a resonance may double it. */
static double contrast_across(const zone *dg, const element *one, int other) {
    static const double LEAST = 0.3;
    const element *beyond = &dg->elements[MAX(other, 0)];
    if (other < 0 || one->frequency > 0 || beyond->frequency > 0) {
        return 2;
    }
    return fmax(fabs(one->permittivity - beyond->permittivity) / (one->permittivity + beyond->permittivity), LEAST);
}

static int degree_for_bends(const zone *dg, int index, double phase, double allowed) {
    int degree = 0;
    for (int i = 0; i < side_count(dg, index); i++) {
        const int side = side_of(dg, index, i);
        if (face_of_side(&dg->cut, side)->is_interface) {
            const double contrast = contrast_across(dg, &dg->elements[index], beyond_side(&dg->cut, side));
            degree = MAX(degree, degree_for_field(phase, sharpest_bend(dg, index, side), allowed / contrast));
        }
    }
    return degree;
}

static double longest_extent(const zone *dg, int index) {
    const piece_group *group = &dg->cut.elements.groups[index];
    double longest = 0;
    for (int axis = 0; axis < dg->mesh->dimensions; axis++) {
        longest = fmax(longest, (group->high[axis] - group->low[axis]) * dg->mesh->spacing[axis]);
    }
    return longest;
}

thinning usual_thinning(const cut_mesh *cut, int index, int degree) {
    static const double DECAY = 0.2; /* from one degree of a resolved wave to the next, on a whole cell */
    const piece_group *group = &cut->elements.groups[index];
    const bool thin = group->area / group->volume > 4 * cut->cells.mesh->dimensions + 2;
    return thin ? (thinning){DECAY, 0.1 * pow(DECAY, degree)} : (thinning){0};
}

/* Across a film, H changes by n times as much as the wave's phase does. In 1-D stiffness costs next to nothing. */
static thinning thinning_for(const zone *dg, int index, const medium_waves *waves) {
    const thinning usual = usual_thinning(&dg->cut, index, dg->elements[index].degree);
    if (dg->mesh->dimensions == 1 || usual.floor == 0) {
        return (thinning){0};
    }
    const double tolerance = dg->problem->method.tolerance > 0 ? dg->problem->method.tolerance : 1;
    return (thinning){fmax(usual.decay, waves->size * fmax(waves->index, 1) * problem_spacing(dg->problem, false) / 2),
                      fmin(usual.floor, 0.1 * tolerance)};
}

static medium_waves *waves_of(const zone *dg, medium_waves *waves, int index) {
    return &waves[medium_of_label(dg->problem, anchor_piece(&dg->cut, index)->label) - dg->problem->media];
}

/* What varies along an edge, or near a bend, also does so beside it, though less. So each element has at most one
 * degree less than a neighbour needs for that. */
static void spread_needs(const zone *dg, int *needs) {
    for (bool grew = true; grew;) {
        grew = false;
        for (const cut_face *face = dg->cut.faces; face < dg->cut.faces + dg->cut.face_count; face++) {
            for (int side = 0; side < 2 && face->elements[1] >= 0; side++) {
                const int wanted = needs[face->elements[!side]] - 1;
                grew |= needs[face->elements[side]] < wanted;
                needs[face->elements[side]] = MAX(needs[face->elements[side]], wanted);
            }
        }
    }
}

/* Where a thin zone would hold the degree down, it must reach further. */
static int limited_degree(const zone *dg, const element *one, medium_waves *waves, int wanted) {
    const int lowest = MIN(LOWEST_DEGREE, dg->matching_degree);
    const int degree =
        MIN(MAX(wanted, lowest), one->serves_node ? serving_degree(dg) : DEAREST_DEGREE[dg->mesh->dimensions - 1]);
    if (one->serves_node && degree >= DEGREE_FOR_UNCUT_CELLS &&
        waves->reach < reach_for_degree(dg, DEGREE_FOR_UNCUT_CELLS)) {
        waves->needed_reach = fmax(waves->needed_reach, reach_for_degree(dg, degree));
    }
    return degree;
}

static int need_for_bends(const zone *dg, int index, const medium_waves *own, double allowed) {
    const double extent = fmin(longest_extent(dg, index), problem_spacing(dg->problem, false));
    return own->size > 0 ? MIN(degree_for_bends(dg, index, own->travelling * extent, allowed),
                               DEAREST_DEGREE[dg->mesh->dimensions - 1])
                         : 0;
}

static int need_for_waves(const zone *dg, int index, const medium_waves *own, double allowed) {
    const element *one = &dg->elements[index];
    const bool unknown = own->size == 0 || one->near_delta || one->physics->local->graded;
    const int need = own->size > 0 ? degree_for_wave(own->travelling * longest_extent(dg, index), allowed) : 0;
    return MIN(MAX(need, unknown ? dg->matching_degree : 0), DEAREST_DEGREE[dg->mesh->dimensions - 1]);
}

/* Near a bend each degree gains little, so beyond that of the Hermite cells a finer mesh is cheaper. */
void choose_degrees(zone *dg, medium_waves *waves) {
    const double allowed = allowed_error(dg, dg->highest_omega);
    int *for_bends = NEW(int, dg->count), *for_waves = NEW(int, dg->count);
    for (int i = 0; i < dg->count; i++) {
        for_bends[i] = need_for_bends(dg, i, waves_of(dg, waves, i), allowed);
        for_waves[i] = need_for_waves(dg, i, waves_of(dg, waves, i), allowed);
    }
    spread_needs(dg, for_bends);
    spread_needs(dg, for_waves);
    for (int i = 0; i < dg->count; i++) {
        medium_waves *own = waves_of(dg, waves, i);
        element *one = &dg->elements[i];
        const int need = MAX(for_waves[i], MIN(for_bends[i], dg->matching_degree));
        one->degree =
            limited_degree(dg, one, own, MAX(need, degree_for_wave(own->size * longest_extent(dg, i), allowed)));
        one->thin = thinning_for(dg, i, own);
    }
    free(for_bends);
    free(for_waves);
}
