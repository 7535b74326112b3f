/* The shapes of Maxwell's curl equations: which fields a polarisation has, and which memories the absorbers give them.
 */
#ifndef HERMAX_FOUNDATION_KERNELS_CURL_H
#define HERMAX_FOUNDATION_KERNELS_CURL_H

#include <stdbool.h>

/* The fields are Ex, Ey, Ez, Hx, Hy and Hz. */
enum { CURL_FIELDS = 6 };

/* How the absorbers stretch the curl; see numerics/equations/equations.c. */
typedef enum { BY_DERIVATIVES, AS_A_WHOLE } curl_form;

typedef struct {
    int dimensions;
    int polarisation; /* below three dimensions: 0 with Hz, and 1 with Ez */
    int absorbers;    /* a bit for each axis across which the cell is in a matched layer */
    curl_form form;
} curl_shape;

static inline __attribute__((always_inline)) bool curl_has_field(const curl_shape shape, const int field) {
    const bool with_hz = field == 0 || field == 1 || field == 5;
    return shape.dimensions == 3 || (with_hz == (shape.polarisation == 0) && (shape.dimensions == 2 || field % 3 != 0));
}

static inline __attribute__((always_inline)) bool curl_has_memory(const curl_shape shape, const int axis,
                                                                  const int field) {
    return (shape.absorbers >> axis & 1) && curl_has_field(shape, field) &&
           (shape.form == AS_A_WHOLE || field % 3 != axis);
}

/* An absorber's damping rate is height (offset + slope x)^power. */
typedef struct {
    double height, offset, slope;
    int power;
} damping_ramp;

#endif
