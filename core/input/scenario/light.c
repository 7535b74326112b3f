#include "input/scenario/light.h"

#include <math.h>

static const waveband NO_BAND = {INFINITY, 0};

static waveband joined(waveband a, waveband b) {
    return (waveband){fmin(a.from, b.from), fmax(a.to, b.to)};
}

static waveband band_of_item(reader *r, item *value, int spelling) {
    waveband band = NO_BAND;
    if (value->type == ITEM_TEXT) {
        const int errors = r->messages->errors;
        const double wavelength = 2 * M_PI / read_omega(r, value, spelling);
        return r->messages->errors == errors ? (waveband){wavelength, wavelength} : NO_BAND;
    }
    for (int i = 0; i < value->count; i++) {
        const char *key = value->children[i]->key;
        if (value->type == ITEM_LIST || same(key, "from") || same(key, "to")) {
            band = joined(band, band_of_item(r, value->children[i], spelling));
        }
    }
    return band;
}

/* The wavelengths that an entry of `sources` or `monitors` names itself. */
static waveband stated_band(const reader *r, const item *entry) {
    report unheard = {0};
    reader quiet = *r;
    quiet.messages = &unheard;
    const int spelling = one_of(&quiet, entry, OMEGA_KEYS, false);
    const waveband band =
        spelling < 0 ? NO_BAND : band_of_item(&quiet, item_get(entry, OMEGA_KEYS[spelling]), spelling);
    report_free(&unheard);
    return isinf(band.from) ? NO_BAND : band;
}

static waveband band_of_source(const source *s) {
    const waveband carrier = s->omega > 0 ? (waveband){2 * M_PI / s->omega, 2 * M_PI / s->omega} : NO_BAND;
    return s->band[1] > 0 ? joined(carrier, (waveband){2 * M_PI / s->band[1], 2 * M_PI / s->band[0]}) : carrier;
}

waveband band_of_sources(const problem *p) {
    waveband band = NO_BAND;
    for (int i = 0; i < p->source_count; i++) {
        band = joined(band, band_of_source(&p->sources[i]));
    }
    return band.from <= band.to ? band : (waveband){0};
}

waveband band_in_use(reader *r) {
    const waveband driven = band_of_sources(r->p);
    waveband band = driven.to > 0 ? driven : NO_BAND;
    const item *monitors = item_get(r->root, "monitors");
    for (int i = 0; monitors != NULL && i < monitors->count; i++) {
        band = joined(band, stated_band(r, monitors->children[i]));
    }
    return band.from <= band.to ? band : (waveband){0, INFINITY};
}

static bool warn_outside(reader *r, place where, const char *whose, waveband band, waveband range, const char *what) {
    const bool short_end = band.from < range.from * (1 - 1e-6);
    const bool outside = band.from <= band.to && (short_end || band.to > range.to * (1 + 1e-6));
    if (outside) {
        report_add(r->messages, WARNING, where,
                   "the %s wavelength%s %.4g um, %s outside the valid range of %s, %.4g to %.4g um", whose,
                   band.from < band.to ? "s reach" : ",", short_end ? band.from : band.to,
                   band.from < band.to ? "which lies" : "lies", what, range.from, range.to);
    }
    return outside;
}

void check_light_within(reader *r, waveband range, const char *what, bool whole_pulse) {
    const item *sources = item_get(r->root, "sources"), *monitors = item_get(r->root, "monitors");
    for (int i = 0; sources != NULL && sources->count == r->p->source_count && i < sources->count; i++) {
        const source *s = &r->p->sources[i];
        const waveband stated = stated_band(r, sources->children[i]);
        if (!warn_outside(r, s->where, "source's", stated, range, what) && (whole_pulse || stated.from > stated.to)) {
            warn_outside(r, s->where, "source's", band_of_source(s), range, what);
        }
    }
    for (int i = 0; monitors != NULL && i < monitors->count; i++) {
        warn_outside(r, monitors->children[i]->where, "monitor's", stated_band(r, monitors->children[i]), range, what);
    }
}

static bool bands_meet(waveband a, waveband b) {
    return fmax(a.from, b.from) <= fmin(a.to, b.to);
}

/* A list names its own wavelengths, and none between them. */
static bool names_wavelength_in(const reader *r, const item *entry, waveband band) {
    report unheard = {0};
    reader quiet = *r;
    quiet.messages = &unheard;
    const int spelling = one_of(&quiet, entry, OMEGA_KEYS, false);
    item *value = spelling < 0 ? NULL : item_get(entry, OMEGA_KEYS[spelling]);
    bool names = value != NULL && value->type != ITEM_LIST && bands_meet(band_of_item(&quiet, value, spelling), band);
    for (int i = 0; value != NULL && value->type == ITEM_LIST && i < value->count; i++) {
        names |= bands_meet(band_of_item(&quiet, value->children[i], spelling), band);
    }
    report_free(&unheard);
    return names;
}

static void warn_of_gap(reader *r, place where, const char *whose, waveband gap, const char *what) {
    report_add(r->messages, WARNING, where,
               "this %s has wavelengths between the valid ranges of %s, which has no data from %.4g to %.4g um", whose,
               what, gap.from, gap.to);
}

void check_light_avoids(reader *r, waveband gap, const char *what) {
    for (int i = 0; i < r->p->source_count; i++) {
        if (bands_meet(band_of_source(&r->p->sources[i]), gap)) {
            warn_of_gap(r, r->p->sources[i].where, "source", gap, what);
        }
    }
    const item *monitors = item_get(r->root, "monitors");
    for (int i = 0; monitors != NULL && i < monitors->count; i++) {
        if (names_wavelength_in(r, monitors->children[i], gap)) {
            warn_of_gap(r, monitors->children[i]->where, "monitor", gap, what);
        }
    }
}
