#include "jobs/bloch/series.h"

#include <math.h>

#include "foundation/base/ordering.h"
#include "foundation/signal/lagrange.h"
#include "input/monitors/finishing.h"
#include "input/scenario/open_end.h"
#include "input/sources/incidence.h"
#include "numerics/solver/setup.h"
#include "numerics/solver/solver.h"
#include "physics/problem/grazing.h"

enum { FEWEST_INTERVALS = 8, STENCIL = 8, TESTED_FORECASTS = 3, LONGEST_RUN = 60 /* in pulses */ };
/* The ring-down's length grows by this from one forecast to the next. */
static const double GROWTH = 1.1;
/* On an anomaly, a longer ring-down than so many first ones would only tell how far the mesh has moved that. */
static const double LONGEST_AT_CUT_OFF = 8;

typedef struct {
    const monitor_readings *readings;
    const efficiency_plan *plan;
    int columns;
    double tolerance, round_trip;
    const run_watcher *watcher;
    report warnings;
    int done, likely; /* runs */
    bool stopped;
} series_job;

static double largest_difference(const double *one, const double *other, int columns) {
    double largest = 0;
    for (int column = 0; column < columns; column++) {
        largest = isnan(one[column] - other[column]) ? INFINITY : fmax(largest, fabs(one[column] - other[column]));
    }
    return largest;
}

/* The efficiencies that a run's readings have foretold, at growing lengths of its ring-down; the latest last. */
typedef struct {
    power_meter *meter;
    double *rows, length;
    int count;
} history;

/* Sets the row, and gives its largest change over the last few forecasts. */
static double add_forecast(history *past, monitor_readings readings, int columns, double *row) {
    finish_readings(&readings);
    measure_efficiencies(past->meter, &readings, row);
    continuation_free(readings.beyond);
    double change = past->count < TESTED_FORECASTS ? INFINITY : 0;
    for (int64_t i = MAX(past->count - TESTED_FORECASTS, 0); i < past->count; i++) {
        change = fmax(change, largest_difference(row, past->rows + i * columns, columns));
    }
    past->rows = make_room(past->rows, past->count, (size_t)columns * sizeof *row);
    COPY(past->rows + (int64_t)columns * past->count, row, columns);
    past->count++;
    return change;
}

/* From the pulse's peak until it has passed, and any echo has come. */
static double first_ring_down(const series_job *job, const problem *p) {
    return 0.6 * (p->sources->delay - p->time.start) + job->round_trip;
}

static bool lies_on_cut_off(const series_job *job, const problem *p) {
    double distance = 0;
    nearest_to_cut_off(p, p->monitors, &distance);
    return distance * LONGEST_AT_CUT_OFF * first_ring_down(job, p) < 1;
}

/* Gives the last change of the row, or NaN after a failure. */
static double step_until_steady(series_job *job, const problem *p, solver *run, double *row) {
    const source *wave = p->sources;
    const monitor_readings readings = {p, p->monitors, .sensors = solver_sensors(run)};
    const double passed = first_ring_down(job, p);
    solver_facts facts = solver_describe(run);
    history past = {power_meter_new(p, p->monitors, job->plan, p->time.end), .length = passed / GROWTH};
    double change = INFINITY;
    const double longest = lies_on_cut_off(job, p) ? LONGEST_AT_CUT_OFF * passed : INFINITY;
    while (change > job->tolerance && facts.half_steps < facts.total_half_steps && past.length < longest &&
           !job->stopped) {
        change = solver_advance(run) ? change : NAN;
        solver_update_clock(run, &facts);
        if (facts.time - wave->delay > GROWTH * past.length && !isnan(change) && can_be_finished(&readings)) {
            past.length = facts.time - wave->delay;
            change = add_forecast(&past, readings, job->columns, row);
        }
        const double of_this_run =
            fmin((facts.time - p->time.start) / (wave->delay - p->time.start + 3 * passed), 0.95);
        job->stopped = !job->watcher->may_go_on(job->watcher->context, (job->done + of_this_run) / job->likely);
    }
    free(past.rows);
    power_meter_free(past.meter);
    return change;
}

/* The first few are enough. They are the run's at once, so that its checkpoint has them. */
static void pass_on_warnings(series_job *job, const report *from) {
    enum { MOST_WARNINGS = 3 };
    for (const message *m = from->messages; m < from->messages + from->count; m++) {
        if (m->level >= WARNING && job->warnings.count < MOST_WARNINGS && !job->stopped) {
            report_add(&job->warnings, WARNING, NOWHERE, "%s", m->text);
            report_add(job->watcher->messages, WARNING, NOWHERE, "'%s': in the run for one frequency: %s",
                       job->readings->monitor->name, m->text);
        }
    }
}

static void run_one(series_job *job, double omega, double *row) {
    problem single = *job->readings->problem;
    source wave = *single.sources;
    monitor reader = *job->readings->monitor;
    reader.omega = &omega;
    reader.omega_count = 1;
    reader.runs_of_its_own = false;
    single.sources = &wave;
    single.monitors = &reader;
    single.monitor_count = 1;
    single.of_series = single.time.foretold = true;
    tune_bloch_run(&single, &wave, omega);
    const double longest = single.time.start + LONGEST_RUN * (wave.last - wave.first);
    single.time.end = isfinite(single.time.end) ? fmax(single.time.end, longest) : longest;
    single.cut_offs = find_cut_offs(&single, &single.cut_off_count);
    single.standing = job->plan->unmixed;
    report own = {0};
    const sampler *first_run = sensors_sampler(job->readings->sensors);
    solver *run = solver_new(&single, first_run->layouts->kernels, first_run->part->pool.threads, &own);
    double change = NAN;
    for (; run != NULL; run = solver_go_back(run)) {
        solver_start(run);
        change = step_until_steady(job, &single, run, row);
        if (!solver_had_restart(run)) {
            break;
        }
    }
    for (int column = 0; column < job->columns && isnan(change); column++) {
        row[column] = NAN;
    }
    if (change > 10 * job->tolerance) {
        report_add(&own, WARNING, NOWHERE, "the result at omega = %s still changed by %.1g when its run ended; %s",
                   problem_amount(&single, omega, FREQUENCY).text, change,
                   lies_on_cut_off(job, &single)
                       ? "it lies on a Rayleigh anomaly or a critical angle, and needs a finer mesh"
                       : "set a later time.end");
    }
    pass_on_warnings(job, &own);
    free(single.cut_offs);
    report_free(&own);
    solver_free(run);
}

/* An entry of the journal is the frequency, the scenario's end, on which a run's length may depend, and the row. */
static void find_row(series_job *job, double omega, double *row) {
    const double key[] = {omega, job->readings->problem->time.end};
    const int64_t row_bytes = job->columns * (int64_t)sizeof *row, entry_bytes = (int64_t)sizeof key + row_bytes;
    text *journal = job->watcher->journal;
    bool found = false;
    for (int64_t at = 0; at + entry_bytes <= journal->length && !found; at += entry_bytes) {
        double noted[COUNT_OF(key)];
        memcpy(noted, journal->data + at, sizeof noted);
        memcpy(row, journal->data + at + sizeof noted, (size_t)row_bytes);
        found = noted[0] == key[0] && noted[1] == key[1];
    }
    if (!found && !job->stopped) {
        run_one(job, omega, row);
    }
    if (!found && !job->stopped) {
        text_add_bytes(journal, key, sizeof key);
        text_add_bytes(journal, row, row_bytes);
    }
    job->done++;
}

/* The monitor's frequencies in ascending order. */
typedef struct {
    double omega, *row;
    bool known;  /* It has had its run. */
    bool smooth; /* It lies where interpolation has proved right. */
} series_point;

static int by_frequency(const void *a, const void *b) {
    return three_way(((const series_point *)a)->omega, ((const series_point *)b)->omega);
}

/* Lagrange's polynomial through the nearest runs. */
static void interpolate_row(const series_point *points, int count, int index, int columns, double *row) {
    const double *rows[STENCIL];
    double omegas[STENCIL] = {0}, weights[STENCIL];
    int found = 0;
    for (int step = 1; step < 2 * count && found < STENCIL; step++) {
        const int other = index + (step % 2 ? -(step + 1) / 2 : step / 2);
        bool usable = other >= 0 && other < count && points[other].known;
        for (int k = 0; k < found && usable; k++) {
            usable = omegas[k] != points[other].omega;
        }
        if (usable) {
            omegas[found] = points[other].omega;
            rows[found++] = points[other].row;
        }
    }
    lagrange_weights(found, omegas, points[index].omega, weights);
    CLEAR(row, columns);
    for (int i = 0; i < found; i++) {
        for (int column = 0; column < columns; column++) {
            row[column] += weights[i] * rows[i][column];
        }
    }
}

static bool is_in_doubt(const series_point *points, int low, int high) {
    return points[high].known && high > low + 1 && !points[(low + high) / 2].smooth;
}

static int count_doubtful_gaps(const series_point *points, int count) {
    int gaps = 0;
    for (int low = 0, high = 1; high < count; high++) {
        gaps += is_in_doubt(points, low, high);
        low = points[high].known ? high : low;
    }
    return gaps;
}

/* Runs the middle of each gap that is still in doubt. False if there is none. */
static bool halve_gaps(series_job *job, series_point *points, int count) {
    double *guess = NEW(double, job->columns);
    bool any = false;
    job->likely = MAX(job->likely, job->done + count_doubtful_gaps(points, count));
    for (int low = 0, high = 1; high < count; high++) {
        const int middle = (low + high) / 2;
        if (is_in_doubt(points, low, high)) {
            interpolate_row(points, count, middle, job->columns, guess);
            find_row(job, points[middle].omega, points[middle].row);
            any = points[middle].known = true;
            const bool smooth = largest_difference(guess, points[middle].row, job->columns) < 5 * job->tolerance;
            for (int i = low; i < high; i++) {
                points[i].smooth = smooth;
            }
        }
        low = points[high].known ? high : low;
    }
    free(guess);
    return any;
}

void run_bloch_series(const monitor_readings *readings, const efficiency_plan *plan, const run_watcher *watcher,
                      double *rows) {
    const problem *p = readings->problem;
    const double tolerance = p->absorber_reflection > 0 ? p->absorber_reflection : p->method.tolerance;
    const int count = readings->monitor->omega_count;
    series_job job = {readings,
                      plan,
                      efficiency_columns(plan),
                      tolerance > 0 ? fmax(tolerance, 1e-7) : 1e-5,
                      round_trip_time(p),
                      watcher,
                      .likely = MIN(count, 2 * FEWEST_INTERVALS + 1)};
    series_point *points = NEW(series_point, count);
    for (int i = 0; i < count; i++) {
        points[i] = (series_point){readings->monitor->omega[i], rows + (int64_t)i * job.columns, false, false};
    }
    qsort(points, (size_t)count, sizeof *points, by_frequency);
    for (int i = 0; i <= FEWEST_INTERVALS; i++) {
        series_point *point = &points[i * (count - 1) / FEWEST_INTERVALS];
        if (!point->known) {
            find_row(&job, point->omega, point->row);
            point->known = true;
        }
    }
    while (!job.stopped && halve_gaps(&job, points, count)) {
    }
    for (int i = 0; i < count; i++) {
        if (!points[i].known) {
            interpolate_row(points, count, i, job.columns, points[i].row);
        }
    }
    report_free(&job.warnings);
    free(points);
}
