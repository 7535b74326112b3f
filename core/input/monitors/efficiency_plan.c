#include "input/monitors/efficiency_plan.h"

#include <math.h>

#include "input/monitors/lighting.h"
#include "input/monitors/surface.h"
#include "physics/medium/linearity.h"

/* Beyond this many points, the sums for the absorbed power would cost more than the run. */
enum { MOST_VOLUME_POINTS = 400 };
/* But R and T cannot tell of a faint loss, as in a mirror. Unless its layers are very thick, that is worth this many
 * points times frequencies. */
enum { MOST_VOLUME_SUMS = 2000000, MOST_LOSSY_WAVELENGTHS = 40 };
static const double UNFELT_LOSS = 1e-8, FAINT_LOSS = 1e-3;

static layer medium_on_face(const scenery *view, const source *wave, int far) {
    const double face = face_of_wave(view->problem, wave, far);
    double point[AXES];
    COPY(point, wave->position, AXES);
    point[wave->axis] = face;
    layer found = scenery_layer(view, point);
    if (!scenery_is_layered(view, wave, &found, 1, box_slice(view->problem, wave->axis, face, face), point)) {
        found.medium = MIXED_MEDIA;
    }
    return found;
}

/* How far the medium on one face reaches into the box, with nothing else in it; at most `blocked`. */
static double clear_depth(const scenery *view, const source *wave, const layer *filling, int side, double blocked) {
    const double face = face_of_wave(view->problem, wave, side), inwards = side ? -wave->heading : wave->heading;
    double clear = 0, where[AXES];
    for (int round = 0; round < 36; round++) {
        const double middle = (clear + blocked) / 2;
        const volume passed = box_slice(view->problem, wave->axis, face, face + inwards * middle);
        if (scenery_is_layered(view, wave, filling, 1, passed, where)) {
            clear = middle;
        } else {
            blocked = middle;
        }
    }
    return clear * (1 - 2e-6);
}

static double substrate_depth(const scenery *view, const source *wave, const layer *substrate) {
    const extent *span = &view->problem->axes[wave->axis];
    return clear_depth(view, wave, substrate, TRANSMITTED, span->high - span->low - extent_spacing(span));
}

/* Where the sample begins. The tip of a shape may slip between the points that are probed, but not past its bounds. */
static double sample_depth(const scenery *view, const source *wave, const layer *entry) {
    const problem *p = view->problem;
    double depth = p->axes[wave->axis].high - p->axes[wave->axis].low;
    for (const region *part = p->regions; part < p->regions + p->region_count; part++) {
        const double front =
            wave->heading * ((wave->heading > 0 ? part->low : part->high)[wave->axis] - face_of_wave(p, wave, 0));
        depth = !part->is_box && part->medium != entry->medium && front > 0 ? fmin(depth, front) : depth;
    }
    return clear_depth(view, wave, entry, REFLECTED, depth);
}

/* In a medium that absorbs, the efficiencies are those at the sample's surface, so that they depend on neither the box
 * nor the mesh. The plane keeps half a cell from there, and the waves are carried over the gap. */
static double inset_before_sample(const scenery *view, const source *wave, efficiency_plan *plan) {
    const extent *span = &view->problem->axes[wave->axis];
    const layer behind = medium_on_face(view, wave, TRANSMITTED);
    double depth = sample_depth(view, wave, &plan->media[REFLECTED]);
    if (behind.medium == plan->media[REFLECTED].medium && side_of_wave(view->problem, wave, TRANSMITTED) == ABSORBING) {
        depth =
            fmin(depth, span->high - span->low - substrate_depth(view, wave, &behind)); /* There may be no sample. */
    }
    plan->gap = fmin(0.49999 * extent_spacing(span), depth / 2);
    return depth - plan->gap;
}

static double plane_inset(const scenery *view, const source *wave, efficiency_plan *plan, int side) {
    const layer *filling = &plan->media[side];
    if (plan->absorbs[side]) {
        return side == TRANSMITTED ? substrate_depth(view, wave, filling) : inset_before_sample(view, wave, plan);
    }
    return filling->medium == MIXED_MEDIA
               ? 0.50001 * extent_spacing(&view->problem->axes[wave->axis])
               : clear_inset(view, wave, filling, 1, wave->axis, (wave->heading > 0) == side);
}

/* What an absorbing substrate takes counts as transmitted, so that plane lies at its surface. */
static void add_plane(reader *r, const scenery *view, monitor *result, efficiency_plan *plan, int side) {
    const source *wave = r->p->sources;
    const layer *filling = &plan->media[side];
    plan->media[side] = medium_on_face(view, wave, side);
    plan->absorbs[side] = filling->medium != MIXED_MEDIA && medium_loss(r->p, filling, result) > UNFELT_LOSS;
    const double inset = plane_inset(view, wave, plan, side);
    const double at = face_of_wave(r->p, wave, side) + (side ? -inset : inset) * wave->heading;
    plan->planes[side] = result->sensor_count;
    result->sensors[result->sensor_count++] = surface_sensor(r, box_slice(r->p, wave->axis, at, at), wave->axis, wave);
}

static bool order_travels(const problem *p, const monitor *reader, const response *medium,
                          const diffraction_order *order) {
    const source *wave = p->sources;
    for (int i = 0; i < reader->omega_count; i++) {
        const double omega = reader->omega[i];
        const double own =
            p->bloch_series ? wavenumber_at_incidence(p, wave, omega) : wavenumber_across(p, wave, omega);
        if (order_wavenumber2(p, wave, medium, omega, own, order) > 0) {
            return true;
        }
    }
    return false;
}

double order_wavenumber2(const problem *p, const source *wave, const response *medium, double omega, double across,
                         const diffraction_order *order) {
    double permittivity = -INFINITY, transverse = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const double own = axis == tangential_axis(wave, P_WAVE) ? across : 0;
        permittivity = fmax(permittivity, creal(response_permittivity(medium, axis, omega)));
        transverse += pow(own + 2 * M_PI * order->along[axis] / diffraction_period(p, axis), 2);
    }
    return omega * omega * p->epsilon * p->mu * permittivity - transverse;
}

/* Those that the mesh cannot carry are left out. */
static void list_orders(const problem *p, const monitor *reader, efficiency_plan *plan, int side) {
    const source *wave = p->sources;
    response medium = response_at(p->g, &p->media[plan->media[side].medium].law, plan->media[side].place);
    double widest = 0;
    for (int i = 0; i < reader->omega_count; i++) {
        const double omega = reader->omega[i];
        widest = fmax(widest, sqrt(fmax(order_wavenumber2(p, wave, &medium, omega, 0, &(diffraction_order){0}), 0)) +
                                  fabs(wavenumber_at_incidence(p, wave, omega)));
    }
    int reach[AXES] = {0};
    for (int axis = 0; axis < p->dimensions; axis++) {
        const double period = diffraction_period(p, axis);
        if (axis != wave->axis && isfinite(period)) {
            reach[axis] = (int)ceil(period * fmin(widest / (2 * M_PI), 1 / extent_spacing(&p->axes[axis])));
        }
    }
    const int sizes[AXES] = {2 * reach[0] + 1, 2 * reach[1] + 1, 2 * reach[2] + 1};
    for (int i = 0; i < sizes[0] * sizes[1] * sizes[2]; i++) {
        const diffraction_order order = {
            side, {i / sizes[2] / sizes[1] - reach[0], i / sizes[2] % sizes[1] - reach[1], i % sizes[2] - reach[2]}};
        if (is_specular(&order) || order_travels(p, reader, &medium, &order)) {
            *APPEND(plan->orders, plan->order_count) = order;
        }
    }
    response_free(&medium);
}

static bool is_unmixed(const problem *p) {
    bool simple = p->dimensions == 1;
    for (int i = 0; i < p->medium_count && simple; i++) {
        response linear = response_at(p->g, &p->media[i].law, (double[AXES + 1]){0});
        simple = !law_depends(p->g, &p->media[i].law, ON_SPACE) && !response_mixes_axes(&linear, p->sources->omega);
        response_free(&linear);
    }
    return simple;
}

/* Gauss's points in each lossy layer between the planes. */
static line_rule lossy_points(const scenery *view, const monitor *reader, const efficiency_plan *plan,
                              int most_points) {
    const problem *p = view->problem;
    const source *wave = p->sources;
    double ends[SIDES];
    for (int side = 0; side < SIDES; side++) {
        ends[(wave->heading > 0) == side] = plan->planes[side] < 0
                                                ? face_of_wave(p, wave, side)
                                                : reader->sensors[plan->planes[side]].grid.places[0][0];
    }
    ends[wave->heading < 0] += wave->heading * plan->gap;
    source rising = *wave;
    rising.heading = 1;
    int count = 0;
    layer *layers = scenery_layers(view, &rising, wave->position, &count);
    line_rule rule = {0};
    for (int i = 0; i < count; i++) {
        const double low = p->axes[0].low + layers[i].depth,
                     high = i + 1 < count ? p->axes[0].low + layers[i + 1].depth : INFINITY;
        if (layers[i].medium == MIXED_MEDIA || medium_is_lossy(p, layers[i].medium, reader)) {
            const double from = fmax(low, ends[0]), too_far = from + most_points * extent_spacing(p->axes);
            extend_rule(p, 0, from, fmin(fmin(high, ends[1]), too_far), &rule);
        }
    }
    free(layers);
    return rule;
}

static bool is_faint_and_thin(const problem *p, const monitor *reader, const line_rule *rule) {
    double thickness = 0, omega = 0, loss = 0;
    for (int i = 0; i < rule->count; i++) {
        thickness += rule->weights[i];
    }
    for (int i = 0; i < reader->omega_count; i++) {
        omega = fmax(omega, reader->omega[i]);
    }
    for (int i = 0; i < p->medium_count; i++) {
        loss = fmax(loss, medium_loss(p, &(layer){.medium = i}, reader));
    }
    return loss < FAINT_LOSS && thickness * omega * sqrt(p->epsilon * p->mu) < 2 * M_PI * MOST_LOSSY_WAVELENGTHS;
}

static void plan_loss(reader *r, const scenery *view, monitor *result, efficiency_plan *plan) {
    bool lossy = false;
    for (int i = 0; i < r->p->medium_count; i++) {
        lossy |= medium_is_lossy(r->p, i, result);
    }
    plan->loss = plan->linear && !lossy ? NO_LOSS : LOSS_BY_BALANCE;
    if (!plan->linear || !lossy || !plan->unmixed ||
        medium_loss(r->p, &plan->media[REFLECTED], result) > NOTABLE_LOSS) {
        return;
    }
    const int most_points = MAX(MOST_VOLUME_SUMS / MAX(result->omega_count, 100), MOST_VOLUME_POINTS);
    line_rule rules[AXES] = {lossy_points(view, result, plan, most_points)};
    plan->costly_volume =
        rules->count > MOST_VOLUME_POINTS && rules->count <= most_points && is_faint_and_thin(r->p, result, rules);
    if (plan->costly_volume || (rules->count > 0 && rules->count <= MOST_VOLUME_POINTS)) {
        plan->loss = LOSS_IN_VOLUME;
        plan->volume_sensor = result->sensor_count;
        result->sensors[result->sensor_count++] =
            sensor_on_rules(r, rules, (int[]){FIRST_E, FIRST_E + 1, FIRST_E + 2}, AXES);
    } else {
        free(rules->places);
        free(rules->weights);
    }
}

/* Not through a wall, nor through a conductor that covers the face. */
static bool light_may_leave(const scenery *view, const source *wave, int side) {
    const int filling = medium_on_face(view, wave, side).medium;
    return side_of_wave(view->problem, wave, side) == ABSORBING &&
           (filling == MIXED_MEDIA || !view->problem->media[filling].is_conductor);
}

efficiency_plan plan_efficiencies(reader *r, monitor *result) {
    efficiency_plan plan = {.linear = problem_is_linear(r->p), .unmixed = is_unmixed(r->p), .planes = {-1, -1}};
    scenery view = scenery_new(r->p);
    result->sensors = KEEP(r, sensor, MOST_POWER_SENSORS);
    for (int side = 0; side < SIDES && light_may_leave(&view, r->p->sources, side); side++) {
        add_plane(r, &view, result, &plan, side);
        if (plan.media[side].medium != MIXED_MEDIA) {
            list_orders(r->p, result, &plan, side);
        }
    }
    pool_adopt(&r->document->memory, plan.orders);
    plan_loss(r, &view, result, &plan);
    scenery_free(&view);
    return plan;
}
