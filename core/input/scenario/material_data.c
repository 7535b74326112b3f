#include "input/scenario/material_data.h"

#include <math.h>

#include "foundation/base/paths.h"
#include "input/dispersion/index_file.h"
#include "input/scenario/harmonics.h"
#include "input/scenario/light.h"

/* A wavelength, or a frequency or photon energy in its place. */
static double read_band_end(reader *r, item *value, double fallback) {
    formula read;
    if (!read_quantity(r, value, &read)) {
        return fallback;
    }
    const bool frequency = dimension_equal(read.value.unit, FREQUENCY);
    return 2 * M_PI / read_omega(r, value, frequency ? BY_FREQUENCY : BY_WAVELENGTH);
}

fit_request read_fit_request(reader *r, item *fit, place where) {
    fit_request request = {.where = where};
    for (int axis = 0; axis < r->p->dimensions; axis++) {
        request.path = hypot(request.path, r->p->axes[axis].high - r->p->axes[axis].low);
    }
    if (!r->p->physical) {
        return request;
    }
    fit = read_map(r, fit, KEYS("from", "to", "tolerance"));
    const waveband used = band_in_use(r);
    const bool stated = item_get(fit, "from") != NULL || item_get(fit, "to") != NULL;
    const double from = read_band_end(r, item_get(fit, "from"), used.from);
    const double to = read_band_end(r, item_get(fit, "to"), used.to);
    request.band = (waveband){fmin(from, to), fmax(from, to)};
    request.band_stated = stated;
    request.of_sources = band_of_sources(r->p);
    request.tolerance = read_number(r, item_get(fit, "tolerance"), DIMENSIONLESS, POSITIVE, 0);
    if (request.tolerance >= 1) {
        refuse(r, item_get(fit, "tolerance"), "the tolerance is a share of |n + ik|, so 1%% is 0.01");
    }
    return request;
}

library_sets choose_sets(reader *r, item *file, const fit_request *request) {
    item *other = item_get(file, "otherwise");
    r->has_ranges |= other != NULL;
    for (int i = 0; i < r->p->source_count && other != NULL; i++) {
        const double omega = r->p->sources[i].omega;
        if (omega > 0 && library_holds(r->document, file, 2 * M_PI / omega)) {
            return (library_sets){file, other};
        }
    }
    const waveband driven = band_of_sources(r->p);
    return library_sets_for(r->document, file, driven.to > 0 ? driven : request->band);
}

static bool load_data(reader *r, item *origin, fit_request *request, index_data *data) {
    document *d = r->document;
    item *file = item_get(origin, "file");
    if (file == NULL) {
        return read_index_data(d, origin, data);
    }
    if (read_text(r, file, NULL) == NULL) {
        return false;
    }
    const char *path = pool_adopt(&d->memory, path_join(r->folder, file->text));
    if (!path_exists(path)) {
        refuse(r, file, "the file %s does not exist; its path is relative to the scenario", path);
        return false;
    }
    request->name = pool_adopt(&d->memory, string_as_utf8(path_name(path)));
    return read_index_file(d, path, read_text(r, item_get(origin, "unit"), NULL), data);
}

static void keep_fit(reader *r, material_fit record) {
    problem *p = r->p;
    material_fit *fits = KEEP(r, material_fit, p->fit_count + 1);
    for (int i = 0; i < p->fit_count; i++) {
        fits[i] = p->fits[i];
    }
    fits[p->fit_count++] = record;
    p->fits = fits;
}

static void check_ranges(reader *r, const dispersion *found, const fit_request *request) {
    const bool exact = found->exact;
    check_light_within(r, found->range, request->name, !exact && !request->band_stated);
    if (found->gap.from < found->gap.to) {
        check_light_avoids(r, found->gap, request->name);
    }
    if (request->band_stated && !exact) {
        char *what = string_format("the fit of %s", request->name);
        check_light_within(r, request->band, what, false);
        free(what);
    }
}

/* `axis` is a letter, or 0 for all. */
static void supply(reader *r, item *parameters, char axis, item *constant, item *poles) {
    document *d = r->document;
    const char *keys[] = {axis ? pool_adopt(&d->memory, string_format("eps_%c", axis)) : "eps_inf",
                          axis ? pool_adopt(&d->memory, string_format("poles_%c", axis)) : "poles"};
    item *values[] = {constant, poles};
    for (int i = 0; i < COUNT_OF(keys); i++) {
        if (values[i] != NULL && item_get(parameters, keys[i]) == NULL) {
            item_put(d, parameters, keys[i], values[i]);
        }
    }
}

void supply_dispersion(reader *r, library_sets origin, fit_request request, const char *axes, item *parameters) {
    document *d = r->document;
    index_data data, other;
    dispersion found;
    if (!r->p->physical) {
        report_add(r->messages, ERROR, request.where,
                   "this material is in physical units, so the scenario must be too: give lengths as in '10 um' and "
                   "times as in '50 fs'");
        return;
    }
    const bool has_other = origin.second != NULL && read_index_data(d, origin.second, &other);
    if (has_other && r->cover_harmonics && !request.band_stated && request.of_sources.to > 0) {
        request.band.from = fmin(request.band.from, request.of_sources.from / HIGHEST_COVERED_HARMONIC);
    }
    if (!load_data(r, origin.first, &request, &data) ||
        !find_dispersion(d, &data, has_other ? &other : NULL, &request, &found)) {
        return;
    }
    check_ranges(r, &found, &request);
    if (!found.exact) {
        keep_fit(r, found.record);
    }
    for (size_t i = 0; i < MAX(strlen(axes), 1); i++) {
        item *constant = pole_model_constant(d, request.where, &found.model);
        supply(r, parameters, axes[i], constant, pole_model_list(d, request.where, &found.model));
    }
}

static bool is_data(const item *value) {
    bool only_data = value->type == ITEM_MAP;
    for (int i = 0; i < value->count && only_data; i++) {
        const char *key = value->children[i]->key;
        only_data = same(key, "file") || same(key, "unit") || same(key, "DATA");
    }
    return only_data;
}

static bool names_a_law(reader *r, const char *name, library_entry named) {
    return scope_find(&r->names, name) == NULL && (named.file != NULL || ends_with(name, ".so") ||
                                                   (formula_allows_name(name) && catalog_has(r->plugins, name)));
}

/* An axis has data, the name of a material with data, or an index. False if it has a law instead. */
static bool supply_axis(reader *r, item *value, fit_request request, const char *axes, item *parameters) {
    document *d = r->document;
    const library_entry named = value->type == ITEM_TEXT ? library_find(d, value->text) : (library_entry){0};
    if (item_get(named.file, "DATA") != NULL) {
        request.name = named.name;
        supply_dispersion(r, choose_sets(r, named.file, &request), request, axes, parameters);
    } else if (value->type == ITEM_TEXT && !names_a_law(r, value->text, named)) {
        read_term(r, value, DIMENSIONLESS, ON_SPACE);
        for (const char *axis = axes; *axis != '\0'; axis++) {
            supply(r, parameters, *axis, item_text(d, value->where, string_format("(%s)^2", value->text)), NULL);
        }
    } else if (!is_data(value)) {
        return false;
    } else if (one_of(r, value, KEYS("file", "DATA"), true) >= 0) {
        supply_dispersion(r, (library_sets){value, NULL}, request, axes, parameters);
    }
    return true;
}

static void put_law_on_axis(reader *r, item *value, char axis, item *parameters, item *along[AXES]) {
    const char *key = pool_adopt(&r->document->memory, string_format("eps_%c", axis));
    if (item_get(parameters, key) != NULL) {
        refuse(r, value, "this law gives the axis its permittivity, so remove %s", key);
    }
    supply(r, parameters, axis, item_text(r->document, value->where, string_copy("1")), NULL);
    along[axis - 'x'] = value;
}

/* x, y and z prevail over ordinary and extraordinary, which a name may have supplied. */
void supply_axes(reader *r, item *parameters, fit_request request, item *along[AXES]) {
    static const char *const keys[][2] = {
        {"x", "x"}, {"y", "y"}, {"z", "z"}, {"ordinary", "xy"}, {"extraordinary", "z"}};
    bool taken[AXES] = {false};
    for (int i = 0; i < COUNT_OF(keys); i++) {
        item *value = item_get(parameters, keys[i][0]);
        char axes[AXES + 1] = "";
        for (const char *axis = keys[i][1]; *axis != '\0' && value != NULL; axis++) {
            if (!taken[*axis - 'x']) {
                axes[strlen(axes)] = *axis;
                taken[*axis - 'x'] = true;
            }
        }
        item_remove(parameters, keys[i][0]);
        if (axes[0] != '\0' && !supply_axis(r, value, request, axes, parameters)) {
            for (const char *axis = axes; *axis != '\0'; axis++) {
                put_law_on_axis(r, value, *axis, parameters, along);
            }
        }
    }
}
