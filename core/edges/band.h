/* The band: discontinuous Galerkin elements along every sharp edge, which take the place of the Hermite cells there.
 * Every rank holds all of it, and steps a share. Like the mesh, it has a state for each set of nodes. */
#ifndef HERMAX_EDGES_BAND_H
#define HERMAX_EDGES_BAND_H

#include "edges/element.h"
#include "edges/merging.h"

enum { LOWEST_DEGREE = 2 }; /* to which an element adapts */

/* Elements that touch one another. Each cluster takes its own substeps. */
typedef struct {
    int first, end;
    /* Its elements stand in fronts, each of which touches only the one before and the one after. */
    int fronts, *front_starts; /* and the end of the last */
    int64_t first_outer, end_outer;
    bool linear;
    double radius[HIGHEST_DEGREE + 1]; /* by the highest degree of its elements: a bound on the spectral radius */
} cluster;

/* A dual node at the centre of one of the band's cells, which a Hermite cell has as a corner. */
typedef struct {
    int64_t index[AXES];
    int element;
    matrix taylor; /* from the element's modes to the node's record */
} band_node;

typedef struct {
    double *values;  /* by element, slot and mode */
    int8_t *degrees; /* by element */
} band_state;

typedef struct band {
    const problem *problem;
    const mesh *mesh;
    const kernel_set *kernels;
    int degree, stride; /* the highest, and the length of a row of modes */
    precision least;    /* that the stages may use, */
    int row;            /* and the length of a row for that */
    int node_order;     /* of the Taylor polynomials that the nodes get */
    band_cells cells;
    piece_set pieces; /* without their rules and faces */
    element *elements;
    int count;
    cluster *clusters;
    int cluster_count;
    band_node *nodes;
    int node_count, outer_count;
    band_physics **physics; /* by class */
    int class_count;
    matrix_store store;
    void *packed; /* the copies of those that the stages read */
    int64_t packed_bytes;
    int64_t value_count, trace_count;
    band_state states[2];
} band;

void band_free(band *edges);
/* These two are 0 for NULL. The second counts the modes in use after a whole step. */
double band_memory(const band *edges);
double band_freedoms(const band *edges);

/* Projects the initial data on the elements, as the state for the primal nodes. */
void band_start(band *edges, const equations *system, int threads);
void band_transfer(band *edges, int set, stream *bytes);

static inline double *element_values(const band *edges, const element *one, int set) {
    return edges->states[set].values + one->first_value;
}

/* The element that holds a place in one of the band's cells, or NULL in a perfect conductor. The place becomes that in
 * the element. */
const element *band_locate(const band *edges, int cell, double at[AXES]);

#endif
