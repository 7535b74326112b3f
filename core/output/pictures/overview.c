#include "output/pictures/overview.h"

#include <math.h>

#include "base/status.h"

enum { HISTORY_COLUMNS = 900 };

/* One quantity over x, or over x and y, at about `per_cell` samples a cell. */
static raster sample_plane(solver *s, const problem *p, int quantity, int per_cell, int64_t most) {
    int64_t counts[AXES] = {1, 1, 1};
    for (int axis = 0; axis < MIN(p->dimensions, 2); axis++) {
        counts[axis] =
            MIN(MAX(p->axes[axis].cells * per_cell, most / 2), p->dimensions == 1 ? WINDOW_SAMPLES : 2 * most);
    }
    sample_grid grid = grid_over_box(p, counts);
    grid.origin[2] = p->dimensions > 2 ? (p->axes[2].low + p->axes[2].high) / 2 : 0;
    double *values = NEW(double, grid_volume(&grid));
    solver_sample(s, &grid, &quantity, 1, values);
    pooling pooled = pooling_new(counts, grid.origin, grid.spacing, most);
    for (int64_t i = 0; i < grid_volume(&grid); i++) {
        pooling_add(&pooled, i % counts[0], i / counts[0], quantity == FIELD_STRENGTH ? sqrt(values[i]) : values[i]);
    }
    free(values);
    return pooled.image;
}

table overview_history(const problem *p) {
    return (table){.columns = p->dimensions == 1 ? 1 + 2 * HISTORY_COLUMNS : 1};
}

void overview_record(table *history, solver *s, const problem *p) {
    double row[1 + 2 * HISTORY_COLUMNS] = {solver_describe(s).time};
    for (int part = 0; part < (p->method.low < p->method.high ? 2 : 1); part++) {
        const raster line = sample_plane(s, p, part ? ORDER_MAP : FIELD_STRENGTH, part ? 1 : 2, HISTORY_COLUMNS);
        for (int i = 0; i < HISTORY_COLUMNS; i++) {
            row[1 + part * HISTORY_COLUMNS + i] = line.values[i * line.size[0] / HISTORY_COLUMNS];
        }
        free(line.values);
    }
    table_add(history, row);
}

overview overview_take(solver *s, const problem *p) {
    overview o = {sample_plane(s, p, ORDER_MAP, 1, MAP_PIXELS), sample_plane(s, p, INTERFACE_MAP, 1, MAP_PIXELS)};
    double range[2] = {INFINITY, -INFINITY};
    raster_range(&o.interfaces, range);
    const bool varies = range[1] > 1.05 * range[0]; /* In a single medium, the map holds the permittivity. */
    for (int64_t i = 0; i < o.interfaces.size[0] * o.interfaces.size[1] && p->medium_count == 1; i++) {
        o.interfaces.values[i] = varies ? (float)((o.interfaces.values[i] - range[0]) / (range[1] - range[0])) : 0;
    }
    return o;
}

void overview_free(overview *o) {
    free(o->orders.values);
    free(o->interfaces.values);
}

/* Each line of the map takes the row that is nearest in time. The solver's lengths are micrometres. */
static raster history_raster(const script *s, const problem *p, const table *history, int part, double scale) {
    const int64_t rows = table_rows(history);
    const double first = table_row(history, 0)[0],
                 step = (table_row(history, rows - 1)[0] - first) / (double)(rows - 1);
    const double to_time = time_factor(s) * problem_scale(p, DURATION),
                 width = (p->axes[0].high - p->axes[0].low) / HISTORY_COLUMNS;
    const raster r = {{HISTORY_COLUMNS, rows},
                      {p->axes[0].low + width / 2, first * to_time},
                      {width, step * to_time},
                      NEW(float, HISTORY_COLUMNS *rows)};
    for (int64_t line = 0, row = 0; line < rows; line++) {
        while (row + 1 < rows &&
               table_row(history, row)[0] + table_row(history, row + 1)[0] < 2 * (first + (double)line * step)) {
            row++;
        }
        for (int i = 0; i < HISTORY_COLUMNS; i++) {
            r.values[line * HISTORY_COLUMNS + i] =
                (float)(scale * table_row(history, row)[1 + part * HISTORY_COLUMNS + i]);
        }
    }
    return r;
}

static int draw_history(folder *out, const problem *p, const char *title, const table *history, bool orders) {
    script s = script_begin(out, orders ? "orders" : "spacetime", title, p->physical, 1, 1, 1100, 600);
    const raster r = history_raster(&s, p, history, orders, orders ? 1 : problem_scale(p, ELECTRIC_FIELD));
    map_style style = {"''",
                       length_label(&s, 0),
                       time_label(&s),
                       orders ? "'order m'" : quantity_label(&s, "|E|", p->physical ? "V/m" : ""),
                       {0, orders ? p->method.high : 0},
                       .whole_numbers = orders};
    raster_range(&r, style.range);
    add_map(&s, &r, &style);
    free(r.values);
    return script_finish(&s);
}

int overview_draw(folder *out, const problem *p, const char *title, const table *history, const overview *o) {
    const bool adaptive = p->method.low < p->method.high;
    if (p->dimensions == 1) {
        const int status = table_rows(history) > 1 ? draw_history(out, p, title, history, false) : STATUS_DONE;
        return status == STATUS_DONE && adaptive && table_rows(history) > 1 ? draw_history(out, p, title, history, true)
                                                                            : status;
    }
    if (!adaptive) {
        return STATUS_DONE;
    }
    script s = script_begin(out, "orders", title, p->physical, 1, 1, 800, 640);
    const map_style style = {p->dimensions > 2 ? "'at the end, half way along z'" : "'at the end'",
                             length_label(&s, 0),
                             length_label(&s, 1),
                             "'order m'",
                             {0, p->method.high},
                             true,
                             true,
                             add_outline(&s, &o->interfaces)};
    add_map(&s, &o->orders, &style);
    return script_finish(&s);
}
