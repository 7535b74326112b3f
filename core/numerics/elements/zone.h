/* The DG zone: discontinuous Galerkin elements along every sharp edge, which take the place of the Hermite cells there.
 *
 * Every rank knows each element's outline. Only its owner holds its matrices and its values, which are nearly all of
 * its memory. Like the mesh, the zone has values for each set of nodes. */
#ifndef HERMAX_NUMERICS_ELEMENTS_ZONE_H
#define HERMAX_NUMERICS_ELEMENTS_ZONE_H

#include "numerics/elements/adams.h"
#include "numerics/elements/basis.h"
#include "numerics/elements/physics.h"
#include "numerics/geometry/cut_mesh.h"

/* Ranks share the elements in whole blocks, and a checkpoint holds them so. */
enum { ELEMENTS_IN_BLOCK = 16 };

/* A face has orthonormal modes of its own, its rows. */
typedef struct {
    const sparse_matrix *trace;         /* from the element's modes to those */
    const sparse_matrix *normals[AXES]; /* if oblique: the product with each component of the normal */
    int rows;                           /* that this element needs, */
    int shared_rows;                    /* and that either element does */
    int outer;                          /* its number among this rank's faces that have values given, or -1 */
} element_face;

/* Vectors of modes are rows, and matrices act on them from the right. The sparse ones last until the batches are made.
 */
typedef struct {
    basis modes;
    const sparse_matrix *derivatives[AXES];
    element_face *faces;                          /* in the order of its sides */
    const sparse_matrix **profiles;               /* by the physics' profiles after the first: the product with each */
    const sparse_matrix **drives;                 /* as the physics has them: each a row of modes */
    const sparse_matrix *to_points, *from_points; /* for the remainder, */
    matrix fixed;                                 /* with a row for each of its fixed terms at those points */
    quadrature_rule rule;                         /* for an energy that is not quadratic */
    double trace_bound; /* the largest ratio of a polynomial's square on the faces to that within */
    double gap;         /* by which its faces fail to close, over a typical one */

    /* Its values are a lane of a batch: mode i of a slot is number (slot * slot_step + i) * step, times the scale. */
    void *values[2];
    int slot_step, step;
    bool strong; /* It takes the remainder in the next half step. */
} held_element;

typedef struct {
    const element_physics *physics;
    int class_id, degree;
    thinning thin;
    double position[AXES];          /* within it */
    double permittivity, frequency; /* its least, and its medium's fastest rate */
    double damping;                 /* the absorber's strongest, if it lies in one */
    int first_delta, delta_count;
    bool near_delta, serves_node;
    held_element *held; /* NULL if it is another rank's, or not yet built */
} element;

/* Where a point source or a sheet lies in an element. */
typedef struct {
    int element, source;
    weighted_point place; /* The weight is per unit volume of a cell. */
} delta_point;

/* A dual node at the centre of one of the zone's cells, which a Hermite cell has as a corner. */
typedef struct {
    int64_t index[AXES];
    int element;
    double at[AXES]; /* in that */
} zone_node;

typedef struct zone {
    const problem *problem;
    const equations *system;
    const mesh *mesh;
    const kernel_set *kernels;
    cut_mesh cut;
    element *elements;
    int count;
    int *rank_starts; /* by rank, and one more: its first element */
    int first, end;   /* of this rank's */
    int outer_count;

    int matching_degree;  /* whose error is that of the highest m */
    int node_order;       /* of the Taylor polynomials that the nodes get */
    double highest_omega; /* of the waves, or 0 if that is unknown */
    const adams_method *method;
    double longest_step;       /* with which that follows them */
    precision kind;            /* of the values */
    double scale;              /* a power of two that brings them near 1 */
    element_physics **physics; /* by class, or NULL */
    int class_count;
    /* By group of faces, the variables that any element traces there. A face's record holds them by row. */
    int columns[FACE_GROUPS][MOST_TRACED], column_count[FACE_GROUPS];
    delta_point *deltas;
    zone_node *nodes;
    int delta_count, node_count;
    block_store operators, lasting;
} zone;

void zone_free(zone *dg);
int owner_of_element(const zone *dg, int index);
/* A variable's place among a group's columns, or ABSENT. */
int column_of(const zone *dg, int group, int variable_index);

static inline int side_count(const zone *dg, int index) {
    return dg->cut.sides.first[index + 1] - dg->cut.sides.first[index];
}

static inline int side_of(const zone *dg, int index, int which) {
    return dg->cut.sides.faces[dg->cut.sides.first[index] + which];
}

/* Whether it leads to an element across a face of the box, beyond which a plane wave's field is the scattered one. */
bool crosses_tfsf_boundary(const zone *dg, int side);

static inline bool has_given_values(const zone *dg, int side) {
    return beyond_side(&dg->cut, side) == IN_BULK || crosses_tfsf_boundary(dg, side);
}

/* One slot's modes, of an element that this rank holds. The array needs room for MOST_MODES. */
void element_modes(const zone *dg, const element *one, int set, int slot, double *modes);
void element_set_modes(const zone *dg, const element *one, int set, int slot, const double *modes);

#endif
