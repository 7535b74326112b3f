#include "input/sources/spot.h"

#include <math.h>

#include "foundation/base/dense.h"
#include "physics/medium/conformance.h"
#include "physics/problem/edge_search.h"

static const double EDGE_CLEARANCE = 3.3; /* in widths, beyond which lies 2e-6 of a Gaussian */
static const double SHEET_REACH = 5;      /* in widths, where a Gaussian is 1e-11 */

double complex spot_permittivity(const spot *design, double omega) {
    const int heading = design->source->axis, axis = design->source->polarization;
    double complex sum = 0;
    for (int i = 0; i < design->problem->medium_count; i++) {
        sum += design->fractions[i] > 0 ? design->fractions[i] * response_wave_permittivity(&design->responses[i],
                                                                                            heading, axis, axis, omega)
                                        : 0;
    }
    return sum;
}

double complex spot_wavenumber(const spot *design, double omega) {
    return omega * csqrt(design->problem->epsilon * design->problem->mu * spot_permittivity(design, omega));
}

static double complex filter_value(const spot *design, int filter, double omega) {
    const double complex k = spot_wavenumber(design, omega), undo = cexp(k * k * design->width * design->width / 4);
    const double complex admittance = k / (omega * design->problem->mu);
    return undo * (filter == PLAIN_FILTER ? 1 : (filter == ADMITTANCE_FILTER ? admittance : admittance / (2 * k * k)));
}

/* Least squares over the band, weighted by a Gaussian spectrum and by what the sheet makes of it.
 * Returns the relative misfit, or NaN if too few frequencies count. */
static double fit_filter(const spot *design, int filter, double bandwidth, double complex *coefficients) {
    enum { POINTS = 48, N = FILTER_TERMS };
    double complex powers[N * POINTS], solution[POINTS], values[POINTS];
    double offsets[POINTS], weights[POINTS], misfit = 0, size = 0;
    for (int i = 0; i < POINTS; i++) {
        offsets[i] = 8 * ((i + 0.5) / POINTS - 0.5);
        const double omega = design->source->omega + bandwidth * offsets[i],
                     undo = cabs(filter_value(design, PLAIN_FILTER, omega));
        const bool counts = undo > 1e-30 && undo < 1e30; /* not at a resonance */
        weights[i] = counts ? exp(-offsets[i] * offsets[i]) / pow(fmax(undo, 1), 2) : 0;
        values[i] = counts ? filter_value(design, filter, omega) : 0;
        solution[i] = sqrt(weights[i]) * values[i];
        for (int n = 0; n < N; n++) {
            powers[n * POINTS + i] = sqrt(weights[i]) * pow(offsets[i], n);
        }
    }
    if (!solve_least_squares(POINTS, N, powers, solution)) {
        return NAN;
    }
    COPY(coefficients, solution, N);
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
static term offset_from(const spot *design, int axis) {
    graph *graph = design->problem->g;
    const extent *e = &design->problem->axes[axis];
    const double period = e->high - e->low;
    const term offset = graph_affine(graph, -design->source->position[axis], 1, graph_leaf(graph, OP_COORDINATE, axis));
    const term turns = graph_function(graph, OP_FLOOR, graph_affine(graph, 0.5, 1 / period, offset));
    return e->side[0] == PERIODIC ? graph_combine(graph, 1, offset, -period, turns) : offset;
}

static term squared_distance(const spot *design, int axes) {
    term offsets[AXES] = {ZERO};
    for (int axis = 0; axis < design->problem->dimensions; axis++) {
        offsets[axis] = axes >> axis & 1 ? offset_from(design, axis) : ZERO;
    }
    return graph_dot(design->problem->g, offsets, offsets);
}

/* The sign that a wall gives to the image of a push on this component of E or H, which is an axial vector. */
static int image_sign(boundary wall, int axis, int component) {
    return wall_sign(wall == PEC, axis, component % AXES, ELECTRIC_FIELD) * (component < FIRST_H ? 1 : -1);
}

/* An image along one axis: sign f(slope x + offset), for a source f(x). */
typedef struct {
    double sign, slope, offset;
} image;

enum { MOST_IMAGES = 200 };

/* Those whose centres lie within `reach` of the box; the source itself is the first. Each wall reflects the last image
 * in the other one. */
static int wall_images(const spot *design, int axis, int component, double reach, image images[MOST_IMAGES]) {
    const extent *span = &design->problem->axes[axis];
    const double centre = design->source->position[axis];
    int count = 0;
    images[count++] = (image){1, 1, 0};
    for (int first = 0; first < 2; first++) {
        image last = images[0];
        for (int side = first; span->side[side] == PEC || span->side[side] == PMC; side = !side) {
            const double wall = side ? span->high : span->low;
            last = (image){last.sign * image_sign(span->side[side], axis, component), -last.slope,
                           last.offset + 2 * last.slope * wall};
            if (fabs((centre - last.offset) * last.slope - wall) > reach || count == (first + 1) * MOST_IMAGES / 2) {
                break;
            }
            images[count++] = last;
        }
    }
    return count;
}

/* A source that is centred on a wall is its own image there, so that the wall is a plane of symmetry. A sheet has no
 * such symmetry along its way. */
static double share_on_walls(const spot *design, int axis) {
    const extent *span = &design->problem->axes[axis];
    const source *wave = design->source;
    bool on_wall = false;
    for (int side = 0; side < 2; side++) {
        on_wall |= (span->side[side] == PEC || span->side[side] == PMC) &&
                   fabs(wave->position[axis] - (side ? span->high : span->low)) < 1e-9 * extent_spacing(span);
    }
    return on_wall && (wave->heading == 0 || axis != wave->axis) ? 0.5 : 1;
}

/* exp(-offset^2 / q) */
static complex_term complex_gaussian(graph *graph, term offset, double complex q) {
    const term offset2 = graph_multiply(graph, offset, offset), phase = graph_scale(graph, -cimag(1 / q), offset2);
    const term size = graph_function(graph, OP_EXP, graph_scale(graph, -creal(1 / q), offset2));
    const term re = graph_multiply(graph, size, graph_function(graph, OP_COS, phase));
    return (complex_term){re, graph_multiply(graph, size, graph_function(graph, OP_SIN, phase))};
}

complex_term spot_profile(const spot *design, int axis, double complex q, int component) {
    graph *graph = design->problem->g;
    const extent *span = &design->problem->axes[axis];
    const double reach = SHEET_REACH / sqrt(creal(1 / q)), period = span->high - span->low;
    image images[MOST_IMAGES];
    int count = wall_images(design, axis, component, reach, images);
    for (int n = 1; span->side[0] == PERIODIC && (n - 0.5) * period < reach && count + 1 < MOST_IMAGES; n++) {
        images[count++] = (image){1, 1, n * period};
        images[count++] = (image){1, 1, -n * period};
    }
    const double centre = design->source->position[axis], share = share_on_walls(design, axis);
    complex_term sum = {ZERO, ZERO};
    for (const image *copy = images; copy < images + count; copy++) {
        /* The Gaussian is even, so that only the image's centre matters. */
        const double moved = (centre - copy->offset) * copy->slope - centre;
        const term offset =
            graph_affine(graph, fabs(moved) < 1e-8 * extent_spacing(span) ? 0 : -moved, 1, offset_from(design, axis));
        const complex_term part = complex_gaussian(graph, offset, q);
        sum.re = graph_combine(graph, 1, sum.re, share * copy->sign, part.re);
        sum.im = graph_combine(graph, 1, sum.im, share * copy->sign, part.im);
    }
    return sum;
}

static term delta_condition(const spot *design) {
    graph *graph = design->problem->g;
    const term x = graph_leaf(graph, OP_COORDINATE, 0);
    return design->is_delta ? graph_affine(graph, -1.0 - design->first_signal, -1, graph_multiply(graph, x, x)) : ZERO;
}

/* An element takes the whole of a delta on its face, so one on a wall needs no image, unless that cancels it. */
static term spot_delta(const spot *design, int axes, int component) {
    graph *graph = design->problem->g;
    double share = 1;
    for (int axis = 0; axis < design->problem->dimensions; axis++) {
        const extent *span = &design->problem->axes[axis];
        const boundary nearest = span->side[2 * design->source->position[axis] > span->low + span->high];
        share *= !(axes >> axis & 1) || share_on_walls(design, axis) == 1
                     ? 1
                     : 0.5 * (image_sign(nearest, axis, component) > 0);
    }
    const term delta = graph_leaf(graph, OP_SIGNAL, FIRST_DELTA + design->first_signal / SIGNALS_PER_SOURCE);
    return graph_scale(graph, share, graph_where(graph, delta_condition(design), delta, ZERO));
}

/* In the box no image is nearer than the source, so its reach is theirs too. */
term spot_gaussian(const spot *design, int axes, int component) {
    if (design->is_delta) {
        return spot_delta(design, axes, component);
    }
    graph *graph = design->problem->g;
    const term within = graph_affine(graph, pow(SHEET_REACH * design->width, 2), -1, squared_distance(design, axes));
    term shape = ONE;
    for (int axis = 0; axis < design->problem->dimensions; axis++) {
        if (axes >> axis & 1) {
            const term line = spot_profile(design, axis, design->width * design->width, component).re;
            shape = graph_multiply(graph, shape, graph_scale(graph, 1 / (design->width * sqrt(M_PI)), line));
        }
    }
    return graph_where(graph, within, shape, ZERO);
}

complex_term complex_multiply(graph *graph, complex_term a, complex_term b) {
    term products[4];
    for (int i = 0; i < 4; i++) {
        products[i] = graph_multiply(graph, i / 2 ? a.im : a.re, i % 2 ? b.im : b.re);
    }
    const term re = graph_subtract(graph, products[0], products[3]);
    return (complex_term){re, graph_add(graph, products[1], products[2])};
}

complex_term complex_scale(graph *graph, double complex factor, complex_term a) {
    const term re = graph_combine(graph, creal(factor), a.re, -cimag(factor), a.im);
    return (complex_term){re, graph_combine(graph, creal(factor), a.im, cimag(factor), a.re)};
}

/* The fixed factors are joined first, so that they are found once per half step. */
void spot_add_push(const spot *design, term *sum, term window, complex_term shape, int filter) {
    graph *graph = design->problem->g;
    for (int part = 0; part < 2; part++) {
        const term fixed = graph_multiply(graph, window, part ? shape.im : shape.re);
        const term signal = graph_leaf(graph, OP_SIGNAL, design->first_signal + 2 * filter + part);
        *sum = graph_combine(graph, 1, *sum, part ? -1 : 1, graph_multiply(graph, fixed, signal));
    }
}

void polarize(const source *wave, double amplitude, int next, double sense, double complex field[AXES]) {
    const double cosine = fabs(cos(wave->angle)) < 1e-15 ? 0 : cos(wave->angle), sine = sin(wave->angle);
    field[wave->polarization] = amplitude * (cosine - I * wave->ellipticity * sine);
    field[next] = amplitude * sense * (sine + I * wave->ellipticity * cosine);
}

/* The frequency that the mesh and the Gaussian must suit. */
static double design_frequency(const source *wave) {
    return wave->lines.count > 0 ? wave->band[1] : wave->omega;
}

/* The thinnest Gaussian that the order carries well. One much wider than a wavelength would hardly radiate. */
double spot_width(int order, double spacing, double wavenumber) {
    static const double cells[HIGHEST_ORDER + 1] = {3, 3, 2.2, 1.7, 1.4, 1.25, 1.1};
    return fmin(cells[order] * spacing, fmax(2 / wavenumber, spacing));
}

/* The filters raise the Gaussian by exp(k^2 w^2 / 4). At r = s w, a sheet lacks the part erfc(s) / 2 of itself. A
 * spot's own current counts against a dipole's field, which falls as 1 / r^d. */
double spot_overlap(const problem *problem, const source *wave, double width, double wavenumber, double distance) {
    const int dimensions = wave->heading != 0 ? 1 : problem->dimensions;
    const double s = fmin(distance / width, 30), weight = dimensions == 1 ? 1 / (1 + s) : 1 + 2.3 * pow(s, dimensions);
    return fmin(weight * exp(pow(wavenumber * width / 2, 2) - s * s), 1);
}

static double design_wavenumber(const spot *design) {
    const double omega = design_frequency(design->source);
    return omega > 0 ? cabs(spot_wavenumber(design, omega)) : 0;
}

bool spot_fits_mesh(const spot *design, report *messages) {
    const double omega = design_frequency(design->source);
    const double complex k = omega > 0 ? spot_wavenumber(design, omega) : 0;
    if (!isfinite(cabs(k))) {
        report_add(messages, ERROR, design->source->where,
                   "the source's frequency lies on an undamped resonance of the medium here, where the permittivity is "
                   "infinite; change the frequency, give the pole some damping, or move the source");
        return false;
    }
    if (creal(k) * design->spacing > M_PI) {
        report_add(messages, ERROR, design->source->where,
                   "the wavelength in the medium, %s, is shorter than two cells; use a spacing of %s or less",
                   problem_amount(design->problem, 2 * M_PI / creal(k), LENGTH).text,
                   problem_amount(design->problem, 1 / creal(k), LENGTH).text);
        return false;
    }
    return true;
}

typedef struct {
    const spot *design;
    int filter;
} spot_filter;

static double complex respond(const void *context, double omega) {
    const spot_filter *chosen = context;
    return chosen->design->as_point ? filter_value(chosen->design, chosen->filter, omega) : 1;
}

static void filter_comb(const spot *design, const source_site *site, int count, excitation *drive) {
    for (int f = 0; f < count; f++) {
        const double misfit = excitation_filter_lines(drive, f, respond, &(spot_filter){design, f});
        drive->misfit = f == OBLIQUE_FILTER ? drive->misfit : fmax(drive->misfit, misfit);
        if (f != OBLIQUE_FILTER && !(misfit < 1e-3)) {
            report_suspicion(
                site->messages, design->source->where,
                "the medium at the source is too dispersive over its band, or the mesh too coarse, so its "
                "amplitude and its backward wave may be off by more than 0.1%%; narrow the band, or move the "
                "source");
        }
    }
}

void spot_fit_filters(const spot *design, const source_site *site, int count, excitation *drive) {
    drive->delta_condition = delta_condition(design);
    drive->spread = design->source->width == 0 ? design->width : 0;
    drive->wavenumber = design_wavenumber(design);
    if (design->source->lines.count > 0) {
        filter_comb(design, site, count, drive);
        return;
    }
    const double bandwidth =
        fmax(excitation_prepare_envelope(drive, design->problem, site->layouts), 0.01 * design->source->omega);
    drive->filter[PLAIN_FILTER][0] = !design->as_point;
    for (int f = 0; f < count && design->as_point; f++) {
        /* 1 / k^2 has a pole at zero frequency; it is a small correction, and is fitted near the carrier. */
        const double band = f == OBLIQUE_FILTER ? fmin(bandwidth, 0.1 * design->source->omega) : bandwidth;
        const double misfit = fit_filter(design, f, band, drive->filter[f]);
        drive->misfit = f == OBLIQUE_FILTER ? drive->misfit : fmax(drive->misfit, misfit);
        if (isnan(misfit)) {
            report_add(site->messages, ERROR, design->source->where,
                       "this source cannot be fitted to its medium, whose index is not finite or is far too large for "
                       "the mesh over the source's band; move the source, or use more cells");
        } else if (f != OBLIQUE_FILTER && misfit >= 1e-3) {
            report_suspicion(site->messages, design->source->where,
                             "the source's spectrum is too broad for the medium's dispersion or for the mesh, so its "
                             "amplitude and its backward wave may be off by more than 0.1%%; lengthen the pulse");
        }
    }
}

/* Within the Gaussian the field is exp(k^2 w^2 / 4) times the wave's, which a nonlinear medium feels. On the coarse
 * mesh of a long sample it must therefore be thinner than a cell, as far as the tolerance lets the highest order carry
 * it. */
static double widest_in_long_sample(const problem *problem, double spacing) {
    const method *how = &problem->method;
    const bool applies = how->only_monitors && how->high == HIGHEST_ORDER && how->tolerance > 0;
    return applies ? spacing * (0.6 + 0.05 * fmax(log10(1e-6 / how->tolerance), 0)) : INFINITY;
}

spot spot_new(const source_site *site, double spacing) {
    const problem *problem = site->problem;
    const source *wave = site->source;
    spot made = {problem,
                 wave,
                 site->first_signal,
                 spacing,
                 wave->width,
                 wave->width == 0 && wave->omega > 0,
                 NEW(response, problem->medium_count),
                 NEW(double, problem->medium_count),
                 false};
    const graph_point at = {{wave->position[0], wave->position[1], wave->position[2], problem->time.start}, NULL, NULL};
    for (int i = 0; i < problem->medium_count; i++) {
        made.responses[i] = response_at(problem->g, &problem->media[i].law, at.coordinates);
        made.fractions[i] = graph_value(problem->g, problem->media[i].fraction, &at);
    }
    made.width = wave->width > 0 ? wave->width : spot_width(problem->method.high, spacing, design_wavenumber(&made));
    made.width = wave->width > 0 ? made.width : fmin(made.width, widest_in_long_sample(problem, spacing));
    return made;
}

/* A beam counts out to where its field is 1e-6. */
static double sheet_breadth(const spot *design) {
    const source *wave = design->source;
    const double spread = 2 * wave->focus / (cabs(spot_wavenumber(design, wave->omega)) * wave->waist);
    return wave->waist > 0 && isfinite(spread) ? 3.7 * hypot(wave->waist, spread) : INFINITY;
}

static bool is_edge_within(const spot *design, int axis, double depth) {
    double distance[AXES];
    for (int i = 0; i < AXES; i++) {
        distance[i] = axis == NO_AXIS || i == axis ? depth : sheet_breadth(design);
    }
    return edge_may_be_near(design->problem, design->source->position, distance);
}

bool spot_meets_edge(const spot *design, int axis) {
    return is_edge_within(design, axis, EDGE_CLEARANCE * design->width);
}

void spot_sharpen(spot *design, int axis) {
    const bool crossed =
        axis != NO_AXIS && design->problem->dimensions > 1 && is_edge_within(design, axis, 1e-6 * design->spacing);
    design->is_delta = design->source->width == 0 && spot_meets_edge(design, axis) && !crossed;
    design->width = design->is_delta ? 0 : design->width;
}

void spot_free(spot *design) {
    for (int i = 0; i < design->problem->medium_count; i++) {
        response_free(&design->responses[i]);
    }
    free(design->responses);
    free(design->fractions);
}
