/* The places where the field varies faster than the waves do, and how small the elements must be there. Away from a
 * detail they may grow with their distance from it. All lengths are positions, and not cells. */
#ifndef HERMAX_NUMERICS_GEOMETRY_DETAILS_H
#define HERMAX_NUMERICS_GEOMETRY_DETAILS_H

#include "foundation/expression/interval.h"
#include "numerics/mesh/mesh.h"

typedef enum {
    BEND,   /* a curved edge, a narrow gap, or a small body as a whole */
    CORNER, /* in 3-D, a stretch of a sharp rim */
    SKIN,   /* the surface of a medium in which the waves die out quickly */
} detail_kind;

enum { NO_MEDIUM = -1 };

typedef struct {
    detail_kind kind;
    interval span[AXES]; /* a point, but for the axes along which it stays the same */
    double size;         /* of the elements that touch it, */
    unsigned axes;       /* along these */
    unsigned pinned;     /* those of them along which the elements should end at it */
    int medium;          /* that has the skin, or lies on the inside of the bend; or NO_MEDIUM */
    /* The field is singular at the `depth` beyond it. A shell at the distance r from there holds a share of the field's
     * root mean square, which is the `strength` at r = `length`. Within that it goes as r^exponent, and beyond as 1 /
     * r. */
    double depth, length, exponent, strength;
} detail;

/* Details in a tree of boxes. Along a periodic axis, one near the seam is also there at the other end. */
typedef struct {
    detail *details;
    int count;
    interval (*bounds)[AXES]; /* of the details from first to end, at their middle one's place */
} detail_set;

/* In cells: no detail counts further away. */
enum { DETAILS_REACH = 3 };

/* It takes the list. */
detail_set detail_set_new(detail *details, int count, const mesh *mesh);
void detail_set_free(detail_set *set);

/* The largest along any axis; 0 if they overlap. */
double distance_between(const interval a[AXES], const interval b[AXES]);

typedef struct {
    const detail **list; /* for the caller to free */
    int count;
} detail_list;

detail_list details_near(const detail_set *set, const interval box[AXES], double reach);

#endif
