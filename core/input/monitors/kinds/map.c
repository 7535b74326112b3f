/* The Fourier transforms of fields over a box, a plane or a line. */
#include <math.h>

#include "input/monitors/map_picture.h"
#include "input/monitors/spectral_table.h"
#include "input/reading/values.h"
#include "physics/problem/waveform.h"

enum { USUAL_FREQUENCIES = 5, MOST_SAMPLES = 1000000, DIGEST_POINTS = 64 };

static void read_corners(reader *r, item *entry, double low[AXES], double high[AXES]) {
    const problem *p = r->p;
    item *min = item_get(entry, "min"), *max = item_get(entry, "max");
    for (int axis = 0; axis < p->dimensions; axis++) {
        low[axis] = p->axes[axis].low;
        high[axis] = p->axes[axis].high;
    }
    for (int side = 0; side < 2; side++) {
        item *corner = side ? max : min;
        double *at = side ? high : low;
        const bool known = corner != NULL && read_point(r, corner, MAYBE_INFINITE, at);
        for (int axis = 0; axis < p->dimensions && known; axis++) {
            at[axis] = isfinite(at[axis]) ? at[axis] : (at[axis] < 0 ? p->axes[axis].low : p->axes[axis].high);
            check_inside(r, corner, axis, at[axis]);
        }
    }
    for (int axis = 0; axis < p->dimensions && r->messages->errors == 0; axis++) {
        if (low[axis] > high[axis]) {
            refuse(r, max ? max : min, "'min' lies above 'max' along %c", 'x' + axis);
        }
    }
}

/* Enough for a picture, and for the shortest wave in a medium of index 3. The mesh has no say, so that runs on several
 * meshes can be compared. */
static double usual_spacing(const problem *p, const monitor *map, const double low[AXES], const double high[AXES]) {
    static const double along_longest[] = {1, 1000, 200, 40}, per_wavelength[] = {1, 24, 12, 6};
    double longest = 0, fastest = 0;
    int extended = 0;
    for (int axis = 0; axis < p->dimensions; axis++) {
        longest = fmax(longest, high[axis] - low[axis]);
        extended += high[axis] > low[axis];
    }
    for (int i = 0; i < map->omega_count; i++) {
        fastest = fmax(fastest, map->omega[i]);
    }
    return fmin(longest / along_longest[extended],
                2 * M_PI / (fastest * sqrt(p->epsilon * p->mu) * per_wavelength[extended]));
}

/* Both ends are sampled, but for the upper one of a whole period. */
static sample_grid read_grid(reader *r, item *entry, const monitor *map) {
    const problem *p = r->p;
    double low[AXES] = {0}, high[AXES] = {0};
    read_corners(r, entry, low, high);
    const double spacing = usual_spacing(p, map, low, high);
    sample_grid grid = {.count = {1, 1, 1}};
    for (int axis = 0; axis < p->dimensions; axis++) {
        const extent *span = &p->axes[axis];
        const double length = high[axis] - low[axis];
        const bool closed = span->side[0] != PERIODIC || length < (span->high - span->low) * (1 - 1e-12);
        const int64_t usual = length > 0 ? (int64_t)fmin(ceil(length / spacing - 1e-9), MOST_SAMPLES - 1) + closed : 1;
        const int64_t count =
            read_integer(r, read_per_axis(r, item_get(entry, "samples"), axis, true), 1, MOST_SAMPLES, usual);
        grid.count[axis] = length > 0 ? count : 1;
        grid.spacing[axis] = grid.count[axis] > 1 ? length / (double)(count - closed) : 0;
        grid.origin[axis] = grid.count[axis] > 1 ? low[axis] : low[axis] + length / 2;
    }
    return grid;
}

/* A Bloch vector stands for the angle of incidence at one frequency alone. */
static void keep_to_carrier(reader *r, item *entry, monitor *map) {
    const double carrier = r->p->sources[0].omega;
    if (one_of(r, entry, OMEGA_KEYS, false) < 0) {
        map->omega_count = 1;
        map->omega[0] = carrier;
    } else if (map->omega_count > 1 || fabs(map->omega[0] / carrier - 1) > 1e-4) {
        refuse(r, entry,
               "in this scene the angle of incidence holds at one frequency in a run, here omega = %s; give the "
               "source the map's frequency as its carrier, and sweep that for more",
               problem_amount(r->p, carrier, FREQUENCY).text);
    }
}

static void read_field_map(reader *r, item *entry, monitor *map) {
    read_map(r, entry, KEYS("name", "type", "fields", "min", "max", "samples", FREQUENCY_KEYS));
    read_counted_frequencies(r, entry, USUAL_FREQUENCIES, map);
    if (r->p->bloch_series && r->messages->errors == 0) {
        keep_to_carrier(r, entry, map);
    }
    sensor *whole = map->sensors = KEEP(r, sensor, 1);
    map->sensor_count = 1;
    whole->quantities = read_field_list(r, require(r, entry, "fields"), false, &whole->quantity_count);
    whole->grid = read_grid(r, entry, map);
}

static dimension transform_unit(const problem *p, int field_index) {
    return dimension_times(p->fields[field_index].unit, DURATION, 1);
}

/* A source is spread over a few cells, so the field there depends on the mesh. The distance does not, lest runs choose
 * different points. */
static bool is_beside_a_source(const problem *p, const sample_grid *grid, int64_t point) {
    bool beside = false;
    for (const source *wave = p->sources; wave != NULL && wave < p->sources + p->source_count; wave++) {
        double squared = 0;
        int64_t rest = point;
        for (int axis = 0; axis < MIN(p->dimensions, AXES); rest /= grid->count[axis++]) {
            const double at = grid->origin[axis] + (double)(rest % grid->count[axis]) * grid->spacing[axis];
            squared += wave->heading == 0 || axis == wave->axis ? pow(at - wave->position[axis], 2) : 0;
        }
        beside |= !wave->lights_box && wave->width == 0 && sqrt(squared * p->epsilon * p->mu) * wave->band[1] < M_PI;
    }
    return beside;
}

static int64_t digest_point(const problem *p, const sample_grid *grid, int index) {
    enum { TRIES = 16 };
    int64_t point = 0;
    for (int k = 0; k < TRIES && (k == 0 || is_beside_a_source(p, grid, point)); k++) {
        point = (int64_t)(fmod(0.3 + index * 0.6180339887498949 + k * M_SQRT2, 1) * (double)grid_volume(grid));
    }
    return point;
}

static result_table columns(const problem *p, const monitor *map) {
    result_table table = start_spectral_columns(p);
    add_transform_columns(p, map->sensors->quantities, map->sensors->quantity_count, &table);
    return table;
}

/* Some points, spread by the golden ratio, stand for the map where runs are compared. */
static result_table tabulate(const monitor_readings *readings) {
    const problem *p = readings->problem;
    const monitor *map = readings->monitor;
    const sensor *whole = map->sensors;
    const int width = 2 * whole->quantity_count;
    result_table table = columns(p, map);
    set_rows(&table, (int64_t)map->omega_count * DIGEST_POINTS);
    transforms *sums = open_transforms(readings, 0);
    double *row = table.values;
    for (int i = 0; i < map->omega_count; i++) {
        const double *values = transforms_at(sums, i);
        for (int n = 0; n < DIGEST_POINTS; n++, row += table.columns) {
            const int64_t point = digest_point(p, &whole->grid, n);
            row[0] = map->omega[i] * problem_scale(p, FREQUENCY);
            for (int k = 0; k < width; k++) {
                row[1 + k] = values[point * width + k] * problem_scale(p, transform_unit(p, whole->quantities[k / 2]));
            }
        }
    }
    transforms_close(sums);
    return table;
}

static result_array add_axes(const problem *p, const monitor *map, monitor_extras *extras) {
    const sample_grid *grid = &map->sensors->grid;
    result_array shape = {.rank = 1 + p->dimensions, .along = {add_omega_axis(p, map, extras)}, .paired = true};
    for (int axis = 0; axis < p->dimensions; axis++) {
        const int index = extras_add_axis(extras, axis_name(axis), LENGTH, grid->count[axis]);
        for (int64_t i = 0; i < grid->count[axis]; i++) {
            extras->arrays[index].values[i] =
                (grid->origin[axis] + (double)i * grid->spacing[axis]) * problem_scale(p, LENGTH);
        }
        shape.along[p->dimensions - axis] = index;
    }
    return shape;
}

/* The transform of a lone source's wave, by which the fields can be divided. */
static void add_source_spectrum(const monitor_readings *readings, int omega_axis, monitor_extras *extras) {
    const problem *p = readings->problem;
    const monitor *map = readings->monitor;
    double complex *spectrum = NEW(double complex, map->omega_count);
    source_transform(p, p->sources, 1, readings->time, map->omega, map->omega_count, spectrum);
    double *values =
        extras_add_array(extras, (result_array){"source_spectrum", DURATION, 1, {omega_axis}, .paired = true});
    for (ptrdiff_t i = 0; i < map->omega_count; i++) {
        values[2 * i] = creal(spectrum[i]) * problem_scale(p, DURATION);
        values[2 * i + 1] = cimag(spectrum[i]) * problem_scale(p, DURATION);
    }
    free(spectrum);
}

/* An oblique run's time at a place r is t - slowness . r. */
static double complex oblique_phase(const problem *p, const sample_grid *grid, int64_t point, double omega) {
    double lag = 0;
    for (int axis = 0; axis < p->dimensions; point /= grid->count[axis++]) {
        lag += p->slowness[axis] * grid_place(grid, axis, point % grid->count[axis]);
    }
    return lag == 0 ? 1 : cexp(I * omega * lag);
}

static void present(const monitor_readings *readings, const result_table *table, monitor_extras *extras,
                    report *messages) {
    (void)table;
    (void)messages;
    const problem *p = readings->problem;
    const monitor *map = readings->monitor;
    const sensor *whole = map->sensors;
    const int64_t volume = grid_volume(&whole->grid);
    result_array shape = add_axes(p, map, extras);
    const int first_field = extras->array_count;
    double *scales = NEW(double, whole->quantity_count);
    for (int k = 0; k < whole->quantity_count; k++) {
        shape.name = p->fields[whole->quantities[k]].name;
        shape.unit = transform_unit(p, whole->quantities[k]);
        scales[k] = problem_scale(p, shape.unit);
        extras_add_array(extras, shape);
    }
    transforms *sums = open_transforms(readings, 0);
    for (int i = 0; i < map->omega_count; i++) {
        const double *values = transforms_at(sums, i);
        for (int64_t point = 0; point < volume; point++) {
            const double complex phase = oblique_phase(p, &whole->grid, point, map->omega[i]);
            for (int k = 0; k < whole->quantity_count; k++, values += 2) {
                const double complex value = (values[0] + I * values[1]) * phase;
                double *pair = extras->arrays[first_field + k].values + 2 * (i * volume + point);
                pair[0] = creal(value) * scales[k];
                pair[1] = cimag(value) * scales[k];
            }
        }
    }
    free(scales);
    transforms_close(sums);
    if (p->source_count == 1) {
        add_source_spectrum(readings, shape.along[0], extras);
    }
    draw_map(p, map, &extras->arrays[first_field], extras);
}

const monitor_kind MAP_MONITOR = {"map",
                                  read_field_map,
                                  tabulate,
                                  columns,
                                  .present = present,
                                  .files = {".h5"},
                                  .errs = {.of_transforms = true, .skips_sources = true}};
