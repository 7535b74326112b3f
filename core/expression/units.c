#include "expression/units.h"

#include <math.h>
#include <stdio.h>

#include "base/memory.h"

/* CODATA 2018 */
static const double SPEED_OF_LIGHT = 299792458;
static const double VACUUM_IMPEDANCE = 376.730313668;
#define ELECTRONVOLT_OVER_HBAR 1.519267447e15

dimension dimension_times(dimension a, dimension b, double power) {
    for (int i = 0; i < BASE_UNITS; i++) {
        a.power[i] += power * b.power[i];
    }
    return a;
}

bool dimension_equal(dimension a, dimension b) {
    for (int i = 0; i < BASE_UNITS; i++) {
        if (!(fabs(a.power[i] - b.power[i]) < 1e-9)) {
            return false;
        }
    }
    return true;
}

double dimension_scale(dimension d) {
    const double length = 1e-6, voltage = 1e3;
    const double scales[BASE_UNITS] = {length, length / SPEED_OF_LIGHT, voltage, voltage / VACUUM_IMPEDANCE};
    double scale = 1;
    for (int i = 0; i < BASE_UNITS; i++) {
        scale *= pow(scales[i], d.power[i]);
    }
    return scale;
}

static void add_factors(text *to, const char *const names[], const double powers[], int count, int sign) {
    for (int i = 0; i < count; i++) {
        if (sign * powers[i] > 0) {
            const char *joint = to->length ? "*" : "";
            text_add(to, "%s%s", sign > 0 ? joint : (to->length ? "/" : "1/"), names[i]);
            if (fabs(powers[i]) != 1) {
                text_add(to, "^%g", fabs(powers[i]));
            }
        }
    }
}

label dimension_label(dimension d) {
    static const char *const names[] = {"J", "W", "V", "A", "m", "s"};
    const double power = d.power[VOLT] == d.power[AMPERE] ? d.power[VOLT] : 0;
    const double energy = power == 1 && d.power[SECOND] >= 1 ? 1 : 0;
    const double powers[] = {energy,         power - energy,          d.power[VOLT] - power, d.power[AMPERE] - power,
                             d.power[METRE], d.power[SECOND] - energy};
    text spelled = {0};
    add_factors(&spelled, names, powers, COUNT_OF(names), 1);
    add_factors(&spelled, names, powers, COUNT_OF(names), -1);
    label result;
    snprintf(result.text, sizeof result.text, "%s", text_string(&spelled));
    free(spelled.data);
    return result;
}

static bool plain_unit(const char *name, double *si, dimension *d) {
    static const struct {
        const char *name;
        double si;
        dimension d;
    } units[] = {
        {"m", 1, {{[METRE] = 1}}},
        {"s", 1, {{[SECOND] = 1}}},
        {"V", 1, {{[VOLT] = 1}}},
        {"A", 1, {{[AMPERE] = 1}}},
        {"W", 1, {{[VOLT] = 1, [AMPERE] = 1}}},
        {"J", 1, {{[SECOND] = 1, [VOLT] = 1, [AMPERE] = 1}}},
        {"Hz", 1, {{[SECOND] = -1}}},
        {"eV", ELECTRONVOLT_OVER_HBAR, {{[SECOND] = -1}}},
        {"rad", 1, {{0}}},
    };
    for (int i = 0; i < COUNT_OF(units); i++) {
        if (same(name, units[i].name)) {
            *si = units[i].si;
            *d = units[i].d;
            return true;
        }
    }
    return false;
}

bool unit_lookup(const char *name, double *value, dimension *d) {
    static const char prefixes[] = "afpnumckMGTP";
    static const double factors[] = {1e-18, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3, 1e-2, 1e3, 1e6, 1e9, 1e12, 1e15};
    const char *prefix = name[0] ? strchr(prefixes, name[0]) : NULL;
    double si = 0;
    if (!plain_unit(name, &si, d)) {
        if (prefix == NULL || !plain_unit(name + 1, &si, d)) {
            return false;
        }
        si *= factors[prefix - prefixes];
    }
    *value = si / dimension_scale(*d);
    return true;
}
