/* The frequencies and quality factors of the modes that ring at a point once the sources have ended. */
#include <math.h>

#include "foundation/signal/harmonic_inversion.h"
#include "input/monitors/lighting.h"
#include "input/monitors/readings_signal.h"
#include "input/monitors/spectral_picture.h"
#include "input/monitors/spectral_table.h"
#include "input/reading/values.h"
#include "physics/medium/linearity.h"
#include "physics/problem/waveform.h"

enum { OMEGA, QUALITY, AMPLITUDE, ERROR_COLUMN };
enum { CURVE_SAMPLES = 1200, MOST_LABELS = 12 };
static const double BROAD_QUALITY = 50, FAINT_SHARE = 0.01;

/* The last time up to `end` at which a source is above 1e-7 of its peak; or `end`, if one is on then. */
static double sources_end(const problem *p, double end) {
    enum { POINTS = 2000 };
    double latest = p->time.start;
    double complex values[POINTS + 1];
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        const double first = fmax(wave->first, p->time.start), last = isfinite(wave->last) ? wave->last : end;
        const double step = (last - first) / POINTS;
        source_wave(p, wave, first, step, POINTS + 1, values);
        double peak = 0;
        for (int i = 0; i <= POINTS; i++) {
            peak = fmax(peak, cabs(values[i]));
            latest = cabs(values[i]) > 1e-7 * peak ? fmax(latest, fmin(first + (i + 1) * step, last)) : latest;
        }
    }
    return latest;
}

static void check_ring_down(reader *r, item *entry, const monitor *point) {
    const problem *p = r->p;
    for (const source *wave = p->sources; wave < p->sources + p->source_count; wave++) {
        if (isfinite(wave->first) && isinf(wave->last)) {
            refuse(r, entry,
                   "resonances are found after the sources have ended, and a continuous one never does; give "
                   "the source a band, as in omega: {from, to}");
            return;
        }
    }
    const double quiet = isfinite(p->time.end) ? sources_end(p, p->time.end) : 0, period = 2 * M_PI / point->omega[1];
    if (p->time.end < quiet + 2 * period) {
        refuse(r, entry,
               "resonances are found after the sources have ended, which is at t = %s or later; run until %s at least, "
               "or shorten the pulse",
               problem_amount(p, quiet, DURATION).text, problem_amount(p, quiet + 20 * period, DURATION).text);
    }
}

static bool is_closed(const problem *p) {
    bool closed = true;
    for (int axis = 0; axis < p->dimensions; axis++) {
        closed &= p->axes[axis].side[0] != ABSORBING && p->axes[axis].side[1] != ABSORBING;
    }
    return closed;
}

/* Every Q is then infinite, and any decay is the mesh's. */
static bool conserves_energy(const problem *p, const monitor *point) {
    bool conserves = is_closed(p) && problem_is_linear(p);
    for (int i = 0; i < p->medium_count && conserves; i++) {
        conserves = !law_depends(p->g, &p->media[i].law, ON_TIME) &&
                    !graph_depends(p->g, p->media[i].fraction, ON_TIME) && !medium_is_lossy(p, i, point);
    }
    return conserves;
}

static bool is_lossless(const monitor *point) {
    return *(const bool *)point->plan;
}

static void read_resonances(reader *r, item *entry, monitor *point) {
    read_map(r, entry, KEYS("name", "type", "at", "fields", FREQUENCY_KEYS));
    read_point_inside(r, require(r, entry, "at"), point->at);
    point->fields = read_field_list(r, require(r, entry, "fields"), false, &point->field_count);
    read_counted_frequencies(r, entry, 2, point);
    double low = INFINITY, high = 0;
    for (int i = 0; i < point->omega_count; i++) {
        low = fmin(low, point->omega[i]);
        high = fmax(high, point->omega[i]);
    }
    if (r->messages->errors == 0 && !(low < high)) {
        refuse(r, entry, "resonances are sought in a band, as in omega: {from, to}");
    } else if (r->messages->errors == 0) {
        point->omega[0] = low;
        point->omega[1] = high;
        point->omega_count = 2;
        check_ring_down(r, entry, point);
        bool *lossless = point->plan = KEEP(r, bool, 1);
        *lossless = conserves_energy(r->p, point);
    }
}

static even_signal free_signal(const monitor_readings *readings) {
    const time_series *samples = &readings->samples;
    const problem *p = readings->problem;
    const double end = samples->rows > 0 ? series_row(samples, samples->rows - 1)[0] / problem_scale(p, DURATION) : 0;
    return signal_since(readings, sources_end(p, end));
}

static double field_scale(const monitor_readings *readings) {
    return problem_scale(readings->problem, readings->problem->fields[readings->monitor->fields[0]].unit);
}

/* Growth is a stronger claim than decay, and needs more evidence. */
static bool decay_is_resolved(const ringing_mode *mode) {
    return mode->decay > mode->error || -mode->decay > fmax(10 * mode->error, 1e-9 * mode->omega);
}

/* The height of its line in the ring-down's spectrum. */
static double line_height(const ringing_mode *mode, const even_signal *signal) {
    return mode->amplitude / fmax(mode->decay, 1 / (signal_end(signal) - signal->first));
}

/* Modes that are both broad and faint are part of the background. They are named in `left_out`, unless it is NULL. */
static mode_list find_resonances(const monitor_readings *readings, const even_signal *signal, text *left_out) {
    mode_list found = find_modes(signal, readings->monitor->omega);
    double highest = 0;
    for (int i = 0; i < found.count; i++) {
        highest = fmax(highest, line_height(&found.modes[i], signal));
    }
    int kept = 0;
    for (int i = 0; i < found.count; i++) {
        const ringing_mode mode = found.modes[i];
        if (mode.omega > 2 * BROAD_QUALITY * mode.decay || line_height(&mode, signal) > FAINT_SHARE * highest) {
            found.modes[kept++] = mode;
        } else if (left_out != NULL) {
            text_add(left_out, "%s%s (Q = %.3g)", left_out->length > 0 ? ", " : "",
                     frequency_phrase(readings->problem, readings->monitor, mode.omega).text,
                     mode.omega / (2 * mode.decay));
        }
    }
    found.count = kept;
    return found;
}

/* A mode's amplitude tells of the source, the probe and when the listening began, and not of the mode. In 1-D
 * nothing can hold a mode in an open box; otherwise a guide or a symmetry may. */
static result_table columns(const problem *p, const monitor *point) {
    result_table table = start_spectral_columns(p);
    table.kind = ROWS_OF_MODES;
    table.facts[OMEGA].role = COLUMN_RESULT;
    add_column(&table, "Q",
               (column_facts){.is_quality = true,
                              .may_be_infinite = p->dimensions > 1 || is_closed(p),
                              .incidental = is_lossless(point)});
    add_column(&table, "amplitude", (column_facts){.unit = field_unit(p, point->fields[0]), .incidental = true});
    add_column(&table, "error", (column_facts){.role = COLUMN_ERROR});
    end_spectral_columns(p, point, &table);
    add_column(&table, "Q_is_lower_bound",
               (column_facts){.role = COLUMN_BOUND, .number = WHOLE_NUMBER, .after_errors = true});
    return table;
}

static result_table tabulate_modes(const monitor_readings *readings, const mode_list *found) {
    result_table table = columns(readings->problem, readings->monitor);
    set_rows(&table, found->count);
    for (int i = 0; i < found->count; i++) {
        const ringing_mode *mode = &found->modes[i];
        double *row = spectral_results(&table, i) - 1;
        set_row_frequency(readings->problem, readings->monitor, mode->omega, &table, i);
        const bool bounded = is_lossless(readings->monitor) || !decay_is_resolved(mode);
        row[QUALITY] = mode->omega / (2 * (bounded ? fmax(mode->error, fabs(mode->decay)) : mode->decay));
        row[table.columns - 1] = bounded;
        row[AMPLITUDE] = mode->amplitude * field_scale(readings);
        row[ERROR_COLUMN] = mode->error / mode->omega;
    }
    return table;
}

static result_table tabulate(const monitor_readings *readings) {
    const even_signal signal = free_signal(readings);
    const mode_list found = find_resonances(readings, &signal, NULL);
    const result_table table = tabulate_modes(readings, &found);
    free(signal.values);
    free(found.modes);
    return table;
}

static void report_doubts(const monitor_readings *readings, const mode_list *found, report *messages) {
    const monitor *point = readings->monitor;
    if (found->unsettled > 0) {
        report_add(messages, WARNING, point->where,
                   "'%s' rings near %s, but no steady mode fits there, so none is listed; run for longer to "
                   "part close modes, or weaken a source that shifts them",
                   point->name, frequency_phrase(readings->problem, readings->monitor, found->unsettled).text);
    } else if (found->count == 0) {
        report_add(messages, WARNING, point->where,
                   "'%s' found no resonance in its band; if one is expected, check that the source and the monitor "
                   "are off its nodes and have its polarization, and run for longer",
                   point->name);
    }
    if (is_lossless(point) && found->count > 0) {
        report_add(messages, NOTICE, point->where,
                   "nothing absorbs or leaves this box, so each Q of '%s' is infinite, and what is listed is only a "
                   "lower bound",
                   point->name);
    }
    for (int i = 0; i < found->count && !is_lossless(point); i++) {
        const ringing_mode *mode = &found->modes[i];
        if (decay_is_resolved(mode) && mode->error > fmax(0.03 * fabs(mode->decay), 1e-7 * mode->omega)) {
            report_add(messages, WARNING, point->where,
                       "the Q of the mode of '%s' at %s is uncertain by about %.0f%%; run for longer", point->name,
                       frequency_phrase(readings->problem, readings->monitor, mode->omega).text,
                       100 * mode->error / fabs(mode->decay));
        } else if (!decay_is_resolved(mode)) {
            report_add(messages, NOTICE, point->where,
                       "a mode of '%s' decays too slowly to measure in this run, so its Q is only a lower bound",
                       point->name);
        }
    }
}

/* The ring-down's own spectrum, faded out towards the end of the run so that it has no side lobes. */
static void plot_spectrum(const monitor_readings *readings, const even_signal *signal, monitor_extras *extras) {
    const monitor *point = readings->monitor;
    const curve line = extras_add_curve(extras, "ring-down", SOLID, CURVE_SAMPLES);
    double *fading = NEW(double, signal->count), omega[CURVE_SAMPLES];
    for (int64_t i = 0; i < signal->count; i++) {
        fading[i] = pow(cos(M_PI / 2 * (double)i / (double)signal->count), 2);
    }
    for (int k = 0; k < CURVE_SAMPLES; k++) {
        omega[k] = point->omega[0] + (point->omega[1] - point->omega[0]) * k / (CURVE_SAMPLES - 1);
    }
    signal_power(signal, 0, signal->count, fading, omega, CURVE_SAMPLES, line.y);
    double peak = 1e-300;
    for (int k = 0; k < CURVE_SAMPLES; k++) {
        line.x[k] = spectral_coordinate(readings->problem, point, omega[k]);
        peak = fmax(peak, line.y[k]);
    }
    for (int k = 0; k < CURVE_SAMPLES; k++) {
        line.y[k] = fmax(line.y[k] / peak, 1e-12);
    }
    free(fading);
}

static void plot_qualities(const result_table *table, panel_axis across, monitor_extras *extras) {
    double range[2] = {INFINITY, 0};
    for (int64_t i = 0; i < table->rows; i++) {
        range[0] = fmin(range[0], fabs(table_value(table, i, QUALITY)) / 3);
        range[1] = fmax(range[1], fabs(table_value(table, i, QUALITY)) * 5);
    }
    extras_add_panel(extras,
                     (panel){.across = across, .up = {"Q", .logarithmic = true, .range = {range[0], range[1]}}});
    curve dots = extras_add_curve(extras, "modes", DOTS, table->rows);
    const char **labels = POOL_NEW(&extras->memory, const char *, table->rows);
    for (int64_t i = 0; i < table->rows; i++) {
        dots.x[i] = table_value(table, i, abscissa_column(table));
        dots.y[i] = fabs(table_value(table, i, QUALITY));
        labels[i] = extras_text(extras, "%s%.4g", table_value(table, i, table->columns - 1) != 0 ? "> " : "",
                                table_value(table, i, QUALITY));
    }
    curve *added = extras->panels[extras->panel_count - 1].curves;
    added->labels = table->rows <= MOST_LABELS ? labels : NULL;
    added->column = table->facts[QUALITY].name.text;
}

static void present(const monitor_readings *readings, const result_table *table, monitor_extras *extras,
                    report *messages) {
    const even_signal signal = free_signal(readings);
    text left_out = {0};
    const mode_list found = find_resonances(readings, &signal, &left_out);
    if (left_out.length > 0) {
        report_add(messages, NOTICE, readings->monitor->where, "'%s' leaves out broad, faint modes at %s",
                   readings->monitor->name, left_out.data);
    }
    free(left_out.data);
    report_doubts(readings, &found, messages);
    const panel_axis across = spectral_axis(readings->problem, readings->monitor);
    extras_add_panel(extras, (panel){.across = across, .up = {"spectral power, over its peak", .logarithmic = true}});
    plot_spectrum(readings, &signal, extras);
    if (table->rows > 0) {
        plot_qualities(table, across, extras);
    }
    free(signal.values);
    free(found.modes);
}

const monitor_kind RESONANCES_MONITOR = {"resonances", read_resonances,    tabulate,
                                         columns,      .present = present, .errs = {.finds_modes = true}};
