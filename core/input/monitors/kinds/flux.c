/* The spectral flux through a plane, or through a row of them: Re of the integral of E x conj(H), of their Fourier
 * transforms. */
#include <math.h>

#include "input/monitors/cut_plane.h"
#include "input/monitors/spectral_picture.h"
#include "input/monitors/spectral_table.h"
#include "input/reading/values.h"

enum { TANGENTIAL = 4, USUAL_PLANES = 101, MOST_PLANES = 100000 };
static const double PICTURE_DEPTH = 1e-4;

/* Planes at equal steps from the monitor's `at`. A single one that is given as a number has no step. */
typedef struct {
    int64_t count;
    double step;
} plane_row;

static double read_coordinate(reader *r, item *value, int axis) {
    const double coordinate = read_number(r, value, LENGTH, ANY_FINITE, r->p->axes[axis].low);
    check_inside(r, value, axis, coordinate);
    return coordinate;
}

static plane_row read_planes(reader *r, item *at, monitor *plane) {
    const char *axes[] = {"x", "y", "z", NULL};
    axes[r->p->dimensions] = NULL;
    const int axis = one_of(r, read_map(r, at, axes), axes, true);
    item *value = axis >= 0 ? item_get(at, axes[axis]) : NULL;
    plane->axis = MAX(axis, 0);
    if (value == NULL || value->type != ITEM_MAP) {
        plane->at[plane->axis] = read_coordinate(r, value, plane->axis);
        return (plane_row){1, 0};
    }
    read_map(r, value, KEYS("from", "to", "count"));
    const double from = read_coordinate(r, require(r, value, "from"), axis),
                 to = read_coordinate(r, require(r, value, "to"), axis);
    const int64_t count = read_integer(r, item_get(value, "count"), 2, MOST_PLANES, USUAL_PLANES);
    if (from == to && r->messages->errors == 0) {
        refuse(r, value, "these planes coincide; for a single one, give its %c alone", 'x' + axis);
    }
    plane->at[axis] = fmin(from, to);
    return (plane_row){count, fabs(to - from) / (double)(count - 1)};
}

/* The two components of E that lie in the plane, each followed by the one of H that it is crossed with. */
static sensor plane_sensor(reader *r, const monitor *plane, plane_row row) {
    const problem *problem = r->p;
    const int first = (plane->axis + 1) % AXES, second = (plane->axis + 2) % AXES;
    int64_t counts[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const extent *span = &problem->axes[axis];
        counts[axis] = axis == plane->axis
                           ? row.count
                           : span->cells * MAX(2, (problem->method.high + 1) / 2) + (span->side[0] != PERIODIC);
    }
    sensor made = {grid_over_box(problem, counts), KEEP(r, int, TANGENTIAL), TANGENTIAL, NULL};
    made.grid.origin[plane->axis] = plane->at[plane->axis];
    made.grid.spacing[plane->axis] = row.step;
    COPY(made.quantities, ((int[]){FIRST_E + first, FIRST_H + second, FIRST_E + second, FIRST_H + first}), TANGENTIAL);
    return made;
}

static void read_flux(reader *r, item *entry, monitor *plane) {
    read_map(r, entry, KEYS("name", "type", "at", FREQUENCY_KEYS));
    const plane_row row = read_planes(r, require(r, entry, "at"), plane);
    read_frequencies(r, entry, plane);
    *APPEND(plane->sensors, plane->sensor_count) = plane_sensor(r, plane, row);
    for (int64_t i = 0; i < row.count && r->messages->errors == 0; i++) {
        const double at = plane->at[plane->axis] + (double)i * row.step;
        if (plane_is_cut(r->p, plane->axis, at)) {
            add_cut_plane(r, plane->axis, at, &plane->sensors, &plane->sensor_count);
        }
    }
    pool_adopt(&r->document->memory, plane->sensors);
}

/* The trapezoidal rule, which for periodic, mirrored or decaying fields is as accurate as they are. Each plane's flux
 * is added to its own of the `fluxes`. */
static void integrate_planes(const problem *problem, const monitor *plane, const double *values, double *fluxes) {
    const sample_grid *grid = &plane->sensors[0].grid;
    for (int64_t point = 0; point < grid_volume(grid); point++) {
        double weight = 1;
        int64_t rest = point, which = 0;
        for (int axis = 0; axis < problem->dimensions; rest /= grid->count[axis++]) {
            const int64_t i = rest % grid->count[axis];
            const bool end = problem->axes[axis].side[0] != PERIODIC && (i == 0 || i + 1 == grid->count[axis]);
            weight *= axis == plane->axis ? 1 : grid->spacing[axis] * (end ? 0.5 : 1);
            which = axis == plane->axis ? i : which;
        }
        const double *at = values + point * 2 * TANGENTIAL;
        fluxes[which] += weight * (at[0] * at[2] + at[1] * at[3] - at[4] * at[6] - at[5] * at[7]);
    }
}

static int64_t count_planes(const monitor *plane) {
    return plane->sensors[0].grid.count[plane->axis];
}

static double plane_position(const problem *problem, const monitor *plane, int64_t index) {
    return (plane->at[plane->axis] + (double)index * plane->sensors[0].grid.spacing[plane->axis]) *
           problem_scale(problem, LENGTH);
}

/* The energy is the integral of flux / pi over omega. A picture shows it per unit of its own axis. */
static column_look flux_look(const problem *problem, const monitor *plane) {
    static const char *const energies[AXES] = {"J/m^2", "J/m", "J"};
    const shown_unit *across = &plane->terms.unit;
    const column_look look = {
        {make_label("%s per %s", energies[problem->dimensions - 1], across->name.text), 1 / (M_PI * across->factor)},
        .per_wavelength = plane->terms.key == BY_WAVELENGTH};
    return problem->physical ? look : (column_look){.unit.factor = 0};
}

static result_table columns(const problem *problem, const monitor *plane) {
    static const char *const units[AXES] = {"J s/m^2", "J s/m", "J s"};
    result_table table = start_spectral_columns(problem);
    add_column(&table, "flux",
               (column_facts){.unit = column_unit(problem, units[problem->dimensions - 1]),
                              .look = flux_look(problem, plane)});
    if (count_planes(plane) > 1) {
        add_column(&table, axis_name(plane->axis),
                   (column_facts){.role = COLUMN_KEY, .unit = column_unit(problem, "m")});
    }
    end_spectral_columns(problem, plane, &table);
    return table;
}

/* A whole spectrum for each plane in turn. */
static result_table empty_table(const problem *problem, const monitor *plane) {
    result_table table = columns(problem, plane);
    set_rows(&table, count_planes(plane) * plane->omega_count);
    for (int64_t row = 0; row < table.rows; row++) {
        set_row_frequency(problem, plane, plane->omega[row % plane->omega_count], &table, row);
        if (count_planes(plane) > 1) {
            table.values[row * table.columns + 2] = plane_position(problem, plane, row / plane->omega_count);
        }
    }
    return table;
}

/* A plane that an edge cuts has sensors of its own after the first, and their fluxes replace that one's. */
static void integrate_cut_planes(const monitor_readings *readings, double scale, const result_table *table) {
    const monitor *plane = readings->monitor;
    const double step = plane->sensors[0].grid.spacing[plane->axis];
    for (int64_t i = 1, last = -1; i < plane->sensor_count; i++) {
        const sensor *part = &plane->sensors[i];
        const int64_t which =
            step > 0 ? llround((place_along(&part->grid, 0, plane->axis) - plane->at[plane->axis]) / step) : 0;
        transforms *sums = open_transforms(readings, (int)i);
        for (int f = 0; f < plane->omega_count; f++) {
            double *flux = &table->values[(which * plane->omega_count + f) * table->columns + 1];
            *flux = (which == last ? *flux : 0) + scale * surface_flux(part, transforms_at(sums, f));
        }
        transforms_close(sums);
        last = which;
    }
}

static result_table tabulate(const monitor_readings *readings) {
    const problem *problem = readings->problem;
    const monitor *plane = readings->monitor;
    const dimension unit = dimension_times(dimension_times(INTENSITY, DURATION, 2), LENGTH, problem->dimensions - 1);
    const result_table table = empty_table(problem, plane);
    const int64_t planes = count_planes(plane);
    double *fluxes = NEW(double, planes);
    transforms *sums = open_transforms(readings, 0);
    for (int i = 0; i < plane->omega_count; i++) {
        CLEAR(fluxes, planes);
        integrate_planes(problem, plane, transforms_at(sums, i), fluxes);
        for (int64_t k = 0; k < planes; k++) {
            table.values[(k * plane->omega_count + i) * table.columns + 1] = fluxes[k] * problem_scale(problem, unit);
        }
    }
    transforms_close(sums);
    integrate_cut_planes(readings, problem_scale(problem, unit), &table);
    free(fluxes);
    return table;
}

static void plot_first_and_last(const problem *problem, const monitor *plane, const double *fluxes,
                                monitor_extras *extras) {
    const double peak = extras->panels[0].colours.range[1];
    extras_add_panel(extras, (panel){.across = spectral_axis(problem, plane),
                                     .up = {"spectral flux (dB)", .range = {1.5 * 10 * log10(PICTURE_DEPTH), 3}}});
    for (int side = 0; side < 2; side++) {
        const int64_t index = side * (count_planes(plane) - 1);
        const char *legend = extras_text(
            extras, "%c = %s", 'x' + plane->axis,
            problem_length(problem, plane_position(problem, plane, index) / problem_scale(problem, LENGTH)).text);
        const curve line = extras_add_curve(extras, legend, side ? SOLID : DASHED, plane->omega_count);
        for (int i = 0; i < plane->omega_count; i++) {
            line.x[i] = spectral_coordinate(problem, plane, plane->omega[i]);
            line.y[i] = 10 * log10(fmax(fabs(fluxes[index * plane->omega_count + i]) / peak, 1e-30));
        }
    }
}

static void present(const monitor_readings *readings, const result_table *table, monitor_extras *extras,
                    report *messages) {
    (void)messages;
    const problem *problem = readings->problem;
    const monitor *plane = readings->monitor;
    if (count_planes(plane) == 1) {
        return;
    }
    double *fluxes = NEW(double, table->rows);
    for (int64_t row = 0; row < table->rows; row++) {
        fluxes[row] = shown_value(table, row, 1);
    }
    const double first = plane_position(problem, plane, 0);
    const spectral_series shown = {
        fluxes,
        count_planes(plane),
        first,
        plane_position(problem, plane, 1) - first,
        {axis_name(plane->axis), .kind = SHOWS_LENGTH},
        problem->physical ? extras_text(extras, "spectral flux (%s)", unit_shown(table, 1).name.text) : "spectral flux",
        PICTURE_DEPTH,
        .space = problem->dimensions == 1 ? plane->sensors[0].grid : (sample_grid){.count = {0}}};
    if (plot_spectral_series(problem, plane, &shown, extras)) {
        plot_first_and_last(problem, plane, fluxes, extras);
    }
    free(fluxes);
}

const monitor_kind FLUX_MONITOR = {"flux",
                                   read_flux,
                                   tabulate,
                                   columns,
                                   .value_label = "spectral flux",
                                   .present = present,
                                   .errs = {.of_transforms = true}};
