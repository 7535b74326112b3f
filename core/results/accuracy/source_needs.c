#include "results/accuracy/source_needs.h"

#include <math.h>

#include "input/sources/spot.h"

static bool may_hold(const problem *p, const region *part, const double position[AXES]) {
    bool inside = true;
    for (int axis = 0; axis < p->dimensions && part != NULL; axis++) {
        inside &= position[axis] >= part->low[axis] && position[axis] <= part->high[axis];
    }
    return inside;
}

/* A source needs a few cells to the wave. Beyond 1-D a point has only its first moments right, which makes an error in
 * what it sends out, though none in the resonances. */
double error_at_sources(const demands *asked, const region *part, double spacing) {
    static const double MOST_PHASE = 2, MARGIN = 0.1;
    const problem *p = asked->p;
    const double phase = asked->wavenumbers[part ? part->medium : 0] * spacing;
    const int order = 6 - p->dimensions;
    double worst = 0;
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        if (!wave->lights_box && may_hold(p, part, wave->position)) {
            const bool is_point = p->dimensions > 1 && wave->heading == 0 && wave->width == 0;
            const double error =
                is_point && !shared_traits(p).finds_modes ? MARGIN * pow(phase / 2, order) / tgamma(order + 1) : 0;
            worst = fmax(worst, phase > MOST_PHASE ? INFINITY : error);
        }
    }
    return worst;
}

static int medium_at(const problem *p, const double position[AXES]) {
    const graph_point at = {{position[0], position[1], position[2], p->time.start}, NULL, NULL};
    return (int)graph_value(p->g, p->filling, &at) % p->medium_count;
}

/* A source is spread over a few cells, which must not reach the monitors. One that lies too close for any mesh that can
 * be afforded is left to the run, which says so. */
double spacing_to_clear_sources(const demands *asked, int order, double spacing) {
    static const double MOST_REFINEMENT[AXES] = {1000, 20, 3}, SHARE_OF_ACCURACY = 0.03;
    const problem *p = asked->p;
    double finest = spacing;
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        const double k = asked->wavenumbers[medium_at(p, wave->position)];
        for (int i = 0; i < p->monitor_count && !wave->lights_box && wave->width == 0; i++) {
            const double distance = distance_to_source(p, &p->monitors[i], wave),
                         least = spacing / MOST_REFINEMENT[p->dimensions - 1];
            double tried = finest;
            while (tried > least && spot_overlap(p, wave, spot_width(order, tried, k), k, distance) >
                                        SHARE_OF_ACCURACY * asked->accuracy) {
                tried /= 1.02;
            }
            finest = tried > least ? tried : finest;
        }
    }
    return finest;
}
