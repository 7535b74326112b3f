#include "results/output/pictures/figure.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "results/output/pictures/point_sources.h"
#include "results/output/pictures/regions.h"
#include "results/output/table.h"

enum { IMAGE_PIXELS = 1200, FEWEST_OUTLINE_POINTS = 400 };

picture_units units_of_run(const solver *s, const problem *p) {
    return picture_units_for(p->physical, problem_size(p), solver_describe(s).time * problem_scale(p, DURATION));
}

static shown_unit axis_unit(const script *s, const panel_axis *axis) {
    const shown_unit units[] = {
        [AS_GIVEN] = {.factor = 1}, [SHOWS_TIME] = s->units.time, [SHOWS_LENGTH] = s->units.length};
    return axis->kind == SHOWS_SPECTRUM ? axis->terms->unit : units[axis->kind];
}

static double axis_factor(const script *s, const panel_axis *axis) {
    return axis_unit(s, axis).factor;
}

static const char *axis_label(script *s, const panel_axis *axis) {
    return quantity_label(s, axis->label ? axis->label : "", axis_unit(s, axis).name.text);
}

static void add_axis(script *s, char name, const panel_axis *axis) {
    script_add(s, "set %clabel %s\n%sset logscale %c\n", name, axis_label(s, axis), axis->logarithmic ? "" : "un",
               name);
    if (axis->range[0] < axis->range[1]) {
        script_add(s, "set %crange [%.9g:%.9g]\n", name, axis->range[0] * axis_factor(s, axis),
                   axis->range[1] * axis_factor(s, axis));
    }
}

static const char *curve_extract(script *s, const panel *shown, const curve *line) {
    text data = {0};
    text_add(&data, "x,y%s\n", line->labels ? ",label" : "");
    for (int64_t i = 0; i < line->count; i++) {
        text_add(&data, "%.10g,%.8g%s", line->x[i] * axis_factor(s, &shown->across),
                 line->y[i] * axis_factor(s, &shown->up), line->labels ? "," : "");
        csv_add_text(&data, line->labels ? line->labels[i] : "");
        text_add(&data, "\n");
    }
    const char *name = script_extract(s, "csv", &data);
    free(data.data);
    return name;
}

/* The start of a clause that reads the monitor's CSV file, which gains its errors only after this script is written. */
static const char *from_final_table(script *s, const panel *shown, const result_table *table) {
    return folder_name(s->out, "%s using (column('%s')*%.9g)", quoted(s, folder_name(s->out, "./%s.csv", s->name)),
                       table->facts[abscissa_column(table)].name.text, axis_factor(s, &shown->across));
}

static void add_error_band(script *s, const panel *shown, const curve *line, const result_table *table, int colour) {
    const int column = column_named(table, line->column);
    const double factor = unit_shown(table, column).factor;
    const char *value = folder_name(s->out, "column('%s')*%.9g", line->column, factor),
               *error = folder_name(s->out, "column('%s')*%.9g", error_name(table, column).text, factor);
    script_add(s, ", %s:(%s-%s):(%s+%s) with filledcurves fillstyle transparent solid 0.3 noborder linetype %d notitle",
               from_final_table(s, shown, table), value, error, value, error, colour);
}

/* Only the last stage's difference from the one before tells which Q is a mere bound. */
static void add_final_qualities(script *s, const panel *shown, const curve *line, const result_table *table) {
    const char *data = folder_name(s->out, "%s:(abs(column('%s')))", from_final_table(s, shown, table), line->column);
    script_add(s, " %s with points pointtype 7 title %s", data, quoted(s, line->legend));
    if (line->labels != NULL) {
        script_add(
            s, ", %s:(sprintf('%%s%%.4g', column('%s') > 0 ? '> ' : '', column('%s'))) with labels offset 0, 1 notitle",
            data, table->facts[column_with_role(table, COLUMN_BOUND)].name.text, line->column);
    }
}

/* `table` is NULL unless it will gain errors. */
static void add_curves(script *s, const panel *shown, const raster *regions, const result_table *table) {
    static const char *const styles[] = {"lines linewidth 2", "lines linewidth 1.5 dashtype 2", "points pointtype 7",
                                         "impulses linewidth 2"};
    script_add(s, "set title %s\nset autoscale xfix\nset grid linecolor '#d0d0d0'\n",
               quoted(s, shown->title ? shown->title : ""));
    add_axis(s, 'x', &shown->across);
    add_axis(s, 'y', &shown->up);
    const bool final_modes = table != NULL && lists_modes(table) && shown->curves->column != NULL;
    if (final_modes) { /* A bound may yet be lowered. */
        script_add(s, "set yrange [*<%.9g:%.9g]\n", shown->up.range[0], shown->up.range[1]);
    }
    add_region_bands(s, regions);
    for (int i = 0; i < shown->curve_count; i++) {
        const curve *line = &shown->curves[i];
        script_add(s, "%s", i ? "," : "plot");
        if (final_modes) {
            add_final_qualities(s, shown, line, table);
            continue;
        }
        script_add(s, " %s skip 1 using 1:2 with %s title %s", curve_extract(s, shown, line),
                   styles[line->count == 1 && line->style < DOTS ? DOTS : line->style],
                   quoted(s, line->legend ? line->legend : ""));
        script_add(s, "%s", line->labels ? ", '' skip 1 using 1:2:3 with labels offset 0, 1 notitle" : "");
    }
    for (int i = 0; i < shown->curve_count && table != NULL && !lists_modes(table); i++) {
        if (shown->curves[i].column != NULL) {
            add_error_band(s, shown, &shown->curves[i], table, i + 1);
        }
    }
    script_add(s, "\nunset object\nunset grid\nunset logscale\nset autoscale\nunset title\n");
}

static void find_colour_range(const script *s, const problem *p, const panel *shown, const raster *image,
                              double range[2]) {
    int axes[AXES] = {0}, extended = 0;
    for (int axis = 0; axis < AXES; axis++) {
        axes[extended] = axis;
        extended += shown->space.count[axis] > 1;
    }
    if (extended == 2) {
        const point_sources points = point_sources_of(p);
        range_beside_sources(s, image, &points, axes,
                             shown->space.origin[AXES - axes[0] - axes[1]] * problem_scale(p, LENGTH), range);
    } else {
        raster_range(image, range);
    }
}

/* Decibels are counted from the bottom of the range, so that pooling keeps the largest. */
static void add_image(script *s, const problem *p, const panel *shown, const raster *regions) {
    const double factors[2] = {axis_factor(s, &shown->across), axis_factor(s, &shown->up)};
    const double *range = shown->colours.range;
    pooling pooled =
        pooling_new(shown->size, (double[]){shown->origin[0] * factors[0], shown->origin[1] * factors[1]},
                    (double[]){shown->spacing[0] * factors[0], shown->spacing[1] * factors[1]}, IMAGE_PIXELS);
    for (int64_t i = 0; i < shown->size[0] * shown->size[1]; i++) {
        const double value = shown->image[i];
        pooling_add(&pooled, i % shown->size[0], i / shown->size[0],
                    shown->colours.logarithmic ? 10 * log10(fmax(value / range[0], 1)) : value);
    }
    map_style style = {quoted(s, shown->title ? shown->title : ""),
                       axis_label(s, &shown->across),
                       axis_label(s, &shown->up),
                       axis_label(s, &shown->colours),
                       {range[0], range[1]},
                       .to_scale = shown->across.kind == SHOWS_LENGTH && shown->up.kind == SHOWS_LENGTH,
                       .outline = regions->size[1] > 1 ? add_outline(s, regions) : NULL};
    if (regions->size[1] == 1) {
        add_region_lines(s, regions);
    }
    if (shown->colours.logarithmic) {
        style.range[0] = 0;
        style.range[1] = 10 * log10(range[1] / range[0]);
        style.top_is_zero = true;
    } else if (!(range[0] < range[1])) {
        find_colour_range(s, p, shown, &pooled.image, style.range);
    }
    add_map(s, &pooled.image, &style);
    script_add(s, "unset arrow\n");
    free(pooled.image.values);
}

/* On the panel's own line or plane, but finely enough for a smooth outline. */
static raster sample_regions(solver *s, const problem *p, sample_grid grid) {
    raster map = {.size = {1, 1}};
    if (grid_volume(&grid) < 2 || p->medium_count < 2) {
        return (raster){0};
    }
    for (int axis = 0, shown = 0; axis < AXES && shown < 2; axis++) {
        if (grid.count[axis] > 1) {
            const int64_t count = MIN(MAX(grid.count[axis], FEWEST_OUTLINE_POINTS), IMAGE_PIXELS);
            grid.spacing[axis] *= (double)(grid.count[axis] - 1) / (double)(count - 1);
            map.size[shown] = grid.count[axis] = count;
            map.origin[shown] = grid.origin[axis];
            map.spacing[shown++] = grid.spacing[axis];
        }
    }
    double *values = NEW(double, grid_volume(&grid));
    solver_sample(s, &grid, &(int){INTERFACE_MAP}, 1, values);
    map.values = NEW(float, grid_volume(&grid));
    for (int64_t i = 0; i < grid_volume(&grid); i++) {
        map.values[i] = (float)values[i];
    }
    free(values);
    return map;
}

int write_figure(folder *out, solver *s, const problem *p, const char *title, const char *name,
                 const monitor_extras *extras, const result_table *gains_errors) {
    if (extras->panel_count == 0) {
        return STATUS_DONE;
    }
    const int columns = MAX(extras->panel_columns, 1), rows = (extras->panel_count + columns - 1) / columns;
    const picture_units units = units_of_run(s, p);
    script drawing = {0};
    if (comm_is_root()) {
        const int height = extras->panels[0].image ? (rows * columns == 1 ? 640 : 500) : (rows == 1 ? 520 : 360);
        drawing = script_begin(out, name, folder_name(out, "%s%s%s", title, title[0] ? ": " : "", name), units, rows,
                               columns, columns == 1 ? 1000 : 640, height);
        script_add(&drawing, "%s", columns == 1 ? "set lmargin at screen 0.11\nset rmargin at screen 0.83\n" : "");
    }
    for (const panel *shown = extras->panels; shown < extras->panels + extras->panel_count; shown++) {
        const raster regions = sample_regions(s, p, shown->space);
        if (comm_is_root() && shown->image != NULL) {
            add_image(&drawing, p, shown, &regions);
        } else if (comm_is_root()) {
            add_curves(&drawing, shown, &regions, gains_errors);
        }
        free(regions.values);
    }
    return comm_is_root() ? script_finish(&drawing) : STATUS_DONE;
}
