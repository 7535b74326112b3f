#include "results/output/pictures/overview.h"

#include <math.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "results/output/pictures/figure.h"
#include "results/output/pictures/regions.h"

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
        pooling_add(&pooled, i % counts[0], i / counts[0], values[i]);
    }
    free(values);
    return pooled.image;
}

table overview_history(const problem *p) {
    return (table){.columns = p->dimensions == 1 ? 1 + 2 * HISTORY_COLUMNS : 1};
}

/* Of the first source that has one, or 0. */
static double carrier_of(const problem *p) {
    for (int i = 0; i < p->source_count; i++) {
        if (p->sources[i].omega > 0) {
            return p->sources[i].omega;
        }
    }
    return 0;
}

/* A mean with weights that fall to 0 at `reach` columns. */
static void smooth(double columns[HISTORY_COLUMNS], double reach) {
    double rough[HISTORY_COLUMNS];
    COPY(rough, columns, HISTORY_COLUMNS);
    for (int i = 0; i < HISTORY_COLUMNS; i++) {
        double sum = 0, weights = 0;
        for (int k = MAX(i - (int)reach, 0); k <= MIN(i + (int)reach, HISTORY_COLUMNS - 1); k++) {
            sum += (reach - abs(k - i)) * rough[k];
            weights += reach - abs(k - i);
        }
        columns[i] = sum / weights;
    }
}

/* Rows that are more than an eighth of a period apart would show a carrier's crests as false stripes. They hold its
 * envelope, sqrt(E^2 + (E' / omega)^2), from a second look at the field a moment later. Harmonics ripple that at
 * half the wavelength, which is smoothed away where it is fine beside the box. */
static void sample_amplitude(solver *s, const problem *p, double interval, double columns[HISTORY_COLUMNS]) {
    enum { FINE_RIPPLE = HISTORY_COLUMNS / 30 };
    static const int components[AXES] = {FIRST_E, FIRST_E + 1, FIRST_E + 2};
    const solver_facts facts = solver_describe(s);
    const int64_t pooled = MIN(2 * p->axes[0].cells / HISTORY_COLUMNS + 1, 256), count = pooled * HISTORY_COLUMNS;
    const sample_grid grid = grid_over_box(p, (int64_t[]){count, 1, 1});
    const double delay = facts.step / 16, omega = carrier_of(p);
    double *now = NEW(double, count * 2 * AXES), *later = now + AXES * count;
    solver_sample(s, &grid, components, AXES, now);
    const bool envelope = omega * interval > M_PI / 4 && solver_look_at(s, facts.time + delay);
    if (envelope) {
        solver_sample(s, &grid, components, AXES, later);
    }
    solver_look_at(s, facts.time);
    for (int64_t i = 0; i < count; i++) {
        double square = 0;
        for (int64_t k = i; k < AXES * count; k += count) {
            square += envelope ? pow((now[k] + later[k]) / 2, 2) + pow((later[k] - now[k]) / (omega * delay), 2)
                               : now[k] * now[k];
        }
        columns[i / pooled] = fmax(columns[i / pooled], sqrt(square));
    }
    const double ripple =
        envelope ? M_PI / (omega * sqrt(p->epsilon * p->mu) * grid.spacing[0] * (double)pooled) : INFINITY;
    if (ripple < FINE_RIPPLE) {
        smooth(columns, fmax(ripple, 2));
    }
    free(now);
}

void overview_record(table *history, solver *s, const problem *p, double interval) {
    double row[1 + 2 * HISTORY_COLUMNS] = {solver_describe(s).time};
    sample_amplitude(s, p, interval, row + 1);
    if (p->method.low < p->method.high) {
        const raster line = sample_plane(s, p, ORDER_MAP, 1, HISTORY_COLUMNS);
        for (int i = 0; i < HISTORY_COLUMNS; i++) {
            row[1 + HISTORY_COLUMNS + i] = line.values[i * line.size[0] / HISTORY_COLUMNS];
        }
        free(line.values);
    }
    table_add(history, row);
}

void overview_thin(table *history) {
    const int64_t kept = (table_rows(history) + 1) / 2, size = history->columns * (int64_t)sizeof(double);
    for (int64_t row = 1; row < kept; row++) {
        COPY(history->values.data + row * size, history->values.data + 2 * row * size, size);
    }
    history->values.length = kept * size;
}

static raster sample_regions(solver *s, const problem *p) {
    const raster map = p->dimensions == 1 ? sample_plane(s, p, INTERFACE_MAP, 4, CURVE_POINTS)
                                          : sample_plane(s, p, INTERFACE_MAP, 1, MAP_PIXELS);
    double range[2] = {INFINITY, -INFINITY};
    raster_range(&map, range);
    const bool varies = range[1] > 1.05 * range[0]; /* In a single medium, the map holds the permittivity. */
    for (int64_t i = 0; i < map.size[0] * map.size[1] && p->medium_count == 1; i++) {
        map.values[i] = varies ? (float)((map.values[i] - range[0]) / (range[1] - range[0])) : 0;
    }
    return map;
}

/* Each line of the map takes the row that is nearest in time. */
static raster history_raster(const script *s, const problem *p, const table *history, int part, double scale) {
    const int64_t rows = table_rows(history);
    const double first = table_row(history, 0)[0],
                 step = (table_row(history, rows - 1)[0] - first) / (double)(rows - 1);
    const double to_time = s->units.time.factor * problem_scale(p, DURATION),
                 width = (p->axes[0].high - p->axes[0].low) / HISTORY_COLUMNS;
    const raster r = {{HISTORY_COLUMNS, rows},
                      {(p->axes[0].low + width / 2) * solver_length_factor(s), first * to_time},
                      {width * solver_length_factor(s), step * to_time},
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

static int draw_history(folder *out, const problem *p, picture_units units, const char *title, const table *history,
                        const raster *regions, bool orders) {
    script s = script_begin(out, orders ? "orders" : "spacetime", title, units, 1, 1, 1100, 600);
    const raster r = history_raster(&s, p, history, orders, orders ? 1 : problem_scale(p, ELECTRIC_FIELD));
    add_region_lines(&s, regions);
    map_style style = {"''",
                       length_label(&s, 0),
                       time_label(&s),
                       orders ? "'order m'" : quantity_label(&s, "amplitude of E", p->physical ? "V/m" : ""),
                       {0, orders ? p->method.high : 0},
                       .whole_numbers = orders};
    raster_range(&r, style.range);
    add_map(&s, &r, &style);
    free(r.values);
    return script_finish(&s);
}

static int draw_orders(folder *out, const problem *p, picture_units units, const char *title, const raster *orders,
                       const raster *regions) {
    script s = script_begin(out, "orders", title, units, 1, 1, 800, 640);
    const map_style style = {p->dimensions > 2 ? "'at the end, half way along z'" : "'at the end'",
                             length_label(&s, 0),
                             length_label(&s, 1),
                             "'order m'",
                             {0, p->method.high},
                             true,
                             true,
                             .outline = add_outline(&s, regions)};
    const raster placed = in_picture_units(&s, *orders);
    add_map(&s, &placed, &style);
    return script_finish(&s);
}

int overview_draw(folder *out, solver *s, const problem *p, const char *title, const table *history) {
    const bool adaptive = p->method.low < p->method.high, line = p->dimensions == 1;
    const raster regions = sample_regions(s, p),
                 orders = adaptive && !line ? sample_plane(s, p, ORDER_MAP, 1, MAP_PIXELS) : (raster){0};
    const picture_units units = units_of_run(s, p);
    int status = comm_is_root() ? regions_save(out, regions) : STATUS_DONE;
    for (int part = 0; part <= adaptive && comm_is_root() && line && table_rows(history) > 1; part++) {
        status = status ? status : draw_history(out, p, units, title, history, &regions, part);
    }
    if (status == STATUS_DONE && comm_is_root() && orders.values != NULL) {
        status = draw_orders(out, p, units, title, &orders, &regions);
    }
    free(regions.values);
    free(orders.values);
    return status;
}
