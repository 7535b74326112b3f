/* A localised current J, which radiates both ways: dD/dt gains -J. */
#include <math.h>

#include "input/reading/values.h"
#include "input/sources/kind.h"
#include "input/sources/spot.h"
#include "input/sources/wave.h"

/* The band keeps a point's moments up to degree 3 in 2-D and 2 in 3-D. This is the next term of a wave across an
 * element. */
static void announce_order(const spot *design, report *messages) {
    const int dimensions = design->problem->dimensions;
    const double phase = cabs(spot_wavenumber(design, design->source->omega)) * design->spacing;
    const double error = dimensions == 2 ? pow(phase, 4) / 1680 : pow(1.5 * phase, 3) / 120;
    if (design->is_delta && dimensions > 1 && error > 1e-3) {
        report_add(
            messages, NOTICE, design->source->where,
            "this current is within a few cells of an edge, so the field that it sends out may be off by about %.1g; "
            "use more cells if its strength matters",
            error);
    }
}

static void excite(const source_site *site, excitation *drive) {
    const source *wave = site->source;
    spot design = spot_new(site, problem_spacing(site->problem, false));
    spot_sharpen(&design, NO_AXIS);
    if (spot_fits_mesh(&design, site->messages)) {
        double complex current[AXES] = {0};
        polarize(wave, -wave->amplitude, (wave->polarization + 1) % AXES, 1, current);
        bool radiates = false;
        for (int i = 0; i < AXES; i++) {
            const term window = spot_gaussian(&design, ON_SPACE, FIRST_E + i);
            const complex_term strength = complex_scale(site->problem->g, current[i], (complex_term){ONE, ZERO});
            spot_add_push(&design, &drive->push[FIRST_E + i], window, strength, PLAIN_FILTER);
            radiates |= window != ZERO && current[i] != 0;
        }
        if (!radiates && wave->amplitude != 0) {
            report_add(site->messages, ERROR, wave->where,
                       "this current lies on a wall, where its image cancels it; move it off the wall, turn it, or "
                       "use the other kind of wall");
        }
        announce_order(&design, site->messages);
        spot_fit_filters(&design, site, 1, drive);
    }
    spot_free(&design);
}

static void read_current(reader *r, item *entry, source *wave) {
    read_map(r, entry, KEYS(WAVE_KEYS, "position", "width"));
    wave->excite = excite;
    read_point_inside(r, require(r, entry, "position"), wave->position);
    read_polarization(r, entry, 2, wave);
    const dimension moment = dimension_times(CURRENT_DENSITY, LENGTH, r->p->dimensions);
    wave->amplitude = read_number(r, require(r, entry, "amplitude"), moment, ANY_FINITE, 1);
    wave->width = read_number(r, item_get(entry, "width"), LENGTH, POSITIVE, 0);
    read_carrier(r, entry, false, wave);
    read_envelope(r, entry, wave);
}

const source_kind CURRENT_SOURCE = {.name = "current", .read = read_current};
