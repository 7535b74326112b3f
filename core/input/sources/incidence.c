#include "input/sources/incidence.h"

#include <math.h>

#include "physics/medium/linearity.h"
#include "physics/problem/waveform.h"

static const double USUAL_REFLECTION = 1e-5;
static const double STEEPEST = 89.5 * M_PI / 180;
/* The shift makes waves 1 / sqrt(1 - s^2 / n^2) times faster, which is 100 times at this margin. */
static const double LEAST_MARGIN = 1e-4;
/* Relative changes of the index over the band: one that does not count, and one that a nonlinear run is warned of. */
static const double NO_DISPERSION = 1e-6, NOTABLE_DISPERSION = 1e-4;

void read_incidence(reader *r, item *entry, source *wave) {
    item *value = item_get(entry, "incidence");
    wave->incidence = read_number(r, value, DIMENSIONLESS, ANY_FINITE, 0);
    if (fabs(wave->incidence) > STEEPEST) {
        refuse(r, value, "the incidence is an angle from the normal, below 89.5 degrees; write degrees as in '45 deg'");
        wave->incidence = 0;
    }
}

/* The least permittivity that the fastest signals see, in any medium. */
static double least_permittivity(const problem *p, const source *wave, const medium **fastest) {
    double least = INFINITY;
    for (const medium *filling = p->media; filling < p->media + p->medium_count; filling++) {
        response linear = response_at(p->g, &filling->law, wave->layers[0].place);
        const double own = filling->fraction == ZERO ? INFINITY : response_least_permittivity(&linear);
        *fastest = own < least ? filling : *fastest;
        least = fmin(least, own);
        response_free(&linear);
    }
    return least;
}

static double dispersion_over_band(const problem *p, const source *wave) {
    double change = 0;
    for (int side = 0; side < 2 && wave->band[side] > 0; side++) {
        const double ratio = wavenumber_at_incidence(p, wave, wave->band[side]) / wave->band[side] /
                             (wavenumber_at_incidence(p, wave, wave->omega) / wave->omega);
        change = fmax(change, fabs(ratio - 1));
    }
    return change;
}

static bool check_scene(reader *r, const layered_background *scene) {
    const problem *p = r->p;
    const source *wave = scene->source;
    const int axis = tangential_axis(wave, P_WAVE);
    const double complex along = response_permittivity(scene->responses, wave->axis, wave->omega);
    const char *fault = NULL;
    for (int i = 0; i < AXES; i++) {
        if (cabs(response_permittivity(scene->responses, i, wave->omega) - along) > 1e-9 * cabs(along)) {
            fault = "an isotropic medium to come from";
        }
    }
    for (int i = 0; i < p->source_count; i++) {
        const source *other = &p->sources[i];
        if (!other->lights_box || other->axis != wave->axis || other->heading != wave->heading ||
            other->incidence != wave->incidence) {
            fault = "all other sources to be plane waves from the same direction";
        }
    }
    if (axis < p->dimensions && p->axes[axis].side[0] != PERIODIC) {
        report_add(r->messages, ERROR, wave->where,
                   "oblique incidence needs a sample that is periodic along %c; to light a single object at an angle, "
                   "turn the object with 'rotate'",
                   'x' + axis);
    } else if (fault != NULL) {
        report_add(r->messages, ERROR, wave->where, "oblique incidence needs %s", fault);
    }
    return r->messages->errors == 0;
}

/* A resonance of the medium that the wave comes from rings for long, and so does a frequency at which its dispersion
 * makes the wave graze. */
static bool rings_at(const wave_constants *in, const wave_constants *carrier, double omega_ratio, double incidence) {
    static const double MOST_INDEX_RATIO = 2, GRAZING = 0.1;
    const double ratio = cabs(in->k[S_WAVE]) / cabs(carrier->k[S_WAVE]);
    return ratio * cos(incidence) > MOST_INDEX_RATIO * omega_ratio || ratio < GRAZING;
}

/* How far the spectrum may reach from the carrier. Without dispersion, that is to where the wave grazes. It keeps
 * further from waves that the mesh cannot carry, as those grow by up to exp(3 pi) over the cell in front of the box. */
static double clear_reach(const problem *p, const source *wave, double omega) {
    enum { STEPS = 250, FEWEST_STEPS = 10 };
    static const double MARGIN = 1.3;
    const double whole = omega * (1 - fabs(sin(wave->incidence))), across = wavenumber_across(p, wave, omega);
    response entry = response_at(p->g, &p->media[wave->layers[0].medium].law, wave->layers[0].place);
    const wave_constants carrier = wave_constants_in(p, wave, &entry, omega, across);
    double reach = whole;
    for (int i = 2 * FEWEST_STEPS; entry.states > 0 && whole * (i >> 1) / STEPS < MARGIN * reach; i++) {
        const double offset = whole * (i >> 1) / STEPS, other = fmax(omega + (i % 2 ? offset : -offset), whole / STEPS);
        const wave_constants in = wave_constants_in(p, wave, &entry, other, across);
        if (!mesh_carries(p, wave, &in)) {
            reach = fmin(reach, offset / MARGIN);
        } else if (p->of_series && rings_at(&in, &carrier, other / omega, wave->incidence)) {
            reach = fmin(reach, offset);
        }
    }
    response_free(&entry);
    return reach;
}

/* The spectrum is a Gaussian that has fallen to 1e-6 at the end of its reach. */
void tune_bloch_run(problem *p, source *wave, double omega) {
    static const double LEAD = 5.7, REACH = 7.7; /* in deviations: where the envelope is 1e-7, and 1e-13 */
    p->bloch[tangential_axis(wave, P_WAVE)] = wavenumber_at_incidence(p, wave, omega);
    const double deviation = 5.3 / clear_reach(p, wave, omega);
    wave->omega = omega;
    wave->chirp = 0;
    wave->lines = (comb){0};
    wave->delay = p->time.start + LEAD * deviation;
    wave->first = wave->delay - REACH * deviation;
    wave->last = wave->delay + REACH * deviation;
    const term since =
        graph_affine(p->g, -wave->delay / deviation, 1 / deviation, graph_leaf(p->g, OP_COORDINATE, TIME_AXIS));
    wave->envelope = graph_function(p->g, OP_EXP, graph_scale(p->g, -0.5, graph_multiply(p->g, since, since)));
}

static void begin_bloch_series(reader *r, source *wave, const char *reason) {
    r->p->complex_fields = r->p->bloch_series = true;
    if (r->p->absorber_reflection == 0 && !r->p->method.tolerance_given) {
        r->p->absorber_reflection = USUAL_REFLECTION;
    }
    tune_bloch_run(r->p, wave, wave->omega);
    report_add(r->messages, NOTICE, wave->where,
               "%s, so each frequency takes a run of its own; the fields that are written are those of a long pulse at "
               "the wavelength %s",
               reason, problem_amount(r->p, 2 * M_PI / (wave->omega * sqrt(r->p->epsilon * r->p->mu)), LENGTH).text);
}

static void refuse_beyond_critical(reader *r, const source *wave, double sine, const medium *fastest) {
    report_add(r->messages, ERROR, wave->where,
               "beyond %.1f degrees this wave sweeps along the sample more slowly than signals travel in the medium of "
               "line %d, so it cannot be followed in time. Only one weak wave in media that do not change can be "
               "solved there, a frequency at a time; leave out the amplitude, lower the angle, or use a beam on a "
               "tilted sample",
               asin(fmin(sine, 1)) * 180 / M_PI, fastest->where.line);
}

void settle_incidence(reader *r, const layered_background *scene, source *wave) {
    problem *p = r->p;
    if (wave->incidence == 0 || !check_scene(r, scene)) {
        return;
    }
    const medium *fastest = p->media;
    const double slowness = wavenumber_at_incidence(p, wave, wave->omega) / wave->omega;
    const double share = slowness * slowness / (p->epsilon * p->mu * least_permittivity(p, wave, &fastest));
    const double dispersion = dispersion_over_band(p, wave);
    const bool well_posed = share < 1 - LEAST_MARGIN, by_frequency = problem_is_linear(p) && p->source_count == 1;
    if (by_frequency && (!well_posed || dispersion > NO_DISPERSION)) {
        begin_bloch_series(r, wave,
                           well_posed ? "the wave comes from a dispersive medium" : "this is beyond a critical angle");
    } else if (!well_posed) {
        refuse_beyond_critical(r, wave, fabs(sin(wave->incidence)) / sqrt(share), fastest);
    } else if (wave == p->sources) {
        p->slowness[tangential_axis(wave, P_WAVE)] = slowness;
    }
    const double error = fmax(dispersion, fabs(p->slowness[tangential_axis(wave, P_WAVE)] / slowness - 1));
    if (well_posed && !by_frequency && error > NOTABLE_DISPERSION) {
        report_add(r->messages, WARNING, wave->where,
                   "the wave comes from a dispersive medium, so the angle holds only at the first source's carrier; "
                   "over the band it is off by up to %.2g degrees",
                   error * fabs(tan(wave->incidence)) * 180 / M_PI);
    }
}
