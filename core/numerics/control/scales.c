#include "numerics/control/scales.h"

#include <math.h>

field_scales scales_new(const equations *system, int medium_count) {
    const int count = system->count, peak_count = count + FIRST_STATE * medium_count;
    double *peaks = NEW(double, peak_count);
    const field_scales made = {count, peaks, peaks + count, peak_count, NEW(double, count), 0, NEW(bool, count)};
    for (int i = 0; i < count; i++) {
        made.is_wave[i] = i < FIRST_STATE || system->variables[i].unit.power[VOLT] == 1;
    }
    return made;
}

void scales_free(field_scales *scales) {
    free(scales->peaks);
    free(scales->weights);
    free(scales->is_wave);
}

static double family_peak(const field_scales *scales, const equations *system, int family) {
    double peak = 0;
    for (int i = family; i < system->count && system->variables[i].family == family; i++) {
        peak = fmax(peak, fmax(scales->peaks[i],
                               scales->peaks[family < system->first_imaginary ? system->first_imaginary + i : i]));
    }
    return peak;
}

/* A state variable's scale is its own peak, or what its unit makes of the peak field if that is more. */
void scales_update(field_scales *scales, const problem *problem, const equations *system, const scheme *scheme) {
    const double impedance = sqrt(problem->mu / (problem->epsilon * scheme->permittivity));
    const double frequency = scheme->frequency > 0 ? scheme->frequency : 1 / scheme->tau;
    const double peak = fmax(family_peak(scales, system, FIRST_E), impedance * family_peak(scales, system, FIRST_H));
    scales->field_peak = peak;
    for (int i = 0; i < system->count; i++) {
        const variable *unknown = &system->variables[i];
        const double power = unknown->unit.power[VOLT];
        double scale = i < FIRST_H ? peak : peak / impedance;
        if (i >= FIRST_STATE) {
            const bool from_field = power > 0 && unknown->unit.power[METRE] == -power;
            scale = fmax(fmax(family_peak(scales, system, unknown->family), unknown->typical),
                         from_field ? pow(peak, power) * pow(frequency, -unknown->unit.power[SECOND]) : 0);
        }
        scales->weights[i] = unknown->field == NO_FIELD ? 0 : 1 / fmax(scale, 1e-150);
    }
    for (int i = 0; i < system->first_imaginary; i++) {
        scales->weights[system->first_imaginary + i] = scales->weights[i];
    }
}
