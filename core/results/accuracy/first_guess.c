#include "results/accuracy/first_guess.h"

#include <math.h>

#include "foundation/kernels/kernels.h"
#include "input/reading/edits.h"
#include "input/scenario/open_end.h"
#include "numerics/elements/degrees.h"
#include "numerics/elements/detail_sizes.h"
#include "results/accuracy/absorber_needs.h"
#include "results/accuracy/long_samples.h"
#include "results/accuracy/source_needs.h"

/* A particle gets smaller elements where it needs them. But in a tight box the monitors read its near field, whose
 * error then counts in full, so the box gets some more cells. */
static double spacing_for_particle(const problem *p, const region *part, double cells_across) {
    const double most_cells = p->dimensions == AXES ? 10 : 14;
    return fmax(breadth_of(p, part) / cells_across, box_length(p) / most_cells);
}

/* A smooth edge and a beam need cells. */
static double spacing_for_shapes(const problem *p, double accuracy) {
    const double cells_in_edge = fmax(2.7 * pow(USUAL_ACCURACY / accuracy, 0.12), 2.2);
    double spacing = INFINITY;
    for (const region *part = p->regions; part != NULL && part < p->regions + p->region_count; part++) {
        spacing = fmin(spacing, part->width > 0 ? part->width / cells_in_edge
                                                : spacing_for_particle(p, part, 1.5 * cells_in_edge));
    }
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        spacing = fmin(spacing,
                       fmin(wave->waist > 0 ? wave->waist : INFINITY, wave->width > 0 ? wave->width : INFINITY) / 1.5);
    }
    return spacing;
}

/* Hermite's interpolant of a wave errs by (k h / 2)^(2m + 2) / (2m + 2)!, in each of the half steps that it takes to
 * cross the medium some times over. A cross section bears far more: the incident wave is exact, the phase does not
 * count, and what dwells in the particle keeps to the DG zone along its surface. The numbers are fits to measured
 * errors.
 */
static double error_in_cells(const demands *asked, int medium_index, int order, double spacing) {
    static const double FEWEST_CELLS_PER_WAVE = 4;
    const double crossings = shared_traits(asked->p).phase_is_free ? 0.3 : 10;
    const double k = asked->wavenumbers[medium_index],
                 half_steps = crossings * fmax(k * length_in(asked->p, medium_index), 10);
    return k * spacing > 2 * M_PI / FEWEST_CELLS_PER_WAVE && medium_index == 0
               ? INFINITY
               : half_steps * pow(k * spacing / 2, 2 * order + 2) / tgamma(2 * order + 3);
}

/* An element's polynomial of degree d errs by 2 (k h / 4)^(d + 1) / (d + 1)!, which does not add up along the way. */
static double error_in_zone(int dimensions, int order, double phase) {
    static const double MARGINS[AXES] = {20, 10, 3};
    const int degree = matching_degree(dimensions, order);
    return MARGINS[dimensions - 1] * 2 * pow(phase / 4, degree + 1) / tgamma(degree + 2);
}

static double thickness_of(const problem *p, const region *part) {
    double least = INFINITY;
    for (int axis = 0; axis < p->dimensions; axis++) {
        const extent *span = &p->axes[axis];
        const bool is_cut = part->low[axis] > span->low && part->high[axis] < span->high;
        least = is_cut ? fmin(least, part->high[axis] - part->low[axis]) : least;
    }
    return least;
}

/* A region with sharp edges has Hermite cells only where it is thicker than the DG zone along them. */
static double likely_error(const demands *asked, int order, double spacing) {
    static const double CELLS_IN_ZONE = 3;
    const problem *p = asked->p;
    double worst = error_in_cells(asked, 0, order, spacing) + error_at_sources(asked, NULL, spacing);
    for (const region *part = p->regions; part != NULL && part < p->regions + p->region_count; part++) {
        const double thickness = part->width > 0 ? INFINITY : thickness_of(p, part);
        const double in_cells = fmax(1 - CELLS_IN_ZONE * spacing / thickness, 0),
                     element = p->dimensions == 1 ? fmin(spacing, thickness) : spacing;
        worst = fmax(worst, in_cells * error_in_cells(asked, part->medium, order, spacing) +
                                error_at_sources(asked, part, spacing) +
                                error_in_zone(p->dimensions, order, asked->wavenumbers[part->medium] * element));
    }
    return worst;
}

/* The coarsest that is likely to do, with whole cells along the longest axis. */
static double spacing_for(const demands *asked, int order) {
    const double length = box_length(asked->p), fewest = asked->p->dimensions == 1 ? 8 : 6;
    double cells = fmax(ceil(length / spacing_for_shapes(asked->p, asked->accuracy) - 1e-6), fewest);
    while (likely_error(asked, order, length / cells) > asked->accuracy && cells < 1e12) {
        cells = ceil(1.02 * cells);
    }
    return length / ceil(length / spacing_to_clear_sources(asked, order, length / cells) - 1e-6);
}

/* In some unit: the cells, with those of the absorbers, times the steps and what the order was measured to cost. */
static double relative_cost(const problem *p, int order, double spacing) {
    double cost = pow(order + 1, p->dimensions == AXES ? 5.8 : 3.5) / spacing;
    for (const extent *span = p->axes; span < p->axes + p->dimensions; span++) {
        cost *= (span->high - span->low) / spacing + (span->side[0] == ABSORBING) + (span->side[1] == ABSORBING);
    }
    return cost;
}

static int order_for(int dimensions, double accuracy) {
    const int order = (int)ceil(-log10(accuracy) / 2 + 1.4);
    return MIN(MAX(order, 3), HIGHEST_ORDER + 1 - dimensions);
}

/* At m = 2 a sharp edge leaves an error of some 2e-4 that falls only slowly. In 3-D a higher m costs too much. */
static bool may_lower(const problem *p, int order, double accuracy) {
    static const double LEAST_AT_TWO = 3e-3;
    return p->dimensions == AXES || (p->dimensions == 2 && (order > 3 || accuracy >= LEAST_AT_TWO));
}

/* Where the box sets the mesh, and not the waves, a lower order does as well for less. */
resolution first_guess(const problem *p, double accuracy, bool order_is_given) {
    double *wavenumbers = highest_wavenumbers(p, accuracy);
    const demands asked = {p, wavenumbers, accuracy};
    const int order = order_is_given ? p->method.high : order_for(p->dimensions, accuracy);
    resolution guess = {spacing_for(&asked, order), order, false, accuracy / (p->dimensions == 1 ? 10 : 30),
                        .absorber = absorber_for_strong_waves(p, accuracy)};
    const long_plan if_long = order_is_given ? (long_plan){0} : plan_long_sample(p, accuracy);
    if (if_long.spacing > 0) {
        guess.spacing = spacing_to_clear_sources(&asked, HIGHEST_ORDER, if_long.spacing) / LONG_SAMPLE_SHRINKING;
        guess.tolerance = if_long.tolerance / LONG_SAMPLE_TIGHTENING;
        guess.order = HIGHEST_ORDER;
        guess.is_long = true;
    }
    const double for_lower = order_is_given || !may_lower(p, order, accuracy) ? 0 : spacing_for(&asked, order - 1);
    if (for_lower > 0 && relative_cost(p, order - 1, for_lower) < relative_cost(p, order, guess.spacing)) {
        guess.spacing = for_lower;
        guess.order--;
    }
    free(wavenumbers);
    return guess;
}

double cells_along(const problem *p, const resolution *chosen, int axis) {
    return fmax(ceil((p->axes[axis].high - p->axes[axis].low) / chosen->spacing - 1e-6), 1);
}

static void set(document *d, item *root, char *assignment) {
    document_set(d, root, pool_adopt(&d->memory, assignment));
}

bool gives_mesh(const item *root) {
    const item *domain = item_get(root, "domain");
    return item_get(domain, "cells") != NULL || item_get(domain, "spacing") != NULL;
}

bool gives_order(const item *root) {
    return item_get(item_get(root, "method"), "m") != NULL;
}

bool asks_for_fields(const item *root, const problem *p) {
    const item *output = item_get(root, "output");
    return p->monitor_count == 0 || item_get(output, "times") || item_get(output, "every") ||
           item_get(output, "fields");
}

void impose_resolution(document *d, item *root, const problem *p, resolution chosen) {
    const item *given = item_get(root, "method"), *orders = item_get(given, "m");
    const bool has_mesh = gives_mesh(root);
    if (!has_mesh) {
        text cells = {0};
        for (int axis = 0; axis < p->dimensions; axis++) {
            text_add(&cells, "%s%.0f", axis ? ", " : "domain.cells=[", cells_along(p, &chosen, axis));
        }
        text_add(&cells, "]");
        set(d, root, cells.data);
    }
    if (item_get(given, "tolerance") == NULL && (orders == NULL || orders->type == ITEM_LIST)) {
        set(d, root, string_format("method.tolerance=%.2g", chosen.tolerance));
    }
    if (chosen.absorber > 0 && item_get(item_get(item_get(root, "domain"), "absorber"), "cells") == NULL) {
        const double most = p->dimensions == 1 ? 1e4 : 48.0 / (p->dimensions - 1);
        set(d, root,
            string_format("domain.absorber.cells=%.0f", fmin(fmax(ceil(chosen.absorber / chosen.spacing), 8), most)));
    }
    if (chosen.is_long && !has_mesh && !asks_for_fields(root, p) && !reads_backward_harmonic(p) &&
        item_get(given, "only_monitors") == NULL) {
        set(d, root, string_copy("method.only_monitors=true"));
    }
    if (orders == NULL) {
        set(d, root, string_format("method.m=[0, %d]", chosen.order));
    }
}
