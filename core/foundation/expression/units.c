#include "foundation/expression/units.h"

#include <math.h>
#include <stdio.h>

#include "foundation/base/memory.h"

/* CODATA 2018 */
#define SPEED_OF_LIGHT 299792458.0
#define VACUUM_IMPEDANCE 376.730313668
#define ELEMENTARY_CHARGE 1.602176634e-19
#define ELECTRON_MASS 9.1093837015e-31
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

/* A value in SI, and the powers of m, s, V and A. */
typedef struct {
    const char *name;
    unit_value si;
} definition;

static const definition units[] = {
    {"m", {1, .unit = {{1, 0, 0, 0}}}},
    {"s", {1, .unit = {{0, 1, 0, 0}}}},
    {"V", {1, .unit = {{0, 0, 1, 0}}}},
    {"A", {1, .unit = {{0, 0, 0, 1}}}},
    {"W", {1, .unit = {{0, 0, 1, 1}}}},
    {"J", {1, .unit = {{0, 1, 1, 1}}}},
    {"C", {1, .unit = {{0, 1, 0, 1}}}},
    {"F", {1, .unit = {{0, 1, -1, 1}}}},
    {"S", {1, .unit = {{0, 0, -1, 1}}}},
    {"ohm", {1, .unit = {{0, 0, 1, -1}}}},
    {"kg", {1, .unit = {{-2, 3, 1, 1}}}},
    {"debye", {1e-21 / SPEED_OF_LIGHT, .unit = {{1, 1, 0, 1}}}},
    {"Hz", {1, .unit = {{0, -1, 0, 0}}, .counts = {1, 0}}},
    {"eV", {ELECTRONVOLT_OVER_HBAR, .unit = {{0, -1, 0, 0}}, .counts = {1, 1}, .electronvolt = true}},
    {"rad", {1, .counts = {1, 1}}},
    {"deg", {M_PI / 180, .counts = {1, 1}}},
};

static const definition constants[] = {
    {"hbar", {ELEMENTARY_CHARGE / ELECTRONVOLT_OVER_HBAR, .unit = {{0, 2, 1, 1}}}},
    {"eps0", {1 / (VACUUM_IMPEDANCE * SPEED_OF_LIGHT), .unit = {{-1, 1, -1, 1}}}},
    {"mu0", {VACUUM_IMPEDANCE / SPEED_OF_LIGHT, .unit = {{-1, 1, 1, -1}}}},
    {"q_e", {ELEMENTARY_CHARGE, .unit = {{0, 1, 0, 1}}}},
    {"m_e", {ELECTRON_MASS, .unit = {{-2, 3, 1, 1}}}},
    {"c0", {SPEED_OF_LIGHT, .unit = {{1, -1, 0, 0}}}},
    {"Z0", {VACUUM_IMPEDANCE, .unit = {{0, 0, 1, -1}}}},
};

static bool look_up(const definition *table, int count, const char *name, double factor, unit_value *found) {
    for (int i = 0; i < count; i++) {
        if (same(name, table[i].name)) {
            *found = table[i].si;
            found->value = found->value * factor / dimension_scale(found->unit);
            return true;
        }
    }
    return false;
}

static bool find_with_prefix(const char *name, unit_value *found) {
    static const char prefixes[] = "afpnumckMGTP";
    static const double factors[] = {1e-18, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3, 1e-2, 1e3, 1e6, 1e9, 1e12, 1e15};
    const char *prefix = name[0] ? strchr(prefixes, name[0]) : NULL;
    return look_up(units, COUNT_OF(units), name, 1, found) ||
           (prefix != NULL && look_up(units, COUNT_OF(units), name + 1, factors[prefix - prefixes], found));
}

/* A 2 or a 3 at the end of a length, a time or a voltage is its power. */
bool unit_find(const char *name, unit_value *found) {
    const int length = (int)strlen(name);
    if (length < 2 || length > 3 || strchr("23", name[length - 1]) == NULL || strchr("msV", name[length - 2]) == NULL) {
        return find_with_prefix(name, found);
    }
    const int power = name[length - 1] - '0';
    char stem[3] = {0};
    COPY(stem, name, length - 1);
    if (!find_with_prefix(stem, found) || found->electronvolt) {
        return false;
    }
    *found = (unit_value){pow(found->value, power), .unit = dimension_times(DIMENSIONLESS, found->unit, power)};
    return true;
}

bool natural_constant_find(const char *name, unit_value *found) {
    return look_up(constants, COUNT_OF(constants), name, 1, found);
}

double reduced_planck_constant(void) {
    return constants[0].si.value / dimension_scale(constants[0].si.unit);
}

bool unit_lookup(const char *name, double *value, dimension *d) {
    unit_value found = {0};
    const bool known = unit_find(name, &found);
    *value = found.value;
    *d = found.unit;
    return known && !dimension_equal(found.unit, DIMENSIONLESS);
}
