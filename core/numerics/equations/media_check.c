#include "numerics/equations/media_check.h"

#include "physics/medium/conformance.h"
#include "physics/problem/conductors.h"

static void check_requirements(const evaluator *on, const medium *filling, report *messages) {
    graph *graph = on->problem->g;
    for (const requirement *demand = filling->law.requirements;
         demand < filling->law.requirements + filling->law.requirement_count; demand++) {
        const term shortfall =
            graph_where(graph, filling->present, graph_scale(graph, -1, demand->value), graph_constant(graph, -1));
        const extreme worst = largest_on_nodes(on, shortfall);
        if (worst.value > 0 || (demand->strict && worst.value == 0)) {
            report_add(messages, demand->level, demand->where, "%s; this fails at %s", demand->message,
                       problem_position(on->problem, worst.position).text);
        }
    }
}

/* Such a medium may well lie between the nodes; the DG zone looks for it. */
static bool has_sharp_region(const problem *problem, const medium *filling) {
    bool sharp = false;
    for (const region *next = problem->regions; next < problem->regions + problem->region_count; next++) {
        sharp |= next->width == 0 && &problem->media[next->medium] == filling;
    }
    return sharp;
}

/* A law whose M is at odds with its D, or with a wall, would give wrong results without any sign. */
static void check_law(const evaluator *on, const medium *filling, report *messages) {
    const problem *problem = on->problem;
    const extreme home = largest_on_nodes(on, filling->fraction);
    placed_law sample = {problem->g, &filling->law, {[TIME_AXIS] = problem->time.start}};
    for (int axis = 0; axis < problem->dimensions; axis++) {
        const extent *span = &problem->axes[axis];
        sample.coordinates[axis] =
            filling->fraction == ONE ? span->low + 0.41 * (span->high - span->low) : home.position[axis];
    }
    char *fault = filling->law.stated[HX_D_RATE] ? check_rates(&sample) : NULL;
    if (fault != NULL) {
        report_add(messages, ERROR, filling->where, "the plugin %s is at fault: %s", filling->law.source->path, fault);
    }
    free(fault);
    for (int i = 0; i < 2 * problem->dimensions; i++) {
        const boundary side = problem->axes[i / 2].side[i % 2];
        if ((side == PEC || side == PMC) && !law_allows_wall(&sample, side == PEC, i / 2)) {
            report_add(messages, ERROR, filling->where,
                       "the law '%s' lacks the mirror symmetry that a %s wall across %c needs; use a periodic or an "
                       "absorbing boundary there",
                       filling->law.source->about.name, side == PEC ? "pec" : "pmc", 'x' + i / 2);
        }
    }
    if (home.value < 0.5 && filling > problem->media && !has_sharp_region(problem, filling)) {
        report_add(messages, WARNING, filling->where,
                   "this medium nowhere fills half the volume: its region is hidden, "
                   "outside the box, or thinner than its edges");
    }
}

/* Where a diffuse region lies on a conductor, the conductor has less than the whole volume. */
static void check_conductor(const evaluator *on, const medium *conductor, report *messages) {
    const problem *problem = on->problem;
    const extreme worst = largest_on_nodes(on, graph_subtract(problem->g, problem->in_conductor, conductor->fraction));
    refuse_blurred_conductor(problem, worst.value, worst.position, messages);
}

media_bounds check_media(const evaluator *on, const equations *system, report *messages) {
    const problem *problem = on->problem;
    for (const medium *filling = problem->media; filling < problem->media + problem->medium_count; filling++) {
        check_requirements(on, filling, messages);
    }
    for (const medium *filling = problem->media;
         filling < problem->media + problem->medium_count && messages->errors == 0; filling++) {
        (filling->is_conductor ? check_conductor : check_law)(on, filling, messages);
    }
    const extreme softest = largest_on_nodes(on, graph_scale(problem->g, -1, system->permittivity));
    const media_bounds bounds = {-softest.value, sqrt(largest_on_nodes(on, system->frequency2).value)};
    if (messages->errors == 0 && !(bounds.permittivity > 0 && isfinite(bounds.permittivity + bounds.frequency))) {
        report_add(messages, ERROR, problem->media[0].where,
                   "the medium has no finite wave speed or frequency: its least permittivity is %g, at %s",
                   bounds.permittivity, problem_position(problem, softest.position).text);
    }
    return bounds;
}
