#include "results/output/pictures/monitor_panels.h"

#include <math.h>

#include "foundation/base/paths.h"
#include "foundation/base/status.h"
#include "input/monitors/spectral_picture.h"
#include "input/sources/spectrum.h"
#include "results/output/saved_table.h"

enum { SOURCE_POINTS = 300, FEW_ROWS = 20 };

static const char *source_file(folder *out, const char *inner, const char *monitor_name) {
    return folder_name(out, "./%s/plot-data/%s-source.csv", inner ? inner : ".", monitor_name);
}

/* A power per wavelength has a factor omega^2 more than one per frequency. The highest amplitude stays as it is. */
static void tilt_to_wavelengths(const double omega[SOURCE_POINTS], double amplitudes[SOURCE_POINTS]) {
    double highest = 0, tilted = 0;
    for (int i = 0; i < SOURCE_POINTS; i++) {
        highest = fmax(highest, amplitudes[i]);
        tilted = fmax(tilted, amplitudes[i] * omega[i]);
    }
    for (int i = 0; i < SOURCE_POINTS && tilted > 0; i++) {
        amplitudes[i] *= omega[i] * highest / tilted;
    }
}

static int save_source_spectrum(folder *out, const problem *p, const monitor *reader) {
    double low = INFINITY, high = 0, omega[SOURCE_POINTS], shares[SOURCE_POINTS];
    for (int i = 0; i < reader->omega_count; i++) {
        low = fmin(low, reader->omega[i]);
        high = fmax(high, reader->omega[i]);
    }
    for (int i = 0; i < SOURCE_POINTS; i++) {
        omega[i] = low + (high - low) * i / (SOURCE_POINTS - 1);
    }
    relative_source_spectrum(p, omega, SOURCE_POINTS, shares);
    result_table results = reader->kind->columns(p, reader);
    if (results.facts[1].look.per_wavelength) {
        tilt_to_wavelengths(omega, shares);
    }
    text csv = {0};
    text_add(&csv, "%s,amplitude\n", results.facts[abscissa_column(&results)].name.text);
    for (int i = 0; i < SOURCE_POINTS; i++) {
        text_add(&csv, "%.8g,%.5g\n", spectral_coordinate(p, reader, omega[i]), shares[i]);
    }
    result_table_free(&results);
    const int status = folder_write(out, folder_name(out, "plot-data/%s-source.csv", reader->name), &csv);
    free(csv.data);
    return status;
}

int save_source_spectra(folder *out, const problem *p) {
    int status = STATUS_DONE;
    for (int i = 0; i < p->monitor_count && p->source_count > 0 && status == STATUS_DONE; i++) {
        const bool shown = p->monitors[i].omega_count > 1 && !p->monitors[i].kind->over_source;
        status = shown ? save_source_spectrum(out, p, &p->monitors[i]) : STATUS_DONE;
    }
    return status;
}

abscissa abscissa_of(script *s, const result_table *table) {
    const int column = abscissa_column(table);
    const column_facts *facts = &table->facts[column];
    const char *quantity = facts->look.quantity.text[0] ? facts->look.quantity.text : facts->name.text;
    const shown_unit unit = table->kind == ROWS_IN_TIME ? s->units.time : unit_shown(table, column);
    return (abscissa){column, unit.factor, quantity_label(s, quantity, unit.name.text), quantity, unit.name};
}

/* One monitor's table in one folder. */
typedef struct {
    const char *inner, *path;
    result_table table;
} sheet;

typedef struct {
    script *s;
    const monitor_entry *entry;
    const sheet *sheets;
    int count;
    abscissa across;
    bool amplitudes;       /* The results are complex, and their sizes are drawn. */
    double largest, least; /* in size, of all that is drawn */
} chart;

static void find_range(chart *c, const result_table *table) {
    for (int column = 0; column < table->columns; column++) {
        c->amplitudes |= table->facts[column].number == REAL_PART;
        for (int64_t i = 0; i < table->rows && starts_result(table, column); i++) {
            const double size = fabs(shown_value(table, i, column));
            c->largest = fmax(c->largest, size);
            c->least = size > 0 ? fmin(c->least, size) : c->least;
        }
    }
}

/* A column as gnuplot's formula; for a pair, the size of the complex number. */
static const char *formula_of(script *s, int column, bool paired, bool size) {
    return paired ? folder_name(s->out, "sqrt($%d**2+$%d**2)", column + 1, column + 2)
                  : folder_name(s->out, size ? "abs($%d)" : "$%d", column + 1);
}

/* What multiplies a result's formula, and its error's, as shown_value has it. */
static const char *conversion_of(script *s, const result_table *table, int column) {
    const double factor = unit_shown(table, column).factor;
    if (table->facts[column].look.per_wavelength) {
        return folder_name(s->out, "*%.9g*$1/$%d", factor, abscissa_column(table) + 1);
    }
    return factor == 1 ? "" : folder_name(s->out, "*%.9g", factor);
}

/* `floor` is the foot of a logarithmic panel, or 0 in a linear one. */
static void add_curve(const chart *c, const sheet *from, int column, int colour, double floor) {
    script *s = c->s;
    const bool paired = from->table.facts[column].number == REAL_PART, few = from->table.rows < FEW_ROWS;
    const int error_column = column_named(&from->table, error_name(&from->table, column).text);
    const char *conversion = conversion_of(s, &from->table, column);
    const char *value = folder_name(s->out, "%s%s", formula_of(s, column, paired, floor > 0), conversion);
    const char *data = folder_name(s->out, "%s skip 1 using ($%d*%.9g)", quoted(s, from->path), c->across.column + 1,
                                   c->across.factor);
    if (error_column >= 0) {
        const char *error = folder_name(s->out, "%s%s", formula_of(s, error_column, paired, false), conversion);
        const char *lower = floor > 0
                                ? folder_name(s->out, "%s-%s>%g?%s-%s:%g", value, error, floor, value, error, floor)
                                : folder_name(s->out, "%s-%s", value, error);
        script_add(s, "%s:%s(%s):(%s+%s) with %s linetype %d notitle, \\\n", data,
                   few ? folder_name(s->out, "(%s):", value) : "", lower, value, error,
                   few ? "yerrorbars" : "filledcurves fillstyle transparent solid 0.3 noborder", colour);
    }
    const char *legend = folder_name(s->out, "%s%s%s", from->inner ? from->inner : "", from->inner ? ": " : "",
                                     result_name(&from->table, column).text);
    script_add(s, "%s:(%s) with %s linetype %d title %s, \\\n", data, value, few ? "points pointtype 7" : "lines",
               colour, quoted(s, legend));
}

/* Its peak is drawn as high as the results', as a power unless they are amplitudes. */
static void add_source(const chart *c, double floor) {
    script *s = c->s;
    const char *path = source_file(s->out, c->sheets->inner, c->entry->name);
    if (path_exists(folder_path(s->out, path))) {
        script_add(
            s,
            "%s skip 1 using ($1*%.9g):(%g*$2**%d+%g) with filledcurves y1=%g fillcolor '#e3e3e3' fillstyle solid "
            "noborder title 'source, scaled', \\\n",
            quoted(s, path), c->across.factor, c->largest, c->amplitudes ? 1 : 2, floor, floor);
    }
}

/* Each is named once. */
static const char *units_of_results(script *s, const result_table *table) {
    const char *units = "";
    for (int column = 0; column < table->columns; column++) {
        const shown_unit own = unit_shown(table, column);
        const char *unit = own.name.text;
        bool is_new = starts_result(table, column) && unit[0] != '\0';
        for (int earlier = 0; earlier < column; earlier++) {
            is_new &= !(starts_result(table, earlier) && same(unit_shown(table, earlier).name.text, unit));
        }
        units = is_new ? folder_name(s->out, "%s%s%s", units, units[0] ? ", " : "", unit) : units;
    }
    return units;
}

static void add_panel(const chart *c, bool logarithmic) {
    script *s = c->s;
    const double floor = logarithmic ? fmax(c->least / 3, c->largest * (c->amplitudes ? 1e-9 : 1e-14)) : 0;
    script_add(s, "set ylabel %s\n",
               quantity_label(s, c->entry->kind->value_label, units_of_results(s, &c->sheets->table)));
    if (logarithmic) {
        script_add(s, "set logscale y\nset format y '%%.0e'\nset yrange [%g:%g]\n", fmin(floor, c->largest / 10),
                   3 * c->largest);
    }
    script_add(s, "plot ");
    add_source(c, fmin(floor, c->largest / 10));
    int colour = 0;
    for (const sheet *from = c->sheets; from < c->sheets + c->count; from++) {
        for (int column = 0; column < from->table.columns; column++) {
            if (starts_result(&from->table, column)) {
                add_curve(c, from, column, ++colour, floor);
            }
        }
    }
    script_add(s, "keyentry notitle\n");
}

static int draw_sheets(folder *out, const run_outline *run, const monitor_entry *entry, const sheet *sheets,
                       int count) {
    chart c = {.entry = entry, .sheets = sheets, .count = count, .least = INFINITY};
    for (int i = 0; i < count; i++) {
        find_range(&c, &sheets[i].table);
    }
    const int panels = sheets->table.kind != ROWS_IN_TIME && c.largest > 0 ? 2 : 1;
    script s = script_begin(out, sheets->inner ? folder_name(out, "compare-%s", entry->name) : entry->name,
                            folder_name(out, "%s%s%s", run->title, run->title[0] ? ": " : "", entry->name), run->units,
                            panels, 1, 1000, panels > 1 ? 340 : 480);
    c.s = &s;
    c.across = abscissa_of(&s, &sheets->table);
    script_add(&s, "set xlabel %s\nset autoscale xfix\nset lmargin 14\nset tics front\n%s", c.across.label,
               sheets->table.rows < FEW_ROWS ? "set offsets graph 0.05, graph 0.05\n" : "");
    for (int panel = 0; panel < panels; panel++) {
        add_panel(&c, panel > 0);
    }
    return script_finish(&s);
}

static bool is_one_series(const result_table *table) {
    return table->rows > 0 && table->columns > 1 && count_keys(table) == 1;
}

int write_monitor_script(folder *out, const run_outline *run, const monitor_entry *entry, const char *const *folders,
                         int count) {
    sheet *sheets = NEW(sheet, count);
    int found = 0;
    for (int i = 0; i < count; i++) {
        const char *path =
            folder_name(out, "./%s%s%s.csv", folders[i] ? folders[i] : "", folders[i] ? "/" : "", entry->name);
        sheets[found] = (sheet){
            folders[i], path,
            read_saved_table(folder_path(out, folders[i] ? folders[i] : "."), folder_name(out, "%s.csv", entry->name))};
        if (is_one_series(&sheets[found].table) && entry->kind->value_label != NULL) {
            found++;
        } else {
            result_table_free(&sheets[found].table);
        }
    }
    const int status = found > 0 ? draw_sheets(out, run, entry, sheets, found) : STATUS_DONE;
    for (int i = 0; i < found; i++) {
        result_table_free(&sheets[i].table);
    }
    free(sheets);
    return status;
}
