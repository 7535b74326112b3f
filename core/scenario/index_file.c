/* Formula 1 is n^2 - 1 = C + sum B L^2 / (L^2 - R^2), for the wavelength L in micrometres; formula 2
 * lists R^2 in place of R. A term is an undamped pole with omega_0 = 2 pi c / R and omega_p^2 = B omega_0^2. */
#include "scenario/index_file.h"

#include <math.h>
#include <strings.h>

#include "expression/lexer.h"

enum { MOST_COEFFICIENTS = 41 };

/* Numbers parted by spaces. Returns how many, or -1 after a fault. */
static int read_numbers(document *d, const item *value, double *numbers, int most) {
    int count = 0;
    for (token t = next_token(value->text, 0); t.kind != TOKEN_END; t = next_token(value->text, t.end)) {
        const double sign = t.kind == '-' ? -1 : 1;
        t = t.kind == '-' || t.kind == '+' ? next_token(value->text, t.end) : t;
        if (t.kind != TOKEN_NUMBER || count == most || !isfinite(t.number) || value->text[t.end] == '.') {
            report_add(d->messages, ERROR, value->where, "%s must be at most %d numbers parted by spaces%s", value->key,
                       most, t.kind == ',' ? "; a decimal comma is written as a point" : "");
            return -1;
        }
        numbers[count++] = sign * t.number;
    }
    return count;
}

static item *pole_item(document *d, place where, double strength, double wavelength) {
    item *pole = item_new(d, ITEM_MAP, where);
    const double omega = 2 * M_PI * 299792458e6 / wavelength;
    item_put(d, pole, "omega_0", item_text(d, where, string_format("%.17g rad/s", omega)));
    item_put(d, pole, "omega_p", item_text(d, where, string_format("%.17g rad/s", sqrt(strength) * omega)));
    return pole;
}

static void read_sellmeier(document *d, const item *entry, bool squared, item *material) {
    const item *value = item_get(entry, "coefficients");
    double c[MOST_COEFFICIENTS];
    const int count = value ? read_numbers(d, value, c, MOST_COEFFICIENTS) : 0;
    if (count < 0) {
        return;
    }
    if (count % 2 == 0) {
        report_add(d->messages, ERROR, (value ? value : entry)->where,
                   "a Sellmeier formula needs 'coefficients': a constant, and then pairs");
        return;
    }
    double constant = 1 + c[0];
    item *poles = item_new(d, ITEM_LIST, value->where);
    for (int i = 1; i < count; i += 2) {
        const double resonance = squared ? sqrt(c[i + 1]) : fabs(c[i + 1]);
        if (resonance == 0 || c[i] == 0) {
            constant += c[i];
        } else if (c[i] > 0 && resonance > 0) {
            item_put(d, poles, NULL, pole_item(d, value->where, c[i], resonance));
        } else {
            report_add(d->messages, ERROR, value->where,
                       "term %d has a negative coefficient, so it is no passive pole and "
                       "cannot be stepped in time; choose another data set",
                       i / 2 + 1);
        }
    }
    item_put(d, material, "eps_inf", item_text(d, value->where, string_format("%.17g", constant)));
    item_put(d, material, "poles", poles);
}

static void read_range(document *d, const item *entry, double range[2]) {
    const item *value = item_get(entry, "wavelength_range");
    value = value ? value : item_get(entry, "range");
    const int count = value ? read_numbers(d, value, range, 2) : -1;
    if (count >= 0 && (count != 2 || range[0] >= range[1])) {
        report_add(d->messages, ERROR, value->where, "the range needs two wavelengths, the shorter first");
    }
}

void read_index_data(document *d, const item *file, item *material, double range[2]) {
    const item *data = item_get(file, "DATA");
    const int errors = d->messages->errors;
    int formulas = 0;
    for (int i = 0; data != NULL && data->type == ITEM_LIST && i < data->count; i++) {
        const item *entry = data->children[i], *type = item_get(entry, "type");
        const char *name = type ? type->text : "";
        if (strcasecmp(name, "formula 1") == 0 || strcasecmp(name, "formula 2") == 0) {
            read_sellmeier(d, entry, name[strlen(name) - 1] == '2', material);
            read_range(d, entry, range);
            formulas++;
        } else if (strcasecmp(name, "tabulated k") == 0) {
            report_add(d->messages, NOTICE, entry->where,
                       "this table of k is left out: the medium is taken as lossless");
        } else {
            report_add(
                d->messages, ERROR, (type ? type : entry)->where,
                "data of type '%s' cannot be stepped in time; only formula 1 and formula 2 can. Choose another data "
                "set, or fit poles to these and give them as 'poles'",
                name);
        }
    }
    if (formulas != 1 && d->messages->errors == errors) {
        report_add(d->messages, ERROR, (data ? data : file)->where,
                   "expected a refractiveindex.info file, with one formula 1 or formula 2 in a list under DATA");
    }
}
