#include "input/monitors/efficiencies.h"

#include <math.h>

#include "input/monitors/lighting.h"
#include "input/monitors/surface.h"

struct power_meter {
    const problem *problem;
    const source *wave;
    const monitor *monitor;
    const efficiency_plan *plan;
    response sides[SIDES], *media;
    double *fractions;           /* [point of the volume][medium] */
    const double *const *values; /* by sensor, at the frequency at hand */
    double peak;                 /* the incident flux at the peak of the spectrum; 0 in a linear run */
};

/* exp(-i k x) at each point along an axis. Between walls it is the part that an even or an odd field sees, from the
 * lower wall. */
static double complex *order_phases(const power_meter *job, const sample_grid *grid, int axis, int number) {
    const problem *p = job->problem;
    const bool periodic = p->axes[axis].side[0] == PERIODIC;
    const double k = 2 * M_PI * number / diffraction_period(p, axis) + p->bloch[axis];
    double complex *phases = NEW(double complex, 2 * grid->count[axis]);
    for (int64_t i = 0; i < grid->count[axis]; i++) {
        const double coordinate = grid->places[axis][i] - (periodic ? 0 : p->axes[axis].low);
        const double complex whole = axis == job->wave->axis ? 1 : cexp(-I * k * coordinate);
        const bool mirrored = !periodic && axis != job->wave->axis && isfinite(diffraction_period(p, axis));
        phases[2 * i] = mirrored ? creal(whole) : whole;
        phases[2 * i + 1] = mirrored ? I * cimag(whole) : whole;
    }
    return phases;
}

/* The mean of the tangential fields times exp(-i k r). The pair that has the incident wave's polarization is even in
 * the walls, and the other one odd. */
static void order_amplitudes(const power_meter *job, const sensor *plane, const double *values,
                             const diffraction_order *order, double complex amplitudes[ON_SURFACE]) {
    const int even_pair = job->wave->field[tangential_axis(job->wave, P_WAVE)] == 0;
    const int64_t *const counts = plane->grid.count;
    double complex *phases[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        phases[axis] = order_phases(job, &plane->grid, axis, order->along[axis]);
    }
    CLEAR(amplitudes, ON_SURFACE);
    const double area = surface_area(plane);
    for (int64_t point = 0; point < grid_volume(&plane->grid); point++) {
        const int64_t x = point % counts[0], y = point / counts[0] % counts[1], z = point / counts[0] / counts[1];
        double complex fields[ON_SURFACE];
        surface_fields(values, point, fields);
        for (int i = 0; i < ON_SURFACE; i++) {
            const int odd = i / 2 != even_pair;
            amplitudes[i] += plane->weights[point] / area * fields[i] * phases[0][2 * x + odd] *
                             phases[1][2 * y + odd] * phases[2][2 * z + odd];
        }
    }
    for (int axis = 0; axis < AXES; axis++) {
        free(phases[axis]);
    }
}

/* In a medium that absorbs, the flux of two opposed waves is not the difference of their own. */
typedef struct {
    double incident, interference;
} entry_flux;

/* With the admittance Y, the waves that go on and that return have the tangential E of (E +- H / Y) / 2. Gives the flux
 * of the second at the sample, and sets that of the first. */
static double part_waves(const power_meter *job, double omega, const double complex fields[ON_SURFACE],
                         entry_flux *entry) {
    const wave_constants in = wave_constants_in(job->problem, job->wave, &job->sides[REFLECTED], omega,
                                                wavenumber_across(job->problem, job->wave, omega));
    double complex onward[POLARIZATIONS], back[POLARIZATIONS];
    for (ptrdiff_t k = 0; k < POLARIZATIONS; k++) {
        const double complex magnetic = (k == P_WAVE ? 1 : -1) * job->wave->heading * fields[2 * k + 1];
        onward[k] = (fields[2 * k] + magnetic / in.admittance[k]) / 2;
        const double complex passage = cexp(I * in.k[k] * job->plan->gap);
        back[k] = (fields[2 * k] - onward[k]) / passage;
        onward[k] *= passage;
        entry->interference += 2 * cimag(in.admittance[k]) * cimag(back[k] * conj(onward[k]));
    }
    entry->incident = incident_flux(&in, onward);
    return incident_flux(&in, back);
}

/* How much stronger an order that travels is at the sample than on the plane in front. */
static double gain_over_gap(const power_meter *job, double omega, double wavenumber2) {
    const problem *p = job->problem;
    const double loss = cimag(response_permittivity(&job->sides[REFLECTED], job->wave->polarization, omega));
    return exp(2 * job->plan->gap * cimag(csqrt(wavenumber2 + I * omega * omega * p->epsilon * p->mu * loss)));
}

/* The flux of an order that nearly grazes is the product of a strong field and a faint one, whose error is as large as
 * the other's. So it is found from the strong ones, which lie across the order's plane of incidence. That needs a
 * clear, isotropic medium; otherwise, and for a steeper order, this is the flux as it was read. */
static double order_flux(const power_meter *job, const diffraction_order *order, double omega, double wavenumber2,
                         const double complex fields[ON_SURFACE]) {
    static const double GRAZING = 0.3;
    const problem *p = job->problem;
    double complex permittivity[AXES];
    double along[POLARIZATIONS];
    for (int axis = 0; axis < AXES; axis++) {
        permittivity[axis] = p->epsilon * response_permittivity(&job->sides[order->side], axis, omega);
    }
    for (int k = 0; k < POLARIZATIONS; k++) {
        const int axis = tangential_axis(job->wave, k);
        along[k] = (k == P_WAVE ? wavenumber_across(p, job->wave, omega) : 0) +
                   2 * M_PI * order->along[axis] / diffraction_period(p, axis);
    }
    const double across2 = along[0] * along[0] + along[1] * along[1];
    if (is_specular(order) || job->plan->absorbs[order->side] || wavenumber2 > GRAZING * GRAZING * across2 ||
        cabs(permittivity[0] - permittivity[1]) + cabs(permittivity[0] - permittivity[2]) >
            1e-12 * cabs(*permittivity)) {
        return (order->side == TRANSMITTED ? 1 : -1) * job->wave->heading * flux_density(fields);
    }
    const double electric = cabs(along[0] * fields[2] - along[1] * fields[0]),
                 magnetic = cabs(along[0] * fields[1] - along[1] * fields[3]);
    return sqrt(wavenumber2) / (omega * across2) *
           (electric * electric / p->mu + magnetic * magnetic / creal(*permittivity));
}

/* The flux per area that leaves by one side, and each order's. An order that does not travel carries none, unless the
 * medium absorbs it. */
static double measure_side(const power_meter *job, int side, int frequency, double *orders, entry_flux *entry) {
    const efficiency_plan *plan = job->plan;
    const sensor *plane = &job->monitor->sensors[plan->planes[side]];
    const double *values = job->values[plan->planes[side]];
    const double omega = job->monitor->omega[frequency], across = wavenumber_across(job->problem, job->wave, omega);
    const double outwards = side == TRANSMITTED ? job->wave->heading : -job->wave->heading;
    if (side == TRANSMITTED && plan->media[side].medium == MIXED_MEDIA) {
        return outwards * surface_flux(plane, values) / surface_area(plane);
    }
    const bool absorbed = side == TRANSMITTED && plan->absorbs[side];
    double sum = 0;
    for (int i = 0; i < plan->order_count; i++) {
        const diffraction_order *order = &plan->orders[i];
        const double wavenumber2 =
            order->side == side ? order_wavenumber2(job->problem, job->wave, &job->sides[side], omega, across, order)
                                : 0;
        if (order->side == side && (absorbed || wavenumber2 > 0)) {
            const double gain = side == REFLECTED && plan->gap > 0 ? gain_over_gap(job, omega, wavenumber2) : 1;
            double complex amplitudes[ON_SURFACE];
            order_amplitudes(job, plane, values, order, amplitudes);
            orders[i] = side == REFLECTED && is_specular(order)
                            ? part_waves(job, omega, amplitudes, entry)
                            : gain * order_flux(job, order, omega, wavenumber2, amplitudes);
            sum += orders[i];
        }
    }
    return absorbed ? outwards * surface_flux(plane, values) / surface_area(plane) : sum;
}

/* omega Im(epsilon) |E|^2, over the volume. */
static double absorbed_power(const power_meter *job, int frequency) {
    const problem *p = job->problem;
    const sensor *inside = &job->monitor->sensors[job->plan->volume_sensor];
    const double *values = job->values[job->plan->volume_sensor];
    const double omega = job->monitor->omega[frequency];
    double power = 0;
    for (int i = 0; i < AXES * p->medium_count; i++) {
        const double loss = omega * p->epsilon * cimag(response_permittivity(&job->media[i / AXES], i % AXES, omega));
        for (int64_t point = 0; point < grid_volume(&inside->grid); point++) {
            const double *component = values + 2 * (point * AXES + i % AXES);
            power += inside->weights[point] * job->fractions[point * p->medium_count + i / AXES] * loss *
                     (component[0] * component[0] + component[1] * component[1]);
        }
    }
    return power;
}

void measure_efficiency_row(power_meter *job, int frequency, const double *const *values, double *row) {
    job->values = values;
    const efficiency_plan *plan = job->plan;
    entry_flux entry = {0};
    CLEAR(row, efficiency_columns(plan));
    for (int side = 0; side < SIDES && plan->planes[side] >= 0; side++) {
        row[COLUMN_R + side] = measure_side(job, side, frequency, row + FIRST_ORDER_COLUMN, &entry);
    }
    if (plan->loss != NO_LOSS) {
        row[COLUMN_A] = plan->loss == LOSS_IN_VOLUME
                            ? absorbed_power(job, frequency)
                            : entry.incident + entry.interference - row[COLUMN_R] - row[COLUMN_T];
    }
    const double reference = reference_flux(entry.incident, job->peak);
    for (int i = 0; i < efficiency_columns(plan); i++) {
        row[i] = reference > 0 ? row[i] / reference : 0;
    }
    row[SHARE_OF_PEAK] = reference != entry.incident;
}

static void prepare_volume(power_meter *job) {
    const problem *p = job->problem;
    const sample_grid *grid = &job->monitor->sensors[job->plan->volume_sensor].grid;
    job->media = NEW(response, p->medium_count);
    job->fractions = NEW(double, grid->count[0] * p->medium_count);
    for (int64_t point = 0; point < grid->count[0]; point++) {
        double *values = graph_values(p->g, &(graph_point){.coordinates = {grid->places[0][point]}});
        for (int i = 0; i < p->medium_count; i++) {
            job->fractions[point * p->medium_count + i] = values[p->media[i].fraction];
        }
        free(values);
    }
    for (int i = 0; i < p->medium_count; i++) {
        job->media[i] = response_at(p->g, &p->media[i].law, (double[AXES + 1]){0});
    }
}

power_meter *power_meter_new(const problem *p, const monitor *reader, const efficiency_plan *plan, double until) {
    power_meter *job = NEW(power_meter, 1);
    *job = (power_meter){p, p->sources, reader, .plan = plan};
    for (int side = 0; side < SIDES && plan->planes[side] >= 0; side++) {
        if (plan->media[side].medium != MIXED_MEDIA) {
            job->sides[side] = response_at(p->g, &p->media[plan->media[side].medium].law, plan->media[side].place);
        }
    }
    if (plan->loss == LOSS_IN_VOLUME) {
        prepare_volume(job);
    }
    job->peak = plan->linear ? 0 : peak_incident_flux(&(layered_background){p, p->sources, job->sides}, until);
    return job;
}

void power_meter_free(power_meter *job) {
    for (int i = 0; job->media != NULL && i < job->problem->medium_count; i++) {
        response_free(&job->media[i]);
    }
    for (int side = 0; side < SIDES; side++) {
        response_free(&job->sides[side]);
    }
    free(job->media);
    free(job->fractions);
    free(job);
}

void measure_efficiencies(power_meter *job, const monitor_readings *readings, double *rows) {
    transforms *sums[MOST_POWER_SENSORS] = {NULL};
    const double *values[MOST_POWER_SENSORS] = {NULL};
    for (int k = 0; k < job->monitor->sensor_count; k++) {
        sums[k] = open_transforms(readings, k);
    }
    for (int i = 0; i < job->monitor->omega_count; i++) {
        for (int k = 0; k < job->monitor->sensor_count; k++) {
            values[k] = transforms_at(sums[k], i);
        }
        measure_efficiency_row(job, i, values, rows + (int64_t)i * efficiency_columns(job->plan));
    }
    for (int k = 0; k < job->monitor->sensor_count; k++) {
        transforms_close(sums[k]);
    }
}
