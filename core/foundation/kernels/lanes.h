/* Arithmetic on a batch of Galerkin elements, one element to a vector lane, in single or in double precision.
 *
 * A vector holds one number of each element, and places count vectors. A lane's result never depends on the others, nor
 * on the zeros that pad it to their size, so any grouping into batches gives the same bits. */
#ifndef HERMAX_FOUNDATION_KERNELS_LANES_H
#define HERMAX_FOUNDATION_KERNELS_LANES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { DOUBLE, SINGLE, PRECISIONS } precision;

enum { WIDEST_BATCH = 16, MOST_OPERANDS = 4, ROW_BLOCK = 4, NO_ROW = -1 };

/* A place in one of the areas of memory whose starts a kernel is given. */
typedef struct {
    int32_t area, at;
} lane_place;

/* With a pattern it is a product, out[c] = factor * matrix * in[c] for `count` columns c. Without one it is a sum,
 * out[0] = the sum of `count` weights times in[c], for `length` vectors that lie `stride` apart. Either may add to its
 * result in place of replacing it. */
typedef struct {
    /* For each of `length` blocks of rows: the number of its columns; each row's offset, or NO_ROW; and for each column
     * its offset, and those of its entries. They all count bytes. */
    const int32_t *pattern;
    const void *numbers; /* the entries, or a vector for each weight */
    bool shared;         /* An entry is one number for all lanes, and not a vector. */
    bool adds;
    int block; /* 1 or ROW_BLOCK rows */
    int count, length, stride;
    double factor;
    lane_place in[MOST_OPERANDS], out[MOST_OPERANDS];
} lane_operation;

/* A weighted sum of several versions of the same records: at earlier steps, or as the orders of a series in time. */
typedef struct {
    int count;
    const void *const *versions;
    const double *weights;
} record_mixture;

/* A record has the numbers of one face side by side, where a batch has them in one lane. */
typedef struct {
    lane_place to;
    int32_t from, length, mixture;
    bool adds;
} record_blend;

typedef struct {
    int width; /* the lanes of a vector */
    void (*run)(const lane_operation *list, int count, void *const *areas);
    void (*blend)(const record_blend *list, int count, const record_mixture *mixtures, void *const *areas);
    /* Each transposes `count` squares of `width` vectors. The records have a place for each square and lane. */
    void (*from_records)(const lane_place *records, int count, void *const *areas, void *to);
    void (*to_records)(const void *from, const lane_place *records, int count, void *const *areas);
    /* values += the mixture, over `length` vectors. */
    void (*add_mixture)(const record_mixture *rates, int length, void *values);
    /* These convert and multiply. The doubles are `count` vectors of the kernel set's own lanes, `step` apart. */
    void (*from_doubles)(void *to, const double *from, ptrdiff_t step, int64_t count, double factor);
    void (*to_doubles)(double *to, ptrdiff_t step, const void *from, int64_t count, double factor);
} lane_kernels;

static inline size_t size_in(precision kind) {
    return kind == SINGLE ? sizeof(float) : sizeof(double);
}

static inline double number_at_index(precision kind, const void *numbers, int64_t index) {
    return kind == SINGLE ? ((const float *)numbers)[index] : ((const double *)numbers)[index];
}

static inline void set_number(precision kind, void *numbers, int64_t index, double value) {
    if (kind == SINGLE) {
        ((float *)numbers)[index] = (float)value;
    } else {
        ((double *)numbers)[index] = value;
    }
}

#endif
