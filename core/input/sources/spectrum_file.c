#include "input/sources/spectrum_file.h"

#include <ctype.h>
#include <math.h>

#include "foundation/base/ordering.h"
#include "foundation/base/paths.h"
#include "input/reading/columns.h"

enum { FEWEST_ROWS = 4 };
static const char WAVELENGTH_WORDS[] = "wavelength|wavelengths|lambda|wl|\u03bb",
                  OMEGA_WORDS[] = "omega|angular|\u03c9", FREQUENCY_WORDS[] = "frequency|frequencies|freq|nu|\u03bd",
                  PHASE_WORDS[] = "phase|phi|\u03c6|\u03d5",
                  INTENSITY_WORDS[] = "intensity|power|counts|signal|spectrum|psd|density|irradiance|db|dbm";

typedef struct {
    reader *r;
    const item *value;
    const char *path;
    const column_block *block;
    int axis, intensity, phase; /* columns; the last may be -1 */
} sheet;

static int column_with(const sheet *data, const char *words, int other, int another) {
    for (int column = 0; column < data->block->columns; column++) {
        if (column != other && column != another && (words == NULL || has_word(data->block->heads[column], words))) {
            return column;
        }
    }
    return -1;
}

static bool names_axis(const char *head) {
    return !has_word(head, INTENSITY_WORDS) && (has_word(head, WAVELENGTH_WORDS) || has_word(head, FREQUENCY_WORDS) ||
                                                has_word(head, OMEGA_WORDS) || spectral_unit_in(head) != NULL);
}

/* By their heads, and otherwise in the usual order. A third column that has a head is a phase only if it says so. */
static bool find_columns(sheet *data) {
    const column_block *block = data->block;
    data->phase = column_with(data, PHASE_WORDS, -1, -1);
    data->axis = 0;
    while (data->axis < block->columns && (data->axis == data->phase || !names_axis(block->heads[data->axis]))) {
        data->axis++;
    }
    data->axis = data->axis < block->columns ? data->axis : -1;
    data->intensity = column_with(data, INTENSITY_WORDS, data->axis, data->phase);
    data->axis = data->axis >= 0 ? data->axis : column_with(data, NULL, data->intensity, data->phase);
    data->intensity = data->intensity >= 0 ? data->intensity : column_with(data, NULL, data->axis, data->phase);
    const int spare = column_with(data, NULL, data->axis, data->intensity);
    if (data->axis < 0 || data->intensity < 0) {
        report_add(data->r->messages, ERROR, (place){data->path, block->rows->line, 1},
                   "a spectrum needs columns of wavelength (or frequency) and of intensity");
    } else if (data->phase < 0 && block->columns == 3 && block->heads[spare][0] == '\0') {
        data->phase = spare;
    } else if (block->columns > 2 + (data->phase >= 0)) {
        report_add(data->r->messages, WARNING, data->value->where,
                   "of the %d columns of %s, column %d is read as the intensity and %s as a phase; if that is wrong, "
                   "head them 'wavelength', 'intensity' and 'phase'",
                   block->columns, path_name(data->path), data->intensity + 1, data->phase < 0 ? "none" : "one");
    }
    return data->axis >= 0 && data->intensity >= 0;
}

/* omega is factor * value, or factor / value for a wavelength. The factor is 0 after a fault. */
typedef struct {
    double factor;
    frequency_key key;
    const char *unit;
} axis_scale;

/* The solver's lengths are micrometres. */
static axis_scale scale_of_unit(const spectral_unit *unit) {
    const frequency_key inverse = strncmp(unit->name, "rad/", strlen("rad/")) == 0 ? BY_OMEGA : BY_FREQUENCY;
    return (axis_scale){2 * M_PI / unit->micrometres, unit->inverse ? inverse : BY_WAVELENGTH, unit->name};
}

static axis_scale scale_without_units(const sheet *data, const char *words) {
    const problem *p = data->r->p;
    if (has_word(words, WAVELENGTH_WORDS)) {
        return (axis_scale){2 * M_PI / sqrt(p->epsilon * p->mu), BY_WAVELENGTH, ""};
    }
    if (has_word(words, OMEGA_WORDS) || has_word(words, FREQUENCY_WORDS)) {
        return has_word(words, OMEGA_WORDS) ? (axis_scale){1, BY_OMEGA, ""} : (axis_scale){2 * M_PI, BY_FREQUENCY, ""};
    }
    refuse(
        data->r, data->value,
        "it is unclear what the first column of %s holds; head it, or add 'unit:' with omega, frequency or wavelength",
        path_name(data->path));
    return (axis_scale){0};
}

/* From the size of the values, where only one usual unit would make them light. */
static axis_scale guess_scale(const sheet *data, const char *head) {
    const double middle = data->block->rows[data->block->count / 2].cells[data->axis];
    const bool angular = has_word(head, OMEGA_WORDS), cycles = !angular && has_word(head, FREQUENCY_WORDS);
    const char *name = NULL;
    if (angular || cycles) {
        name = middle > 1e11 ? (angular ? "rad/s" : "hz") : NULL;
    } else if (middle > 1e-8 && middle < 1e-4) {
        name = "m";
    } else if (middle > 150 && middle < 3000) {
        name = "nm";
    } else if (middle > 0.15 && middle < 30 && has_word(head, WAVELENGTH_WORDS)) {
        name = "um";
    }
    const spectral_unit *unit = name ? spectral_unit_in(name) : NULL;
    if (unit == NULL) {
        refuse(data->r, data->value,
               "the unit of %s is unclear (its values are near %.4g); name it in the file's header, or add 'unit:' "
               "with nm, um, THz, eV, rad/fs or 1/cm",
               path_name(data->path), middle);
        return (axis_scale){0};
    }
    report_add(data->r->messages, WARNING, data->value->where,
               "the unit of %s is unclear, and is taken to be %s, as its values are near %.4g; name it in the file's "
               "header, or add 'unit:'",
               path_name(data->path), unit->name, middle);
    return scale_of_unit(unit);
}

static axis_scale find_scale(const sheet *data) {
    reader *r = data->r;
    item *given = item_get(data->value, "unit");
    char *stated = pool_adopt(&r->document->memory, string_copy(read_text(r, given, "")));
    for (char *c = stated; *c != '\0'; c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    const char *head = data->block->heads[data->axis];
    const spectral_unit *own = spectral_unit_of(data->block, data->axis),
                        *unit = given ? spectral_unit_in(stated) : own;
    if (!r->p->physical && unit != NULL) {
        refuse(r, data->value, "%s is in %s, but this scenario has no units; give its lengths and times theirs",
               path_name(data->path), unit->name);
    } else if (!r->p->physical) {
        return scale_without_units(data, given ? stated : head);
    } else if (given != NULL && unit == NULL) {
        refuse(r, given, "unknown unit; use nm, um, m, THz, Hz, eV, rad/fs, rad/s or 1/cm");
    } else {
        if (own != NULL && own != unit) {
            report_add(r->messages, WARNING, given->where, "the file says %s, but is read in %s", own->name,
                       unit->name);
        }
        return unit ? scale_of_unit(unit) : guess_scale(data, head);
    }
    return (axis_scale){0};
}

static int by_frequency(const void *a, const void *b) {
    const spectrum_row *first = a, *second = b;
    return first->omega != second->omega ? three_way(first->omega, second->omega)
                                         : three_way(first->intensity, second->intensity);
}

/* A spectrometer's readings are per unit of wavelength, and |d lambda / d omega| goes as 1 / omega^2. */
static bool take_rows(const sheet *data, axis_scale scale, bool per_wavelength, measured_spectrum *spectrum) {
    const column_block *block = data->block;
    const bool decibels = has_word(block->heads[data->intensity], "db|dbm"),
               degrees = data->phase >= 0 && has_word(block->heads[data->phase], "deg|degree|degrees|\u00b0");
    spectrum->rows = KEEP(data->r, spectrum_row, block->count);
    for (const number_row *row = block->rows; row < block->rows + block->count; row++) {
        const double at = row->cells[data->axis], reading = row->cells[data->intensity],
                     phase = data->phase >= 0 ? row->cells[data->phase] : 0;
        if (!(at > 0 && isfinite(at) && isfinite(reading))) {
            report_add(data->r->messages, ERROR, (place){data->path, row->line, 1},
                       "this row needs a wavelength or frequency above zero, and a number for the intensity");
            return false;
        }
        const double omega = scale.key == BY_WAVELENGTH ? scale.factor / at : scale.factor * at;
        spectrum->rows[spectrum->count++] =
            (spectrum_row){omega, (decibels ? pow(10, reading / 10) : reading) / (per_wavelength ? omega * omega : 1),
                           isfinite(phase) ? phase * (degrees ? M_PI / 180 : 1) : NAN};
    }
    qsort(spectrum->rows, (size_t)spectrum->count, sizeof *spectrum->rows, by_frequency);
    return true;
}

/* Rows of one frequency give their mean intensity. */
static void join_repeats(measured_spectrum *spectrum) {
    int kept = 0;
    for (int i = 0, repeats = 1; i < spectrum->count; i++) {
        const spectrum_row row = spectrum->rows[i];
        repeats = kept > 0 && row.omega == spectrum->rows[kept - 1].omega ? repeats + 1 : 1;
        if (repeats == 1) {
            spectrum->rows[kept++] = row;
        }
        spectrum->rows[kept - 1].intensity += (row.intensity - spectrum->rows[kept - 1].intensity) / repeats;
    }
    spectrum->count = kept;
}

/* A phase that stays within one turn may have been wrapped. One that was blanked out keeps its neighbour's value. */
static void mend_phase(measured_spectrum *spectrum) {
    double low = INFINITY, high = -INFINITY, previous = 0, slope = 0;
    for (int i = spectrum->count - 1; i >= 0; i--) {
        low = fmin(low, spectrum->rows[i].phase);
        high = fmax(high, spectrum->rows[i].phase);
        previous = isnan(spectrum->rows[i].phase) ? previous : spectrum->rows[i].phase;
    }
    for (spectrum_row *row = spectrum->rows; row < spectrum->rows + spectrum->count; row++) {
        const double step = row > spectrum->rows ? row->omega - row[-1].omega : 1;
        if (isnan(row->phase)) {
            row->phase = previous;
        } else if (high - low < 2 * M_PI * 1.001) {
            row->phase = previous + slope * step + remainder(row->phase - previous - slope * step, 2 * M_PI);
        }
        slope = fmax(fmin(row->phase - previous, M_PI / 2), -M_PI / 2) / step;
        previous = row->phase;
    }
}

static bool normalise(const sheet *data, measured_spectrum *spectrum) {
    double peak = 0, least = 0;
    for (int i = 0; i < spectrum->count; i++) {
        peak = fmax(peak, spectrum->rows[i].intensity);
        least = fmin(least, spectrum->rows[i].intensity);
    }
    if (spectrum->count < FEWEST_ROWS) {
        refuse(data->r, data->value, "%s has %d frequencies, and a spectrum needs at least %d", path_name(data->path),
               spectrum->count, FEWEST_ROWS);
        return false;
    }
    if (!(peak > -4 * least && isfinite(peak))) {
        refuse(data->r, data->value, "the intensities in %s are %s", path_name(data->path),
               least < 0 ? "well below zero; if they are in decibels, put 'dB' in that column's head"
                         : (peak > 0 ? "too large to be decibels" : "all zero"));
        return false;
    }
    for (int i = 0; i < spectrum->count; i++) {
        spectrum->rows[i].intensity /= peak;
    }
    return true;
}

measured_spectrum read_spectrum_file(reader *r, item *value) {
    const char *name = read_text(r, require(r, read_map(r, value, KEYS("file", "unit", "per")), "file"), NULL);
    if (name == NULL) {
        return (measured_spectrum){0};
    }
    sheet data = {r, value, .path = pool_adopt(&r->document->memory, path_join(r->folder, name))};
    if (!path_exists(data.path)) {
        refuse(r, item_get(value, "file"), "there is no file %s", data.path);
        return (measured_spectrum){0};
    }
    const column_file file = columns_read(r->document, data.path);
    for (const column_block *block = file.blocks; file.count > 0 && block < file.blocks + file.count; block++) {
        data.block = data.block == NULL || block->count > data.block->count ? block : data.block;
    }
    if (data.block == NULL || !find_columns(&data)) {
        return (measured_spectrum){0};
    }
    const axis_scale scale = find_scale(&data);
    measured_spectrum spectrum = {.key = scale.key, .unit = scale.unit};
    const bool per_wavelength =
        read_choice(r, item_get(value, "per"), KEYS("frequency", "wavelength"), scale.key == BY_WAVELENGTH);
    if (scale.factor == 0 || !take_rows(&data, scale, per_wavelength, &spectrum)) {
        return (measured_spectrum){0};
    }
    if (file.count > 1) {
        report_add(r->messages, WARNING, value->where, "%s has %d tables; only the longest, from line %d, is read",
                   path_name(data.path), file.count, data.block->rows->line);
    }
    join_repeats(&spectrum);
    mend_phase(&spectrum);
    return normalise(&data, &spectrum) ? spectrum : (measured_spectrum){0};
}
