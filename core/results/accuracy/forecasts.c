#include "results/accuracy/forecasts.h"

#include <math.h>

#include "input/monitors/finishing.h"
#include "results/accuracy/discrepancy.h"

enum { KEPT_FORECASTS = 20, MOST_IN_ROUND_TRIP = 16, DISSENTING = 2 };
/* The ring-down's length grows by this from one forecast to the next. */
static const double GROWTH = 1.06;
/* A forecast is tested against those that were made with this share of the ring-down, and more. */
static const double TESTED_SHARE = 0.85;
/* And against those from this share on, as far as the light has stayed in the box. */
static const double SHARE_WITH_LIGHT_LEFT = 0.63;
/* Its error is taken as so many times their largest difference from it. */
static const double LEAST_FACTOR = 2, MOST_FACTOR = 8, LEAST_GAIN_OF_A_DRIFT = 0.7;

struct monitor_forecasts {
    double error;
    int count;
    dated_table made[KEPT_FORECASTS]; /* the latest first */
};

forecasts forecasts_new(const problem *p) {
    return (forecasts){p, NEW(monitor_forecasts, p->monitor_count), ring_down_start(p), p->time.start};
}

void forecasts_free(forecasts *all) {
    for (monitor_forecasts *one = all->monitors; one < all->monitors + all->p->monitor_count; one++) {
        for (int i = 0; i < KEPT_FORECASTS; i++) {
            result_table_free(&one->made[i].table);
        }
    }
    free(all->monitors);
}

void forecasts_transfer(forecasts *all, stream *bytes) {
    TRANSFER(bytes, all->latest);
    for (monitor_forecasts *one = all->monitors; one < all->monitors + all->p->monitor_count; one++) {
        TRANSFER(bytes, one->error);
        transfer_dated_tables(one->made, &one->count, KEPT_FORECASTS, bytes);
    }
}

bool forecasts_are_due(const forecasts *all, double time, double silence) {
    const double least = fmax((GROWTH - 1) * (all->latest - all->start), silence / MOST_IN_ROUND_TRIP);
    return time > all->start && time - all->latest >= least;
}

double forecasts_work(const forecasts *all) {
    static const double PER_TRANSFORM = 0.4, FIT_IN_TRANSFORMS = 15;
    double work = 0;
    for (const monitor *reader = all->p->monitors; reader < all->p->monitors + all->p->monitor_count; reader++) {
        work += (double)channels_before(reader, reader->sensor_count) * (reader->omega_count + FIT_IN_TRANSFORMS);
    }
    return PER_TRANSFORM * work;
}

static bool is_finite(const result_table *table) {
    bool finite = true;
    for (int64_t i = 0; i < table->rows * table->columns; i++) {
        finite &= !is_result_column(table, (int)(i % table->columns)) || isfinite(table->values[i]);
    }
    return finite;
}

/* The largest change since the last forecast that was made by then; infinite if there is none so early. */
static double change_since(const monitor_forecasts *one, const double *changes, double time) {
    double largest = 0;
    for (int i = 1; i < one->count; i++) {
        largest = fmax(largest, changes[i]);
        if (one->made[i].time <= time) {
            return largest;
        }
    }
    return INFINITY;
}

/* Mostly the error falls so steeply that the change is far above it. But if it falls by only g over the tested stretch,
 * as it does close to a cut-off, it is 1 / (g - 1) of the change; the stretch before tells g. A change that hardly
 * grows with the stretch is no such drift, but the scatter of the fits. */
static double error_of_fit(const forecasts *all, const monitor_forecasts *one, const double *changes) {
    const double length = all->latest - all->start,
                 recent = change_since(one, changes, all->start + TESTED_SHARE * length),
                 longer = change_since(one, changes, all->start + TESTED_SHARE * TESTED_SHARE * length);
    const double gain = isfinite(longer) && recent > 0 ? longer / recent - 1 : INFINITY;
    const double for_drift = gain > LEAST_GAIN_OF_A_DRIFT ? LEAST_FACTOR / fmax(gain - 1, 1e-3) : 0;
    return recent * fmin(fmax(for_drift, LEAST_FACTOR), MOST_FACTOR);
}

/* While an echo is on its way, all forecasts may agree in lacking it. It leaves within a round trip. They also agree
 * for a while on one mode in place of several that lie close together. */
static double error_of_light_left(const forecasts *all, const monitor_forecasts *one, const double *changes,
                                  const records *so_far, const tail_question *ask) {
    const double since =
        fmin(all->latest - ask->silence, all->start + SHARE_WITH_LIGHT_LEFT * (all->latest - all->start));
    double error = 0;
    for (int i = 1; i < one->count; i++) {
        error = fmax(error, changes[i] * fmin(light_to_come(so_far, one->made[i].time), 1));
        if (one->made[i].time <= since) {
            return error;
        }
    }
    return fmax(error, light_to_come(so_far, -INFINITY));
}

static double tested_error(const forecasts *all, const monitor_forecasts *one, const records *so_far,
                           const tail_question *ask) {
    double changes[KEPT_FORECASTS] = {0};
    for (int i = 1; i < one->count; i++) {
        const double found =
            relative_discrepancy(&one->made->table, &one->made[i].table, OF_AN_EARLIER_TIME, ask->negligible);
        changes[i] = isnan(found) ? 1 : found;
    }
    return fmax(error_of_fit(all, one, changes), error_of_light_left(all, one, changes, so_far, ask));
}

void forecasts_make(forecasts *all, const records *so_far, const solver *s, const tail_question *ask) {
    const double time = solver_describe(s).time;
    if (time <= fmax(all->start, all->latest)) {
        return;
    }
    all->latest = time;
    for (int index = 0; index < all->p->monitor_count; index++) {
        monitor_forecasts *one = &all->monitors[index];
        const monitor_readings readings = readings_of(so_far, s, index);
        one->error = INFINITY;
        if (!can_be_finished(&readings)) {
            continue;
        }
        dated_table made = {.time = time, .table = records_forecast(so_far, s, index)};
        if (is_finite(&made.table)) {
            keep_dated_table(one->made, &one->count, KEPT_FORECASTS, made);
            one->error = tested_error(all, one, so_far, ask);
        } else {
            result_table_free(&made.table);
        }
    }
}

double forecast_error(const forecasts *all, int index) {
    return all->monitors[index].count > 0 && isfinite(all->start) ? all->monitors[index].error : INFINITY;
}

double forecasts_dissent(const forecasts *all, const records *so_far, const solver *s, int index,
                         const tail_question *ask) {
    const monitor_forecasts *one = &all->monitors[index];
    if (one->count == 0 || isinf(all->start)) {
        return 0;
    }
    result_table plain = records_tabulate(so_far, s, index);
    double least = 1;
    for (int i = 0; i < MIN(one->count, DISSENTING); i++) {
        least = fmin(least, relative_discrepancy(&plain, &one->made[i].table, OF_AN_EARLIER_TIME, ask->negligible));
    }
    result_table_free(&plain);
    return least;
}
