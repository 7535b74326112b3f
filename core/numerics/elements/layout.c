#include "numerics/elements/layout.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/search.h"
#include "foundation/expression/algebra.h"
#include "numerics/elements/costs.h"
#include "numerics/elements/degrees.h"
#include "numerics/elements/deltas.h"
#include "numerics/elements/detail_search.h"
#include "numerics/geometry/inspection.h"
#include "numerics/geometry/sharp_turns.h"

/* Single precision leaves a noise of some 1e-6, which a result may gather ten times over. The matrices hold the spacing
 * and the vacuum's constants, which must leave room in its range. In 1-D the elements are too few to gain by it. */
static precision precision_for(const problem *problem, const mesh *mesh) {
    const double decades = fabs(log10(mesh->spacing[0])) + fabs(log10(problem->epsilon)) + fabs(log10(problem->mu));
    return problem->dimensions > 1 && problem->method.tolerance >= 3e-5 && decades < 6 ? SINGLE : DOUBLE;
}

static double strongest_source(const zone_setting *setting) {
    double peak = 0;
    bool known = true;
    for (int i = 0; i < setting->table->problem->source_count; i++) {
        peak += setting->excitations[i].peak;
        known &= setting->excitations[i].peak > 0;
    }
    return known ? peak : 0;
}

zone *zone_new(const zone_setting *setting) {
    const problem *problem = setting->table->problem;
    zone *dg = NEW(zone, 1);
    *dg = (zone){problem,
                 setting->table->system,
                 setting->mesh,
                 setting->layouts->kernels,
                 .cut.cells.mesh = setting->mesh,
                 .matching_degree = matching_degree(problem->dimensions, problem->method.high),
                 .node_order = order_beside_zone(problem),
                 .kind = precision_for(problem, setting->mesh),
                 .scale = 1};
    if (!graph_is_constant(problem->g, problem->filling)) {
        dg->highest_omega = highest_frequency_present(problem, strongest_source(setting));
    }
    return dg;
}

/* Each absorber has its own variables, so an element stays within one. */
static int *find_absorbers(const zone_cells *cells, const absorbers *all) {
    int *absorbers = NEW(int, cells->count);
    for (int i = 0; i < cells->count * AXES; i++) {
        const int axis = i % AXES;
        const int64_t index = cells->cells[i / AXES].index[axis],
                      from_end = cells->mesh->axes[axis].nodes[DUAL] - 1 - index;
        absorbers[i / AXES] =
            3 * absorbers[i / AXES] + (index < all->cells[axis][0] ? 1 : (from_end < all->cells[axis][1] ? 2 : 0));
    }
    return absorbers;
}

bool zone_cut(zone *dg, const zone_setting *setting, const double *reach, const detail_set *details,
              int survey_degree) {
    zone_cells *cells = &dg->cut.cells;
    const double most = setting->memory / OUTLINE_BYTES;
    surround_deltas(dg, setting->excitations);
    if (dg->mesh->dimensions == 2) {
        surround_sharp_turns(cells, dg->problem, most, setting->threads);
    }
    bool sound = zone_cells_find(cells, dg->problem, reach, details, most, setting->threads, setting->messages) &&
                 cells->count > 0;
    if (sound) {
        int *absorbers = find_absorbers(cells, &dg->system->absorbers);
        sound = cut_mesh_build(&dg->cut, dg->problem, absorbers, survey_degree, setting->threads, setting->messages);
        free(absorbers);
    }
    return sound && dg->cut.elements.count > 0;
}

/* The problem's terms that an element's class and wave speed follow from, in a graph without the rest. */
typedef struct {
    graph *g;
    term *conditions, permittivity, frequency2;
    bool *by_centre, *sharp; /* by condition: it is that of an absorber, or of a sharp region */
} element_terms;

static element_terms copy_terms(const class_table *table) {
    const problem *problem = table->problem;
    element_terms terms = {graph_new(), NEW(term, table->condition_count), .sharp = NEW(bool, table->condition_count)};
    bool *used = NEW(bool, problem->g->count), *in_absorber = NEW(bool, problem->g->count);
    terms.by_centre = NEW(bool, table->condition_count);
    graph_mark(problem->g, table->system->absorbers.outside, in_absorber);
    for (const region *next = problem->regions; next < problem->regions + problem->region_count; next++) {
        graph_mark(problem->g, next->width == 0 ? next->area.fill : ZERO, used);
    }
    rewriter copy = rewriter_new(problem->g, terms.g);
    for (int i = 0; i < table->condition_count; i++) {
        terms.conditions[i] = rewrite(&copy, table->conditions[i]);
        terms.sharp[i] = used[table->conditions[i]];
        terms.by_centre[i] = in_absorber[table->conditions[i]] && !terms.sharp[i];
    }
    terms.permittivity = rewrite(&copy, table->system->permittivity);
    terms.frequency2 = rewrite(&copy, table->system->frequency2);
    rewriter_free(&copy);
    free(used);
    free(in_absorber);
    return terms;
}

/* Choices are settled inside the element, but the absorbers' at its cell's centre, as for a Hermite cell.
 * A condition that only combines others is left to follow from them. */
static void classify_element(const zone *dg, const zone_setting *setting, const element_terms *terms, int index) {
    class_table *table = setting->table;
    element *one = &dg->elements[index];
    graph_point centre = {.coordinates[TIME_AXIS] = dg->problem->time.start}, inside = centre;
    element_position(&dg->cut, index, (double[AXES]){0}, centre.coordinates);
    element_position(&dg->cut, index, anchor_piece(&dg->cut, index)->inside, inside.coordinates);
    COPY(one->position, inside.coordinates, AXES);
    double *at_centre = graph_values(terms->g, &centre), *within = graph_values(terms->g, &inside);
    int8_t *verdicts = NEW(int8_t, table->condition_count);
    for (int i = 0; i < table->condition_count; i++) {
        verdicts[i] = (terms->by_centre[i] ? at_centre : within)[terms->conditions[i]] > 0 ? 1 : -1;
        verdicts[i] = (int8_t)(terms->sharp[i] || terms->g->nodes[terms->conditions[i]].varies ? verdicts[i] : 0);
        verdicts[i] = (int8_t)(holds_delta(dg, one, setting->excitations, table->conditions[i]) ? 1 : verdicts[i]);
    }
    one->class_id = class_table_find(table, verdicts);
    one->class_id = dg->problem->of_series ? table->classes[one->class_id]->weak : one->class_id;
    one->permittivity = within[terms->permittivity];
    one->frequency = sqrt(within[terms->frequency2]);
    one->damping = table->classes[one->class_id]->outside ? table->system->absorbers.strongest : 0;
    free(verdicts);
    free(at_centre);
    free(within);
}

/* By rising variable, so that the order owes nothing to that in which the classes were found. */
static void list_columns(zone *dg) {
    bool *traced = NEW(bool, (int64_t)FACE_GROUPS * dg->system->count);
    for (int i = 0; i < dg->class_count * FACE_GROUPS; i++) {
        const element_physics *physics = dg->physics[i / FACE_GROUPS];
        for (int k = 0, group = i % FACE_GROUPS; physics != NULL && k < physics->traced_count[group]; k++) {
            traced[group * dg->system->count + physics->local->variable[physics->traced[group][k]]] = true;
        }
    }
    for (int i = 0; i < FACE_GROUPS * dg->system->count; i++) {
        const int group = i / dg->system->count;
        if (traced[i]) {
            dg->columns[group][dg->column_count[group]++] = i % dg->system->count;
        }
    }
    free(traced);
}

/* The element is sought a little towards the live corner, as a surface that is no edge may pass the centre. A node in a
 * conductor gets nothing, and stays quiet. */
static void add_node(zone *dg, int cell) {
    const int64_t *index = dg->cut.cells.cells[cell].index;
    for (int corner = 0; corner < 1 << dg->mesh->dimensions; corner++) {
        int64_t node[AXES];
        double at[AXES];
        for (int axis = 0; axis < AXES; axis++) {
            node[axis] = index[axis] + (corner >> axis & 1);
            at[axis] = axis < dg->mesh->dimensions ? 1e-4 * ((corner >> axis & 1) - 0.5) : 0;
        }
        if (node_is_live(&dg->cut.cells, node)) {
            const int holder = element_holding(&dg->cut, cell, at);
            if (holder != IN_CONDUCTOR) {
                dg->elements[holder].serves_node = true;
                *APPEND(dg->nodes, dg->node_count) =
                    (zone_node){{index[0], index[1], index[2]}, holder, {round(at[0]), round(at[1]), round(at[2])}};
            }
            return;
        }
    }
}

void zone_classify(zone *dg, const zone_setting *setting) {
    const element_terms terms = copy_terms(setting->table);
    dg->elements = NEW(element, dg->count = dg->cut.elements.count);
    place_deltas(dg, setting->excitations);
#pragma omp parallel for schedule(dynamic, 16) num_threads(setting->threads)
    for (int i = 0; i < dg->count; i++) {
        classify_element(dg, setting, &terms, i);
    }
    dg->physics = NEW(element_physics *, dg->class_count = setting->table->count);
    for (element *one = dg->elements; one < dg->elements + dg->count; one++) {
        element_physics **shared = &dg->physics[one->class_id];
        one->physics = *shared =
            *shared ? *shared : physics_new(dg->system, setting->table->classes[one->class_id], setting->layouts);
    }
    list_columns(dg);
    for (int cell = 0; cell < dg->cut.cells.count; cell++) {
        add_node(dg, cell);
    }
    graph_free(terms.g);
    free(terms.conditions);
    free(terms.sharp);
    free(terms.by_centre);
}

/* In 1-D the elements are few, and the root holds them all. */
static void share_among_ranks(zone *dg) {
    const int blocks = (dg->count + ELEMENTS_IN_BLOCK - 1) / ELEMENTS_IN_BLOCK;
    double *sums = NEW(double, blocks + 1);
    for (int i = 0; i < dg->count; i++) {
        const int block = i / ELEMENTS_IN_BLOCK;
        sums[block + 1] = fmax(sums[block + 1], sums[block]) + likely_work(dg, i);
    }
    dg->rank_starts = NEW(int, comm_size() + 1);
    for (int rank = 1; rank <= comm_size(); rank++) {
        const int block =
            dg->mesh->dimensions == 1 ? blocks : split_by_cost((cost_row){sums, NULL, blocks}, rank, comm_size());
        dg->rank_starts[rank] = MIN(block * ELEMENTS_IN_BLOCK, dg->count);
    }
    dg->first = dg->rank_starts[comm_rank()];
    dg->end = dg->rank_starts[comm_rank() + 1];
    free(sums);
}

static bool lay_out_with(const zone_setting *setting, zone *dg, const detail_set *details, medium_waves *waves) {
    double *reach = NEW(double, dg->problem->medium_count);
    for (int i = 0; i < dg->problem->medium_count; i++) {
        reach[i] = waves[i].reach;
    }
    if (zone_cut(dg, setting, reach, details, 1)) {
        zone_classify(dg, setting);
        choose_degrees(dg, details, waves, setting->threads);
    }
    free(reach);
    return dg->count > 0;
}

static bool extend_reach(medium_waves *waves, int count) {
    bool extended = false;
    for (medium_waves *own = waves; own < waves + count; own++) {
        extended |= own->needed_reach > own->reach;
        own->reach = fmax(own->reach, own->needed_reach);
    }
    return extended;
}

/* The degrees are known only from a first layout, and may ask for a second. */
zone *zone_lay_out(const zone_setting *setting) {
    const problem *problem = setting->table->problem;
    zone *dg = zone_new(setting);
    medium_waves *waves = waves_in_media(dg);
    detail_set details = find_details(problem, dg->mesh, dg->highest_omega, setting->threads);
    while (lay_out_with(setting, dg, &details, waves) && extend_reach(waves, problem->medium_count)) {
        zone_free(dg);
        dg = zone_new(setting);
    }
    detail_set_free(&details);
    free(waves);
    if (setting->messages->errors == 0) {
        inspect_media(problem, &dg->cut.pieces, setting->messages);
    }
    if (dg->count == 0) {
        zone_free(dg);
        return NULL;
    }
    choose_adams_method(dg);
    share_among_ranks(dg);
    return dg;
}
