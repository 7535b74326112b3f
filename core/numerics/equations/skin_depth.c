#include "numerics/equations/skin_depth.h"

#include "numerics/equations/absorber_profile.h"
#include "physics/medium/response.h"

/* The most skin depths to a cell. Behind a diffuse edge the field has died away before the medium is whole. */
static const double AT_SHARP_EDGE = 6, AT_DIFFUSE_EDGE = 12;

/* Im k at the sources' frequencies; with no source, for a wave of ten cells. An undamped resonance is no metal. */
static double fastest_decay(const problem *problem, const response *linear) {
    const double slowness = sqrt(problem->epsilon * problem->mu);
    double fastest = 0;
    for (int i = 0; i < MAX(problem->source_count, 1); i++) {
        const double carrier = i < problem->source_count ? problem->sources[i].omega : 0;
        const double omega = carrier > 0 ? carrier : 2 * M_PI / (10 * problem_spacing(problem, false) * slowness);
        for (int axis = 0; axis < AXES; axis++) {
            const double decay = omega * slowness * fabs(cimag(csqrt(response_permittivity(linear, axis, omega))));
            const bool metal =
                creal(response_permittivity(linear, axis, omega / 2)) < 0 ||
                cimag(response_permittivity(linear, axis, omega / 2)) * pow(omega * slowness, 2) > decay * decay;
            fastest = isfinite(decay) && (carrier > 0 || metal) ? fmax(fastest, decay) : fastest;
        }
    }
    return fastest;
}

/* How far into the medium a cell can reach: in a thin film, no further than through it. */
static double deepest_reach(const problem *problem, const medium *filling) {
    double thickest = filling == problem->media ? INFINITY : 0;
    for (const region *part = problem->regions; part < problem->regions + problem->region_count; part++) {
        double thickness = INFINITY;
        for (int axis = 0; axis < problem->dimensions && part->width == 0; axis++) {
            thickness = fmin(thickness, part->high[axis] - part->low[axis]);
        }
        thickest = problem->media + part->medium == filling ? fmax(thickest, thickness) : thickest;
    }
    return fmin(thickest, problem_spacing(problem, true));
}

/* Where the waves are known, a skin gets elements of its own; but its steps shrink with it. */
static double most_at_sharp_edge(const problem *problem) {
    static const double WITH_ELEMENTS = 300;
    return isfinite(highest_driven_frequency(problem)) && !problem->cells_stay_whole ? WITH_ELEMENTS : AT_SHARP_EDGE;
}

static void check_medium(const evaluator *on, const medium *filling, report *messages) {
    const problem *problem = on->problem;
    graph *graph = problem->g;
    const extreme home = largest_on_nodes(on, filling->fraction);
    const double at[] = {home.position[0], home.position[1], home.position[2], problem->time.start};
    response linear = response_at(graph, &filling->law, at);
    const double decay = fastest_decay(problem, &linear);
    response_free(&linear);
    const bool diffuse = (graph->nodes[filling->fraction].varies & ON_SPACE) != 0;
    const double spacing = problem_spacing(problem, true),
                 most = diffuse ? AT_DIFFUSE_EDGE : most_at_sharp_edge(problem);
    if (decay * deepest_reach(problem, filling) > most) {
        report_add(messages, problem->accepts_thin_skin ? WARNING : ERROR, filling->where,
                   "the skin depth of this medium, %s, is 1/%.0f of a cell, and the mesh cannot follow the field into "
                   "it. So good a conductor is nearly perfect: give it 'material: pec'. To "
                   "find its loss, use a spacing of %s or less",
                   problem_amount(problem, 1 / decay, LENGTH).text, decay * spacing,
                   problem_amount(problem, 4 / decay, LENGTH).text);
    }
}

void check_skin_depths(const evaluator *on, report *messages) {
    const problem *problem = on->problem;
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        if (!graph_is_constant(problem->g, filling->fraction) && filling->law.part[HX_FREQUENCY_SQUARED][0] != ZERO) {
            check_medium(on, filling, messages);
        }
    }
}
