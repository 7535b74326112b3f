#include "numerics/elements/degrees.h"

#include <math.h>

#include "numerics/elements/approximation.h"
#include "numerics/elements/detail_sizes.h"
#include "numerics/equations/absorber_profile.h"
#include "numerics/equations/weak_field.h"
#include "physics/medium/linearity.h"
#include "physics/medium/response.h"
#include "physics/problem/conductors.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"

enum { HIGHEST_HARMONIC = 11 };

/* From degree 8, the exchange with the nodes is unstable in a slow medium, where a step is short. Beyond 1-D some wave
 * is always slow across a face, and an element that serves a node keeps to degree 6. The cells beside the zone must
 * damp the waves that are too short for such an element, which otherwise gain 3e-5 in a step; so their order is limited
 * too. */
static const int SERVING_DEGREE[AXES] = {7, 6, 6}, HIGHEST_NODE_ORDER[AXES] = {4, 3, 3};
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
        double complex *const kept = &found.wavenumbers[i % FREQUENCIES_TRIED];
        *kept = in_vacuum * cabs(index) > cabs(*kept) ? in_vacuum * index : *kept;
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

/* What a merged element has beyond its scale tapers off, and counts half. */
static double longest_extent(const zone *dg, int index) {
    const piece_group *group = &dg->cut.elements.groups[index];
    double longest = 0;
    for (int axis = 0; axis < dg->mesh->dimensions; axis++) {
        const double cells = group->high[axis] - group->low[axis], scale = group->scale[axis];
        longest = fmax(longest,
                       (dg->mesh->dimensions > 1 ? fmin(cells, (scale + cells) / 2) : cells) * dg->mesh->spacing[axis]);
    }
    return longest;
}

thinning usual_thinning(const cut_mesh *cut, int index, int degree) {
    static const double DECAY = 0.2; /* from one degree of a resolved wave to the next, on a whole cell */
    const piece_group *group = &cut->elements.groups[index];
    const bool thin = least_scale(group) * group->area / group->volume > 4 * cut->cells.mesh->dimensions + 2;
    return thin ? (thinning){DECAY / least_scale(group), 0.1 * pow(DECAY, degree)} : (thinning){0};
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

/* What varies along an edge also does so beside it, though less. So each element has at most one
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
        MIN(MAX(wanted, lowest), one->serves_node ? serving_degree(dg) : dearest_degree(dg->mesh->dimensions));
    if (one->serves_node && degree >= DEGREE_FOR_UNCUT_CELLS &&
        waves->reach < reach_for_degree(dg, DEGREE_FOR_UNCUT_CELLS)) {
        waves->needed_reach = fmax(waves->needed_reach, reach_for_degree(dg, degree));
    }
    return degree;
}

/* The degrees that an element needs for the details near it, and how deep it lies in a skin. */
typedef struct {
    int for_tolerance, for_details;
    double depth;
} detail_needs;

static double extent_towards(const interval span[AXES], const detail *one) {
    double longest = 0;
    for (int axis = 0; axis < AXES; axis++) {
        longest = one->axes >> axis & 1 ? MAX(longest, span[axis].high - span[axis].low) : longest;
    }
    return longest;
}

/* On the inside of a bend the field is smooth, but must match what is outside. The exchange with the Hermite cells
 * passes on more than the square of the error, so a whole cell also heeds the tolerance itself. */
static detail_needs needs_for_details(const zone *dg, const detail_set *details, int index, const medium_waves *own,
                                      double allowed) {
    static const double INSIDE = 0.6;
    const double longest = longest_extent(dg, index), spacing = problem_spacing(dg->problem, false),
                 phase = own->travelling * fmin(longest, spacing),
                 for_details = field_tolerance(fmax(dg->problem->method.detail_tolerance, allowed));
    const medium *filling = medium_of_label(dg->problem, anchor_piece(&dg->cut, index)->label);
    interval span[AXES];
    element_span(&dg->cut, index, span);
    const detail_list near = details_near(details, span, fmin(DETAILS_REACH * spacing, 10 * longest));
    detail_needs needs = {.depth = INFINITY};
    for (int i = 0; i < near.count; i++) {
        const detail *one = near.list[i];
        const bool within = one->medium == filling - dg->problem->media;
        const double distance = distance_between(one->span, span), r = distance + one->depth;
        if (one->kind == SKIN) {
            needs.depth = within ? fmin(needs.depth, distance) : needs.depth;
            continue;
        }
        const double share = one->strength * (r < one->length ? pow(r / one->length, one->exponent) : one->length / r),
                     angle = fmin(extent_towards(span, one), fmin(longest, spacing)) / r * (within ? INSIDE : 1);
        needs.for_tolerance =
            MAX(needs.for_tolerance,
                degree_for_field(phase, angle, (dg->elements[index].serves_node ? 1 : 3) * allowed / share));
        needs.for_details = MAX(needs.for_details, degree_for_field(phase, angle, for_details / share));
    }
    free((void *)near.list);
    return needs;
}

/* What dies out is weaker at depth, and needs only be right at the surface, which Galerkin's method makes it. */
static int need_for_decay(const zone *dg, int index, const medium_waves *own, double allowed, double depth) {
    const double longest = longest_extent(dg, index);
    int need = 0;
    for (const double complex *k = own->wavenumbers; k < own->wavenumbers + FREQUENCIES_TRIED; k++) {
        const bool in_skin = dies_out(*k) && isfinite(depth);
        const double bound = in_skin ? field_tolerance(allowed) * exp(fabs(cimag(*k)) * depth) : allowed,
                     length = in_skin ? fmin(longest, SKIN_PHASE / cabs(*k)) : longest;
        need = MAX(need, degree_for_wave(cabs(*k) * length, bound));
    }
    return need;
}

static int need_for_waves(const zone *dg, int index, const medium_waves *own, double allowed) {
    const element *one = &dg->elements[index];
    const bool unknown = own->size == 0 || one->near_delta || one->physics->local->graded;
    const int need = own->size > 0 ? degree_for_wave(own->travelling * longest_extent(dg, index), allowed) : 0;
    return MIN(MAX(need, unknown ? dg->matching_degree : 0), dearest_degree(dg->mesh->dimensions));
}

static int need_of_its_own(const zone *dg, const detail_set *details, int index, const medium_waves *own,
                           double allowed) {
    if (own->size == 0) {
        return 0;
    }
    const detail_needs needs = needs_for_details(dg, details, index, own, allowed);
    const bool divided = least_scale(&dg->cut.elements.groups[index]) < 1;
    const int near_details = MAX(needs.for_details, divided ? 0 : MIN(needs.for_tolerance, dg->matching_degree));
    return MAX(near_details, need_for_decay(dg, index, own, allowed, needs.depth));
}

void choose_degrees(zone *dg, const detail_set *details, medium_waves *waves, int threads) {
    const double allowed = allowed_error(dg, dg->highest_omega);
    int *for_waves = NEW(int, dg->count);
#pragma omp parallel for schedule(dynamic, 64) num_threads(threads) if (dg->count > 256)
    for (int i = 0; i < dg->count; i++) {
        dg->elements[i].degree = need_of_its_own(dg, details, i, waves_of(dg, waves, i), allowed);
        for_waves[i] = need_for_waves(dg, i, waves_of(dg, waves, i), allowed);
    }
    spread_needs(dg, for_waves);
    for (int i = 0; i < dg->count; i++) {
        element *one = &dg->elements[i];
        one->degree = limited_degree(dg, one, waves_of(dg, waves, i), MAX(for_waves[i], one->degree));
        one->thin = thinning_for(dg, i, waves_of(dg, waves, i));
    }
    free(for_waves);
}
