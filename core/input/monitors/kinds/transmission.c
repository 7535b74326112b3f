/* The efficiencies of a plane wave's power that a flat or periodic sample reflects, transmits and absorbs, and those of
 * its diffraction orders. */
#include <math.h>

#include "input/monitors/efficiencies.h"
#include "input/monitors/lighting.h"
#include "input/monitors/spectral_picture.h"
#include "input/monitors/spectral_table.h"
#include "input/reading/values.h"

enum { MOST_ORDERS_DRAWN = 10 };

typedef struct {
    efficiency_plan efficiencies;
    double *series_rows; /* from a series of Bloch runs */
} transmission_plan;

static bool is_flat(const problem *p, const source *wave, double where[AXES]) {
    scenery view = scenery_new(p);
    const bool flat = scenery_is_layered(&view, wave, wave->layers, wave->layer_count, whole_box(p), where);
    scenery_free(&view);
    return flat;
}

static void drop_costly_volume(monitor *reader) {
    transmission_plan *plan = reader->plan;
    plan->efficiencies.loss = LOSS_BY_BALANCE;
    reader->sensor_count = plan->efficiencies.volume_sensor;
}

/* The most e-folds by which the wave's amplitude falls over a distance, in the medium that it comes from. */
static double decay_over(const problem *p, const monitor *reader, const layer *filling, double distance) {
    response medium = response_at(p->g, &p->media[filling->medium].law, filling->place);
    double decay = 0;
    for (int i = 0; i < reader->omega_count; i += 1 + (reader->omega_count - 1 - i) / 8) {
        const double omega = reader->omega[i];
        const wave_constants in =
            wave_constants_in(p, p->sources, &medium, omega, wavenumber_at_incidence(p, p->sources, omega));
        decay = fmax(decay, distance * cimag(in.k[p->sources->field[tangential_axis(p->sources, S_WAVE)] != 0]));
    }
    response_free(&medium);
    return decay;
}

/* The run's errors go with the wave that enters the box, and the efficiencies with what is left of it at the sample. */
static void check_absorbing_entry(reader *r, const item *entry, const monitor *result, const efficiency_plan *plan) {
    static const double FAINT = 0.1, LOST = 0.01; /* of the amplitude */
    const source *wave = r->p->sources;
    const double plane = result->sensors[plan->planes[REFLECTED]].grid.places[wave->axis][0],
                 depth = fabs(plane - face_of_wave(r->p, wave, 0)) + plan->gap;
    const double decay = decay_over(r->p, result, &plan->media[REFLECTED], depth), left = exp(-decay);
    report_add(r->messages, NOTICE, entry->where,
               "the wave comes from a medium that absorbs, so R, T and A are those at the sample's surface, and "
               "R + T + A is not quite 1");
    if (left < FAINT) {
        report_add(r->messages, left < LOST ? ERROR : WARNING, entry->where,
                   "the medium that the wave comes from absorbs all but %.1g of its power before the sample, and the "
                   "run's errors would swamp the rest; start the box within %s of the sample",
                   left * left, problem_amount(r->p, depth / decay, LENGTH).text);
    }
}

static void read_transmission(reader *r, item *entry, monitor *result) {
    read_map(r, entry, KEYS("name", "type", FREQUENCY_KEYS));
    const source *wave = read_lit_monitor(r, entry, result);
    double where[AXES];
    if (wave == NULL) {
        return;
    }
    if (has_open_flank(r->p, wave) && !is_flat(r->p, wave, where)) {
        refuse(
            r, entry,
            "a single object, as at %s, takes no share of an endless wave; use a monitor of type 'cross_section', or "
            "make the sides periodic",
            problem_position(r->p, where).text);
        return;
    }
    transmission_plan *plan = result->plan = KEEP(r, transmission_plan, 1);
    *plan = (transmission_plan){.efficiencies = plan_efficiencies(r, result)};
    result->drop_added_sums = plan->efficiencies.costly_volume ? drop_costly_volume : NULL;
    if (r->p->bloch_series) {
        result->runs_of_its_own = true;
        plan->series_rows = KEEP(r, double, (int64_t)result->omega_count *efficiency_columns(&plan->efficiencies));
    }
    if (medium_loss(r->p, &plan->efficiencies.media[REFLECTED], result) > NOTABLE_LOSS) {
        check_absorbing_entry(r, entry, result, &plan->efficiencies);
    }
}

static series_request series_of(const monitor *reader) {
    const transmission_plan *plan = reader->plan;
    return (series_request){&plan->efficiencies, plan->series_rows};
}

/* The caller frees them. */
static double *efficiency_rows(const monitor_readings *readings) {
    const transmission_plan *plan = readings->monitor->plan;
    const int64_t size = (int64_t)readings->monitor->omega_count * efficiency_columns(&plan->efficiencies);
    double *rows = NEW(double, size);
    if (readings->problem->bloch_series) {
        COPY(rows, plan->series_rows, size);
        return rows;
    }
    power_meter *meter = power_meter_new(readings->problem, readings->monitor, &plan->efficiencies, readings->time);
    measure_efficiencies(meter, readings, rows);
    power_meter_free(meter);
    return rows;
}

static result_table columns(const problem *p, const monitor *reader) {
    const transmission_plan *plan = reader->plan;
    result_table table = start_spectral_columns(p);
    add_column(&table, "R", (column_facts){.family = 1, .keeps_digits = true});
    add_column(&table, "T", (column_facts){.family = 1, .keeps_digits = true});
    add_column(&table, "A", (column_facts){.family = 1, .keeps_digits = plan->efficiencies.loss == LOSS_IN_VOLUME});
    if (!plan->efficiencies.linear) {
        add_column(&table, "of_peak", (column_facts){.role = COLUMN_REMARK});
    }
    end_spectral_columns(p, reader, &table);
    return table;
}

/* The first or the second of the axes across the wave. */
static int axis_across(const problem *p, int which) {
    return which + (which >= p->sources->axis);
}

static result_table order_columns(const problem *p, const monitor *reader) {
    static const char *const sides[SIDES] = {"R", "T"}, *const names[AXES] = {"order_x", "order_y", "order_z"};
    result_table table = start_spectral_columns(p);
    add_column(&table, "side", (column_facts){.role = COLUMN_KEY, .number = WORD, .words = sides});
    for (int which = 0; which < 2; which++) {
        add_column(&table, names[axis_across(p, which)], (column_facts){.role = COLUMN_KEY, .number = WHOLE_NUMBER});
    }
    add_column(&table, "efficiency", (column_facts){.role = COLUMN_RESULT});
    end_spectral_columns(p, reader, &table);
    return table;
}

static result_table tabulate(const monitor_readings *readings) {
    const efficiency_plan *plan = &((const transmission_plan *)readings->monitor->plan)->efficiencies;
    const int count = plan->linear ? SHARE_OF_PEAK : FIRST_ORDER_COLUMN;
    const result_table table = spectral_table(readings->problem, readings->monitor);
    double *rows = efficiency_rows(readings);
    for (int i = 0; i < table.rows; i++) {
        COPY(spectral_results(&table, i), rows + (int64_t)i * efficiency_columns(plan), count);
    }
    free(rows);
    return table;
}

static void add_orders_table(const monitor_readings *readings, const efficiency_plan *plan, const double *rows,
                             monitor_extras *extras) {
    const problem *p = readings->problem;
    const monitor *reader = readings->monitor;
    result_table orders = order_columns(p, reader);
    set_rows(&orders, (int64_t)reader->omega_count * plan->order_count);
    for (int64_t i = 0; i < orders.rows; i++) {
        const int64_t frequency = i / plan->order_count;
        const diffraction_order *order = &plan->orders[i % plan->order_count];
        const double row[] = {order->side, order->along[axis_across(p, 0)], order->along[axis_across(p, 1)],
                              rows[frequency * efficiency_columns(plan) + FIRST_ORDER_COLUMN + i % plan->order_count]};
        set_row_frequency(p, reader, reader->omega[frequency], &orders, i);
        COPY(orders.values + i * orders.columns + 1, row, COUNT_OF(row));
    }
    extras_add_table(extras, (side_table){"_orders.csv", orders});
}

/* The strongest order that has not been drawn, or -1. */
static int strongest_order(const efficiency_plan *plan, const double *rows, int64_t count, const bool *drawn) {
    int strongest = -1;
    double most = 1e-4;
    for (int64_t i = 0; i < count * plan->order_count; i++) {
        const int order = (int)(i % plan->order_count);
        const double share = rows[i / plan->order_count * efficiency_columns(plan) + FIRST_ORDER_COLUMN + order];
        strongest = !drawn[order] && share > most ? order : strongest;
        most = drawn[order] ? most : fmax(most, share);
    }
    return strongest;
}

static void draw_orders(const monitor_readings *readings, const efficiency_plan *plan, const result_table *table,
                        const double *rows, monitor_extras *extras) {
    const problem *p = readings->problem;
    const int first = axis_across(p, 0), second = axis_across(p, 1);
    extras_add_panel(
        extras,
        (panel){.title = "diffraction orders", .across = spectral_axis(p, readings->monitor), .up = {"efficiency"}});
    bool *drawn = NEW(bool, plan->order_count);
    for (int k = 0, i = 0; k < MOST_ORDERS_DRAWN && (i = strongest_order(plan, rows, table->rows, drawn)) >= 0; k++) {
        const diffraction_order *order = &plan->orders[i];
        const char *legend =
            p->dimensions == AXES
                ? extras_text(extras, "%c (%d, %d)", "RT"[order->side], order -> along[first], order -> along[second])
                : extras_text(extras, "%c %d", "RT"[order->side], order -> along[first]);
        const curve line = extras_add_curve(
            extras, legend, table->rows < 3 ? DOTS : (order->side == REFLECTED ? DASHED : SOLID), table->rows);
        for (int64_t row = 0; row < table->rows; row++) {
            line.x[row] = spectral_coordinate(p, readings->monitor, readings->monitor->omega[row]);
            line.y[row] = rows[row * efficiency_columns(plan) + FIRST_ORDER_COLUMN + i];
        }
        drawn[i] = true;
    }
    free(drawn);
}

/* How far R + T + A is from 1 at worst. */
static double worst_balance(const result_table *table) {
    double worst = 0;
    for (int i = 0; i < table->rows; i++) {
        const double *efficiencies = spectral_results(table, i);
        worst = fmax(worst, fabs(efficiencies[COLUMN_R] + efficiencies[COLUMN_T] + efficiencies[COLUMN_A] - 1));
    }
    return worst;
}

static double imbalance(const monitor_readings *readings) {
    if (((const transmission_plan *)readings->monitor->plan)->efficiencies.loss == LOSS_BY_BALANCE) {
        return 0;
    }
    result_table table = tabulate(readings);
    double largest[COLUMN_A + 1] = {0};
    for (int i = 0; i < table.rows; i++) {
        for (int share = COLUMN_R; share <= COLUMN_A; share++) {
            largest[share] = fmax(largest[share], fabs(spectral_results(&table, i)[share]));
        }
    }
    const double least = worst_balance(&table) / fmax(largest[COLUMN_R] + largest[COLUMN_T] + largest[COLUMN_A], 1);
    result_table_free(&table);
    return least;
}

static void report_balance(const monitor_readings *readings, const efficiency_plan *plan, const result_table *table,
                           report *messages) {
    const double worst = worst_balance(table);
    const monitor *reader = readings->monitor;
    if (plan->loss == LOSS_BY_BALANCE) {
        report_add(messages, NOTICE, NOWHERE, "'%s': A is the power that R and T leave, so their sum is no check",
                   reader->name);
    } else if (worst > NOTABLE_IMBALANCE) {
        report_suspicion(messages, NOWHERE, "'%s': R + T + A is within %.1e of 1" ADVICE_ON_IMBALANCE, reader->name,
                         worst);
    } else {
        report_add(messages, NOTICE, NOWHERE, "'%s': R + T + A is within %.1e of 1", reader->name, worst);
    }
}

static void present(const monitor_readings *readings, const result_table *table, monitor_extras *extras,
                    report *messages) {
    const transmission_plan *plan = readings->monitor->plan;
    const efficiency_plan *efficiencies = &plan->efficiencies;
    report_balance(readings, efficiencies, table, messages);
    const bool diffracts = efficiencies->order_count > SIDES;
    if (diffracts || !efficiencies->linear) {
        draw_against_source(readings->problem, readings->monitor, table, extras);
    }
    if (readings->problem->dimensions > 1 && !has_open_flank(readings->problem, readings->problem->sources)) {
        double *rows = efficiency_rows(readings);
        add_orders_table(readings, efficiencies, rows, extras);
        if (diffracts) {
            draw_orders(readings, efficiencies, table, rows, extras);
        }
        free(rows);
    }
}

const monitor_kind TRANSMISSION_MONITOR = {.name = "transmission",
                                           .read = read_transmission,
                                           .tabulate = tabulate,
                                           .columns = columns,
                                           .side_columns = order_columns,
                                           .value_label = "fraction of the incident power",
                                           .present = present,
                                           .series = series_of,
                                           .files = {".csv", "_orders.csv"},
                                           .over_source = true,
                                           .errs = {.of_transforms = true, .imbalance = imbalance}};
