/* gnuplot scripts. A picture NAME.png is drawn by NAME.gp beside it, from the result files or from
 * extracts in plot-data/. Only the root calls these. */
#ifndef HERMAX_RESULTS_OUTPUT_PICTURES_SCRIPT_H
#define HERMAX_RESULTS_OUTPUT_PICTURES_SCRIPT_H

#include "physics/problem/shown_units.h"
#include "results/output/folder.h"

typedef struct {
    bool physical;
    shown_unit length, time;
} picture_units;

/* Those that fit the box's longest side and the time at the end, both in the units of the results. */
picture_units picture_units_for(bool physical, double size, double end);

typedef struct {
    folder *out;
    const char *name;
    text lines;
    picture_units units;
    int extracts, status;
} script;

/* Starts a picture of rows by columns panels, each of this size in pixels. */
script script_begin(folder *out, const char *name, const char *title, picture_units units, int rows, int columns,
                    int width, int height);
void script_add(script *s, const char *format, ...) PRINTF_LIKE(2);
/* Writes the script, and returns an exit status. */
int script_finish(script *s);

/* Any text as a gnuplot string, in which nothing is expanded or run. */
const char *quoted(script *s, const char *raw);
/* Writes data for the picture, and gives the quoted name of their file. */
const char *script_extract(script *s, const char *suffix, const text *data);

/* The factor from the solver's lengths to the picture's. */
double solver_length_factor(const script *s);
const char *length_label(script *s, int axis);
const char *time_label(script *s);
/* "Ez (V/m)", quoted. */
const char *quantity_label(script *s, const char *name, const char *unit);

/* Runs the scripts of a folder of results; with `deep`, those of the folders inside too. Without
 * gnuplot it says how to get the pictures later. Returns whether all were drawn. */
bool draw_pictures(folder *out, bool deep);

/* The same for one script. */
bool draw_picture(folder *out, const char *script_name);

#endif
