/* A whole Taylor step of one polarisation in a uniform, linear medium, with its poles and the absorbers' memories.
 *
 * The kernel copies the polynomials into entries, one for each power of x, y and z, with all variables side by side and
 * scaled so that a derivative is just the next entry. An entry's next order in time draws only on itself and on the
 * fields of higher entries. So in ascending order each can be overwritten, and the cell's data stay in the nearest
 * cache. */
#ifndef HERMAX_FOUNDATION_KERNELS_CURL_PLAN_H
#define HERMAX_FOUNDATION_KERNELS_CURL_PLAN_H

#include "foundation/kernels/curl.h"
#include "foundation/kernels/kernels.h"

enum { MOST_POLES = 8, MOST_CURL_VARIABLES = 4 * CURL_FIELDS + 6 * MOST_POLES };

/* Two states s, with s' = own s + drive E. They add feedback . s to E'. */
typedef struct {
    double own[2][2], drive[2], feedback[2];
} state_pair;

struct curl_plan {
    curl_shape shape;
    /* The fields; the memories of each axis, field by field; and each pole's two states for each component of E. */
    int variables, poles;
    int32_t input[MOST_CURL_VARIABLES], output[MOST_CURL_VARIABLES];
    bool keeps_orders;
    int32_t orders[MOST_CURL_VARIABLES]; /* NO_SLAB, or the first of the slabs for its orders in time */
    double unit[MOST_CURL_VARIABLES]; /* the spacing to which derivatives are scaled, for a memory of a derivative; else
                                         1 */
    double weight[CURL_FIELDS];       /* of the curl in the field's rate, over that spacing */
    double conduction[3];             /* of E in its own rate, if there are poles */
    state_pair pairs[MOST_POLES][3];
    /* Pairs that have no part in the field, such as a Raman vibration in a weak one. */
    int free_count;
    state_pair free_pairs[MOST_POLES];
    int32_t free_input[MOST_POLES][2], free_output[MOST_POLES][2];

    double scale[3][LONGEST_ROW], unscale[3][LONGEST_ROW]; /* of each power along each axis, and its inverse */
    int extent[3], kept[3], levels;
    int32_t stride[3], slab; /* of the slabs */
    const uint8_t *lengths;  /* [level][z][y]: the entries along x that the level needs */
    damping_ramp ramps[3];
    double spacing[3], shift[3];
    /* Room in the arena. The entries have one more along x, and one more row after the last, which stay zero. */
    int32_t entries, sums;
    int32_t damping[3]; /* [power][j]: what multiplies the drive j powers lower */
    int32_t drives[3];  /* what the damping multiplies, for one row, one plane and all planes */
};

#endif
