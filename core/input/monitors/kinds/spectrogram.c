/* The spectrum at a point as it changes: the power of the fields' transforms through a Gaussian gate. */
#include <math.h>

#include "foundation/signal/even_signal.h"
#include "input/monitors/readings_signal.h"
#include "input/monitors/spectral_picture.h"
#include "input/monitors/spectral_table.h"
#include "input/reading/values.h"

enum { GATES_PER_WINDOW = 6, FEWEST_GATES = 200, MOST_GATES = 100000 };
static const double GATE_REACH = 3.5; /* in windows, where the gate is 4e-8 */
static const double PICTURE_DEPTH = 1e-4;

static void read_spectrogram(reader *r, item *entry, monitor *point) {
    const problem *p = r->p;
    read_map(r, entry, KEYS("name", "type", "at", "fields", "window", FREQUENCY_KEYS));
    read_point_inside(r, require(r, entry, "at"), point->at);
    item *fields = require(r, entry, "fields"), *window = item_get(entry, "window");
    point->fields = read_field_list(r, fields, false, &point->field_count);
    for (int i = 1; i < point->field_count; i++) {
        if (p->physical && !dimension_equal(p->fields[point->fields[i]].unit, p->fields[point->fields[0]].unit)) {
            refuse(r, fields, "the powers of these fields are added, so they need one unit; use two monitors");
        }
    }
    read_frequencies(r, entry, point);
    const double width = point->omega_count > 0 ? fabs(point->omega[point->omega_count - 1] - point->omega[0]) : 0;
    if (window == NULL && width == 0 && r->messages->errors == 0) {
        refuse(r, entry, "this spectrogram needs a 'window', the duration of its gate");
    }
    /* By default the gate's own spectrum is an eighth of the range wide. */
    point->window = read_number(r, window, DURATION, POSITIVE, width > 0 ? 8 * 4 * M_LN2 / width : 1);
    if (window != NULL && isfinite(p->time.end) &&
        (p->time.end - p->time.start) * GATES_PER_WINDOW > MOST_GATES * point->window) {
        refuse(r, window, "this window is so short that the run holds over %d of them; lengthen it",
               MOST_GATES / GATES_PER_WINDOW);
    }
}

static dimension power_unit(const monitor_readings *readings) {
    const dimension transform =
        dimension_times(readings->problem->fields[readings->monitor->fields[0]].unit, DURATION, 1);
    return dimension_times(transform, transform, 1);
}

static result_table columns(const problem *p, const monitor *point) {
    result_table table = start_spectral_columns(p);
    add_column(&table, "power", (column_facts){.role = COLUMN_RESULT});
    end_spectral_columns(p, point, &table);
    return table;
}

/* The spectrum of the whole signal stands for the spectrogram where runs are compared. */
static result_table tabulate(const monitor_readings *readings) {
    const monitor *point = readings->monitor;
    const result_table table = spectral_table(readings->problem, point);
    const even_signal signal = signal_since(readings, -INFINITY);
    double *power = NEW(double, point->omega_count);
    signal_power(&signal, 0, signal.count, NULL, point->omega, point->omega_count, power);
    for (int i = 0; i < point->omega_count; i++) {
        *spectral_results(&table, i) = power[i] * problem_scale(readings->problem, power_unit(readings));
    }
    free(power);
    free(signal.values);
    return table;
}

static void gated_power(const even_signal *signal, const monitor *point, double time, double *power) {
    const double reach = GATE_REACH * point->window, last = (double)(signal->count - 1);
    const int64_t first = (int64_t)fmin(fmax(ceil((time - reach - signal->first) / signal->step), 0), last + 1);
    const int64_t count = MAX((int64_t)fmin((time + reach - signal->first) / signal->step, last) - first + 1, 0);
    double *gate = NEW(double, count);
    for (int64_t i = 0; i < count; i++) {
        gate[i] = exp(-2 * M_LN2 * pow((signal->first + (double)(first + i) * signal->step - time) / point->window, 2));
    }
    signal_power(signal, first, count, gate, point->omega, point->omega_count, power);
    free(gate);
}

/* The picture leaves out the quiet times at either end. */
static void draw(const monitor_readings *readings, const result_array *times, const double *power,
                 monitor_extras *extras) {
    const problem *p = readings->problem;
    const int64_t frequencies = readings->monitor->omega_count;
    double peak = 0;
    for (int64_t i = 0; i < times->count * frequencies; i++) {
        peak = fmax(peak, power[i]);
    }
    int64_t first = times->count - 1, last = 0;
    for (int64_t i = 0; i < times->count * frequencies; i++) {
        first = power[i] >= PICTURE_DEPTH * peak ? MIN(first, i / frequencies) : first;
        last = power[i] >= PICTURE_DEPTH * peak ? i / frequencies : last;
    }
    const int64_t margin = 2 + (last - first) / 10;
    first = MAX(first - margin, 0);
    last = MIN(last + margin, times->count - 1);
    const spectral_series shown = {
        power + first * frequencies,
        last - first + 1,
        times->values[first],
        times->values[1] - times->values[0],
        {"t", .kind = SHOWS_TIME},
        p->physical ? extras_text(extras, "power (%s)", dimension_label(power_unit(readings)).text) : "power",
        .depth = PICTURE_DEPTH};
    plot_spectral_series(readings->problem, readings->monitor, &shown, extras);
}

static void present(const monitor_readings *readings, const result_table *table, monitor_extras *extras,
                    report *messages) {
    (void)table;
    const problem *p = readings->problem;
    const monitor *point = readings->monitor;
    const even_signal signal = signal_since(readings, -INFINITY);
    const double span =
        series_row(&readings->samples, readings->samples.rows - 1)[0] / problem_scale(p, DURATION) - p->time.start;
    const int64_t gates = 1 + (int64_t)fmin(fmax(span * GATES_PER_WINDOW / point->window, FEWEST_GATES), MOST_GATES);
    if (point->window < 2 * signal.step) {
        report_add(messages, WARNING, point->where,
                   "the window of '%s' is shorter than a time step, so its powers are wrong; lengthen it", point->name);
    }
    const int times = extras_add_axis(extras, "t", DURATION, gates), omega = add_omega_axis(p, point, extras);
    double *power = extras_add_array(extras, (result_array){"power", power_unit(readings), 2, .along = {times, omega}});
    for (int64_t i = 0; i < gates; i++) {
        const double time = p->time.start + span * (double)i / (double)(gates - 1);
        extras->arrays[times].values[i] = time * problem_scale(p, DURATION);
        gated_power(&signal, point, time, power + i * point->omega_count);
    }
    const double scale = problem_scale(p, power_unit(readings));
    for (int64_t i = 0; i < gates * point->omega_count; i++) {
        power[i] *= scale;
    }
    draw(readings, &extras->arrays[times], power, extras);
    free(signal.values);
}

const monitor_kind SPECTROGRAM_MONITOR = {"spectrogram", read_spectrogram,   tabulate,
                                          columns,       .present = present, .files = {".h5"}};
