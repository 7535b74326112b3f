/* What a monitor makes besides its table, as plain data in the units of the results: tables, arrays and a picture. The
 * output writes them. */
#ifndef HERMAX_INPUT_MONITORS_RESULTS_H
#define HERMAX_INPUT_MONITORS_RESULTS_H

#include "foundation/base/memory.h"
#include "input/monitors/result_table.h"
#include "physics/problem/problem.h"

/* A further table, NAME + suffix. */
typedef struct {
    const char *suffix; /* such as "_orders.csv" */
    result_table table;
} side_table;

enum { MOST_RANK = AXES + 1 };

/* A dataset of NAME.h5. An axis is an array of rank 1 that runs along itself. */
typedef struct {
    const char *name;
    dimension unit;
    int rank;
    int along[MOST_RANK]; /* the axes' indices among the arrays, the slowest first */
    int64_t count;        /* of values, or of pairs of a real and an imaginary part */
    bool paired;
    double *values;
} result_array;

/* A picture chooses the units of times and lengths, and converts to them itself. Likewise it converts a monitor's
 * spectral_coordinate to its terms. */
typedef enum { AS_GIVEN, SHOWS_TIME, SHOWS_LENGTH, SHOWS_SPECTRUM } axis_kind;

typedef struct {
    const char *label; /* without a unit, unless the kind is AS_GIVEN */
    axis_kind kind;
    bool logarithmic;            /* Colours then need a range, and show decibels below its top. */
    double range[2];             /* or zeros, to fit the data */
    const spectral_terms *terms; /* of a spectrum */
} panel_axis;

typedef enum { SOLID, DASHED, DOTS, STEMS } curve_style;

typedef struct {
    const char *legend;
    curve_style style;
    double *x, *y;
    int64_t count;
    const char *const *labels; /* by point, or NULL */
    const char *column; /* of the monitor's table that it shows row for row, or NULL; for its errors and bounds */
} curve;

/* Curves, or an image on an even grid whose first index is the fastest. */
typedef struct {
    const char *title;
    panel_axis across, up, colours;
    curve *curves;
    int curve_count;
    double *image; /* or NULL */
    int64_t size[2];
    double origin[2], spacing[2];
    /* Where the panel shows space: its points there, in the solver's units, so that the regions can be marked. */
    sample_grid space;
} panel;

typedef struct {
    side_table *tables;
    result_array *arrays;
    panel *panels; /* of NAME.png, for a kind with a picture of its own */
    int table_count, array_count, panel_count;
    int panel_columns; /* or 0, for one above the other */
    pool memory;       /* for anything that these refer to */
} monitor_extras;

static inline const char *axis_name(int axis) {
    return axis == 0 ? "x" : (axis == 1 ? "y" : "z");
}

/* The extras take over the table. */
void extras_add_table(monitor_extras *extras, side_table table);
/* Adds an axis, whose values are still to be filled in, and gives its index. */
int extras_add_axis(monitor_extras *extras, const char *name, dimension unit, int64_t count);
/* Adds an array, sets its count, and gives its zeroed values. */
double *extras_add_array(monitor_extras *extras, result_array shape);
/* The address holds until the next panel is added. An image with a size gets zeroed values. */
panel *extras_add_panel(monitor_extras *extras, panel made);
/* Adds a curve to the last panel, with zeroed points. */
curve extras_add_curve(monitor_extras *extras, const char *legend, curve_style style, int64_t count);
const char *extras_text(monitor_extras *extras, const char *format, ...) PRINTF_LIKE(2);
void extras_free(monitor_extras *extras);

#endif
