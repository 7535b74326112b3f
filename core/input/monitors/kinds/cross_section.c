/* What one object scatters and absorbs of a plane wave, over the incident intensity. On a box around it, the flux of
 * the field less the layered background's is what it scatters, and the field's own flux inwards is what it absorbs. */
#include <math.h>

#include "input/monitors/lighting.h"
#include "input/monitors/spectral_table.h"
#include "input/monitors/surface.h"
#include "input/reading/values.h"
#include "physics/problem/waveform.h"

enum { SCATTERING, ABSORPTION, EXTINCTION, OF_PEAK };

typedef struct {
    int faces[2 * AXES]; /* by sensor: twice its normal, plus 1 if it is the upper one */
    int images;          /* of the box, in its walls of symmetry, with itself */
    bool linear, lossless;
} section_plan;

static bool check_scene(reader *r, item *entry) {
    const problem *p = r->p;
    int closed = p->dimensions == 1 ? 1 : -1;
    for (int axis = 0; axis < p->dimensions; axis++) {
        closed = p->axes[axis].side[0] != ABSORBING && p->axes[axis].side[1] != ABSORBING ? axis : closed;
    }
    if (closed >= 0) {
        refuse(r, entry,
               "this sample is endless along %c, so it has no cross section; use a monitor of type 'transmission'%s",
               'x' + closed, p->dimensions > 1 ? ", or make that axis absorbing" : "");
        return false;
    }
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        double complex at_end = 0;
        source_wave(p, wave, p->time.end, 0, isinf(wave->last) && isfinite(p->time.end), &at_end);
        if (!(cabs(at_end) < 1e-4)) {
            refuse(r, entry,
                   "a cross section needs a wave that is over before the run ends; give the source a band, "
                   "or a Gaussian envelope");
            return false;
        }
    }
    return true;
}

static void check_losses(reader *r, item *entry, const source *wave, const monitor *result, section_plan *plan) {
    plan->lossless = plan->linear;
    for (int i = 0; i < r->p->medium_count; i++) {
        plan->lossless &= !medium_is_lossy(r->p, i, result);
    }
    for (int i = 0; i < wave->layer_count; i++) {
        if (medium_loss(r->p, &wave->layers[i], result) > 1e-4) {
            report_add(r->messages, i == 0 ? WARNING : NOTICE, entry->where,
                       "the %s, so scattering is what leaves the box, and absorption is all that the object adds "
                       "within it; both depend on the box's size",
                       i == 0 ? "medium around the object absorbs" : "layers around the object absorb");
        }
    }
}

static void place_box(reader *r, const source *wave, monitor *result, section_plan *plan) {
    const problem *p = r->p;
    scenery view = scenery_new(p);
    volume box = whole_box(p);
    plan->images = 1;
    for (int face = 0; face < 2 * p->dimensions; face++) {
        const int axis = face / 2, side = face % 2;
        if (p->axes[axis].side[side] == ABSORBING) {
            const double inset = clear_inset(&view, wave, wave->layers, wave->layer_count, axis, side);
            if (side) {
                box.high[axis] -= inset;
            } else {
                box.low[axis] += inset;
            }
            plan->faces[result->sensor_count++] = face;
        } else if (axis != wave->axis) {
            plan->images *= 2;
        }
    }
    scenery_free(&view);
    result->sensors = KEEP(r, sensor, result->sensor_count);
    for (int i = 0; i < result->sensor_count; i++) {
        const int axis = plan->faces[i] / 2;
        volume piece = box;
        piece.low[axis] = piece.high[axis] = (plan->faces[i] % 2 ? box.high : box.low)[axis];
        result->sensors[i] = surface_sensor(r, piece, axis, wave);
    }
}

static void read_cross_section(reader *r, item *entry, monitor *result) {
    read_map(r, entry, KEYS("name", "type", FREQUENCY_KEYS));
    const source *wave = read_lit_monitor(r, entry, result);
    if (wave != NULL && check_scene(r, entry)) {
        section_plan *plan = result->plan = KEEP(r, section_plan, 1);
        plan->linear = problem_is_linear(r->p);
        check_losses(r, entry, wave, result, plan);
        place_box(r, wave, result, plan);
    }
}

/* The layered background's waves at one frequency. */
typedef struct {
    const layered_background *scene;
    double omega;
    layer_wave *waves;
} bare_field;

/* [place along the wave][quantity], for the caller to free. */
static double complex *bare_field_on(const bare_field *bare, const sensor *face) {
    const source *wave = bare->scene->source;
    double complex *values = NEW(double complex, face->grid.count[wave->axis] * ON_SURFACE);
    for (int64_t i = 0; i < face->grid.count[wave->axis]; i++) {
        const double coordinate = face->grid.places[wave->axis][i];
        partial_wave parts[PARTIAL_WAVES];
        const int count = background_waves_at(bare->scene, bare->omega, bare->waves,
                                              layer_at(bare->scene->problem, wave, coordinate), coordinate, parts);
        for (int k = 0; k < count * ON_SURFACE; k++) {
            values[i * ON_SURFACE + k % ON_SURFACE] += parts[k / ON_SURFACE].field[face->quantities[k % ON_SURFACE]];
        }
    }
    return values;
}

static void add_face(const bare_field *bare, const sensor *face, double outwards, const double *values,
                     double *powers) {
    double complex *without = bare_field_on(bare, face);
    for (int64_t point = 0; point < grid_volume(&face->grid); point++) {
        const double complex *own = without + index_along(&face->grid, point, bare->scene->source->axis) * ON_SURFACE;
        double complex total[ON_SURFACE], scattered[ON_SURFACE];
        surface_fields(values, point, total);
        for (int i = 0; i < ON_SURFACE; i++) {
            scattered[i] = total[i] - own[i];
        }
        powers[SCATTERING] += outwards * face->weights[point] * flux_density(scattered);
        powers[ABSORPTION] -= outwards * face->weights[point] * (flux_density(total) - flux_density(own));
    }
    free(without);
}

static void divide_by_flux(const problem *p, const section_plan *plan, double flux, double peak, double *results) {
    const double reference = reference_flux(flux, peak);
    const double unit = problem_scale(p, dimension_times(DIMENSIONLESS, LENGTH, p->dimensions - 1));
    results[EXTINCTION] = results[SCATTERING] + results[ABSORPTION];
    for (int i = 0; i < OF_PEAK; i++) {
        results[i] = reference > 0 ? results[i] * plan->images * unit / reference : 0;
    }
    if (!plan->linear) {
        results[OF_PEAK] = reference != flux;
    }
}

static result_table columns(const problem *p, const monitor *box) {
    const section_plan *plan = box->plan;
    const label unit = column_unit(p, p->dimensions == AXES ? "m^2" : "m");
    const shown_unit length = fitting_unit(p->physical, problem_size(p), "m");
    const column_look look = {
        .unit = {make_label("%s%s", length.name.text, p->physical && p->dimensions == AXES ? "^2" : ""),
                 pow(length.factor, p->dimensions - 1)}};
    result_table table = start_spectral_columns(p);
    add_column(&table, "scattering", (column_facts){.unit = unit, .look = look, .family = 1, .keeps_digits = true});
    add_column(&table, "absorption", (column_facts){.unit = unit, .look = look, .family = 1});
    add_column(&table, "extinction", (column_facts){.unit = unit, .look = look, .family = 1});
    if (!plan->linear) {
        add_column(&table, "of_peak", (column_facts){.role = COLUMN_REMARK});
    }
    end_spectral_columns(p, box, &table);
    return table;
}

static result_table measure(const monitor_readings *readings) {
    const problem *p = readings->problem;
    const monitor *box = readings->monitor;
    const section_plan *plan = box->plan;
    const result_table table = spectral_table(p, box);
    layered_background scene = background_new(p, p->sources);
    bare_field bare = {&scene, .waves = NEW(layer_wave, p->sources->layer_count)};
    double complex *incident = incident_spectrum(p, readings->time, box->omega, box->omega_count);
    const double peak = plan->linear ? 0 : peak_incident_flux(&scene, readings->time);
    transforms *sums[2 * AXES];
    for (int i = 0; i < box->sensor_count; i++) {
        sums[i] = open_transforms(readings, i);
    }
    for (int row = 0; row < box->omega_count; row++) {
        const double complex *own = incident + (ptrdiff_t)row * POLARIZATIONS;
        bare.omega = box->omega[row];
        background_solve(&scene, bare.omega, own, bare.waves);
        for (int i = 0; i < box->sensor_count; i++) {
            add_face(&bare, &box->sensors[i], plan->faces[i] % 2 ? 1 : -1, transforms_at(sums[i], row),
                     spectral_results(&table, row));
        }
        divide_by_flux(p, plan, incident_flux(&bare.waves->in, own), peak, spectral_results(&table, row));
    }
    for (int i = 0; i < box->sensor_count; i++) {
        transforms_close(sums[i]);
    }
    free(incident);
    free(bare.waves);
    background_free(&scene);
    return table;
}

/* What cannot absorb, does not; the flux inwards is then a check. */
static result_table tabulate(const monitor_readings *readings) {
    const section_plan *plan = readings->monitor->plan;
    const result_table table = measure(readings);
    for (int row = 0; row < table.rows && plan->lossless; row++) {
        double *results = spectral_results(&table, row);
        results[ABSORPTION] = 0;
        results[EXTINCTION] = results[SCATTERING];
    }
    return table;
}

/* The largest scattering of an object that cannot absorb, and the most that it seems to. */
static void find_balance(const monitor_readings *readings, double *largest, double *worst) {
    result_table table = measure(readings);
    *largest = *worst = 0;
    for (int row = 0; row < table.rows; row++) {
        *largest = fmax(*largest, spectral_results(&table, row)[SCATTERING]);
        *worst = fmax(*worst, fabs(spectral_results(&table, row)[ABSORPTION]));
    }
    result_table_free(&table);
}

/* An error e of the scattered field changes the scattering s by 2 e s. It also beats with the incident wave, which
 * carries the box's area a, and so changes the flux inwards by up to 2 e (s + sqrt(s a)). */
static double imbalance(const monitor_readings *readings) {
    const problem *p = readings->problem;
    const section_plan *plan = readings->monitor->plan;
    double largest = 0, worst = 0, area = 0;
    if (plan->lossless) {
        find_balance(readings, &largest, &worst);
    }
    for (int i = 0; i < readings->monitor->sensor_count; i++) {
        area += plan->images * surface_area(&readings->monitor->sensors[i]);
    }
    area *= problem_scale(p, dimension_times(DIMENSIONLESS, LENGTH, p->dimensions - 1));
    return largest > 0 && p->region_count > 0 ? worst / (largest + sqrt(largest * area)) : 0;
}

static void report_balance(const monitor_readings *readings, report *messages) {
    double largest = 0, worst = 0;
    find_balance(readings, &largest, &worst);
    char *balance = string_format("'%s': nothing absorbs, and the power that is taken from the wave is what is "
                                  "scattered, to %.1e of its largest value",
                                  readings->monitor->name, largest > 0 ? worst / largest : 0);
    if (worst > NOTABLE_IMBALANCE * largest) {
        report_suspicion(messages, NOWHERE, "%s" ADVICE_ON_IMBALANCE, balance);
    } else {
        report_add(messages, NOTICE, NOWHERE, "%s", balance);
    }
    free(balance);
}

static void present(const monitor_readings *readings, const result_table *table, monitor_extras *extras,
                    report *messages) {
    const section_plan *plan = readings->monitor->plan;
    const problem *p = readings->problem;
    if (plan->lossless && p->region_count > 0) {
        report_balance(readings, messages);
    }
    if (!plan->linear) {
        draw_against_source(p, readings->monitor, table, extras);
    }
}

const monitor_kind CROSS_SECTION_MONITOR = {
    .name = "cross_section",
    .read = read_cross_section,
    .tabulate = tabulate,
    .columns = columns,
    .value_label = "cross section",
    .present = present,
    .over_source = true,
    .errs = {.of_transforms = true, .phase_is_free = true, .imbalance = imbalance}};
