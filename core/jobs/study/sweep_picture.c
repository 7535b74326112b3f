#include "jobs/study/sweep_picture.h"

#include <math.h>

#include "foundation/base/status.h"
#include "results/output/pictures/monitor_panels.h"
#include "results/output/pictures/panels.h"
#include "results/output/saved_table.h"

enum {
    MOST_CURVES = 7,
    MOST_CURVES_ALONG_KEY = 28,
    MOST_RESULTS = 4,
    MOST_FAMILIES = 6,
    FEW_ROWS = 3,
    MAP_COLUMNS = 600,
    MOST_TICS = 8
};

/* The runs that differ only in the key that is drawn against make a family. */
typedef struct {
    script s;
    const sweep_plan *plan;
    const swept_key *key;
    int key_index, stride, families; /* `stride` runs lie between neighbouring values of the key */
    result_table *tables;            /* by run; without rows where there is none */
    const result_table *first;
    abscissa across;
} chart;

static int run_of(const chart *c, int family, int value) {
    return (family / c->stride * c->key->count + value) * c->stride + family % c->stride;
}

static const char *family_name(chart *c, int family) {
    const sweep_plan *plan = c->plan;
    const int run = run_of(c, family, 0);
    const char *name = plan->media > 0 ? scenario_compared_name(plan->file, run % plan->media) : "";
    for (int i = 0; i < plan->key_count; i++) {
        if (i != c->key_index && plan->keys[i].count > 1) {
            const swept_value *value = &plan->keys[i].values[index_of_value(plan, i, run / MAX(plan->media, 1))];
            const char *dot = strrchr(plan->keys[i].path, '.');
            name = folder_name(c->s.out, "%s%s%s = %.40s", name, name[0] ? ", " : "",
                               dot ? dot + 1 : plan->keys[i].path, value->shown);
        }
    }
    return name;
}

static double result_at(const result_table *table, int64_t row, const char *name) {
    const int column = column_named(table, name);
    return column < 0 ? NAN : shown_value(table, row, column);
}

static const char *result_label(chart *c, const char *name) {
    const int column = column_named(c->first, name);
    const column_facts *facts = &c->first->facts[column];
    if (column == c->across.column) {
        return c->across.label;
    }
    const char *shown =
        facts->number == REAL_PART ? folder_name(c->s.out, "|%s|", result_name(c->first, column).text) : name;
    return quantity_label(&c->s, shown, unit_shown(c->first, column).name.text);
}

static const char *key_label(chart *c) {
    return quantity_label(&c->s, c->key->path, c->key->numeric ? c->key->shown_unit : "");
}

/* Labels the places 0, 1, ... along an axis with the key's values. */
static void add_tics(chart *c, char axis) {
    const int every = c->key->numeric ? (c->key->count + MOST_TICS - 1) / MOST_TICS : 1;
    script_add(&c->s, "set %ctics (", axis);
    for (int i = 0; i < c->key->count; i += every) {
        const swept_value *value = &c->key->values[i];
        const char *shown = c->key->numeric ? folder_name(c->s.out, "%.3g", value->number / c->key->shown_scale)
                                            : folder_name(c->s.out, "%.24s", value->typed);
        script_add(&c->s, "%s%s %d", i ? ", " : "", quoted(&c->s, shown), i);
    }
    script_add(&c->s, ")\n");
}

static void add_clause(chart *c, text *data, const char *style, const char *legend) {
    if (data->length > 0) {
        script_add(&c->s, "%s using 1:2 with %s title %s, \\\n", script_extract(&c->s, "csv", data), style,
                   quoted(&c->s, legend));
    }
    free(data->data);
}

/* One row of each table, or all for a row of -1. Widens `range` to hold them. */
static text gather_along_key(const chart *c, int family, int64_t row, const char *name, double range[2]) {
    text data = {0};
    for (int i = 0; i < c->key->count; i++) {
        const result_table *table = &c->tables[run_of(c, family, i)];
        for (int64_t k = MAX(row, 0); k < (row < 0 ? table->rows : MIN(row + 1, table->rows)); k++) {
            const double value = result_at(table, k, name);
            text_add(&data, "%.8g,%.8g\n", c->key->numeric ? c->key->values[i].number / c->key->shown_scale : i, value);
            range[0] = fmin(range[0], value);
            range[1] = fmax(range[1], value);
        }
    }
    return data;
}

static void add_curves_along_key(chart *c, const char *name) {
    script *s = &c->s;
    const bool modes = lists_modes(c->first);
    double range[2] = {INFINITY, -INFINITY};
    for (int family = 0; family < c->families; family++) {
        free(gather_along_key(c, family, -1, name, range).data);
    }
    if (!c->key->numeric) {
        add_tics(c, 'x');
    }
    script_add(s, "set xlabel %s\nset ylabel %s\nunset logscale\n%s%sset offsets graph 0.03, graph 0.03\nplot ",
               key_label(c), result_label(c, name),
               c->key->logarithmic && c->key->values->number > 0 ? "set logscale x\n" : "",
               range[0] > 0 && range[1] > 300 * range[0] ? "set logscale y\n" : "");
    const int64_t rows = modes ? 1 : c->first->rows;
    for (int64_t i = 0; i < MIN(c->families * rows, MOST_CURVES_ALONG_KEY); i++) {
        const char *family = family_name(c, (int)(i / rows));
        const char *legend =
            rows == 1 ? family
                      : folder_name(s->out, "%s%s%s = %.4g %s", family, family[0] ? ", " : "", c->across.quantity,
                                    table_value(c->first, i % rows, c->across.column) * c->across.factor,
                                    c->across.unit.text);
        text data = gather_along_key(c, (int)(i / rows), modes ? -1 : i % rows, name, range);
        add_clause(c, &data, modes || !c->key->numeric ? "points pointtype 7" : "linespoints pointtype 7 pointsize 0.6",
                   legend);
    }
    script_add(s, "keyentry notitle\n");
}

static void add_curve_per_run(chart *c, int family, const char *name) {
    script_add(&c->s, "set title %s\nset key title %s\nset xlabel %s\nset ylabel %s\nset autoscale xfix\nplot ",
               quoted(&c->s, family_name(c, family)), quoted(&c->s, c->key->path), c->across.label,
               result_label(c, name));
    for (int i = 0; i < c->key->count; i++) {
        const result_table *table = &c->tables[run_of(c, family, i)];
        text data = {0};
        for (int64_t row = 0; row < table->rows; row++) {
            text_add(&data, "%.8g,%.6g\n", table_value(table, row, c->across.column) * c->across.factor,
                     result_at(table, row, name));
        }
        add_clause(c, &data, "lines", folder_name(c->s.out, "%.40s", c->key->values[i].shown));
    }
    script_add(&c->s, "keyentry notitle\n");
}

/* Joins the rows by straight lines. A pixel that holds several keeps the largest in size. */
static void fill_line(const chart *c, const result_table *table, const char *name, const raster *map, float *line) {
    double last_place = 0, last_value = 0;
    for (int64_t row = 0; row < table->rows; row++) {
        const double place = (table_value(table, row, c->across.column) * c->across.factor - map->origin[0]) /
                             map->spacing[0],
                     value = result_at(table, row, name);
        const long from = lround(row > 0 ? fmin(place, last_place) : place),
                   to = lround(row > 0 ? fmax(place, last_place) : place);
        for (long i = MAX(from, 0); i <= MIN(to, MAP_COLUMNS - 1); i++) {
            const double along = from == to ? 1 : fmin(fmax(((double)i - last_place) / (place - last_place), 0), 1);
            const float here = (float)(last_value + along * (value - last_value));
            line[i] = isnan(line[i]) || fabsf(here) > fabsf(line[i]) ? here : line[i];
        }
        last_place = place;
        last_value = value;
    }
}

static void add_map_of_runs(chart *c, int family, const char *name) {
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < c->key->count; i++) {
        const result_table *table = &c->tables[run_of(c, family, i)];
        for (int64_t row = 0; row < table->rows; row++) {
            low = fmin(low, table_value(table, row, c->across.column) * c->across.factor);
            high = fmax(high, table_value(table, row, c->across.column) * c->across.factor);
        }
    }
    const raster map = {{MAP_COLUMNS, c->key->count},
                        {high > low ? low : 0, 0},
                        {high > low ? (high - low) / (MAP_COLUMNS - 1) : 1, 1},
                        NEW(float, (int64_t)MAP_COLUMNS * c->key->count)};
    for (int64_t i = 0; i < map.size[0] * map.size[1]; i++) {
        map.values[i] = NAN;
    }
    for (int i = 0; i < c->key->count; i++) {
        fill_line(c, &c->tables[run_of(c, family, i)], name, &map, map.values + (int64_t)i * MAP_COLUMNS);
    }
    map_style style = {quoted(&c->s, family_name(c, family)), c->across.label, key_label(c),
                       .colours = result_label(c, name)};
    raster_range(&map, style.range);
    add_tics(c, 'y');
    add_map(&c->s, &map, &style);
    free(map.values);
}

static int draw(chart *c, folder *out, const scenario *base, const char *monitor_name) {
    column_name results[MOST_RESULTS];
    int count = 0;
    for (int i = 0; i < c->first->columns && count < MOST_RESULTS; i++) {
        results[count] = c->first->facts[i > 0 ? i : abscissa_column(c->first)].name; /* a mode's frequency, as asked */
        count += starts_result(c->first, i);
    }
    const bool along_key = lists_modes(c->first) || (c->first->rows <= FEW_ROWS && c->key->count > 1);
    const int columns = along_key ? 1 : MIN(c->families, MOST_FAMILIES);
    const char *title = folder_name(out, "%s%s%s%s", base->title, base->title[0] ? ": " : "", monitor_name,
                                    !along_key && columns < c->families
                                        ? folder_name(out, " (the first %d of %d panels)", columns, c->families)
                                        : "");
    const picture_units units = picture_units_for(base->problem.physical, problem_size(&base->problem),
                                                  table_value(c->first, c->first->rows - 1, 0));
    c->s = script_begin(out, monitor_name, title, units, MAX(count, 1), columns, columns > 1 ? 720 : 1000,
                        count > 1 ? 340 : 500);
    c->across = abscissa_of(&c->s, c->first);
    for (int i = 0; i < count * columns; i++) {
        if (along_key) {
            add_curves_along_key(c, results[i].text);
        } else {
            (c->key->count <= MOST_CURVES ? add_curve_per_run : add_map_of_runs)(c, i % columns,
                                                                                 results[i / columns].text);
        }
    }
    return script_finish(&c->s);
}

/* The one with the most values; of equals, the last. */
static void choose_key(chart *c) {
    const sweep_plan *plan = c->plan;
    for (int i = 0; i < plan->key_count; i++) {
        c->key_index = plan->keys[i].count >= plan->keys[c->key_index].count ? i : c->key_index;
    }
    c->key = &plan->keys[c->key_index];
    c->families = sweep_size(plan) / c->key->count;
    c->stride = MAX(plan->media, 1);
    for (int i = c->key_index + 1; i < plan->key_count; i++) {
        c->stride *= plan->keys[i].count;
    }
}

static bool has_same_columns(const result_table *table, const result_table *other) {
    bool alike = table->columns == other->columns;
    for (int column = 0; column < table->columns && alike; column++) {
        alike = same(table->facts[column].name.text, other->facts[column].name.text);
    }
    return alike;
}

int write_sweep_script(folder *out, const sweep_plan *plan, variant *const *variants, const scenario *base,
                       const char *monitor_name) {
    chart c = {.plan = plan, .tables = NEW(result_table, sweep_size(plan))};
    choose_key(&c);
    for (int i = 0; i < sweep_size(plan); i++) {
        result_table *table = &c.tables[i];
        if (variants[i]->status == STATUS_DONE) {
            *table = read_saved_table(folder_path(out, variants[i]->name), folder_name(out, "%s.csv", monitor_name));
        }
        c.first = c.first == NULL && table->rows > 0 ? table : c.first;
        table->rows = c.first != NULL && has_same_columns(table, c.first) ? table->rows : 0;
        for (int column = 0; column < table->columns && table->rows > 0; column++) {
            table->facts[column].look = c.first->facts[column].look; /* Each run may have chosen another prefix. */
        }
    }
    /* A table with a further key, as along a distance, is too much for one picture. */
    const int status = c.first != NULL && count_keys(c.first) <= 1 ? draw(&c, out, base, monitor_name) : STATUS_DONE;
    for (int i = 0; i < sweep_size(plan); i++) {
        result_table_free(&c.tables[i]);
    }
    free(c.tables);
    return status;
}
