/* The degree that each element needs, from the tolerance, its size, its wavelength and the details near it;
 * and how far from an edge the zone must therefore reach. Where the waves are unknown, the degree follows m. */
#ifndef HERMAX_NUMERICS_ELEMENTS_DEGREES_H
#define HERMAX_NUMERICS_ELEMENTS_DEGREES_H

#include "numerics/elements/zone.h"

/* The degree whose error is that of Hermite cells of this order. */
int matching_degree(int dimensions, int order);
/* The highest m beside the zone. */
int order_beside_zone(const problem *problem);

/* The highest frequency that the field will hold to speak of, or 0 if that is unknown. `peak` is the strongest field
 * that the sources are known to make, or 0. */
double highest_frequency_present(const problem *problem, double peak);

/* The tolerance; but no element needs to be much better than the Hermite cells are at this frequency. */
double allowed_error(const zone *dg, double omega);

enum { FREQUENCIES_TRIED = 9 };

/* By medium, what the elements must carry. */
typedef struct {
    double complex wavenumbers[FREQUENCIES_TRIED];
    double size, travelling; /* the largest |k| and Re k; 0 if unknown */
    double index;            /* the largest |n| */
    double reach;            /* of the zone into it, in cells */
    double needed_reach;     /* More than that, if the degrees have turned out too high for it. */
} medium_waves;

/* For the caller to free. */
medium_waves *waves_in_media(const zone *dg);
double reach_for_degree(const zone *dg, int degree);
/* The highest for an element that gives a node its Taylor coefficients. */
int serving_degree(const zone *dg);

/* Sets each element's degree and thinning, and the reach that those need. */
void choose_degrees(zone *dg, const detail_set *details, medium_waves *waves, int threads);
/* The thinning of an element if only its degree is known of its field. */
thinning usual_thinning(const cut_mesh *cut, int index, int degree);

#endif
