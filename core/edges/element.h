/* An element of the band: some pieces of cells, of one filling, on which each variable is a polynomial.
 *
 * Its slope along axis j is the discontinuous Galerkin one, in a form that is skew-symmetric whatever the quadrature:
 *
 *     slope_j u = S_j u + the integral over its faces of mode n_j (u* - u / 2),
 *
 * where S_j is the skew part of the volume's derivative matrix and u* the upwind value on the face. So the elements
 * alone cannot gain energy. Vectors of modes are rows, and matrices act on them from the right. */
#ifndef HERMAX_EDGES_ELEMENT_H
#define HERMAX_EDGES_ELEMENT_H

#include "edges/basis.h"
#include "edges/physics.h"
#include "edges/pieces.h"

/* A face has modes of its own, which are some of its group's rows. The group is the normal's axis, or OBLIQUE. */
typedef struct {
    int source; /* twice the number of the face among the pieces', plus the side that this is */
    int other;  /* an element, IN_BULK, BEYOND_MESH or IN_CONDUCTOR */
    int group, first_row, rows;
    int outwards;         /* across an axis, the sign of the normal */
    matrix normals[AXES]; /* if oblique: the product with each component of the normal */
    int64_t cell[AXES];   /* in the bulk: the cell beyond it, */
    int outer;            /* its number among such faces, */
    int outside_at;       /* and where in the element's traces that cell's values go */
    bool on_rim; /* It leads to an element across a face of the box, and has such values too, for plane waves. */
} element_face;

static inline bool has_outside_values(const element_face *side) {
    return side->other == IN_BULK || side->on_rim;
}

typedef struct {
    vector_product *list;
    int count;
} product_list;

/* A stage's work on an element, as lists for the dense kernels. Its offsets count from the element's block of the
 * stages' memory, which starts with the rows of its values and slopes. */
typedef struct {
    int signals_at, fluxes_at, rates_at, start_at; /* After the last lie the rates that a method keeps. */
    product_list traces;                           /* into the element's part of the band's traces */
    product_list slopes;
    vector_sum *sums; /* These two are for linear rates whose weights vary in space. */
    int sum_count;
    product_list varying;
    int *signals, signal_count;          /* that drive those */
    product_list to_points, from_points; /* for all other rates that are no plain sums */
    double cost;                         /* in multiply-adds */
} element_program;

typedef struct {
    int64_t anchor[AXES]; /* Places are counted in cells, from the centre of this one. */
    double inside[AXES];  /* a position in it */
    double volume;
    int highest; /* degree */
    bool thin;
    struct delta_point *deltas; /* where point sources and sheets lie in it */
    int delta_count;
    bool near_delta;
    quadrature_rule rule;
    basis modes;

    const band_physics *physics;
    int class_id;
    double permittivity, frequency; /* its least, and its medium's fastest rate */
    double damping;                 /* the absorbing layer's strongest, if it lies in one */

    matrix skew[AXES];
    matrix traces[FACE_GROUPS];    /* from the modes to a group's rows */
    matrix lifts[AXES];            /* back again */
    matrix oblique_lifts[AXES];    /* from the oblique rows, times the normal's component */
    matrix to_points, from_points; /* for pointwise rates */
    matrix fixed;                  /* a row for each of the physics' fixed terms, at those points */
    element_face *faces;
    int face_count;

    /* Its traces are a block of the band's: for each group, a column of rows for each traced variable. The fluxes
     * have the same layout. */
    int64_t first_trace;
    int trace_size, group_at[FACE_GROUPS], column_length[FACE_GROUPS], flux_size;
    vector_sum *fluxes; /* from the band's traces, counted from its own, to its fluxes */
    int flux_count;
    element_program program;

    int64_t first_value, first_work; /* in the band's state, and in its memory for the stages */
} element;

static inline int trace_offset(const element *one, int group, int column) {
    return one->group_at[group] + column * one->column_length[group];
}

/* After the fluxes lie the jumps across oblique faces, first as they are and then negated. */
static inline int jump_offset(const element *one, int column, bool negated) {
    return trace_offset(one, OBLIQUE, column + (1 + negated) * one->physics->traced_count[OBLIQUE]);
}

#endif
