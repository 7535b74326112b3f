#include "input/monitors/map_picture.h"

#include <math.h>

#include "input/monitors/spectral_picture.h"
#include "input/sources/spectrum.h"
#include "physics/problem/waveform.h"

enum { MOST_COLUMNS = 3 };

/* The map at one frequency. Its size is that of the fields that are components of the same vector as the first. */
typedef struct {
    const problem *p;
    const monitor *map;
    const result_array *fields;
    int frequency;
    double divisor; /* the incident wave's transform, or 1 */
    bool relative;
} view;

static view view_at(const problem *p, const monitor *map, const result_array *fields, int frequency, bool relative) {
    view made = {p, map, fields, frequency, 1, relative};
    if (relative) {
        double complex incident = 0;
        source_transform(p, p->sources, p->sources->amplitude, INFINITY, &map->omega[frequency], 1, &incident);
        made.divisor = cabs(incident) * problem_scale(p, fields->unit);
    }
    return made;
}

/* Whether E can be shown over that of a lone incident pulse, which must have power at these frequencies. */
static bool has_reference(const problem *p, const monitor *map, const double *omega, int count) {
    const source *wave = p->sources;
    if (p->source_count != 1 || map->sensors->quantities[0] >= FIRST_H || wave->heading == 0 || wave->amplitude == 0 ||
        isinf(wave->last)) {
        return false;
    }
    double *efficiencies = NEW(double, count), least = 1;
    relative_source_spectrum(p, omega, count, efficiencies);
    for (int i = 0; i < count; i++) {
        least = fmin(least, efficiencies[i]);
    }
    free(efficiencies);
    return least > BAND_EDGE / 10;
}

static bool joins_first(const view *v, int k) {
    const int *quantities = v->map->sensors->quantities;
    return k == 0 || (MAX(quantities[0], quantities[k]) < FIRST_STATE && quantities[k] / AXES == quantities[0] / AXES);
}

static double complex value_at(const view *v, int k, int64_t point) {
    const double *pair = v->fields[k].values + 2 * (v->frequency * grid_volume(&v->map->sensors->grid) + point);
    return (pair[0] + I * pair[1]) / v->divisor;
}

static double size_at(const view *v, int64_t point) {
    double size = 0;
    for (int k = 0; k < v->map->sensors->quantity_count; k++) {
        size = joins_first(v, k) ? hypot(size, cabs(value_at(v, k, point))) : size;
    }
    return size;
}

static const char *with_unit(const view *v, const char *name, monitor_extras *extras) {
    if (v->relative) {
        return extras_text(extras, "%s / incident", name);
    }
    return v->p->physical ? extras_text(extras, "%s (%s)", name, dimension_label(v->fields->unit).text) : name;
}

static const char *size_label(const view *v, monitor_extras *extras) {
    text names = {0};
    for (int k = 0; k < v->map->sensors->quantity_count; k++) {
        if (joins_first(v, k)) {
            text_add(&names, "%s%s", k ? ", " : "", v->fields[k].name);
        }
    }
    const char *name = extras_text(extras, "|%s|", text_string(&names));
    free(names.data);
    return with_unit(v, name, extras);
}

static int64_t stride_of(const sample_grid *grid, int axis) {
    return axis == 0 ? 1 : (axis == 1 ? grid->count[0] : grid->count[0] * grid->count[1]);
}

static int64_t brightest_point(const view *v) {
    int64_t brightest = 0;
    double highest = 0;
    for (int64_t point = 0; point < grid_volume(&v->map->sensors->grid); point++) {
        const double size = size_at(v, point);
        brightest = size > highest ? point : brightest;
        highest = fmax(highest, size);
    }
    return brightest;
}

/* The plane of these two axes through the brightest point. The real part is that of the strongest component, at the
 * moment when it peaks there. */
static void add_plane(const view *v, const int axes[2], bool real_part, monitor_extras *extras) {
    const sample_grid *grid = &v->map->sensors->grid;
    const int64_t brightest = brightest_point(v);
    const int normal = AXES - axes[0] - axes[1];
    const int64_t level = brightest / stride_of(grid, normal) % grid->count[normal];
    int strongest = 0;
    for (int k = 1; k < v->map->sensors->quantity_count; k++) {
        strongest = joins_first(v, k) && cabs(value_at(v, k, brightest)) > cabs(value_at(v, strongest, brightest))
                        ? k
                        : strongest;
    }
    panel made = {frequency_text(v->p, v->map, v->frequency, extras), .space = *grid};
    made.space.origin[normal] += (double)level * grid->spacing[normal];
    made.space.count[normal] = 1;
    if (normal < v->p->dimensions) {
        made.title = extras_text(extras, "%s, %c = %s", made.title, 'x' + normal,
                                 problem_length(v->p, made.space.origin[normal]).text);
    }
    made.across = (panel_axis){axis_name(axes[0]), .kind = SHOWS_LENGTH};
    made.up = (panel_axis){axis_name(axes[1]), .kind = SHOWS_LENGTH};
    for (int i = 0; i < 2; i++) {
        made.size[i] = grid->count[axes[i]];
        made.origin[i] = grid->origin[axes[i]] * problem_scale(v->p, LENGTH);
        made.spacing[i] = grid->spacing[axes[i]] * problem_scale(v->p, LENGTH);
    }
    made.colours.label = real_part ? with_unit(v, v->fields[strongest].name, extras) : size_label(v, extras);
    const double complex turn = cexp(-I * carg(value_at(v, strongest, brightest)));
    double *image = extras_add_panel(extras, made)->image;
    for (int64_t i = 0; i < made.size[0] * made.size[1]; i++) {
        const int64_t point = level * stride_of(grid, normal) + i % made.size[0] * stride_of(grid, axes[0]) +
                              i / made.size[0] * stride_of(grid, axes[1]);
        image[i] = real_part ? creal(turn * value_at(v, strongest, point)) : size_at(v, point);
    }
}

static int spread(int i, int shown, int count) {
    return shown > 1 ? i * (count - 1) / (shown - 1) : 0;
}

static void draw_planes(const problem *p, const monitor *map, const result_array *fields, const int axes[2],
                        monitor_extras *extras) {
    const int columns = MIN(map->omega_count, MOST_COLUMNS);
    extras->panel_columns = MAX(columns, 2);
    for (int i = 0; i < 2 * columns; i++) {
        const int frequency = spread(i % columns, columns, map->omega_count);
        const view v = view_at(p, map, fields, frequency, has_reference(p, map, &map->omega[frequency], 1));
        add_plane(&v, axes, i >= columns, extras);
    }
}

static void draw_line(const problem *p, const monitor *map, const result_array *fields, int axis,
                      monitor_extras *extras) {
    const sample_grid *grid = &map->sensors->grid;
    const bool relative = has_reference(p, map, map->omega, map->omega_count);
    double *sizes = NEW(double, grid->count[axis] * map->omega_count);
    view v = view_at(p, map, fields, 0, relative);
    for (int k = 0; k < map->omega_count; k++) {
        v = view_at(p, map, fields, k, relative);
        for (int64_t i = 0; i < grid->count[axis]; i++) {
            sizes[i * map->omega_count + k] = size_at(&v, i);
        }
    }
    const double scale = problem_scale(p, LENGTH);
    const spectral_series shown = {sizes,
                                   grid->count[axis],
                                   grid->origin[axis] * scale,
                                   grid->spacing[axis] * scale,
                                   {axis_name(axis), .kind = SHOWS_LENGTH},
                                   size_label(&v, extras),
                                   .space = *grid};
    plot_spectral_series(p, map, &shown, extras);
    free(sizes);
}

void draw_map(const problem *p, const monitor *map, const result_array *fields, monitor_extras *extras) {
    int axes[AXES] = {0}, extended = 0;
    for (int axis = 0; axis < AXES; axis++) {
        if (map->sensors->grid.count[axis] > 1) {
            axes[extended++] = axis;
        }
    }
    if (extended > 1) {
        draw_planes(p, map, fields, axes, extras);
    } else {
        draw_line(p, map, fields, axes[0], extras);
    }
}
