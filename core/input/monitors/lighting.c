#include "input/monitors/lighting.h"

#include <math.h>

#include "input/monitors/kind.h"
#include "input/monitors/spectral_picture.h"
#include "input/reading/values.h"
#include "physics/medium/linearity.h"
#include "physics/problem/waveform.h"

static const double LACKING = 1e-4; /* of the peak spectral power */

const source *read_lit_monitor(reader *r, item *entry, monitor *result) {
    const problem *p = r->p;
    bool fits = p->source_count > 0;
    for (int i = 0; i < p->source_count; i++) {
        const source *wave = &p->sources[i];
        fits &= wave->lights_box && wave->axis == p->sources->axis && wave->heading == p->sources->heading;
    }
    if (!fits) {
        refuse(r, entry,
               "this monitor compares with the incident wave, so it needs a source of type 'plane_wave', and no other "
               "but plane waves from the same side; with other sources, use monitors of type 'flux'");
        return NULL;
    }
    read_frequencies(r, entry, result);
    for (int i = 0; i < result->omega_count && r->messages->errors == 0; i++) {
        if (!(result->omega[i] > 0)) {
            refuse(r, entry, "this monitor's frequencies must be above zero");
        }
    }
    return r->messages->errors == 0 ? p->sources : NULL;
}

double medium_loss(const problem *p, const layer *filling, const monitor *reader) {
    response linear = response_at(p->g, &p->media[filling->medium].law, filling->place);
    double loss = 0;
    for (int i = 0; i < reader->omega_count; i += 1 + reader->omega_count / 32) {
        for (int axis = 0; axis < AXES; axis++) {
            const double complex permittivity = response_permittivity(&linear, axis, reader->omega[i]);
            loss = fmax(loss, fabs(cimag(permittivity)) / cabs(permittivity));
        }
    }
    response_free(&linear);
    return loss;
}

bool medium_is_lossy(const problem *p, int medium_index, const monitor *reader) {
    const law *l = &p->media[medium_index].law;
    if (law_depends(p->g, l, ON_SPACE)) {
        return l->state_count > 0 || l->stated[HX_CURRENT];
    }
    return medium_loss(p, &(layer){.medium = medium_index}, reader) > 1e-13;
}

double clear_inset(const scenery *view, const source *wave, const layer *layers, int count, int axis, int side) {
    const extent *span = &view->problem->axes[axis];
    const double face = side ? span->high : span->low, inwards = side ? -1 : 1;
    double inset = 0.50001 * fmin(extent_spacing(span), (span->high - span->low) / 4), where[AXES];
    while (inset > 1e-5 * extent_spacing(span) &&
           !scenery_is_layered(view, wave, layers, count,
                               box_slice(view->problem, axis, face, face + 1.5 * inwards * inset), where)) {
        inset *= 0.7;
    }
    return inset;
}

double complex *incident_spectrum(const problem *p, double until, const double *omega, int count) {
    double complex *sums = NEW(double complex, (int64_t)count *POLARIZATIONS), *one = NEW(double complex, count);
    for (int i = 0; i < POLARIZATIONS * p->source_count; i++) {
        const source *wave = &p->sources[i / POLARIZATIONS];
        const double complex amplitude = wave->field[tangential_axis(wave, i % POLARIZATIONS)];
        if (amplitude != 0) {
            source_transform(p, wave, amplitude, until, omega, count, one);
            for (int k = 0; k < count; k++) {
                sums[k * POLARIZATIONS + i % POLARIZATIONS] += one[k];
            }
        }
    }
    free(one);
    return sums;
}

double incident_flux(const wave_constants *entry, const double complex incident[POLARIZATIONS]) {
    double flux = 0;
    for (int k = 0; k < POLARIZATIONS; k++) {
        flux += creal(entry->admittance[k]) * creal(incident[k] * conj(incident[k]));
    }
    return flux;
}

double peak_incident_flux(const layered_background *scene, double until) {
    enum { POINTS = 65 };
    const problem *p = scene->problem;
    double peak = 0, omega[POINTS];
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        omega[0] = wave->omega;
        for (int i = 1; i < POINTS; i++) {
            omega[i] = wave->band[0] + (wave->band[1] - wave->band[0]) * i / POINTS;
        }
        const int count = wave->band[1] > wave->band[0] ? POINTS : 1;
        double complex *spectrum = incident_spectrum(p, until, omega, count);
        for (ptrdiff_t i = 0; i < count; i++) {
            const wave_constants entry =
                wave_constants_in(p, wave, scene->responses, omega[i], wavenumber_across(p, wave, omega[i]));
            peak = fmax(peak, incident_flux(&entry, spectrum + i * POLARIZATIONS));
        }
        free(spectrum);
    }
    return peak;
}

double reference_flux(double incident, double peak) {
    return incident < LACKING * peak ? peak : incident;
}

/* The rows that are, or are not, against the peak. Returns how many there are. */
static int64_t draw_rows(const result_table *table, bool of_peak, monitor_extras *extras) {
    const int flag = column_with_role(table, COLUMN_REMARK), across = abscissa_column(table);
    int64_t count = 0;
    for (int64_t row = 0; row < table->rows; row++) {
        count += (flag >= 0 && table_value(table, row, flag) != 0) == of_peak;
    }
    for (int column = 1; column <= (of_peak ? 2 : 3) && count > 0 && extras != NULL; column++) {
        const char *legend = extras_text(extras, "%s", table->facts[column].name.text);
        const curve line = extras_add_curve(extras, legend, count < 3 ? DOTS : SOLID, table->rows);
        extras->panels[extras->panel_count - 1].curves[column - 1].column = of_peak ? NULL : legend;
        for (int64_t row = 0; row < table->rows; row++) {
            const bool shown = (flag >= 0 && table_value(table, row, flag) != 0) == of_peak;
            line.x[row] = table_value(table, row, across);
            line.y[row] = shown ? shown_value(table, row, column) : NAN;
        }
    }
    return count;
}

void draw_against_source(const problem *p, const monitor *reader, const result_table *table, monitor_extras *extras) {
    const shown_unit unit = unit_shown(table, 1);
    const char *label = unit.name.text[0] ? extras_text(extras, "%s (%s)", reader->kind->value_label, unit.name.text)
                                          : reader->kind->value_label;
    for (int of_peak = 0; of_peak < 2; of_peak++) {
        if (draw_rows(table, of_peak, NULL) > 0) {
            extras_add_panel(
                extras,
                (panel){.title = of_peak ? "frequencies that the source lacks, against its peak spectral power" : "",
                        .across = spectral_axis(p, reader),
                        .up = {.label = label, .logarithmic = of_peak}});
            draw_rows(table, of_peak, extras);
        }
    }
}
