#include "jobs/bloch/series.h"

#include <math.h>

#include "foundation/base/ordering.h"
#include "foundation/signal/extrapolation.h"
#include "foundation/signal/lagrange.h"
#include "input/sources/incidence.h"
#include "numerics/solver/setup.h"
#include "numerics/solver/solver.h"

enum { FEWEST_INTERVALS = 8, STENCIL = 8, READINGS_PER_PERIOD = 4, LONGEST_RUN = 60 /* in pulses */ };

typedef struct {
    const monitor_readings *readings;
    const efficiency_plan *plan;
    int columns;
    double tolerance;
    const run_watcher *watcher;
    report warnings;
    int done, likely; /* runs */
    bool stopped;
} series_job;

/* The sensors' sums so far, at even times. */
typedef struct {
    const monitor *monitor;
    power_meter *meter;
    int64_t starts[MOST_POWER_SENSORS + 1]; /* of each sensor's, within a reading; and last, its size */
    double *readings;
    int64_t count;
} history;

static history history_new(const problem *p, const efficiency_plan *plan) {
    history past = {p->monitors, .meter = power_meter_new(p, p->monitors, plan, p->time.end)};
    for (int k = 0; k < MOST_POWER_SENSORS; k++) {
        const sensor *one = k < past.monitor->sensor_count ? &past.monitor->sensors[k] : NULL;
        past.starts[k + 1] = past.starts[k] + (one != NULL ? 2 * grid_volume(&one->grid) * one->quantity_count : 0);
    }
    return past;
}

static void take_reading(history *past, const sensor_array *sensors) {
    const int64_t size = past->starts[MOST_POWER_SENSORS];
    past->readings = make_room(past->readings, past->count, (size_t)size * sizeof(double));
    for (int k = 0; k < past->monitor->sensor_count; k++) {
        transforms *sums = transforms_open(sensors, 0, k, NULL);
        COPY(past->readings + past->count * size + past->starts[k], transforms_at(sums, 0),
             past->starts[k + 1] - past->starts[k]);
        transforms_close(sums);
    }
    past->count++;
}

/* The efficiencies that the first readings lead to. The earliest of those still have the pulse's own tail. */
static void extrapolated_row(const history *past, int64_t count, double *row) {
    const int64_t size = past->starts[MOST_POWER_SENSORS], skipped = count / 5;
    double *limit = NEW(double, size);
    extrapolate_sums((const void *)(past->readings + skipped * size), count - skipped, size / 2, (void *)limit);
    const double *values[MOST_POWER_SENSORS];
    for (int k = 0; k < MOST_POWER_SENSORS; k++) {
        values[k] = limit + past->starts[k];
    }
    measure_efficiency_row(past->meter, 0, values, row);
    free(limit);
}

static double largest_difference(const double *one, const double *other, int columns) {
    double largest = 0;
    for (int column = 0; column < columns; column++) {
        largest = isnan(one[column] - other[column]) ? INFINITY : fmax(largest, fabs(one[column] - other[column]));
    }
    return largest;
}

/* Sets the row, and gives its change over the last quarter of the readings. */
static double judge_history(const history *past, int columns, double *row) {
    double *earlier = NEW(double, columns);
    extrapolated_row(past, past->count - past->count / 4, earlier);
    extrapolated_row(past, past->count, row);
    const double change = largest_difference(row, earlier, columns);
    free(earlier);
    return change;
}

/* Gives the last change of the row, or NaN after a failure. */
static double step_until_steady(series_job *job, const problem *p, solver *run, double *row) {
    const source *wave = p->sources;
    const extent *span = &p->axes[wave->axis];
    solver_facts facts = solver_describe(run);
    const int64_t stride = MAX(1, (int64_t)(2 * M_PI / (READINGS_PER_PERIOD * wave->omega) / (facts.step / 2)));
    const double passed = 1.5 * wave->delay - 0.5 * p->time.start + (span->high - span->low) * sqrt(p->epsilon * p->mu);
    history past = history_new(p, job->plan);
    double change = INFINITY;
    int64_t next_verdict = (int64_t)2 * FEWEST_TO_EXTRAPOLATE;
    while (change > job->tolerance && facts.half_steps < facts.total_half_steps && !job->stopped) {
        change = solver_advance(run) ? change : NAN;
        solver_update_clock(run, &facts);
        if (facts.time > passed && facts.half_steps % stride == 0 && !isnan(change)) {
            take_reading(&past, solver_sensors(run));
        }
        if (past.count == next_verdict) {
            change = judge_history(&past, job->columns, row);
            next_verdict += next_verdict / 8;
        }
        const double of_this_run = fmin((facts.time - p->time.start) / (3 * (passed - p->time.start)), 0.95);
        job->stopped = !job->watcher->may_go_on(job->watcher->context, (job->done + of_this_run) / job->likely);
    }
    free(past.readings);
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
    single.sources = &wave;
    single.monitors = &reader;
    single.monitor_count = 1;
    single.of_series = true;
    tune_bloch_run(&single, &wave, omega);
    const double longest = single.time.start + LONGEST_RUN * (wave.last - wave.first);
    single.time.end = isfinite(single.time.end) ? fmax(single.time.end, longest) : longest;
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
        report_add(&own, WARNING, NOWHERE,
                   "the result at omega = %s still changed by %.1g when its run ended; set a later time.end",
                   problem_amount(&single, omega, FREQUENCY).text, change);
    }
    pass_on_warnings(job, &own);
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
