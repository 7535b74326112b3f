#include "results/output/records.h"

#include <math.h>
#include <omp.h>
#include <unistd.h>

#include "foundation/base/communicator.h"
#include "foundation/base/status.h"
#include "input/monitors/finishing.h"
#include "results/output/arrays_file.h"
#include "results/output/pictures/figure.h"
#include "results/output/saved_table.h"

static const double FLUSH_SECONDS = 0.25;

records records_new(const problem *p, folder *out) {
    records r = {p,
                 out,
                 {.columns = 3},
                 NEW(table, p->monitor_count),
                 NEW(text, p->monitor_count),
                 NEW(bool, p->monitor_count),
                 -INFINITY,
                 false};
    for (int i = 0; i < p->monitor_count; i++) {
        r.samples[i].columns = 1 + p->monitors[i].field_count;
    }
    return r;
}

void records_free(records *r) {
    for (int i = 0; i < r->p->monitor_count; i++) {
        free(r->samples[i].values.data);
        free(r->journals[i].data);
    }
    free(r->finished);
    free(r->journals);
    free(r->samples);
    free(r->energy.values.data);
}

void records_transfer(records *r, stream *bytes) {
    transfer_text(bytes, &r->energy.values);
    for (int i = 0; i < r->p->monitor_count; i++) {
        transfer_text(bytes, &r->samples[i].values);
        if (r->p->monitors[i].runs_of_its_own) {
            transfer_text(bytes, &r->journals[i]);
        }
    }
}

static const char *file_name(records *r, const monitor *m) {
    return folder_name(r->out, "%s.csv", m->name);
}

static const char *header(records *r, const monitor *m) {
    result_table columns = m->kind->columns(r->p, m);
    const text line = table_header(&columns);
    result_table_free(&columns);
    return pool_adopt(&r->out->memory, line.data);
}

/* An earlier part of the run may have left files, and a picture's script. */
static int claim_files(records *r, const monitor *m) {
    int status = STATUS_DONE;
    folder_remove(r->out, folder_name(r->out, "%s.gp", m->name));
    for (int i = 0; monitor_file(m->kind, i) != NULL && status == STATUS_DONE; i++) {
        const char *name = folder_name(r->out, "%s%s", m->name, monitor_file(m->kind, i));
        folder_remove(r->out, name);
        status = folder_claim(r->out, name);
    }
    return status;
}

int records_open(records *r) {
    int status = comm_is_root() ? table_open(&r->energy, r->out, "energy.csv", "t,energy,mean_m") : STATUS_DONE;
    for (int i = 0; i < r->p->monitor_count && comm_is_root() && status == STATUS_DONE; i++) {
        const monitor *m = &r->p->monitors[i];
        status = claim_files(r, m);
        if (status == STATUS_DONE && m->kind->tabulate == NULL) {
            status = table_open(&r->samples[i], r->out, file_name(r, m), header(r, m));
        }
    }
    return comm_agree(status);
}

int records_check_folder(const records *r) {
    int status = STATUS_DONE;
    for (const monitor *m = r->p->monitors; m < r->p->monitors + r->p->monitor_count; m++) {
        for (int i = 0; monitor_file(m->kind, i) != NULL && status == STATUS_DONE; i++) {
            status = folder_check(r->out, folder_name(r->out, "%s%s", m->name, monitor_file(m->kind, i)));
        }
    }
    return status;
}

static int flush_tables(records *r) {
    r->last_flush = omp_get_wtime();
    int status = table_flush(&r->energy);
    for (int i = 0; i < r->p->monitor_count && status == STATUS_DONE; i++) {
        status = table_flush(&r->samples[i]);
    }
    return status;
}

int records_flush(records *r) {
    return comm_agree(flush_tables(r));
}

int records_flush_if_due(records *r) {
    return comm_agree(omp_get_wtime() - r->last_flush >= FLUSH_SECONDS ? flush_tables(r) : STATUS_DONE);
}

void records_add_energy(records *r, double time, const field_statistics *found) {
    const dimension unit = dimension_times(dimension_times(INTENSITY, DURATION, 1), LENGTH, r->p->dimensions - 1);
    table_add(&r->energy, (double[]){time * problem_scale(r->p, DURATION), found->energy * problem_scale(r->p, unit),
                                     found->mean_order});
}

void records_add_samples(records *r, const solver *s, double time) {
    for (int i = 0; i < r->p->monitor_count; i++) {
        const monitor *m = &r->p->monitors[i];
        double row[MOST_VARIABLES + 1];
        row[0] = time * problem_scale(r->p, DURATION);
        for (int k = 0; k < m->field_count; k++) {
            row[k + 1] = sensors_values(solver_sensors(s), i)[k] * problem_scale(r->p, r->p->fields[m->fields[k]].unit);
        }
        if (m->field_count > 0 && !r->finished[i]) {
            table_add(&r->samples[i], row);
        }
    }
}

monitor_readings readings_of(const records *r, const solver *s, int index) {
    const table *kept = &r->samples[index];
    const time_series samples = {(const double *)(const void *)kept->values.data, table_rows(kept), kept->columns};
    return (monitor_readings){r->p, &r->p->monitors[index], index, samples, solver_sensors(s), solver_describe(s).time,
                              NULL};
}

result_table records_tabulate(const records *r, const solver *s, int index) {
    const monitor_readings readings = readings_of(r, s, index);
    return readings.monitor->kind->tabulate(&readings);
}

result_table records_forecast(const records *r, const solver *s, int index) {
    monitor_readings readings = readings_of(r, s, index);
    finish_readings(&readings);
    const result_table forecast = readings.monitor->kind->tabulate(&readings);
    continuation_free(readings.beyond);
    return forecast;
}

/* The caller frees what is beyond them. */
static monitor_readings final_readings(const records *r, const solver *s, int index) {
    monitor_readings readings = readings_of(r, s, index);
    if (r->finished[index]) {
        finish_readings(&readings);
    }
    return readings;
}

double records_imbalance(const records *r, const solver *s, int index) {
    if (r->p->monitors[index].kind->errs.imbalance == NULL) {
        return 0;
    }
    const monitor_readings readings = final_readings(r, s, index);
    const double imbalance = readings.monitor->kind->errs.imbalance(&readings);
    continuation_free(readings.beyond);
    return imbalance;
}

char *table_file(const monitor *m, int index) {
    if (index == 0) {
        return string_format(same(monitor_file(m->kind, 0), ".csv") ? "%s.csv" : "plot-data/%s-digest.csv", m->name);
    }
    for (int i = 1; index == 1 && monitor_file(m->kind, i) != NULL; i++) {
        if (ends_with(monitor_file(m->kind, i), ".csv")) {
            return string_format("%s%s", m->name, monitor_file(m->kind, i));
        }
    }
    return NULL;
}

static int write_results(records *r, const monitor *m, const result_table *results, const monitor_extras *extras) {
    int status = save_table(r->out, pool_adopt(&r->out->memory, table_file(m, 0)), results);
    for (int i = 0; i < extras->table_count && status == STATUS_DONE; i++) {
        const side_table *side = &extras->tables[i];
        status = save_table(r->out, folder_name(r->out, "%s%s", m->name, side->suffix), &side->table);
    }
    const char *path = folder_path(r->out, folder_name(r->out, "%s.h5", m->name));
    if (status == STATUS_DONE && extras->array_count > 0 && !arrays_write(path, extras, r->p->physical)) {
        status = fail_system("write", path);
        unlink(path);
    }
    return status;
}

static int write_monitor(records *r, solver *s, int index, const char *title, report *messages) {
    const monitor_readings readings = final_readings(r, s, index);
    const monitor *m = readings.monitor;
    result_table results = m->kind->tabulate(&readings);
    monitor_extras extras = {0};
    if (m->kind->present != NULL) {
        m->kind->present(&readings, &results, &extras, messages);
    }
    int status = comm_agree(comm_is_root() ? write_results(r, m, &results, &extras) : STATUS_DONE);
    status =
        status
            ? status
            : comm_agree(write_figure(r->out, s, r->p, title, m->name, &extras, r->will_gain_errors ? &results : NULL));
    continuation_free(readings.beyond);
    extras_free(&extras);
    result_table_free(&results);
    return status;
}

int records_finish(records *r, solver *s, const char *title, report *messages) {
    solver_finish_monitors(s);
    records_add_samples(r, s, solver_describe(s).time);
    int status = records_flush(r);
    for (int i = 0; i < r->p->monitor_count && status == STATUS_DONE; i++) {
        status = r->p->monitors[i].kind->tabulate ? write_monitor(r, s, i, title, messages) : STATUS_DONE;
    }
    return status;
}

energy_history records_energy(const records *r) {
    const int64_t rows = table_rows(&r->energy);
    if (rows == 0 || isnan(table_row(&r->energy, 0)[1])) {
        return (energy_history){NAN, NAN, NAN, NAN};
    }
    energy_history history = {table_row(&r->energy, 0)[1], table_row(&r->energy, rows - 1)[1], 0, 0};
    for (int64_t i = 0; i < rows; i++) {
        history.peak = fmax(history.peak, table_row(&r->energy, i)[1]);
        history.max_drift = fmax(history.max_drift, fabs(table_row(&r->energy, i)[1] - history.initial));
    }
    history.max_drift /= history.initial > 0 ? history.initial : fmax(history.peak, 1e-300);
    return history;
}

double records_energy_left(const records *r, double since) {
    const int64_t last = table_rows(&r->energy) - 1;
    int64_t row = last;
    while (row > 0 && table_row(&r->energy, row - 1)[0] >= since * problem_scale(r->p, DURATION)) {
        row--;
    }
    return last < 0 ? NAN : fabs(table_row(&r->energy, last)[1] / table_row(&r->energy, row)[1]);
}
