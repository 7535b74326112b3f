/* A plane wave that lights the whole box. It adds nothing to the equations, but enters through the box's faces; see
 * numerics/hermite/tfsf.h. Here it is read, and fitted to the scene. */
#include <math.h>
#include <strings.h>

#include "input/sources/incidence.h"
#include "input/sources/kind.h"
#include "input/sources/spot.h"
#include "input/sources/wave.h"
#include "physics/medium/linearity.h"
#include "physics/problem/background.h"
#include "physics/problem/scenery.h"
#include "physics/problem/waveform.h"

/* The default amplitudes: 1 V/m, or its like where nonlinear coefficients are of order 1. */
static const double WEAK_IN_SI = 1, WEAK_WITHOUT_UNITS = 1e-8;
static const double NOTABLE_NONLINEARITY = 1e-4;

static void excite(const source_site *site, excitation *drive) {
    enum { POINTS = 1000 };
    const problem *p = site->problem;
    const source *wave = site->source;
    double complex values[POINTS];
    const bool formula = !isfinite(wave->first);
    source_wave(p, wave, p->time.start, (p->time.end - p->time.start) / POINTS, formula ? POINTS : 0, values);
    drive->peak = formula ? 0 : wave->amplitude;
    for (int i = 0; i < POINTS && formula; i++) {
        drive->peak = fmax(drive->peak, wave->amplitude * cabs(values[i]));
    }
}

/* s and p are other names for the two axes across the wave. */
static void read_wave_polarization(reader *r, item *entry, source *wave) {
    static const char *const axes[] = {"x", "y", "z"};
    item *value = item_get(entry, "polarization");
    const int choice = read_choice(r, value, KEYS("p|tm", "s|te", "x", "y", "z", "circular"), -1);
    if (value != NULL && choice < POLARIZATIONS) {
        value->text = axes[tangential_axis(wave, MAX(choice, 0))];
    }
    read_polarization(r, entry, wave->axis == 2 ? 0 : 2, wave);
    if (wave->polarization == wave->axis) {
        refuse(r, value, "the polarization must lie across the direction of travel; at oblique incidence, use s or p");
    }
}

static void read_strength(reader *r, item *entry, source *wave) {
    const int given = one_of(r, entry, KEYS("amplitude", "intensity"), false);
    wave->weak = given < 0;
    if (given == 1) {
        wave->intensity = read_number(r, item_get(entry, "intensity"), INTENSITY, POSITIVE, 1);
    } else {
        const double weak = r->p->physical ? WEAK_IN_SI / problem_scale(r->p, ELECTRIC_FIELD) : WEAK_WITHOUT_UNITS;
        wave->amplitude = read_number(r, item_get(entry, "amplitude"), ELECTRIC_FIELD, POSITIVE, weak);
    }
}

static void read_plane_wave(reader *r, item *entry, source *wave) {
    read_map(r, entry, KEYS(WAVE_KEYS, "direction", "intensity", "incidence", "position", "waist", "focus"));
    wave->excite = excite;
    wave->lights_box = true;
    for (const char *const *key = KEYS("waist", "focus"); *key != NULL; key++) {
        if (item_get(entry, *key) != NULL) {
            refuse(r, item_get(entry, *key), "a plane wave has no %s; for a beam, use 'type: pulse'", *key);
        }
    }
    if (item_get(entry, "position") != NULL) {
        report_add(r->messages, NOTICE, item_get(entry, "position")->where,
                   "a plane wave has no use for a position; its delay and phase hold where it enters the box");
    }
    read_direction(r, entry, wave);
    read_incidence(r, entry, wave);
    read_wave_polarization(r, entry, wave);
    read_strength(r, entry, wave);
    read_carrier(r, entry, true, wave);
    read_envelope(r, entry, wave);
}

/* A point of the face of entry, on an absorbing flank if there is one. */
static void find_line(const problem *p, const source *wave, double point[AXES]) {
    for (int axis = 0; axis < p->dimensions; axis++) {
        const extent *span = &p->axes[axis];
        const double inset = 1e-7 * (span->high - span->low);
        point[axis] = span->side[1] == ABSORBING ? span->high - inset : span->low + inset;
    }
    point[wave->axis] = face_of_wave(p, wave, 0);
}

static void find_layers(reader *r, const scenery *view, source *wave) {
    find_line(r->p, wave, wave->position);
    layer *layers = scenery_layers(view, wave, wave->position, &wave->layer_count);
    wave->layers = pool_adopt(&r->document->memory, layers);
    wave->layer_count = has_open_flank(r->p, wave) ? wave->layer_count : 1;
}

static bool check_face(reader *r, const scenery *view, const source *wave, int axis, int side) {
    const problem *p = r->p;
    const double at = side ? p->axes[axis].high : p->axes[axis].low;
    const bool entry = axis == wave->axis && at == face_of_wave(p, wave, 0);
    double where[AXES];
    if (p->axes[axis].side[side] != ABSORBING || !(entry || has_open_flank(p, wave)) ||
        scenery_is_layered(view, wave, wave->layers, wave->layer_count, box_slice(p, axis, at, at), where)) {
        return true;
    }
    report_add(r->messages, ERROR, wave->where,
               entry ? "a plane wave must enter the box through one uniform medium, but the scene differs at %s; "
                       "enlarge the box there, or use a source of type 'pulse'"
                     : "with absorbing sides, only uniform, flat layers with sharp edges that lie across a plane wave "
                       "may touch the boundary, but something else does at %s; enlarge the box there, or make the "
                       "sides periodic",
               problem_position(p, where).text);
    return false;
}

static bool check_media(reader *r, const layered_background *scene) {
    const source *wave = scene->source;
    if (r->p->media[wave->layers[0].medium].is_conductor) {
        report_add(r->messages, ERROR, wave->where,
                   "this plane wave would come from inside a perfect conductor; change its direction, or let the 'pec' "
                   "end inside the box");
        return false;
    }
    for (int i = 0; i < wave->layer_count; i++) {
        if (response_mixes_axes(&scene->responses[i], wave->omega)) {
            report_add(r->messages, ERROR, wave->where,
                       "the medium at %s mixes the components of E, so it cannot carry a plane wave through the "
                       "boundary; let it end inside the box",
                       problem_position(r->p, wave->layers[i].place).text);
            return false;
        }
    }
    const double complex k = wave_constants_in(r->p, wave, scene->responses, wave->omega, 0)
                                 .k[wave->polarization == tangential_axis(wave, S_WAVE)];
    if (!(creal(k) > fabs(cimag(k)))) {
        report_add(r->messages, ERROR, wave->where,
                   "at this frequency no wave travels in the medium that the plane wave comes from; change the "
                   "frequency or the direction");
    } else if (creal(k) * cos(wave->incidence) * extent_spacing(&r->p->axes[wave->axis]) > M_PI) {
        report_add(r->messages, ERROR, wave->where,
                   "the wavelength in the medium, %s, is shorter than two cells; use a spacing of %s or less",
                   problem_amount(r->p, 2 * M_PI / creal(k), LENGTH).text,
                   problem_amount(r->p, 1 / creal(k), LENGTH).text);
    }
    return r->messages->errors == 0;
}

static void set_field(const layered_background *scene, source *wave) {
    const int first = tangential_axis(wave, P_WAVE), second = tangential_axis(wave, S_WAVE);
    if (wave->intensity > 0) {
        const wave_constants in = wave_constants_in(scene->problem, wave, scene->responses, wave->omega, 0);
        const double admittance = creal(in.admittance[wave->polarization == second]);
        wave->amplitude = sqrt(2 * wave->intensity / (admittance * (1 + wave->ellipticity * wave->ellipticity)));
    }
    polarize(wave, wave->amplitude, first + second - wave->polarization,
             wave->polarization == first ? wave->heading : -wave->heading, wave->field);
    wave->field[first] *= cos(wave->incidence);
    for (int axis = 0; axis < AXES; axis++) {
        wave->field[axis] = cabs(wave->field[axis]) < 1e-14 * wave->amplitude ? 0 : wave->field[axis];
    }
}

/* E stands on an electric wall, and lies in a magnetic one. */
static void check_walls(reader *r, const source *wave) {
    for (int i = 0; i < 2 * r->p->dimensions; i++) {
        const int axis = i / 2;
        const boundary side = r->p->axes[axis].side[i % 2];
        if (axis != wave->axis && (side == PEC || side == PMC) &&
            wave->field[side == PMC ? axis : 3 - axis - wave->axis] != 0) {
            report_add(r->messages, ERROR, wave->where,
                       "this polarization lacks the symmetry of the %s wall across %c; use pec where E is normal to a "
                       "wall and pmc where it is parallel, or periodic or absorbing sides",
                       side == PEC ? "pec" : "pmc", 'x' + axis);
        }
    }
}

/* The incident wave is that of the weak-field laws, so their error is sent out from the faces. */
static void check_strength(reader *r, const source *wave) {
    for (int i = 0; i < wave->layer_count && !wave->weak; i++) {
        const double share = law_nonlinearity(r->p->g, &r->p->media[wave->layers[i].medium].law, wave->layers[i].place,
                                              wave->polarization, wave->amplitude, wave->omega);
        if (share > NOTABLE_NONLINEARITY) {
            report_add(r->messages, WARNING, wave->where,
                       "the medium at %s answers this wave nonlinearly, by about %.0e, but the wave crosses the "
                       "boundary as if it did not; let that medium end inside the box%s",
                       problem_position(r->p, wave->layers[i].place).text, share,
                       i > 0 ? ", or make the sides periodic" : "");
        }
    }
}

static bool find_background(reader *r, source *wave) {
    if (r->p->complex_fields) {
        report_add(r->messages, ERROR, wave->where,
                   "a plane wave takes its direction from 'incidence'; remove the domain's wave_vector, and make its "
                   "sides periodic");
        return false;
    }
    if (side_of_wave(r->p, wave, 0) != ABSORBING) {
        report_add(r->messages, ERROR, wave->where,
                   "a plane wave comes in through the %s end of %c, which must be absorbing; give the domain "
                   "'boundary: {%c: absorbing}', or use a source of type 'pulse'",
                   wave->heading > 0 ? "lower" : "upper", 'x' + wave->axis, 'x' + wave->axis);
        return false;
    }
    scenery view = scenery_new(r->p);
    find_layers(r, &view, wave);
    bool fits = check_face(r, &view, wave, wave->axis, wave->heading < 0);
    for (int i = 0; i < 2 * r->p->dimensions && fits; i++) {
        fits = check_face(r, &view, wave, i / 2, i % 2);
    }
    scenery_free(&view);
    return fits;
}

static void fit_to_scene(reader *r, source *wave) {
    if (!find_background(r, wave)) {
        return;
    }
    layered_background scene = background_new(r->p, wave);
    if (check_media(r, &scene)) {
        set_field(&scene, wave);
        check_walls(r, wave);
        check_strength(r, wave);
        settle_incidence(r, &scene, wave);
    }
    background_free(&scene);
}

const source_kind PLANE_WAVE_SOURCE = {"plane_wave", read_plane_wave, fit_to_scene};
