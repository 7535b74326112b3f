/* The two kinds of panel that show a field: a curve and a map. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_PANELS_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_PANELS_H

#include "results/output/fields_file.h"
#include "results/output/pictures/script.h"

/* Values on an even grid, the first index fastest. A curve has one row. */
typedef struct {
    int64_t size[2];
    double origin[2], spacing[2];
    float *values;
} raster;

enum { MAP_PIXELS = 600, CURVE_POINTS = 6000 };

/* A raster for `count` samples along each of two axes, of which it pools so many that `most` remain. */
typedef struct {
    raster image;
    int64_t pooled[2];
} pooling;

pooling pooling_new(const int64_t count[2], const double origin[2], const double spacing[2], int64_t most);
/* Each pixel keeps the sample that is largest in size, so that a fast wave shows as its envelope. */
void pooling_add(pooling *p, int64_t column, int64_t line, double value);
void raster_range(const raster *r, double range[2]);

/* A plane of a snapshot, or in 1-D all of it, in the picture's units of length. */
raster read_plane(script *s, const fields_file *f, int field_index, int snapshot, const int axes[2],
                  const int64_t through[AXES]);

/* Extracts a snapshot in 1-D, and gives a clause for `plot`. */
const char *curve_clause(script *s, const fields_file *f, int field_index, int snapshot, const char *legend);

typedef struct {
    const char *title, *across, *up, *colours; /* quoted */
    double range[2];                           /* of the colours: diverging if it spans 0, else rising */
    bool whole_numbers, to_scale;
    const char *outline; /* a quoted file of lines to draw on top, or NULL */
    bool top_is_zero;    /* The colours are numbered in tens down from the top of their range, as for decibels. */
} map_style;

void add_map(script *s, const raster *r, const map_style *style);

/* A map of space, from the solver's lengths. */
raster in_picture_units(const script *s, raster map);

/* Has gnuplot trace where a raster in the solver's lengths crosses 1/2, 3/2, ..., and gives the name of the lines. */
const char *add_outline(script *s, const raster *r);

#endif
