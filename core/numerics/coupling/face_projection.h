/* From the polynomials of a group of Hermite cells, one to a lane, to the Legendre modes of the zone's faces across one
 * axis. A primal cell has such a face at either end. A dual cell has a part of several, through its centre. */
#ifndef HERMAX_NUMERICS_COUPLING_FACE_PROJECTION_H
#define HERMAX_NUMERICS_COUPLING_FACE_PROJECTION_H

#include "foundation/kernels/kernels.h"
#include "numerics/elements/basis.h"
#include "numerics/mesh/thread_pool.h"

enum { MOST_COEFFICIENTS = 2 * HIGHEST_ORDER + 2, MOST_MODES_OF_FACE = 64 };

typedef struct {
    const kernel_set *kernels;
    int dimensions, degree;
    /* The integral of an orthonormal Legendre polynomial times a power of the cell's coordinate: over the whole face;
     * and over its lower half, followed by its upper half. */
    double moments[2][2 * (HIGHEST_DEGREE + 1)][MOST_COEFFICIENTS];
    double ends[2][MOST_COEFFICIENTS]; /* the powers of -1/2 and of 1/2 */
    /* Where a mode lies in the result: by `through_centre`, by the end or the part of the face, and by mode. */
    int32_t places[2][4][MOST_MODES_OF_FACE];
} face_projector;

void face_projector_start(face_projector *projector, const kernel_set *kernels, int dimensions, int degree);

/* One variable's orders in time. */
typedef struct {
    const double *first;
    ptrdiff_t step;
    int count;
    slab_shape shape;
    int normal;
    bool through_centre;
} face_slabs;

/* The result lies in the buffer. */
const double *project_on_faces(const face_projector *projector, const face_slabs *slabs, int order, buffer *room);

/* The two axes along a face, in their order. */
static inline int axis_along(int normal, int which) {
    return which == 0 ? normal == 0 : 2 - (normal == 2);
}

#endif
