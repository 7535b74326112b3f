/* Pictures of fields.h5: of one run, and of several side by side. */
#include "results/output/pictures/pictures.h"

#include <math.h>

#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "results/output/moments.h"
#include "results/output/pictures/monitor_panels.h"
#include "results/output/pictures/point_sources.h"
#include "results/output/pictures/regions.h"
#include "results/output/pictures/series.h"

enum { MOST_ROWS = 3, MOST_CURVES = 5, MOST_COLUMNS = 3 };

/* The snapshots of a file that are worth showing. */
typedef struct {
    fields_file file;
    int first, last, most;
} reel;

/* The i-th of `shown` snapshots, spread evenly and ending with the last. */
static int spread(const reel *r, int i, int shown) {
    const int gaps = shown - 1;
    return gaps > 0 ? r->first + i * (r->last - r->first) / gaps : r->last;
}

/* The run's snapshots, unless its only one comes after the field has left. */
static reel choose_reel(folder *out) {
    reel asked = {.most = MOST_CURVES}, earlier = {.most = MOST_COLUMNS};
    const bool open = fields_open(&asked.file, folder_path(out, "fields.h5"), false) && asked.file.field_count > 0;
    asked.last = open ? asked.file.count - 1 : -1;
    double most = 0;
    for (int i = asked.last == 0 && moments_read(&earlier.file, out->path) ? 0 : INT32_MAX; i < earlier.file.count;
         i++) {
        const double content = field_content(&earlier.file, i);
        most = fmax(most, content);
        earlier.last = content >= SHARE_LEFT_BEHIND * most ? i : earlier.last;
    }
    const bool has_left = most > 0 && field_content(&asked.file, 0) < SHARE_LEFT_BEHIND * most;
    while (has_left && field_content(&earlier.file, earlier.first) < SHARE_LEFT_BEHIND * most) {
        earlier.first++;
    }
    fields_close(has_left ? &asked.file : &earlier.file);
    earlier.file.count = has_left ? earlier.last + 1 : 0;
    return has_left ? earlier : asked;
}

static const char *time_text(script *s, double time) {
    return folder_name(s->out, "t = %.4g%s%s", time * s->units.time.factor, s->units.physical ? " " : "",
                       s->units.time.name.text);
}

static const char *field_label(script *s, const fields_file *f, int index) {
    return quantity_label(s, f->fields[index].name, f->fields[index].unit);
}

static int write_curves(folder *out, const run_outline *run, const reel *shown, const raster *regions) {
    const fields_file *f = &shown->file;
    const int rows = MIN(f->field_count, MOST_ROWS + 1), curves = MIN(f->count - shown->first, shown->most);
    script s = script_begin(out, "fields", run->title, run->units, rows, 1, 1100, rows == 1 ? 450 : 300);
    script_add(&s, "set xlabel %s\nset autoscale xfix\nset lmargin 14\n", length_label(&s, 0));
    add_region_bands(&s, regions);
    for (int row = 0; row < rows; row++) {
        script_add(&s, "set ylabel %s\nplot", field_label(&s, f, row));
        for (int i = 0; i < curves; i++) {
            const int snapshot = spread(shown, i, curves);
            script_add(&s, "%s %s", i ? "," : "",
                       curve_clause(&s, f, row, snapshot, time_text(&s, f->times[snapshot])));
        }
        script_add(&s, "\n");
    }
    return script_finish(&s);
}

static int map_height(const fields_file *f, int width) {
    const double *x = f->coordinates[0], *y = f->coordinates[1];
    const double aspect = f->dimensions == 2 ? (y[f->samples[1] - 1] - y[0]) / (x[f->samples[0] - 1] - x[0]) : 1;
    return 120 + (int)((width - 220) * fmin(fmax(aspect, 0.35), 1.5));
}

static void widen_range(const script *s, const run_outline *run, const fields_file *f, const raster *image,
                        const int axes[2], const peak *top, double range[2]) {
    const int normal = AXES - axes[0] - axes[1];
    range_beside_sources(s, image, &run->points, axes,
                         normal < f->dimensions ? f->coordinates[normal][top->at[normal]] : 0, range);
}

/* In 2-D a row of snapshots; in 3-D the three planes through the last one's peak. */
static void add_map_row(script *s, const run_outline *run, const reel *shown, int index, int columns, const peak *top,
                        const char *outline) {
    const fields_file *f = &shown->file;
    static const int planes[AXES][2] = {{0, 1}, {0, 2}, {1, 2}};
    raster images[MOST_COLUMNS];
    map_style style = {.colours = field_label(s, f, index),
                       .whole_numbers = same(f->fields[index].name, "m"),
                       .to_scale = true,
                       .outline = outline};
    const bool solid = f->dimensions == AXES;
    for (int i = 0; i < columns; i++) {
        images[i] =
            read_plane(s, f, index, solid ? f->count - 1 : spread(shown, i, columns), planes[solid ? i : 0], top->at);
        widen_range(s, run, f, &images[i], planes[solid ? i : 0], top, style.range);
    }
    for (int i = 0; i < columns; i++) {
        const int *axes = planes[solid ? i : 0], normal = AXES - axes[0] - axes[1];
        const char *when = time_text(s, f->times[solid ? f->count - 1 : spread(shown, i, columns)]);
        style.title = quoted(s, solid ? folder_name(s->out, "%s, %c = %.3g", when, 'x' + normal,
                                                    f->coordinates[normal][top->at[normal]] * s->units.length.factor)
                                      : when);
        style.across = length_label(s, axes[0]);
        style.up = length_label(s, axes[1]);
        add_map(s, &images[i], &style);
        free(images[i].values);
    }
}

static int write_maps(folder *out, const run_outline *run, const reel *shown, const raster *regions) {
    const fields_file *f = &shown->file;
    const int rows = MIN(f->field_count, MOST_ROWS),
              columns = f->dimensions == AXES ? AXES : MIN(f->count - shown->first, MOST_COLUMNS);
    const int width = rows * columns == 1 ? 900 : 600;
    const peak top = f->dimensions == AXES ? find_peak(f) : (peak){0};
    script s = script_begin(out, "fields", run->title, run->units, columns == 1 ? 1 : rows,
                            columns == 1 ? rows : columns, width, map_height(f, width));
    const char *outline = f->dimensions == 2 ? add_outline(&s, regions) : NULL;
    for (int row = 0; row < rows; row++) {
        add_map_row(&s, run, shown, row, columns, &top, outline);
    }
    return script_finish(&s);
}

static int write_field_script(folder *out, const run_outline *run) {
    reel shown = choose_reel(out);
    const raster regions = regions_load(out, NULL);
    const int status = shown.last < 0
                           ? STATUS_DONE
                           : (shown.file.dimensions == 1 ? write_curves : write_maps)(out, run, &shown, &regions);
    fields_close(&shown.file);
    return status;
}

static bool is_due(folder *out, const char *name, bool keep) {
    return !keep || !path_exists(folder_path(out, folder_name(out, "%s.gp", name)));
}

int write_run_scripts(folder *out, bool keep) {
    static const char *const itself[] = {NULL};
    const run_outline run = summary_outline(out, folder_path(out, "summary.json"));
    int status = is_due(out, "fields", keep) ? write_field_script(out, &run) : STATUS_DONE;
    if (status == STATUS_DONE && run.has_energy && is_due(out, "energy", keep)) {
        script s = script_begin(out, "energy", run.title, run.units, 1, 1, 900, 420);
        add_energy_panel(&s, itself, 1, run.dimensions);
        status = script_finish(&s);
    }
    for (const monitor_entry *m = run.monitors; m < run.monitors + run.monitor_count && status == STATUS_DONE; m++) {
        status = is_due(out, m->name, true) ? write_monitor_script(out, &run, m, itself, 1) : STATUS_DONE;
    }
    return status;
}

static int imaginary_part_of(const contender *c, const contender *base) {
    return MAX(fields_find(&c->file, base->file.fields[base->top.field].name), 0);
}

static void add_overlaid_fields(script *s, const contender *all, int count) {
    script_add(s, "set xlabel %s\nset ylabel %s\nset autoscale xfix\nplot", length_label(s, 0),
               field_label(s, &all->file, all->top.field));
    for (const contender *c = all; c < all + count; c++) {
        script_add(s, "%s %s", c > all ? "," : "",
                   curve_clause(s, &c->file, imaginary_part_of(c, all), c->file.count - 1, c->name));
    }
    script_add(s, "\n");
}

static void add_field_panels(script *s, const run_outline *run, const contender *all, int count,
                             const raster *regions) {
    raster *images = NEW(raster, count);
    map_style style = {.across = length_label(s, 0),
                       .up = length_label(s, 1),
                       .colours = field_label(s, &all->file, all->top.field),
                       .to_scale = true};
    style.outline = all->file.dimensions == 2 ? add_outline(s, regions) : NULL;
    for (int i = 0; i < count; i++) {
        images[i] = read_plane(s, &all[i].file, imaginary_part_of(&all[i], all), all[i].file.count - 1, (int[]){0, 1},
                               all->top.at);
        widen_range(s, run, &all->file, &images[i], (int[]){0, 1}, &all->top, style.range);
    }
    for (int i = 0; i < count; i++) {
        style.title = quoted(s, all[i].name);
        add_map(s, &images[i], &style);
        free(images[i].values);
    }
    free(images);
}

/* Down to 1e-6 of the highest line, and out to where the last one falls below that. */
static void add_spectra(script *s, const contender *all, int count) {
    double highest = 1e-300, reach = all->shape.resolution;
    for (int pass = 0; pass < 2 * count; pass++) {
        const pulse *p = &all[pass % count].shape;
        for (int64_t k = 0; k < p->spectrum_count; k++) {
            highest = fmax(highest, p->spectrum[k]);
            reach = pass >= count && p->spectrum[k] > 1e-6 * highest ? fmax(reach, (double)k * p->resolution) : reach;
        }
    }
    script_add(
        s, "set xlabel %s\nset ylabel '|transform|'\nset logscale y\nplot [0:%.6g][%.6g:%.6g]",
        quantity_label(s, "wavenumber", s->units.physical ? make_label("rad/%s", s->units.length.name.text).text : ""),
        reach / s->units.length.factor, 1e-6 * highest, 2 * highest);
    for (const contender *c = all; c < all + count; c++) {
        text data = {0};
        for (int64_t k = 0; k < c->shape.spectrum_count && (double)k * c->shape.resolution <= reach; k++) {
            text_add(&data, "%.6g,%.5g\n", (double)k * c->shape.resolution / s->units.length.factor,
                     c->shape.spectrum[k] + 1e-300);
        }
        script_add(s, "%s %s using 1:2 with lines title %s", c > all ? "," : "", script_extract(s, "csv", &data),
                   quoted(s, c->name));
        free(data.data);
    }
    script_add(s, "\nunset logscale\n");
}

int write_comparison_scripts(folder *out, const contender *all, int count) {
    const raster regions = regions_load(out, all->name);
    const run_outline run = summary_outline(out, folder_path(out, folder_name(out, "%s/summary.json", all->name)));
    const char **folders = POOL_NEW(&out->memory, const char *, count);
    for (int i = 0; i < count; i++) {
        folders[i] = all[i].name;
    }
    const bool line = all->file.dimensions == 1;
    const int columns = line ? 1 : (count == 3 || count > 4 ? 3 : 2), rows = line ? 3 : (count + 1 + columns) / columns;
    script s = script_begin(out, "compare", run.title, run.units, rows, columns, line ? 1100 : 620,
                            line ? 290 : MAX(map_height(&all->file, 620), 360));
    if (line) {
        script_add(&s, "set lmargin 14\n");
        add_region_bands(&s, &regions);
        add_overlaid_fields(&s, all, count);
        script_add(&s, "unset object\n");
    } else {
        add_field_panels(&s, &run, all, count, &regions);
    }
    add_spectra(&s, all, count);
    if (run.has_energy) {
        add_energy_panel(&s, folders, count, run.dimensions);
    }
    int status = script_finish(&s);
    for (int i = 0; i < run.monitor_count && status == STATUS_DONE; i++) {
        status = write_monitor_script(out, &run, &run.monitors[i], folders, count);
    }
    return status;
}
