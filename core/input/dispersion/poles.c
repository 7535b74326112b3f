#include "input/dispersion/poles.h"

#include <math.h>

static const double LIGHT_SPEED = 299792458e6; /* in micrometres per second */

pole_pair sellmeier_pole(double share, double resonance) {
    const double omega = 2 * M_PI / resonance;
    return (pole_pair){omega, sqrt(share) * omega, .weight = 1, .resonance = resonance, .share = share};
}

double complex pole_model_index(const pole_model *model, double wavelength) {
    const double omega = 2 * M_PI / wavelength;
    double complex permittivity = model->eps_inf;
    for (const pole_pair *p = model->poles; p < model->poles + model->count; p++) {
        permittivity += p->omega_p * p->omega_p * (p->weight - I * omega * p->tau) /
                        (p->omega_0 * p->omega_0 - omega * omega - I * p->gamma * omega);
    }
    return csqrt(creal(permittivity) + I * fabs(cimag(permittivity)));
}

item *pole_model_constant(document *d, place where, const pole_model *model) {
    return item_text(d, where, string_format("%.17g", model->eps_inf));
}

static void put_number(document *d, item *map, const char *key, double value, int digits, const char *unit) {
    item_put(d, map, key,
             item_text(d, map->where, value == 0 ? string_copy("0") : string_format("%.*g %s", digits, value, unit)));
}

/* A Sellmeier term keeps all its digits. */
static item *pole_item(document *d, place where, const pole_pair *p) {
    enum { EXACT_DIGITS = 17, DIGITS = 12 };
    item *map = item_new(d, ITEM_MAP, where);
    if (p->resonance > 0) {
        const double omega = 2 * M_PI * LIGHT_SPEED / p->resonance;
        put_number(d, map, "omega_0", omega, EXACT_DIGITS, "rad/s");
        put_number(d, map, "omega_p", sqrt(p->share) * omega, EXACT_DIGITS, "rad/s");
        return map;
    }
    put_number(d, map, "omega_0", p->omega_0 * LIGHT_SPEED, DIGITS, "rad/s");
    put_number(d, map, "omega_p", p->omega_p * LIGHT_SPEED, DIGITS, "rad/s");
    if (p->gamma > 0) {
        put_number(d, map, "gamma", p->gamma * LIGHT_SPEED, DIGITS, "/ s");
    }
    if (p->tau != 0) {
        put_number(d, map, "tau", p->tau / LIGHT_SPEED, DIGITS, "s");
    }
    if (p->weight != 1) {
        item_put(d, map, "weight", item_text(d, where, string_format("%.*g", DIGITS, p->weight)));
    }
    return map;
}

item *pole_model_list(document *d, place where, const pole_model *model) {
    item *list = item_new(d, ITEM_LIST, where);
    for (int i = 0; i < model->count; i++) {
        item_put(d, list, NULL, pole_item(d, where, &model->poles[i]));
    }
    return list;
}
