/* What a corner, a bend, a gap or a skin asks of the elements, from the media that meet there. */
#ifndef HERMAX_NUMERICS_ELEMENTS_DETAIL_SIZES_H
#define HERMAX_NUMERICS_ELEMENTS_DETAIL_SIZES_H

#include "numerics/geometry/corner_search.h"
#include "numerics/geometry/details.h"

/* The phase, or the number of skin depths, that the first element in a skin spans. */
#define SKIN_PHASE 4.0

/* Any thread may use it. */
typedef struct detail_sizer detail_sizer;

/* `highest_omega` is that of the waves, or 0 if they are unknown. Then only bends get smaller elements. */
detail_sizer *detail_sizer_new(const problem *problem, double highest_omega);
void detail_sizer_free(detail_sizer *sizer);

/* None of these sets the detail's place or its axes. A size may be infinite. */
detail detail_of_corner(detail_sizer *sizer, const sharp_corner *corner);
detail detail_of_bend(const detail_sizer *sizer, double radius, int inner_medium, int outer_medium);
detail detail_of_skin(const detail_sizer *sizer, int medium_index);
/* The media on its two sides are `beyond`; a wall is NO_MEDIUM. For the lengths, see numerics/geometry/curvature.h. */
detail detail_of_gap(const detail_sizer *sizer, double length, double parting_radius, int within, const int beyond[2]);

/* A region's extent across its second shortest axis; which in 2-D is its longer one. */
double breadth_of(const problem *problem, const region *part);

#endif
