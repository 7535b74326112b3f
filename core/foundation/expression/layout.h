/* Which coefficients of a series in space and time are computed, and where they lie.
 *
 * A series holds one slab per power of time. At power k (its level), linear terms are found on the
 * `wide` coefficients and products on the `narrow` ones among them; the others are the `rest`. */
#ifndef HERMAX_FOUNDATION_EXPRESSION_LAYOUT_H
#define HERMAX_FOUNDATION_EXPRESSION_LAYOUT_H

#include "foundation/base/memory.h"
#include "foundation/kernels/kernels.h"

enum { NO_CAP = 1000 };

typedef struct {
    int extent[3];   /* coefficients along each axis */
    int levels;      /* the highest power of time */
    int product_cap; /* the highest total degree, in space and time, of a product */
    int linear_cap;  /* and of a linear term */
    /* The result is wanted up to this power along each axis. A level leaves out what the levels
     * after it can no longer carry there. */
    int kept;
} truncation;

typedef enum { WIDE, NARROW, REST, PARTS } part;

/* Where a factor's rows can be other than zero. */
typedef struct {
    int varies, degree;
} support;

typedef enum { ROWS_OF_PRODUCT, ROWS_OF_SQUARE, ROWS_OF_RECURSION, LINES_ALONG_AXIS } row_kind;

/* The sum over j < orders of a[j] b[-j], where the index counts slabs from each operand's offset,
 * and each degree is what remains in space at that offset. Lines run along the one axis on which a varies. */
typedef struct {
    row_kind kind;
    int level, orders;
    support a, b;
} row_request;

typedef struct {
    row_request request;
    row_table *table;
} cached_rows;

typedef struct {
    truncation cut;
    const kernel_set *kernels;
    int32_t stride[3], slab; /* in doubles */
    coefficient_list all, (*lists)[PARTS];
    cached_rows *cache;
    int cached;
    pool memory;
} layout;

/* Layouts are shared by all who ask for the same one. Not for concurrent use. */
typedef struct {
    const kernel_set *kernels;
    layout **layouts;
    int count;
} layout_store;

layout *layout_for(layout_store *store, truncation cut);
void layout_store_free(layout_store *store);

const row_table *layout_rows(layout *l, row_request request);

/* For the layout of a cell's polynomial. */
static inline slab_shape layout_shape(const layout *l) {
    const int dimensions = 1 + (l->cut.extent[1] > 1) + (l->cut.extent[2] > 1);
    return (slab_shape){dimensions, l->cut.extent[0] / 2 - 1, {l->stride[0], l->stride[1], l->stride[2]}};
}

static inline int32_t layout_offset(const layout *l, int x, int y, int z) {
    return x * l->stride[0] + y * l->stride[1] + z * l->stride[2];
}

#endif
