/* A half step in 1-D whose linear part is exact. The nonlinear terms, or drives, are found on a grid of points in
 * space and time, and three fixed matrices give the answers to them.
 *
 * The points come in mirror pairs. A matrix reads and writes a quantity folded: at each time, its even part at the
 * first half of the places and then its odd part. That leaves the matrix half empty. */
#ifndef HERMAX_FOUNDATION_KERNELS_EXPONENTIAL_PLAN_H
#define HERMAX_FOUNDATION_KERNELS_EXPONENTIAL_PLAN_H

#include "foundation/kernels/kernels.h"

enum { MOST_PLACES = 2 * HIGHEST_ORDER + 2 };

/* weight times two or three quantities; and times a function of the place, unless `profile` is NO_SLAB */
typedef struct {
    double weight;
    int32_t factors[3], profile;
    int degree;
} drive_term;

typedef struct {
    drive_term *terms;
    int count;
    int32_t folded;
} drive_plan;

/* A variable that the drives depend on, folded: as it would be without them, and what they add. */
typedef struct {
    int32_t free, driven;
    int32_t values; /* their sum at the places of one time: those to the right of the centre, then their images */
} sampled_variable;

struct exponential_plan {
    int places, times;
    sampled_variable *sampled;
    drive_plan *drives;
    int sampled_count, drive_count;
    ptrdiff_t profile_stride; /* from one place to the next */
    block_matrix predict;     /* from the cell's polynomial to `free` */
    block_matrix correct;     /* from the drives to `driven` */
    block_matrix finish;      /* from both to the centre at the end */
};

/* Sizes are relative to the field's scales. */
struct sweep_limits {
    const double *gains; /* by drive: the size of what a unit of it does in a half step */
    double strongest;    /* Beyond this size the grid is too coarse. */
    double allowed;      /* The sweeps end once they leave no more than this. */
};

#endif
