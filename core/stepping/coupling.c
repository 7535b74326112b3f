#include "stepping/coupling.h"

#include <math.h>

#include "base/communicator.h"
#include "base/search.h"
#include "edges/degrees.h"

/* An element's error is made where a wave passes, and does not add up over the run. This share of the tolerance is its.
 */
static const double TOLERANCE_SHARE = 0.01;

static void mark_node(mesh *mesh, const bool *wanted, int set, int64_t index[AXES], node_role role) {
    int tile_index = 0, place = 0;
    if (mesh_find_node(mesh, set, index, &tile_index, &place) && wanted[tile_index]) {
        patch *home = &mesh->tiles[tile_index].patches[set];
        home->nodes[place].role = (uint8_t)MAX(home->nodes[place].role, role);
        home->banded |= role == IN_BAND;
    }
}

static void mark_around(const band *edges, mesh *mesh, const bool *wanted, const band_cell *cell) {
    for (int near = 0; near < whole_power_of(4, mesh->dimensions); near++) {
        int64_t index[AXES] = {0};
        bool corner = true, own = true;
        for (int axis = 0; axis < mesh->dimensions; axis++) {
            const int step = (near >> 2 * axis & 3) - 1;
            index[axis] = cell->index[axis] + step;
            corner &= step == 0 || step == 1;
            own &= step == 0;
        }
        mark_node(mesh, wanted, PRIMAL, index, corner && !node_is_live(&edges->cells, index) ? IN_BAND : BESIDE_BAND);
        mark_node(mesh, wanted, DUAL, index, own ? IN_BAND : BESIDE_BAND);
    }
}

void mark_band(const band *edges, mesh *mesh, const tile_list *tiles) {
    if (edges == NULL) {
        return;
    }
    bool *wanted = NEW(bool, mesh->tile_count);
    for (int i = 0; i < tiles->count; i++) {
        wanted[tiles->tiles[i]] = true;
    }
    for (int i = 0; i < edges->cells.count; i++) {
        mark_around(edges, mesh, wanted, &edges->cells.cells[i]);
    }
    free(wanted);
}

typedef struct node_place {
    int tile, index;
    const band_node *source;
} node_place;

static int by_tile(const void *a, const void *b) {
    const node_place *first = a, *second = b;
    return first->tile != second->tile ? first->tile - second->tile : first->index - second->index;
}

coupling coupling_new(band *edges, subdomain *part, const interpolator *hermite, const excitation *excitations,
                      const scheme *scheme, field_scales *scales, layout_store *layouts, report *messages) {
    coupling link = {edges, part, hermite->table, excitations, scheme, scales, .signalled = false};
    const equations *system = hermite->table->system;
    link.restraint =
        restraint_new(hermite->table->problem, edges != NULL && system->has_energy && system->layers.outside == ZERO);
    if (edges == NULL) {
        return link;
    }
    link.donors = donors_new(edges, part, hermite, scheme, layouts);
    link.stepper = band_stepper_new(edges, &part->pool, donors_series(link.donors));
    link.rim = band_inflow_new(edges, hermite->table->system, hermite->inflow, donors_series(link.donors), messages);
    link.places = NEW(node_place, edges->node_count);
    for (int i = 0; i < edges->node_count; i++) {
        link.places[i].source = &edges->nodes[i];
        mesh_find_node(&part->mesh, DUAL, edges->nodes[i].index, &link.places[i].tile, &link.places[i].index);
    }
    qsort(link.places, (size_t)edges->node_count, sizeof *link.places, by_tile);
    for (int i = 0; i < edges->count; i++) {
        link.signalled |= edges->elements[i].physics->local->signalled;
    }
    return link;
}

void coupling_free(coupling *link) {
    band_stepper_free(&link->stepper);
    donors_free(link->donors);
    band_inflow_free(link->rim);
    free(link->places);
}

/* The Taylor coefficients of degree 7 are so large that they come back stronger through the face, if a wave crosses
 * about a seventh of a cell in a step. Near a pole, some wave always does. Only 1-D has that degree beside a node. */
static int degree_given(const coupling *link, int element_index) {
    const element *one = &link->edges->elements[element_index];
    const double crossed = link->scheme->cfl * sqrt(link->scheme->permittivity / one->permittivity);
    return MIN(link->edges->states[DUAL].degrees[element_index],
               crossed > 0.2 && one->physics->local->frequency == 0 ? 7 : 6);
}

/* The node gets the highest order that the band allows; its cells take the least of their corners'. */
static void give_node(const coupling *link, worker *worker, const node_place *place) {
    const band *edges = link->edges;
    const element *one = &edges->elements[place->source->element];
    const double *values = element_values(edges, one, DUAL);
    if (link->scheme->budget > 0 && element_size(edges, one, values, link->scales->weights) <= link->scheme->budget) {
        return;
    }
    patch *home = &link->part->mesh.tiles[place->tile].patches[DUAL];
    node *centre = &home->nodes[place->index];
    const cell_class *local = link->table->classes[centre->class_id];
    const matrix taylor =
        matrix_corner(&place->source->taylor, one->modes.up_to[degree_given(link, place->source->element)],
                      place->source->taylor.columns);
    patch_reserve(home, home->used + (int64_t)local->count * taylor.columns);
    centre->offset = (uint32_t)home->used;
    centre->order = (int8_t)edges->node_order;
    double *record = buffer_reserve(&worker->work, taylor.stride);
    for (int v = 0; v < local->count; v++, home->used += taylor.columns) {
        const int slot = one->physics->local->slot[local->variable[v]];
        if (slot == ABSENT) {
            CLEAR(record, taylor.columns);
        } else {
            edges->kernels->dense.multiply(&taylor, 1, (const double *[]){values + (ptrdiff_t)slot * edges->stride},
                                           &record, false);
        }
        COPY(home->data + home->used, record, taylor.columns);
    }
}

typedef struct {
    const struct node_place *places;
    int tile;
} tile_search;

static bool reaches_tile(int index, const void *context) {
    const tile_search *search = context;
    return search->places[index].tile >= search->tile;
}

static void give_nodes(worker *worker, int tile_index, void *context) {
    const coupling *link = context;
    if (!link->part->mesh.tiles[tile_index].patches[DUAL].banded) {
        return;
    }
    const int count = link->edges->node_count;
    const int first = first_passing(count, reaches_tile, &(tile_search){link->places, tile_index});
    for (int i = first; i < count && link->places[i].tile == tile_index; i++) {
        give_node(link, worker, &link->places[i]);
    }
}

static void add_finding(step_findings *found, finding which, extreme met, double factor) {
    if (met.value > -INFINITY) {
        extreme_offer(&found->own[which], factor * met.value, met.position);
        found->largest[which] = fmax(found->largest[which], factor * met.value);
    }
}

void coupling_step(coupling *link, const step_clock *clock, double tau, bool measure, step_findings *found) {
    band *edges = link->edges;
    if (edges == NULL) {
        return;
    }
    stage_memory_reset(&link->stepper.memory, link->scheme->setbacks > 0);
    const int set = clock_set(clock), sources = link->signalled ? edges->problem->source_count : 0;
    const double time = clock_time(clock);
    double signals[SIGNALS_PER_SOURCE * MOST_SOURCES][SIGNAL_SLOTS];
    for (ptrdiff_t i = 0; i < sources; i++) {
        excitation_signals(&link->excitations[i], time, tau, signals + i * SIGNALS_PER_SOURCE);
    }
    const band_step step = {time,
                            tau,
                            (const void *)signals,
                            sources * SIGNALS_PER_SOURCE,
                            donors_read(link->donors, set, time, tau, link->excitations),
                            &edges->states[set],
                            &edges->states[!set],
                            link->scales->field_peak > 1e-300 ? ldexp(1, -ilogb(link->scales->field_peak)) : 1};
    band_inflow_add(link->rim, set, time, tau, step.outside, &link->part->pool);
    add_finding(found, SOFTNESS, band_advance(&link->stepper, &step, tau == clock->tau), link->scheme->permittivity);
    comm_max(&found->largest[SOFTNESS], 1);
    const double tolerance = link->scheme->budget > 0 ? TOLERANCE_SHARE * link->scheme->method.tolerance : 0;
    const degree_setting setting = {link->scales->weights, tolerance, measure ? link->scales->peaks : NULL,
                                    link->scales->count,   tau,       link->restraint.loss * tau / clock->tau};
    const band_findings met = review_band(edges, step.to, &setting, &link->part->pool);
    add_finding(found, BLOW_UP, met.blow_up, 1);
    add_finding(found, EDGE_ROUGHNESS, met.error, 0.1);
    add_finding(found, LAYER_FIELD, met.layer_field, 1);
    if (set == PRIMAL) {
        thread_pool_run(&link->part->pool, give_nodes, link);
    }
}

void coupling_transfer(coupling *link, int set, stream *bytes) {
    if (link->edges != NULL) {
        band_transfer(link->edges, set, bytes);
        TRANSFER(bytes, link->restraint);
        bytes->broken |= !(link->restraint.loss >= 0 && link->restraint.loss < 1);
    }
}

/* By counts of multiply-adds at the highest orders. Those of a Hermite cell go as its coefficients times its orders in
 * time, and a nonlinear law's products multiply them. The factors are fitted to timings of discs and spheres. */
double coupling_share(const coupling *link, double tau) {
    const problem *problem = link->edges->problem;
    const cell_class *typical = link->edges->elements[0].physics->local;
    const double side = 2 * problem->method.high + 2;
    double cells = 1;
    for (int axis = 0; axis < problem->dimensions; axis++) {
        cells *= (double)link->part->mesh.axes[axis].nodes[DUAL];
    }
    const double per_cell =
        100 + typical->field_count * pow(side, problem->dimensions + 1) * (typical->nonlinear ? 21 : 7);
    const double in_band = band_work(&link->stepper, tau) / (link->edges->least == SINGLE ? 2 : 1);
    return in_band / (in_band + (cells - link->edges->cells.count) * per_cell);
}
