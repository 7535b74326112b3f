#include "edges/assembly.h"

#include <math.h>

#include "edges/clusters.h"
#include "edges/collocation.h"
#include "edges/corners.h"
#include "edges/deltas.h"
#include "edges/fluxes.h"
#include "edges/inspection.h"
#include "edges/operators.h"
#include "edges/packing.h"
#include "edges/program.h"
#include "expression/algebra.h"

/* The order of accuracy is one above the degree. From degree 8, the exchange with the nodes is unstable in a slow
 * medium, where a step is short. Beyond 1-D some wave is always slow across a face, and an element that serves a node
 * keeps to degree 6. The cells beside the band must damp the waves that are too short for such an element, which
 * otherwise gain 3e-5 in a step; so their order is limited too. */
static const int SERVING_DEGREE[AXES] = {7, 6, 6}, HIGHEST_NODE_ORDER[AXES] = {4, 3, 3};

static int degree_for(const problem *problem) {
    static const int degrees[AXES][HIGHEST_ORDER + 1] = {
        {1, 3, 5, 6, 7, 7, 7}, {1, 3, 5, 6, 7, 7, 7}, {1, 2, 4, 6, 6, 6, 6}};
    return degrees[problem->dimensions - 1][problem->method.high];
}

/* How far from an edge the band reaches, in cells. Half a cell is the least. From degree 5, an element's Taylor
 * coefficients are too large near its ends, and must come from uncut cells. If a whole layer of those lies outside all
 * merged elements, the charge of a particle is conserved exactly; otherwise it drifts by up to 1e-4 in a step, which
 * counts in the long runs that 2-D allows, if the box is closed or the tolerance tight. */
static double reach_for(const problem *problem, const layers *absorbers, int degree) {
    const bool lasting = absorbers->outside == ZERO || problem->method.tolerance < 1e-6;
    return degree < 5 ? 0.5 : (problem->dimensions == 2 && degree > 5 && lasting ? 1.42 : 0.99);
}

/* Single precision adds an error of some 1e-6. The matrices hold the spacing and the vacuum's constants, which must
 * leave room in its range. In 1-D the vectors are too short to gain by it. */
static precision least_precision(const problem *problem, const mesh *mesh) {
    const double decades = fabs(log10(mesh->spacing[0])) + fabs(log10(problem->epsilon)) + fabs(log10(problem->mu));
    return problem->dimensions > 1 && problem->method.tolerance >= 3e-6 && decades < 6 ? SINGLE : DOUBLE;
}

/* Each absorbing layer has its own variables, so an element stays within one. */
static int *find_zones(const band_cells *cells, const layers *absorbers) {
    int *zones = NEW(int, cells->count);
    for (int i = 0; i < cells->count * AXES; i++) {
        const int axis = i % AXES;
        const int64_t index = cells->cells[i / AXES].index[axis],
                      from_end = cells->mesh->axes[axis].nodes[DUAL] - 1 - index;
        zones[i / AXES] = 3 * zones[i / AXES] +
                          (index < absorbers->cells[axis][0] ? 1 : (from_end < absorbers->cells[axis][1] ? 2 : 0));
    }
    return zones;
}

/* The problem's terms that an element's class and wave speed follow from, in a graph without the rest. */
typedef struct {
    graph *g;
    term *conditions, permittivity, frequency2;
    bool *by_centre, *sharp; /* by condition: it is that of an absorbing layer, or of a sharp region */
} element_terms;

static element_terms copy_terms(const class_table *table) {
    const problem *problem = table->problem;
    element_terms terms = {graph_new(), NEW(term, table->condition_count), .sharp = NEW(bool, table->condition_count)};
    bool *used = NEW(bool, problem->g->count), *layered = NEW(bool, problem->g->count);
    terms.by_centre = NEW(bool, table->condition_count);
    graph_mark(problem->g, table->system->layers.outside, layered);
    for (const region *next = problem->regions; next < problem->regions + problem->region_count; next++) {
        graph_mark(problem->g, next->width == 0 ? next->area.fill : ZERO, used);
    }
    rewriter copy = rewriter_new(problem->g, terms.g);
    for (int i = 0; i < table->condition_count; i++) {
        terms.conditions[i] = rewrite(&copy, table->conditions[i]);
        terms.sharp[i] = used[table->conditions[i]];
        terms.by_centre[i] = layered[table->conditions[i]] && !terms.sharp[i];
    }
    terms.permittivity = rewrite(&copy, table->system->permittivity);
    terms.frequency2 = rewrite(&copy, table->system->frequency2);
    rewriter_free(&copy);
    free(used);
    free(layered);
    return terms;
}

/* Choices are settled inside the element, but the layers' at its cell's centre, as for a Hermite cell.
 * A condition that only combines others is left to follow from them. */
static void classify_element(const band *edges, const band_setting *setting, const element_terms *terms,
                             const piece *anchor, element *one) {
    class_table *table = setting->table;
    graph_point centre = {.coordinates[TIME_AXIS] = edges->problem->time.start}, inside = centre;
    element_position(edges->mesh, one, (double[AXES]){0}, centre.coordinates);
    element_position(edges->mesh, one, anchor->inside, inside.coordinates);
    COPY(one->inside, inside.coordinates, AXES);
    double *at_centre = graph_values(terms->g, &centre), *within = graph_values(terms->g, &inside);
    int8_t *verdicts = NEW(int8_t, table->condition_count);
    for (int i = 0; i < table->condition_count; i++) {
        verdicts[i] = (terms->by_centre[i] ? at_centre : within)[terms->conditions[i]] > 0 ? 1 : -1;
        verdicts[i] = (int8_t)(terms->sharp[i] || terms->g->nodes[terms->conditions[i]].varies ? verdicts[i] : 0);
        verdicts[i] = (int8_t)(holds_delta(one, setting->excitations, table->conditions[i]) ? 1 : verdicts[i]);
    }
    one->class_id = class_table_find(table, verdicts);
    one->class_id = edges->problem->of_series ? table->classes[one->class_id]->weak : one->class_id;
    one->permittivity = within[terms->permittivity];
    one->frequency = sqrt(within[terms->frequency2]);
    one->damping = table->classes[one->class_id]->outside ? table->system->layers.strongest : 0;
    free(verdicts);
    free(at_centre);
    free(within);
}

static void start_elements(band *edges, const band_setting *setting, const grouping *merged) {
    const element_terms terms = copy_terms(setting->table);
    edges->elements = NEW(element, edges->count = merged->count);
    for (int i = 0; i < edges->count; i++) {
        const piece_group *group = &merged->groups[i];
        const piece *anchor = &edges->pieces.pieces[group->anchor];
        element *one = &edges->elements[i];
        COPY(one->anchor, edges->cells.cells[anchor->cell].index, AXES);
        one->volume = group->volume;
        one->highest = edges->degree;
        one->thin = edges->mesh->dimensions > 1 && group->area / group->volume > 4 * edges->mesh->dimensions + 2;
    }
    place_deltas(edges, setting->excitations);
    for (int i = 0; i < edges->count; i++) {
        classify_element(edges, setting, &terms, &edges->pieces.pieces[merged->groups[i].anchor], &edges->elements[i]);
    }
    edges->physics = NEW(band_physics *, edges->class_count = setting->table->count);
    for (element *one = edges->elements; one < edges->elements + edges->count; one++) {
        band_physics **shared = &edges->physics[one->class_id];
        one->physics = *shared = *shared ? *shared
                                         : physics_new(setting->table->system, setting->table->classes[one->class_id],
                                                       edges->row, setting->layouts);
    }
    graph_free(terms.g);
    free(terms.conditions);
    free(terms.sharp);
    free(terms.by_centre);
}

/* The element is sought a little towards the live corner, as a surface that is no edge may pass the centre. A node in a
 * conductor gets nothing, and stays quiet. */
static void add_node(band *edges, int cell) {
    const int64_t *index = edges->cells.cells[cell].index;
    for (int corner = 0; corner < 1 << edges->mesh->dimensions; corner++) {
        int64_t node[AXES];
        double at[AXES];
        for (int axis = 0; axis < AXES; axis++) {
            node[axis] = index[axis] + (corner >> axis & 1);
            at[axis] = axis < edges->mesh->dimensions ? 1e-4 * ((corner >> axis & 1) - 0.5) : 0;
        }
        if (node_is_live(&edges->cells, node)) {
            const element *one = band_locate(edges, cell, at);
            if (one == NULL) {
                return;
            }
            const double centre[AXES] = {round(at[0]), round(at[1]), round(at[2])};
            const matrix taylor = modes_taylor(&edges->kernels->dense, &one->modes, centre, edges->node_order);
            *APPEND(edges->nodes, edges->node_count) = (band_node){
                {index[0], index[1], index[2]}, (int)(one - edges->elements), matrix_keep(&edges->store, taylor)};
            return;
        }
    }
}

static void limit_serving_degrees(band *edges) {
    const int highest = MIN(edges->degree, SERVING_DEGREE[edges->mesh->dimensions - 1]);
    for (int i = 0; i < edges->node_count; i++) {
        edges->elements[edges->nodes[i].element].highest = highest;
    }
}

static void refuse_element(const band *edges, const element *one, report *messages) {
    double lattice[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        lattice[axis] = (double)one->anchor[axis] + 0.5;
    }
    report_add(messages, ERROR, region_near(edges->problem, edges->mesh, lattice),
               "the cut cell near %s has a singular matrix; change the spacing a little, or use a lower m",
               problem_position(edges->problem, one->inside).text);
}

static bool build_elements(band *edges, const band_setting *setting, const grouping *merged) {
    face_index index = index_faces(&edges->pieces);
    const operator_setting operators = {edges->mesh,   &edges->pieces, merged, &index, &edges->kernels->dense,
                                        &edges->store, edges->degree};
    int first_singular = edges->count;
#pragma omp parallel for schedule(dynamic) num_threads(setting->threads) reduction(min : first_singular)
    for (int i = 0; i < edges->count; i++) {
        element *one = &edges->elements[i];
        build_operators(&operators, i, one);
        if (!build_collocation(&edges->kernels->dense, edges->mesh, &edges->store, one)) {
            first_singular = MIN(first_singular, i);
        } else if (one->fixed.entries != NULL) {
            fill_deltas(edges, one, &one->fixed);
            one->fixed = matrix_keep(&edges->store, one->fixed);
        }
    }
    face_index_free(&index);
    if (first_singular < edges->count) {
        refuse_element(edges, &edges->elements[first_singular], setting->messages);
        return false;
    }
    for (int cell = 0; cell < edges->cells.count; cell++) {
        add_node(edges, cell);
    }
    limit_serving_degrees(edges);
    return true;
}

static void mark_rim(const band *edges, element *one) {
    bool lit = false;
    for (int i = 0; i < edges->problem->source_count; i++) {
        lit |= edges->problem->sources[i].lights_box;
    }
    for (element_face *side = one->faces; lit && side < one->faces + one->face_count; side++) {
        side->on_rim =
            side->other >= 0 && edges->elements[side->other].physics->local->outside != one->physics->local->outside;
    }
}

static void lay_out(band *edges, const equations *system) {
    for (cluster *group = edges->clusters; group < edges->clusters + edges->cluster_count; group++) {
        group->first_outer = edges->outer_count;
        group->linear = true;
        for (element *one = edges->elements + group->first; one < edges->elements + group->end; one++) {
            mark_rim(edges, one);
            lay_out_traces(one, edges->trace_count, &edges->outer_count, edges->least);
            edges->trace_count += one->trace_size;
            one->first_value = edges->value_count;
            edges->value_count += (int64_t)one->physics->local->count * edges->stride;
            group->linear &= one->physics->linear;
        }
        group->end_outer = edges->outer_count;
    }
    for (int i = 0; i < edges->count; i++) {
        write_fluxes(system, edges->problem, edges->mesh, edges->elements, &edges->elements[i]);
    }
    for (int set = PRIMAL; set <= DUAL; set++) {
        edges->states[set] =
            (band_state){allocate_lines(edges->value_count, sizeof(double)), NEW(int8_t, edges->count)};
    }
}

static void write_programs(band *edges, int threads) {
    const program_setting setting = {edges->kernels, &edges->store, edges->least, edges->row};
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int i = 0; i < edges->count; i++) {
        edges->elements[i].program = program_new(&setting, &edges->elements[i]);
    }
}

/* Matrices and rules, for the worst that a cell may hold. */
static double bytes_per_cell(int dimensions, int degree) {
    const double modes = padded(count_modes(dimensions, degree));
    return sizeof(double) * (2 * dimensions * modes * modes + 100 * modes + 12 * pow(degree + 2, dimensions));
}

band *band_new(const band_setting *setting) {
    const problem *problem = setting->table->problem;
    band *edges = NEW(band, 1);
    *edges = (band){problem, setting->mesh, setting->layouts->kernels, .degree = degree_for(problem)};
    edges->node_order = MIN(problem->method.high, HIGHEST_NODE_ORDER[problem->dimensions - 1]);
    edges->stride = padded(count_modes(problem->dimensions, edges->degree));
    edges->least = least_precision(problem, setting->mesh);
    edges->row = padded_in(edges->least, edges->stride);
    const double most = setting->memory / bytes_per_cell(problem->dimensions, edges->degree);
    edges->cells = (band_cells){.mesh = setting->mesh,
                                .reach = reach_for(problem, &setting->table->system->layers, edges->degree)};
    surround_deltas(edges, setting->excitations);
    if (problem->dimensions == 2) {
        surround_corners(&edges->cells, problem, most, setting->threads);
    }
    bool sound = band_cells_find(&edges->cells, problem, most, setting->messages) && edges->cells.count > 0;
    if (sound) {
        edges->pieces = pieces_cut(&edges->cells, problem, edges->degree, setting->threads);
        int *zones = find_zones(&edges->cells, &setting->table->system->layers);
        grouping merged = merge_pieces(&edges->pieces, zones, problem->dimensions);
        sound = inspect_elements(problem, &edges->cells, &edges->pieces, &merged, setting->messages);
        drop_conductors(problem, &edges->pieces, &merged);
        sound &= merged.count > 0;
        if (sound) {
            find_clusters(edges, &merged);
            start_elements(edges, setting, &merged);
            sound = build_elements(edges, setting, &merged);
        }
        if (sound) {
            lay_out(edges, setting->table->system);
            write_programs(edges, setting->threads);
            pack_matrices(edges);
        }
        pieces_forget_rules(&edges->pieces);
        grouping_free(&merged);
        free(zones);
    }
    if (setting->messages->errors == 0) {
        inspect_media(problem, &edges->pieces, setting->messages);
    }
    if (!sound) {
        band_free(edges);
    }
    return sound ? edges : NULL;
}
