/* The field at a point source is as large as the mesh lets it be, and would leave the rest of a map dark. So the pixels
 * there have no say in the range of colours. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_POINT_SOURCES_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_POINT_SOURCES_H

#include "physics/problem/problem.h"
#include "results/output/pictures/panels.h"

/* In the units of the results. */
typedef struct {
    double places[MOST_SOURCES][AXES];
    int count;
    double spacing; /* of the mesh */
} point_sources;

point_sources point_sources_of(const problem *p);

/* Widens `range` as raster_range does. The raster is in the picture's units, and shows the plane of the two axes that
 * lies at `level`, in those of the results. */
void range_beside_sources(const script *s, const raster *r, const point_sources *points, const int axes[2],
                          double level, double range[2]);

#endif
