#include "numerics/elements/detail_sizes.h"

#include <math.h>

#include "foundation/base/ordering.h"
#include "numerics/elements/approximation.h"
#include "numerics/geometry/corner_exponent.h"
#include "physics/problem/polarization.h"
#include "physics/problem/wave_scales.h"
#include "physics/problem/waveform.h"

enum { FREQUENCIES = 9 };

/* In radii: the longest element along a bend. */
static const double WIDEST_ANGLE = 1.7;
/* The share of the field that an interface scatters is never taken to be less; a resonance may double it. */
static const double LEAST_CONTRAST = 0.3, MOST_CONTRAST = 2;

typedef struct {
    sharp_corner shape;
    double complex exponents[FREQUENCIES];
} known_corner;

struct detail_sizer {
    const problem *problem;
    bool knows_waves, along_z;
    double allowed; /* in the field */
    double complex
        *permittivities; /* by frequency at which results are wanted, and by medium; infinite for a conductor */
    double *skins;       /* by medium: the size that its skin asks for */
    known_corner *corners;
    int corner_count;
};

static interval frequencies_wanted(const problem *problem) {
    double band[2] = {0};
    problem_band(problem, band);
    interval wanted = EMPTY_INTERVAL;
    bool all_spectral = problem->monitor_count > 0;
    for (const monitor *reader = problem->monitors; reader < problem->monitors + problem->monitor_count; reader++) {
        all_spectral &= reader->omega_count > 0;
        for (int i = 0; i < reader->omega_count; i++) {
            wanted = interval_with(wanted, fmax(reader->omega[i], 0.01 * band[1]));
        }
    }
    return all_spectral ? wanted : interval_with(interval_with(wanted, fmax(band[0], 0.1 * band[1])), band[1]);
}

static void sample_media(detail_sizer *sizer, double highest_omega) {
    const problem *problem = sizer->problem;
    const double slowness = sqrt(problem->epsilon * problem->mu),
                 of_cell = 1 / (slowness * problem_spacing(problem, false));
    const interval wanted = highest_omega > 0 ? frequencies_wanted(problem) : (interval){of_cell, of_cell};
    weak_responses media = responses_of_media(problem);
    for (int i = 0; i < problem->medium_count; i++) {
        sizer->skins[i] = INFINITY;
        for (int k = 0; k < FREQUENCIES; k++) {
            const double omega = wanted.low + (wanted.high - wanted.low) * k / (FREQUENCIES - 1);
            const double complex index = largest_index(&media, i, omega);
            const bool conducts = problem->media[i].is_conductor;
            sizer->permittivities[k * problem->medium_count + i] = conducts ? INFINITY : index * index;
            if (highest_omega > 0 && !conducts && dies_out(index)) {
                sizer->skins[i] = fmin(sizer->skins[i], SKIN_PHASE / (omega * slowness * cabs(index)));
            }
        }
    }
    responses_free(&media);
}

detail_sizer *detail_sizer_new(const problem *problem, double highest_omega) {
    detail_sizer *sizer = NEW(detail_sizer, 1);
    *sizer = (detail_sizer){problem,
                            highest_omega > 0 && problem->method.tolerance > 0,
                            field_is_along_z(problem),
                            field_tolerance(problem->method.detail_tolerance),
                            .permittivities = NEW(double complex, (int64_t)FREQUENCIES * problem->medium_count),
                            NEW(double, problem->medium_count)};
    sample_media(sizer, highest_omega);
    return sizer;
}

void detail_sizer_free(detail_sizer *sizer) {
    free(sizer->permittivities);
    free(sizer->skins);
    free(sizer->corners);
    free(sizer);
}

static double complex permittivity_of(const detail_sizer *sizer, int frequency, int medium_index) {
    return medium_index < 0 ? INFINITY : sizer->permittivities[frequency * sizer->problem->medium_count + medium_index];
}

/* As for a thin rod. */
static double contrast_between(const detail_sizer *sizer, int one, int other) {
    double contrast = LEAST_CONTRAST;
    for (int k = 0; k < FREQUENCIES; k++) {
        const double complex a = permittivity_of(sizer, k, one), b = permittivity_of(sizer, k, other);
        contrast = fmax(contrast, isinf(creal(a)) || isinf(creal(b)) ? MOST_CONTRAST : cabs(a - b) / cabs(a + b));
    }
    return fmin(contrast, MOST_CONTRAST);
}

detail detail_of_bend(const detail_sizer *sizer, double radius, int inner_medium, int outer_medium) {
    const double contrast = contrast_between(sizer, inner_medium, outer_medium);
    const int degree = dearest_degree(sizer->problem->dimensions) - 1;
    double angle = WIDEST_ANGLE;
    while (sizer->knows_waves && contrast * polynomial_error(0, angle, degree) > sizer->allowed) {
        angle *= 0.9;
    }
    return (detail){BEND, .size = angle * radius, .medium = inner_medium, radius, radius, .strength = contrast};
}

detail detail_of_skin(const detail_sizer *sizer, int medium_index) {
    return (detail){SKIN, .size = sizer->skins[medium_index], .medium = medium_index};
}

/* By how much the field in a gap can exceed that in one of its sides. A metal sets no limit. */
static double enhancement(const detail_sizer *sizer, int within, int beyond) {
    double most = 1;
    for (int k = 0; k < FREQUENCIES; k++) {
        const double complex ratio = permittivity_of(sizer, k, beyond) / permittivity_of(sizer, k, within);
        most = fmax(most, creal(ratio) > 0 ? fmax(cabs(ratio), 1 / cabs(ratio)) : INFINITY);
    }
    return most;
}

/* The field in a gap goes as 1 / its width, until the sides can no longer feed it. */
detail detail_of_gap(const detail_sizer *sizer, double length, double parting_radius, int within, const int beyond[2]) {
    static const double SHORTEST = 0.02; /* in parting radii: what metals that touch are given */
    if (!sizer->knows_waves || sizer->along_z || sizer->problem->media[within].is_conductor) {
        return (detail){.size = INFINITY, .length = INFINITY};
    }
    const double most = fmin(enhancement(sizer, within, beyond[0]), enhancement(sizer, within, beyond[1]));
    return detail_of_bend(sizer, fmax(length, parting_radius * fmax(2 / sqrt(most), SHORTEST)), NO_MEDIUM, within);
}

static bool have_same_wedges(const sharp_corner *a, const sharp_corner *b) {
    bool alike = a->wedge_count == b->wedge_count;
    for (int i = 0; i < a->wedge_count && alike; i++) {
        alike = a->wedges[i].medium == b->wedges[i].medium && a->wedges[i].angle == b->wedges[i].angle;
    }
    return alike;
}

/* With E along the rim only H is singular, and only at a conductor, whatever the frequency. */
static double complex exponent_of_h(const detail_sizer *sizer, const sharp_corner *corner) {
    double complex *ones = NEW(double complex, sizer->problem->medium_count);
    for (int i = 0; i < sizer->problem->medium_count; i++) {
        ones[i] = 1;
    }
    const double complex exponent = corner_exponent(corner, ones);
    free(ones);
    return exponent;
}

static void find_exponents(const detail_sizer *sizer, known_corner *corner) {
    const double complex of_h = sizer->along_z ? exponent_of_h(sizer, &corner->shape) : 0;
    for (ptrdiff_t k = 0; k < FREQUENCIES; k++) {
        const double complex *permittivities = sizer->permittivities + k * sizer->problem->medium_count;
        corner->exponents[k] = sizer->along_z ? of_h : corner_exponent(&corner->shape, permittivities);
    }
}

/* The angles are rounded, so that like corners are solved once, and alike whichever comes first. */
static known_corner with_exponents(detail_sizer *sizer, const sharp_corner *corner) {
    static const double DEGREE = M_PI / 180;
    known_corner made = {.shape = *corner};
    double sum = 0, rounded = 0;
    for (int i = 0; i < corner->wedge_count; i++) {
        sum += corner->wedges[i].angle;
        made.shape.wedges[i].angle = DEGREE * (round(sum / DEGREE) - rounded);
        rounded = round(sum / DEGREE);
    }
#pragma omp critical(known_corners)
    {
        int i = 0;
        while (i < sizer->corner_count && !have_same_wedges(&sizer->corners[i].shape, &made.shape)) {
            i++;
        }
        if (i == sizer->corner_count) {
            find_exponents(sizer, &made);
            *APPEND(sizer->corners, sizer->corner_count) = made;
        }
        made = sizer->corners[i];
    }
    return made;
}

static void sorted_extents(const problem *problem, const region *part, double extents[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        extents[axis] = axis < problem->dimensions ? part->high[axis] - part->low[axis] : INFINITY;
    }
    sort_ascending(extents, AXES);
}

double breadth_of(const problem *problem, const region *part) {
    double extents[AXES];
    sorted_extents(problem, part, extents);
    return extents[1];
}

typedef struct {
    double thickness, breadth; /* Neither is above a cell. */
    int medium;
} body;

/* The thinnest region that has this corner. */
static body body_at(const problem *problem, const double at[AXES]) {
    const double spacing = problem_spacing(problem, false);
    body found = {spacing, spacing, 0};
    for (const region *part = problem->regions; part < problem->regions + problem->region_count; part++) {
        double extents[AXES];
        sorted_extents(problem, part, extents);
        bool holds = extents[0] < found.thickness && isfinite(extents[1]);
        for (int axis = 0; axis < MIN(problem->dimensions, AXES); axis++) {
            holds &=
                !(at[axis] < part->low[axis] - 0.01 * extents[0] || at[axis] > part->high[axis] + 0.01 * extents[0]);
        }
        if (holds) {
            found = (body){extents[0], fmin(extents[1], spacing), part->medium};
        }
    }
    return found;
}

/* The elements at the tip have the lowest degree, and are so small that they hold little of the field. As their steps
 * shrink with them, a corner that is nearly critical gets no more than a limit. */
static detail graded(const detail_sizer *sizer, double length, double exponent, double strength) {
    static const double DEEPEST = 10; /* times the tolerance */
    const double share = sizer->allowed / polynomial_error(0, 1, LOWEST_DEGREE) / 1.01;
    const double ratio = fmax(pow(share / strength, 1 / exponent), DEEPEST * sizer->problem->method.detail_tolerance);
    const double size = sizer->knows_waves && ratio < 1 ? length * ratio : INFINITY;
    return (detail){CORNER, .size = size, .medium = NO_MEDIUM, fmin(size, length), length, exponent, strength};
}

/* From afar the end of a thin strip is the edge of a sheet, with an exponent of 1/2, as far as the strip conducts. */
static detail corner_at_frequency(const detail_sizer *sizer, const known_corner *known, const body *owner, int k) {
    static const double LEAST_EXPONENT = 0.15, LEAST_STRENGTH = 0.03;
    static const double AT_A_TIP = 0.6; /* where there are no wedges to tell */
    const double thickness = owner->thickness, breadth = owner->breadth;
    const double complex exponent = known->shape.wedge_count > 0 || sizer->along_z ? known->exponents[k] : AT_A_TIP;
    const double strength = fmin(fmax(cabs(1 - exponent), LEAST_STRENGTH), 1);
    const detail own =
        graded(sizer, thickness, fmax(creal(exponent), LEAST_EXPONENT), strength * sqrt(thickness / breadth));
    const detail of_sheet = graded(sizer, breadth, 0.5, fmin(2 * strength, 0.5));
    const bool is_sheet =
        of_sheet.size > thickness && cabs(permittivity_of(sizer, k, owner->medium)) * thickness > of_sheet.size;
    return is_sheet && isinf(own.size) ? of_sheet : own;
}

/* A curved or slanted rim is divided along its length too, so its cost goes as the inverse square of its elements'
 * size. */
detail detail_of_corner(detail_sizer *sizer, const sharp_corner *corner) {
    static const double DEEPEST_ON_CURVE = 3; /* times the tolerance's cube root */
    const known_corner known = with_exponents(sizer, corner);
    const body owner = body_at(sizer->problem, corner->at);
    detail worst = corner_at_frequency(sizer, &known, &owner, 0);
    for (int k = 1; k < FREQUENCIES; k++) {
        const detail own = corner_at_frequency(sizer, &known, &owner, k);
        worst = own.size < worst.size || (own.size == worst.size && own.strength > worst.strength) ? own : worst;
    }
    if (!corner->upright) {
        worst.size = fmax(worst.size, DEEPEST_ON_CURVE * cbrt(sizer->problem->method.detail_tolerance) * worst.length);
        worst.depth = fmin(worst.size, worst.length);
    }
    return worst;
}
