/* A one-way wave comes from an electric and a magnetic current on a thin Gaussian sheet g(x). For a
 * wave E along k, with the medium's admittance Y(omega),
 *
 *     dD/dt gains g Y E / G,        mu dH/dt gains g k x E / G,
 *
 * where G = exp(-(k w / 2)^2) is the sheet's Fourier transform. The backward waves of the two cancel.
 * The rays of a beam are oblique, which to second order in the angle adds to E, in the first current,
 * (laplacian E - 2 grad div E) / 2 k^2, taken across the beam. */
#include "solver/sources.h"

#include <math.h>

#include "base/dense.h"
#include "medium/response.h"

enum { PLAIN_FILTER, ADMITTANCE_FILTER, OBLIQUE_FILTER };
static const double SHEET_REACH = 5; /* in widths, where a Gaussian is 1e-11 */

typedef struct {
    const problem *p;
    const source *s;
    int first_signal;
    double width;  /* of the Gaussian */
    bool as_point; /* The filters undo the Gaussian's transform. */
    response *responses;
    double *fractions;
} design;

static double complex permittivity(const design *d, double omega) {
    double complex sum = 0;
    for (int i = 0; i < d->p->medium_count; i++) {
        sum += d->fractions[i] > 0
                   ? d->fractions[i] * response_permittivity(&d->responses[i], d->s->polarization, omega)
                   : 0;
    }
    return sum;
}

static double complex wavenumber(const design *d, double omega) {
    return omega * csqrt(d->p->epsilon * d->p->mu * permittivity(d, omega));
}

static double complex filter_value(const design *d, int filter, double omega) {
    const double complex k = wavenumber(d, omega), undo = cexp(k * k * d->width * d->width / 4);
    const double complex admittance = k / (omega * d->p->mu);
    return undo * (filter == PLAIN_FILTER ? 1 : (filter == ADMITTANCE_FILTER ? admittance : admittance / (2 * k * k)));
}

/* Least squares over the band, weighted by a Gaussian spectrum and by what the sheet makes of it.
 * Returns the relative misfit. */
static double fit_filter(const design *d, int filter, double bandwidth, double complex *coefficients) {
    enum { POINTS = 48, N = FILTER_TERMS };
    double complex normal[N * N] = {0}, values[POINTS];
    double offsets[POINTS], weights[POINTS], misfit = 0, size = 0;
    for (int i = 0; i < POINTS; i++) {
        offsets[i] = 8 * ((i + 0.5) / POINTS - 0.5);
        const double omega = d->s->omega + bandwidth * offsets[i], undo = cabs(filter_value(d, PLAIN_FILTER, omega));
        const bool counts = undo > 1e-30 && undo < 1e30; /* not at a resonance */
        weights[i] = counts ? exp(-offsets[i] * offsets[i]) / pow(fmax(undo, 1), 2) : 0;
        values[i] = counts ? filter_value(d, filter, omega) : 0;
        for (int e = 0; e < N * N; e++) {
            const int row = e / N, column = e % N;
            normal[e] += weights[i] * pow(offsets[i], row + column);
            coefficients[row] += column == 0 ? weights[i] * pow(offsets[i], row) * values[i] : 0;
        }
    }
    solve_dense(N, normal, coefficients);
    for (int i = 0; i < POINTS; i++) {
        double complex fitted = 0;
        for (int n = N - 1; n >= 0; n--) {
            fitted = fitted * offsets[i] + coefficients[n];
        }
        misfit += sqrt(weights[i]) * cabs(fitted - values[i]);
        size += sqrt(weights[i]) * cabs(values[i]);
    }
    for (int n = 0; n < N; n++) {
        coefficients[n] /= pow(bandwidth, n);
    }
    return misfit / size;
}

/* The offset from the source along an axis, to its nearest periodic image. */
static term offset_from(const design *d, int axis) {
    graph *g = d->p->g;
    const extent *e = &d->p->axes[axis];
    const double period = e->high - e->low;
    const term offset = graph_affine(g, -d->s->position[axis], 1, graph_leaf(g, OP_COORDINATE, axis));
    const term turns = graph_function(g, OP_FLOOR, graph_affine(g, 0.5, 1 / period, offset));
    return e->side[0] == PERIODIC ? graph_combine(g, 1, offset, -period, turns) : offset;
}

static term distance2_from(const design *d, int axes) {
    term offsets[AXES] = {ZERO};
    for (int axis = 0; axis < d->p->dimensions; axis++) {
        offsets[axis] = axes >> axis & 1 ? offset_from(d, axis) : ZERO;
    }
    return graph_dot(d->p->g, offsets, offsets);
}

/* A Gaussian of unit integral over `count` axes. */
static term bump(const design *d, term distance2, int count) {
    graph *g = d->p->g;
    const term shape = graph_function(g, OP_EXP, graph_scale(g, -1 / (d->width * d->width), distance2));
    const term within = graph_affine(g, pow(SHEET_REACH * d->width, 2), -1, distance2);
    return graph_where(g, within, graph_scale(g, pow(d->width * sqrt(M_PI), -count), shape), ZERO);
}

typedef struct {
    term re, im;
} complex_term;

static complex_term times(graph *g, double complex factor, complex_term a) {
    const term re = graph_combine(g, creal(factor), a.re, -cimag(factor), a.im);
    return (complex_term){re, graph_combine(g, creal(factor), a.im, cimag(factor), a.re)};
}

/* sum += Re(window * shape * signal), with the fixed factors joined first. */
static void add_push(const design *d, term *sum, term window, complex_term shape, int filter) {
    graph *g = d->p->g;
    for (int part = 0; part < 2; part++) {
        const term fixed = graph_multiply(g, window, part ? shape.im : shape.re);
        const term signal = graph_leaf(g, OP_SIGNAL, d->first_signal + 2 * filter + part);
        *sum = graph_combine(g, 1, *sum, part ? -1 : 1, graph_multiply(g, fixed, signal));
    }
}

/* (waist^2 / q)^((d - 1) / 2) exp(-r^2 / q), with q = waist^2 - 2 i focus / k. Adding the sheet's
 * width^2 to q undoes what the sheet does to oblique rays. */
static complex_term beam_profile(const design *d) {
    graph *g = d->p->g;
    const source *s = d->s;
    if (s->waist == 0) {
        return (complex_term){ONE, ZERO};
    }
    const double complex q =
        s->waist * s->waist + d->width * d->width - 2 * I * s->focus / creal(wavenumber(d, s->omega));
    const term r2 = distance2_from(d, ON_SPACE & ~(1 << s->axis));
    const term size = graph_function(g, OP_EXP, graph_scale(g, -creal(1 / q), r2)),
               phase = graph_scale(g, -cimag(1 / q), r2);
    complex_term profile = {.re = graph_multiply(g, size, graph_function(g, OP_COS, phase))};
    profile.im = graph_multiply(g, size, graph_function(g, OP_SIN, phase));
    return times(g, cpow(s->waist * s->waist / q, (d->p->dimensions - 1) / 2.0), profile);
}

static complex_term second_derivative(graph *g, complex_term a, int i, int j) {
    for (int k = 0; k < 2; k++) {
        const term along = graph_leaf(g, OP_COORDINATE, k ? j : i);
        a.re = graph_derivative(g, a.re, along);
        a.im = graph_derivative(g, a.im, along);
    }
    return a;
}

static complex_term oblique_term(graph *g, complex_term profile, const double complex *field, int axis, int i) {
    complex_term sum = {ZERO, ZERO};
    for (int n = 0; n < 4; n++) {
        const int j = (axis + 1 + n / 2) % AXES;
        const complex_term part = n % 2 ? times(g, -2 * field[j], second_derivative(g, profile, i, j))
                                        : times(g, field[i], second_derivative(g, profile, j, j));
        sum.re = graph_add(g, sum.re, part.re);
        sum.im = graph_add(g, sum.im, part.im);
    }
    return sum;
}

/* The field's direction: the major axis is turned by `angle` about the third axis, towards `next`. */
static void polarize(const source *s, double amplitude, int next, double sense, double complex field[AXES]) {
    const double cosine = fabs(cos(s->angle)) < 1e-15 ? 0 : cos(s->angle), sine = sin(s->angle);
    field[s->polarization] = amplitude * (cosine - I * s->ellipticity * sine);
    field[next] = amplitude * sense * (sine + I * s->ellipticity * cosine);
}

static void shape_pulse(const design *d, emitter *e) {
    graph *g = d->p->g;
    const source *s = d->s;
    const double admittance = creal(wavenumber(d, s->omega)) / (s->omega * d->p->mu);
    e->peak =
        s->intensity > 0 ? sqrt(2 * s->intensity / (admittance * (1 + s->ellipticity * s->ellipticity))) : s->amplitude;
    const int first = (s->axis + 1) % AXES, second = (s->axis + 2) % AXES;
    double complex field[AXES] = {0};
    polarize(s, e->peak, first + second - s->polarization, s->polarization == first ? s->heading : -s->heading, field);
    const term sheet = bump(d, distance2_from(d, 1 << s->axis), 1);
    const complex_term profile = beam_profile(d);
    for (int k = 0; k < 2; k++) {
        const int i = k ? second : first;
        const double complex crossed = s->heading * (k ? field[first] : -field[second]);
        add_push(d, &e->push[FIRST_H + i], sheet, times(g, crossed, profile), PLAIN_FILTER);
        add_push(d, &e->push[FIRST_E + i], sheet, times(g, field[i], profile), ADMITTANCE_FILTER);
        add_push(d, &e->push[FIRST_E + i], sheet, oblique_term(g, profile, field, s->axis, i), OBLIQUE_FILTER);
    }
}

static void shape_current(const design *d, emitter *e) {
    double complex current[AXES] = {0};
    polarize(d->s, -d->s->amplitude, (d->s->polarization + 1) % AXES, 1, current);
    const term spot = bump(d, distance2_from(d, ON_SPACE), d->p->dimensions);
    for (int i = 0; i < AXES; i++) {
        add_push(d, &e->push[FIRST_E + i], spot, times(d->p->g, current[i], (complex_term){ONE, ZERO}), PLAIN_FILTER);
    }
}

static double spacing_at_source(const design *d) {
    return d->s->type == PULSE ? extent_spacing(&d->p->axes[d->s->axis]) : problem_spacing(d->p, false);
}

/* The thinnest Gaussian that the order carries well. One much wider than a wavelength would hardly radiate. */
static double sheet_width(const design *d) {
    static const double cells[HIGHEST_ORDER + 1] = {3, 3, 2.2, 1.7, 1.4, 1.25, 1.1};
    const double spacing = spacing_at_source(d),
                 longest = d->s->omega > 0 ? 2 / cabs(wavenumber(d, d->s->omega)) : INFINITY;
    return fmin(cells[d->p->method.high] * spacing, fmax(longest, spacing));
}

static void check_surroundings(const design *d, report *messages) {
    const problem *p = d->p;
    const source *s = d->s;
    const extent *e = &p->axes[s->axis];
    for (int side = 0; side < 2 && s->type == PULSE; side++) {
        graph_point at = {{s->position[0], s->position[1], s->position[2]}, NULL, NULL};
        at.coordinates[s->axis] += (side ? 2.5 : -2.5) * d->width;
        const bool wall = e->side[side] == PEC || e->side[side] == PMC;
        bool disturbed = wall && (side ? at.coordinates[s->axis] > e->high : at.coordinates[s->axis] < e->low);
        for (int i = 0; i < p->medium_count; i++) {
            disturbed |= fabs(graph_value(p->g, p->media[i].fraction, &at) - d->fractions[i]) > 0.01;
        }
        if (disturbed) {
            report_add(messages, WARNING, s->where,
                       "the source is within %s of a wall or an interface, so its amplitude and direction are not "
                       "exact; move it away",
                       problem_amount(p, 2.5 * d->width, LENGTH).text);
        }
    }
}

/* A layer ends, and a plane wave that runs along it is diffracted by that end. */
static void check_sides(const design *d, report *messages) {
    for (int axis = 0; axis < d->p->dimensions && d->s->type == PULSE && d->s->waist == 0; axis++) {
        const boundary *sides = d->p->axes[axis].side;
        if (axis != d->s->axis && (sides[0] == ABSORBING || sides[1] == ABSORBING)) {
            report_add(messages, WARNING, d->s->where,
                       "this plane wave grazes the absorbing layers across %c, which distort it more and more as it "
                       "travels; make that axis periodic, or give the source a waist",
                       'x' + axis);
        }
    }
}

static bool check_carrier(const design *d, report *messages) {
    const double complex k = wavenumber(d, d->s->omega);
    const double spacing = spacing_at_source(d);
    if (d->s->type == PULSE && !(creal(k) > fabs(cimag(k)))) {
        report_add(messages, ERROR, d->s->where,
                   "no wave travels in the medium here at this frequency (its permittivity is %.3g); change the "
                   "frequency, or move the source",
                   creal(permittivity(d, d->s->omega)));
        return false;
    }
    if (creal(k) * spacing > M_PI) {
        report_add(messages, ERROR, d->s->where,
                   "the wavelength in the medium, %s, is shorter than two cells; use a spacing of %s or less",
                   problem_amount(d->p, 2 * M_PI / creal(k), LENGTH).text,
                   problem_amount(d->p, 1 / creal(k), LENGTH).text);
        return false;
    }
    return true;
}

static void design_filters(const design *d, emitter *e, layout_store *layouts, report *messages) {
    const double bandwidth = fmax(emitter_prepare_envelope(e, d->p, layouts), 0.01 * d->s->omega);
    const int count = d->s->type == CURRENT ? 1 : (d->s->waist > 0 ? FILTERS : OBLIQUE_FILTER);
    e->filter[PLAIN_FILTER][0] = !d->as_point;
    for (int f = 0; f < count && d->as_point; f++) {
        /* 1 / k^2 has a pole at zero frequency; it is a small correction, and is fitted near the carrier. */
        const double band = f == OBLIQUE_FILTER ? fmin(bandwidth, 0.1 * d->s->omega) : bandwidth;
        const double misfit = fit_filter(d, f, band, e->filter[f]);
        if (f != OBLIQUE_FILTER && !(misfit < 1e-3)) {
            report_add(messages, WARNING, d->s->where,
                       "the source's spectrum is too broad for the medium's dispersion or for the mesh, so its "
                       "amplitude and its backward wave may be off by more than 0.1%%; lengthen the pulse");
        }
    }
}

emitter emitter_new(const problem *p, int index, layout_store *layouts, report *messages) {
    const source *s = &p->sources[index];
    emitter e = {.source = s};
    design d = {p,
                s,
                index * SIGNALS_PER_SOURCE,
                s->width,
                s->width == 0 && s->omega > 0,
                NEW(response, p->medium_count),
                NEW(double, p->medium_count)};
    const graph_point at = {{s->position[0], s->position[1], s->position[2], p->time.start}, NULL, NULL};
    for (int i = 0; i < p->medium_count; i++) {
        d.responses[i] = response_at(p->g, &p->media[i].law, at.coordinates);
        d.fractions[i] = graph_value(p->g, p->media[i].fraction, &at);
    }
    d.width = s->width > 0 ? s->width : sheet_width(&d);
    if (s->omega == 0 || check_carrier(&d, messages)) {
        check_surroundings(&d, messages);
        check_sides(&d, messages);
        (s->type == PULSE ? shape_pulse : shape_current)(&d, &e);
        design_filters(&d, &e, layouts, messages);
    }
    for (int i = 0; i < p->medium_count; i++) {
        response_free(&d.responses[i]);
    }
    free(d.responses);
    free(d.fractions);
    return e;
}
