/* Where the media are: a raster of their numbers, 0 for the background, along x or in the plane of x and y. It is kept
 * with the results, for pictures that are drawn later. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_REGIONS_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_REGIONS_H

#include "results/output/pictures/panels.h"

int regions_save(folder *out, raster map);
/* From the folder `inner`, or from `out` itself for NULL. The raster is empty if there is none; `out` owns it. */
raster regions_load(folder *out, const char *inner);

/* In 1-D, for the panels that follow: a tint behind each region, or a line on top at each edge. */
void add_region_bands(script *s, const raster *map);
void add_region_lines(script *s, const raster *map);

#endif
