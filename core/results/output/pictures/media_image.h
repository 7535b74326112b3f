/* The sample's media in colours, on a cut through the box. It needs no mesh. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_MEDIA_IMAGE_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_MEDIA_IMAGE_H

#include "physics/problem/problem.h"

typedef struct {
    int axes[2];          /* across and up. In 1-D the second runs from 0 to 1, and nothing varies along it. */
    double through[AXES]; /* a point of it */
    int pixels[2];
} cut_view;

static inline double view_end(const problem *p, const cut_view *view, int direction, int upper) {
    const extent *span = &p->axes[view->axes[direction]];
    return view->axes[direction] >= p->dimensions ? upper : (upper ? span->high : span->low);
}

/* As 0xRRGGBB. */
unsigned medium_colour(const problem *p, int medium_index);

/* Red, green and blue for each pixel, row by row from below; the caller frees it. Diffuse edges blend the colours, and
 * a graded medium is darker where its permittivity is higher. */
unsigned char *paint_media(const problem *p, const cut_view *view);

#endif
