#include "input/monitors/spectral_picture.h"

#include <math.h>
#include <stdio.h>

enum { MOST_CURVES = 7 };

double spectral_coordinate(const problem *p, const monitor *recorder, double omega) {
    return recorder->terms.key == BY_WAVELENGTH
               ? 2 * M_PI / (omega * sqrt(p->epsilon * p->mu)) * problem_scale(p, LENGTH)
               : omega * problem_scale(p, FREQUENCY);
}

panel_axis spectral_axis(const problem *p, const monitor *recorder) {
    panel_axis axis = {recorder->terms.quantity, SHOWS_SPECTRUM, .range = {INFINITY, -INFINITY},
                       .terms = &recorder->terms};
    for (int i = 0; i < recorder->omega_count; i++) {
        axis.range[0] = fmin(axis.range[0], spectral_coordinate(p, recorder, recorder->omega[i]));
        axis.range[1] = fmax(axis.range[1], spectral_coordinate(p, recorder, recorder->omega[i]));
    }
    return axis;
}

phrase frequency_phrase(const problem *p, const monitor *recorder, double omega) {
    const spectral_terms *terms = &recorder->terms;
    const double value = spectral_coordinate(p, recorder, omega) * terms->unit.factor;
    phrase result;
    if (p->physical) {
        snprintf(result.text, sizeof result.text, "%.5g %s", value, terms->unit.name.text);
    } else {
        snprintf(result.text, sizeof result.text, "%s = %.5g", terms->quantity, value);
    }
    return result;
}

const char *frequency_text(const problem *p, const monitor *recorder, int frequency, monitor_extras *extras) {
    return extras_text(extras, "%s", frequency_phrase(p, recorder, recorder->omega[frequency]).text);
}

/* The step from each frequency's coordinate to the next, or 0 if they are uneven. */
static double even_step(const problem *p, const monitor *recorder) {
    const int last = recorder->omega_count - 1;
    const double first = spectral_coordinate(p, recorder, recorder->omega[0]),
                 step = (spectral_coordinate(p, recorder, recorder->omega[last]) - first) / MAX(last, 1);
    for (int i = 1; i < last; i++) {
        if (!(fabs(spectral_coordinate(p, recorder, recorder->omega[i]) - first - i * step) < 0.01 * fabs(step))) {
            return 0;
        }
    }
    return step;
}

static void plot_curves(const problem *p, const monitor *recorder, const spectral_series *shown,
                        monitor_extras *extras) {
    const int count = recorder->omega_count, curves = MIN(count, MOST_CURVES);
    extras_add_panel(extras, (panel){.across = shown->along, .up.label = shown->label, .space = shown->space});
    for (int n = 0; n < curves; n++) {
        const int frequency = n * (count - 1) / MAX(curves - 1, 1);
        const curve line =
            extras_add_curve(extras, frequency_text(p, recorder, frequency, extras), SOLID, shown->count);
        for (int64_t i = 0; i < shown->count; i++) {
            line.x[i] = shown->first + (double)i * shown->step;
            line.y[i] = shown->values[i * count + frequency];
        }
    }
}

bool plot_spectral_series(const problem *p, const monitor *recorder, const spectral_series *shown,
                          monitor_extras *extras) {
    const int count = recorder->omega_count;
    const double step = even_step(p, recorder);
    if (count <= MOST_CURVES || step == 0) {
        plot_curves(p, recorder, shown, extras);
        return false;
    }
    const panel_axis up = spectral_axis(p, recorder);
    panel *made = extras_add_panel(extras, (panel){.across = shown->along,
                                                   .up = up,
                                                   .colours.label = shown->label,
                                                   .size = {shown->count, count},
                                                   .origin = {shown->first, up.range[0]},
                                                   .spacing = {fabs(shown->step), fabs(step)},
                                                   .space = shown->space});
    made->origin[0] += fmin(shown->step, 0) * (double)(shown->count - 1);
    double peak = 1e-300;
    for (int64_t i = 0; i < shown->count * count; i++) {
        const int64_t column = shown->step < 0 ? shown->count - 1 - i / count : i / count;
        made->image[(step < 0 ? count - 1 - i % count : i % count) * shown->count + column] = fabs(shown->values[i]);
        peak = fmax(peak, fabs(shown->values[i]));
    }
    if (shown->depth > 0) {
        made->title = extras_text(extras, "%s, which peaks at %.3g", shown->label, peak);
        made->colours = (panel_axis){"dB", .logarithmic = true, .range = {shown->depth * peak, peak}};
    }
    return true;
}
