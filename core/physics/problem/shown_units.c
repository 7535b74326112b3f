#include "physics/problem/shown_units.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>

#include "foundation/base/memory.h"
#include "foundation/expression/units.h"

#define MICRO "\u00b5"

static shown_unit unit_named(const char *prefix, const char *rest, double factor) {
    return (shown_unit){make_label("%s%s", prefix, rest), factor};
}

shown_unit fitting_unit(bool physical, double size, const char *base) {
    static const char *const prefixes[] = {"a", "f", "p", "n", MICRO, "m", "", "k", "M", "G", "T", "P"};
    enum { NO_PREFIX = 6 };
    if (!physical) {
        return unit_named("", "", 1);
    }
    const double wanted = size > 0 && isfinite(size) ? floor(log10(size) / 3 + 1e-9) : 0;
    const int power = (int)fmin(fmax(wanted, -NO_PREFIX), COUNT_OF(prefixes) - 1 - NO_PREFIX);
    return unit_named(prefixes[power + NO_PREFIX], base, pow(1000, -power));
}

/* Terms with no quantity, unless the word is a unit that frequencies can be given in. */
static spectral_terms terms_of_word(frequency_key key, const char *word) {
    const bool micro = word[0] == 'u' || strncmp(word, MICRO, strlen(MICRO)) == 0;
    const char *prefix = micro ? MICRO : "", *rest = word + (word[0] == 'u' ? 1 : strlen(prefix));
    unit_value found;
    if (!unit_find(make_label("%s%s", micro ? "u" : "", rest).text, &found)) {
        return (spectral_terms){.key = key};
    }
    const double in_si = found.value * dimension_scale(found.unit);
    const bool length = dimension_equal(found.unit, LENGTH), frequency = dimension_equal(found.unit, FREQUENCY);
    if (key == BY_WAVELENGTH) {
        return (spectral_terms){key, length ? "wavelength" : NULL, unit_named(prefix, rest, 1 / in_si)};
    }
    if (frequency) {
        return found.electronvolt
                   ? (spectral_terms){key, "photon energy", unit_named(prefix, rest, 1 / in_si)}
                   : (spectral_terms){key, "frequency", unit_named(prefix, rest, 1 / (2 * M_PI * in_si))};
    }
    if (same(word, "cm")) {
        const double speed_of_light = dimension_scale(LENGTH) / dimension_scale(DURATION);
        return (spectral_terms){key, "wavenumber", unit_named("1/", word, in_si / (2 * M_PI * speed_of_light))};
    }
    const bool per_time = key == BY_OMEGA && dimension_equal(found.unit, DURATION);
    return (spectral_terms){key, per_time ? "omega" : NULL, {make_label("rad/%s%s", prefix, rest), in_si}};
}

static bool is_letter(char c) {
    return isalpha((unsigned char)c) || c == '_' || (unsigned char)c > SCHAR_MAX;
}

/* `value` is the wavelength or omega, in SI. */
static spectral_terms fitting_terms(frequency_key key, double value) {
    if (key == BY_WAVELENGTH) {
        return (spectral_terms){key, "wavelength", fitting_unit(true, value, "m")};
    }
    if (key == BY_FREQUENCY) {
        shown_unit unit = fitting_unit(true, value / (2 * M_PI), "Hz");
        unit.factor /= 2 * M_PI;
        return (spectral_terms){key, "frequency", unit};
    }
    const shown_unit time = fitting_unit(true, 100 / value, "s");
    return (spectral_terms){key, "omega", unit_named("rad/", time.name.text, 1 / time.factor)};
}

spectral_terms spectral_terms_of(bool physical, frequency_key key, const char *typed, double omega) {
    static const char *const quantities[] = {"omega", "frequency", "wavelength"};
    if (!physical) {
        return (spectral_terms){key, quantities[key], unit_named("", "", key == BY_FREQUENCY ? 1 / (2 * M_PI) : 1)};
    }
    const double value =
        key == BY_WAVELENGTH ? 2 * M_PI / omega * dimension_scale(LENGTH) : omega * dimension_scale(FREQUENCY);
    for (const char *at = typed; *at != '\0';) {
        int length = 0;
        while (is_letter(at[length])) {
            length++;
        }
        const spectral_terms terms = terms_of_word(key, make_label("%.*s", length, at).text);
        if (terms.quantity != NULL && value * terms.unit.factor > 1e-2 && value * terms.unit.factor < 1e5) {
            return terms;
        }
        at += MAX(length, 1);
    }
    return fitting_terms(key, value);
}
