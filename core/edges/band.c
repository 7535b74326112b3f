#include "edges/band.h"

#include <math.h>

#include "edges/collocation.h"
#include "edges/program.h"
#include "expression/algebra.h"

const element *band_locate(const band *edges, int cell, double at[AXES]) {
    const piece *part = &edges->pieces.pieces[piece_at(&edges->pieces, &edges->cells.cells[cell], at)];
    for (int axis = 0; axis < AXES; axis++) {
        at[axis] += part->offset[axis];
    }
    return part->element == IN_CONDUCTOR ? NULL : &edges->elements[part->element];
}

void band_free(band *edges) {
    if (edges == NULL) {
        return;
    }
    for (int i = 0; i < edges->count; i++) {
        free(edges->elements[i].rule.points);
        free(edges->elements[i].faces);
        free(edges->elements[i].deltas);
        free(edges->elements[i].fluxes);
        program_free(&edges->elements[i].program);
    }
    for (int i = 0; i < edges->cluster_count; i++) {
        free(edges->clusters[i].front_starts);
    }
    for (int i = 0; i < edges->class_count; i++) {
        physics_free(edges->physics[i]);
    }
    void *const blocks[] = {edges->elements,
                            edges->clusters,
                            edges->nodes,
                            edges->physics,
                            edges->pieces.pieces,
                            edges->states[0].values,
                            edges->states[0].degrees,
                            edges->states[1].values,
                            edges->states[1].degrees,
                            edges->packed};
    for (int i = 0; i < COUNT_OF(blocks); i++) {
        free(blocks[i]);
    }
    matrix_store_free(&edges->store);
    band_cells_free(&edges->cells);
    free(edges);
}

double band_memory(const band *edges) {
    enum { COPIES_OF_STATE = 17 }; /* two states, and the stages */
    if (edges == NULL) {
        return 0;
    }
    double bytes = edges->store.bytes + (double)edges->packed_bytes +
                   (double)(COPIES_OF_STATE * edges->value_count + 2 * edges->trace_count) * sizeof(double);
    for (int i = 0; i < edges->count; i++) {
        bytes += (double)(sizeof(element) + (size_t)edges->elements[i].rule.count * sizeof(weighted_point));
    }
    return bytes;
}

double band_freedoms(const band *edges) {
    double count = 0;
    for (int i = 0; edges != NULL && i < edges->count; i++) {
        count +=
            edges->elements[i].physics->local->count * edges->elements[i].modes.up_to[edges->states[PRIMAL].degrees[i]];
    }
    return count;
}

static void project_data(const band *edges, const element *one, const graph *g, const term *data) {
    const cell_class *local = one->physics->local;
    term *terms = NEW(term, local->count);
    for (int slot = 0; slot < local->count; slot++) {
        terms[slot] = data[local->variable[slot]];
    }
    const matrix values = terms_at(edges->mesh, one, g, terms, local->count, &one->rule);
    for (int i = 0; i < local->count * one->rule.count; i++) {
        matrix_row(&values, i / one->rule.count)[i % one->rule.count] *= one->rule.points[i % one->rule.count].weight;
    }
    const matrix modes = modes_at(&edges->kernels->dense, &one->modes, one->rule.points, one->rule.count);
    const matrix projected = matrix_product(&edges->kernels->dense, &values, &modes);
    for (int slot = 0; slot < local->count; slot++) {
        COPY(element_values(edges, one, PRIMAL) + (ptrdiff_t)slot * edges->stride, matrix_row(&projected, slot),
             one->modes.up_to[one->highest]);
    }
    void *const spent[] = {terms, values.entries, modes.entries, projected.entries};
    for (int i = 0; i < COUNT_OF(spent); i++) {
        free(spent[i]);
    }
}

void band_start(band *edges, const equations *system, int threads) {
    graph *g = graph_new();
    term *data = NEW(term, system->count);
    rewriter copy = rewriter_new(edges->problem->g, g);
    rewriter_replace(&copy, OP_COORDINATE, TIME_AXIS, graph_constant(g, edges->problem->time.start));
    bool any = false;
    for (int i = 0; i < system->count; i++) {
        data[i] = rewrite(&copy, initial_term(system, i));
        any |= data[i] != ZERO;
    }
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int i = 0; i < (any ? edges->count : 0); i++) {
        project_data(edges, &edges->elements[i], g, data);
    }
    for (int i = 0; i < edges->count; i++) {
        edges->states[PRIMAL].degrees[i] = (int8_t)edges->elements[i].highest;
    }
    rewriter_free(&copy);
    graph_free(g);
    free(data);
}

void band_transfer(band *edges, int set, stream *bytes) {
    int64_t shape[] = {edges->count, edges->value_count};
    TRANSFER(bytes, shape);
    bytes->broken |= shape[0] != edges->count || shape[1] != edges->value_count;
    transfer(bytes, edges->states[set].degrees, edges->count, sizeof(int8_t));
    transfer(bytes, edges->states[set].values, edges->value_count, sizeof(double));
    for (int i = 0; i < edges->count; i++) {
        bytes->broken |=
            edges->states[set].degrees[i] < 0 || edges->states[set].degrees[i] > edges->elements[i].highest;
    }
}
