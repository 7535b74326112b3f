/* A one-way wave comes from an electric and a magnetic current on a thin Gaussian sheet g(x). For a
 * wave E along k, with the medium's admittance Y(omega),
 *
 *     dD/dt gains g Y E / G,        mu dH/dt gains g k x E / G,
 *
 * where G = exp(-(k w / 2)^2) is the sheet's Fourier transform. The backward waves of the two cancel.
 * The rays of a beam are oblique, which to second order in the angle adds to E, in the first current,
 * (laplacian E - 2 grad div E) / 2 k^2, taken across the beam. */
#include <math.h>

#include "input/sources/kind.h"
#include "input/sources/spot.h"
#include "input/sources/wave.h"
#include "physics/problem/waveform.h"

/* (waist^2 / q)^((d - 1) / 2) exp(-r^2 / q), with q = waist^2 - 2 i focus / k. Adding the sheet's
 * width^2 to q undoes what the sheet does to oblique rays. Its images are those of this component of E. */
static complex_term beam_profile(const spot *design, int component) {
    graph *graph = design->problem->g;
    const source *wave = design->source;
    if (wave->waist == 0) {
        return (complex_term){ONE, ZERO};
    }
    const double complex q = wave->waist * wave->waist + design->width * design->width -
                             2 * I * wave->focus / creal(spot_wavenumber(design, wave->omega));
    complex_term profile = {ONE, ZERO};
    for (int axis = 0; axis < design->problem->dimensions; axis++) {
        if (axis != wave->axis) {
            profile = complex_multiply(graph, profile, spot_profile(design, axis, q, FIRST_E + component));
        }
    }
    return complex_scale(graph, cpow(wave->waist * wave->waist / q, (design->problem->dimensions - 1) / 2.0), profile);
}

static complex_term second_derivative(graph *graph, complex_term a, int i, int j) {
    for (int k = 0; k < 2; k++) {
        const term along = graph_leaf(graph, OP_COORDINATE, k ? j : i);
        a.re = graph_derivative(graph, a.re, along);
        a.im = graph_derivative(graph, a.im, along);
    }
    return a;
}

static complex_term oblique_term(graph *graph, const complex_term *field, int axis, int i) {
    complex_term sum = {ZERO, ZERO};
    for (int n = 0; n < 4; n++) {
        const int j = (axis + 1 + n / 2) % AXES;
        const complex_term part = n % 2 ? complex_scale(graph, -2, second_derivative(graph, field[j], i, j))
                                        : second_derivative(graph, field[i], j, j);
        sum.re = graph_add(graph, sum.re, part.re);
        sum.im = graph_add(graph, sum.im, part.im);
    }
    return sum;
}

static void shape_pulse(const spot *design, excitation *drive, report *messages) {
    graph *graph = design->problem->g;
    const source *wave = design->source;
    const double admittance = creal(spot_wavenumber(design, wave->omega)) / (wave->omega * design->problem->mu);
    drive->peak = wave->intensity > 0
                      ? sqrt(2 * wave->intensity / (admittance * (1 + wave->ellipticity * wave->ellipticity)))
                      : wave->amplitude;
    const int first = (wave->axis + 1) % AXES, second = (wave->axis + 2) % AXES;
    double complex field[AXES] = {0};
    polarize(wave, drive->peak, first + second - wave->polarization,
             wave->polarization == first ? wave->heading : -wave->heading, field);
    complex_term beam[AXES] = {{ZERO, ZERO}};
    for (int k = 0; k < 2; k++) {
        const int i = k ? second : first;
        beam[i] = complex_scale(graph, field[i], beam_profile(design, i));
    }
    for (int k = 0; k < 2; k++) {
        const int i = k ? second : first;
        const term electric = spot_gaussian(design, 1 << wave->axis, FIRST_E + i);
        const term magnetic = spot_gaussian(design, 1 << wave->axis, FIRST_H + i);
        const complex_term crossed = complex_scale(graph, k ? wave->heading : -wave->heading, beam[k ? first : second]);
        spot_add_push(design, &drive->push[FIRST_H + i], magnetic, crossed, PLAIN_FILTER);
        spot_add_push(design, &drive->push[FIRST_E + i], electric, beam[i], ADMITTANCE_FILTER);
        spot_add_push(design, &drive->push[FIRST_E + i], electric, oblique_term(graph, beam, wave->axis, i),
                      OBLIQUE_FILTER);
    }
    if (drive->push[FIRST_H + first] == ZERO && drive->push[FIRST_H + second] == ZERO &&
        drive->push[FIRST_E + first] == ZERO && drive->push[FIRST_E + second] == ZERO) {
        report_add(messages, ERROR, wave->where,
                   "this beam runs along a wall, where its image cancels it; move it off the wall, turn its "
                   "polarization, or use the other kind of wall");
    }
}

static void check_surroundings(const spot *design, report *messages) {
    const problem *problem = design->problem;
    const source *wave = design->source;
    for (int side = 0; side < 2; side++) {
        graph_point at = {{wave->position[0], wave->position[1], wave->position[2]}, NULL, NULL};
        at.coordinates[wave->axis] += (side ? 2.5 : -2.5) * design->width;
        bool disturbed = !design->is_delta && spot_meets_edge(design, wave->axis);
        for (int i = 0; i < problem->medium_count; i++) {
            disturbed |= fabs(graph_value(problem->g, problem->media[i].fraction, &at) - design->fractions[i]) > 0.01;
        }
        if (disturbed) {
            report_add(messages, WARNING, wave->where,
                       "the source is within %s of an interface, so its amplitude and direction are not "
                       "exact; move it away",
                       problem_amount(problem, 3.3 * design->width, LENGTH).text);
        }
    }
}

/* A plane wave whose E lies along an electric wall, or across a magnetic one, is at odds with its own image. */
static void check_walls(const spot *design, const excitation *drive, report *messages) {
    const source *wave = design->source;
    for (int i = 0; i < 2 * design->problem->dimensions && wave->waist == 0; i++) {
        const int axis = i / 2;
        const boundary wall = design->problem->axes[axis].side[i % 2];
        if (axis != wave->axis && (wall == PEC || wall == PMC) &&
            drive->push[FIRST_E + (wall == PMC ? axis : AXES - axis - wave->axis)] != ZERO) {
            report_add(messages, WARNING, wave->where,
                       "this plane wave does not fit the %s wall across %c, so it will not stay plane; a %s wall "
                       "suits a field %s it",
                       wall == PEC ? "pec" : "pmc", 'x' + axis, wall == PEC ? "pmc" : "pec",
                       wall == PEC ? "along" : "across");
        }
    }
}

/* A layer ends, and a plane wave that runs along it is diffracted by that end. */
static void check_sides(const spot *design, report *messages) {
    for (int axis = 0; axis < design->problem->dimensions && design->source->waist == 0; axis++) {
        const boundary *sides = design->problem->axes[axis].side;
        if (axis != design->source->axis && (sides[0] == ABSORBING || sides[1] == ABSORBING)) {
            report_add(messages, WARNING, design->source->where,
                       "this plane wave grazes the absorbing layers across %c, which distort it more and more as it "
                       "travels; make that axis periodic, or give the source a waist",
                       'x' + axis);
        }
    }
}

/* The source is shaped for one index. In a birefringent medium it is right only for the wave that has it. */
static void check_birefringence(const spot *design, report *messages) {
    const source *wave = design->source;
    const int first = wave->polarization, second = AXES - wave->axis - first;
    for (int i = 0; i < design->problem->medium_count; i++) {
        const response *linear = &design->responses[i];
        const double complex own = response_wave_permittivity(linear, wave->axis, first, first, wave->omega);
        const double complex other = response_wave_permittivity(linear, wave->axis, second, second, wave->omega);
        const double complex mixed = response_wave_permittivity(linear, wave->axis, second, first, wave->omega);
        const double share = fmax(fabs(sin(wave->angle)), fabs(wave->ellipticity));
        const double error = design->fractions[i] * (share * cabs(other - own) + cabs(mixed)) / cabs(own) / 4;
        if (error > 1e-4) {
            report_add(messages, WARNING, wave->where,
                       "the medium here is birefringent for this polarization, so the pulse is off by about %.1g, and "
                       "as much goes backwards; put the source outside it, or use one for each of its axes",
                       error);
        }
    }
}

static bool check_travel(const spot *design, report *messages) {
    const double complex k = spot_wavenumber(design, design->source->omega);
    if (!(creal(k) > fabs(cimag(k)))) {
        report_add(messages, ERROR, design->source->where,
                   "no wave travels in the medium here at this frequency (its permittivity is %.3g); change the "
                   "frequency, or move the source",
                   creal(spot_permittivity(design, design->source->omega)));
        return false;
    }
    return true;
}

static void excite(const source_site *site, excitation *drive) {
    spot design = spot_new(site, extent_spacing(&site->problem->axes[site->source->axis]));
    spot_sharpen(&design, site->source->axis);
    if (spot_fits_mesh(&design, site->messages) && check_travel(&design, site->messages)) {
        check_surroundings(&design, site->messages);
        check_sides(&design, site->messages);
        check_birefringence(&design, site->messages);
        shape_pulse(&design, drive, site->messages);
        check_walls(&design, drive, site->messages);
        spot_fit_filters(&design, site, site->source->waist > 0 ? FILTERS : OBLIQUE_FILTER, drive);
    }
    spot_free(&design);
}

/* A pulse needs only its place along the direction; a beam then runs down the middle of the box. */
static void read_position(reader *r, item *entry, source *wave) {
    item *value = require(r, entry, "position");
    for (int axis = 0; axis < r->p->dimensions; axis++) {
        wave->position[axis] = (r->p->axes[axis].low + r->p->axes[axis].high) / 2;
    }
    if (value != NULL && value->type == ITEM_TEXT) {
        wave->position[wave->axis] = read_number(r, value, LENGTH, ANY_FINITE, wave->position[wave->axis]);
    } else {
        read_point(r, value, ANY_FINITE, wave->position);
    }
    for (int axis = 0; axis < r->p->dimensions; axis++) {
        check_inside(r, value, axis, wave->position[axis]);
    }
}

static void read_beam(reader *r, item *entry, source *wave) {
    item *waist = item_get(entry, "waist"), *focus = item_get(entry, "focus");
    wave->waist = read_number(r, waist, LENGTH, POSITIVE, 0);
    wave->focus = wave->heading *
                  (read_number(r, focus, LENGTH, ANY_FINITE, wave->position[wave->axis]) - wave->position[wave->axis]);
    if (waist != NULL && r->p->dimensions == 1) {
        refuse(r, waist, "a beam needs a box of 2 or 3 dimensions");
    }
    if (focus != NULL && waist == NULL) {
        refuse(r, focus, "a focus needs a waist");
    }
}

/* The fluence over the peak intensity. */
static double effective_duration(reader *r, item *value, const source *wave) {
    const double first = fmax(wave->first, r->p->time.start), last = isfinite(wave->last) ? wave->last : r->p->time.end;
    const int64_t count = 4000 + (int64_t)fmin((last - first) * wave->band[1], 1e6);
    double complex *values = NEW(double complex, count);
    source_wave(r->p, wave, first, (last - first) / (double)(count - 1), count, values);
    const double minor = wave->ellipticity * wave->ellipticity;
    double sum = 0, peak = 0;
    for (int64_t i = 0; i < count; i++) {
        sum += 2 * (pow(creal(values[i]), 2) + minor * pow(cimag(values[i]), 2)) / (1 + minor);
        peak = fmax(peak, cabs(values[i]));
    }
    if (isinf(last) || !(cabs(values[count - 1]) < 1e-3 * peak)) {
        refuse(r, value, "only a pulse that ends has an energy; give this beam its 'power'");
    }
    free(values);
    return sum * (last - first) / (double)(count - 1);
}

/* A Gaussian beam's power is its peak intensity times pi waist^2 / 2, to fourth order in its divergence. */
static void read_strength(reader *r, item *entry, source *wave) {
    enum { BY_AMPLITUDE, BY_INTENSITY, BY_ENERGY, BY_POWER };
    const char *const *keys = KEYS("amplitude", "intensity", "energy", "power");
    const int given = MAX(one_of(r, entry, keys, true), BY_AMPLITUDE);
    item *value = item_get(entry, keys[given]);
    const dimension power = dimension_times(INTENSITY, LENGTH, 2);
    const double area = M_PI * wave->waist * wave->waist / 2;
    if (given == BY_AMPLITUDE) {
        wave->amplitude = read_number(r, value, ELECTRIC_FIELD, POSITIVE, 1);
    } else if (given == BY_INTENSITY) {
        wave->intensity = read_number(r, value, INTENSITY, POSITIVE, 1);
    } else if (r->p->dimensions < AXES || item_get(entry, "waist") == NULL) {
        refuse(r, value, "only a beam with a 'waist', in a box of 3 dimensions, has a finite %s; give the 'intensity'",
               keys[given]);
    } else if (given == BY_POWER) {
        wave->intensity = read_number(r, value, power, POSITIVE, 1) / area;
    } else {
        const double energy = read_number(r, value, dimension_times(power, DURATION, 1), POSITIVE, 1);
        wave->intensity = r->messages->errors == 0 ? energy / (area * effective_duration(r, value, wave)) : 1;
    }
}

static void read_pulse(reader *r, item *entry, source *wave) {
    read_map(r, entry, KEYS(WAVE_KEYS, "position", "direction", "intensity", "energy", "power", "waist", "focus"));
    wave->excite = excite;
    read_direction(r, entry, wave);
    read_position(r, entry, wave);
    read_polarization(r, entry, wave->axis == 2 ? 0 : 2, wave);
    if (wave->polarization == wave->axis) {
        refuse(r, item_get(entry, "polarization"), "the polarization must lie across the direction of travel");
    }
    read_carrier(r, entry, true, wave);
    read_beam(r, entry, wave);
    read_envelope(r, entry, wave);
    read_strength(r, entry, wave);
}

const source_kind PULSE_SOURCE = {.name = "pulse", .read = read_pulse};
