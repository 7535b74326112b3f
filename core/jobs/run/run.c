#include "jobs/run/run.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>

#include "foundation/base/communicator.h"
#include "foundation/base/machine.h"
#include "foundation/base/status.h"
#include "jobs/bloch/series.h"
#include "jobs/run/cautions.h"
#include "jobs/run/critical_corners.h"
#include "jobs/run/earlier_sums.h"
#include "jobs/run/ending.h"
#include "jobs/run/progress.h"
#include "jobs/run/resume.h"
#include "jobs/run/signals.h"
#include "numerics/solver/setup.h"
#include "results/accuracy/source_errors.h"
#include "results/output/pictures/fit.h"
#include "results/output/pictures/monitor_panels.h"
#include "results/output/pictures/overview.h"
#include "results/output/pictures/pictures.h"
#include "results/output/xdmf.h"

/* Finding the energy costs about half a step, so it is done this seldom unless the run is very short. */
enum { ENERGY_ROWS = 200, STEPS_PER_ENERGY = 12, FEWEST_ENERGY_ROWS = 3, STEPS_PER_HISTORY_ROW = 4 };
enum { ENERGY_ROWS_PER_DOUBLING = 32 };

static void show_messages(const run_settings *settings, report *messages) {
    if (!settings->is_stage) {
        report_show(messages, settings->quiet ? WARNING : NOTICE);
    }
}

/* With an open end, they start as for a run of two passages, and grow with the run. */
static void choose_strides(session *run) {
    const solver_facts facts = solver_describe(run->s);
    const open_end *plan = &run->scene->ending;
    const int64_t steps = plan->open ? (int64_t)ceil(2 * plan->passage / facts.step) : facts.total_half_steps / 2;
    const int64_t least = MIN(STEPS_PER_ENERGY, (steps + FEWEST_ENERGY_ROWS - 1) / FEWEST_ENERGY_ROWS);
    run->energy_stride = plan->open ? least : MAX((steps + ENERGY_ROWS - 1) / ENERGY_ROWS, least);
    run->history_stride = MAX((steps + HISTORY_ROWS - 1) / HISTORY_ROWS, MIN(STEPS_PER_HISTORY_ROW, steps / 60 + 1));
}

static void record_history(session *run, const solver_facts *facts) {
    const bool open = run->scene->ending.open;
    overview_record(&run->history, run->s, run->p, open ? INFINITY : (double)run->history_stride * facts->step);
    if (open && table_rows(&run->history) > HISTORY_ROWS) {
        overview_thin(&run->history);
        run->history_stride *= 2;
    }
}

/* After a whole step. */
static int take_stock(session *run, const solver_facts *facts) {
    const int64_t step = facts->half_steps / 2;
    const bool end = facts->half_steps == facts->total_half_steps;
    if (run->scene->plots && run->p->dimensions == 1 && step % run->history_stride == 0 && !end) {
        record_history(run, facts);
    }
    if (!end && step % run->energy_stride != 0) {
        return STATUS_DONE;
    }
    run->energy_stride *= run->scene->ending.open && step >= ENERGY_ROWS_PER_DOUBLING * run->energy_stride * 2 ? 2 : 1;
    run->last = solver_statistics(run->s);
    records_add_energy(&run->rows, facts->time, &run->last);
    if (!end) {
        consider_ending(run, facts->time);
    }
    return records_flush_if_due(&run->rows);
}

/* Those up to the end of the next half step; or, once the run is over, the last one. */
static int take_snapshots(session *run, const solver_facts *facts) {
    const bool over = facts->half_steps == facts->total_half_steps;
    int status = STATUS_DONE;
    while (run->next_time < run->scene->time_count && status == STATUS_DONE) {
        const double time = over ? facts->time : run->scene->times[run->next_time];
        if (!over && time >= facts->time + facts->step / 2 - time_slack(run->p)) {
            break;
        }
        status = solver_look_at(run->s, time) ? snapshots_add(&run->snaps, run->s, time) : STATUS_NUMERICAL;
        table_add(&run->times_written, &time);
        run->next_time = over ? run->scene->time_count : run->next_time + 1;
    }
    if (status == STATUS_DONE && !over) {
        status = moments_take(&run->extras, run->s, facts->time + facts->step / 2, &run->rows);
    }
    solver_look_at(run->s, facts->time);
    return status;
}

static int half_step_and_record(session *run, solver_facts *facts) {
    solver_update_clock(run->s, facts);
    const double start = omp_get_wtime(), parallel_before = facts->parallel_seconds;
    const bool sound = solver_advance(run->s);
    run->seconds.stepping += omp_get_wtime() - start;
    if (!sound) {
        return STATUS_NUMERICAL;
    }
    records_add_samples(&run->rows, run->s, facts->time);
    tails_listen(&run->cut_off, solver_sensors(run->s), facts->time);
    solver_update_clock(run->s, facts);
    const int status = facts->half_steps % 2 == 0 ? take_stock(run, facts) : STATUS_DONE;
    solver_update_clock(run->s, facts);
    run->serial_seconds += omp_get_wtime() - start - (facts->parallel_seconds - parallel_before);
    return status;
}

/* Between half steps, this shows the messages and the progress, and heeds signals and the checkpoints' interval. */
typedef struct {
    session *run;
    progress bar;
    double last_save;
    double first_share, share; /* of all the work, for the part that is under way */
    int said, status;
} attendant;

static void show_progress(attendant *self, double share_of_part) {
    if (self->run->messages->count > self->said) {
        progress_clear(&self->bar);
        show_messages(self->run->settings, self->run->messages);
        self->said = self->run->messages->count;
    }
    progress_update(&self->bar, omp_get_wtime(), self->first_share + self->share * share_of_part);
}

static bool attend(void *context, double share_of_part) {
    attendant *self = context;
    show_progress(self, share_of_part);
    const requests asked = signals_poll(omp_get_wtime() - self->last_save >= self->run->scene->checkpoint_seconds);
    if (self->status == STATUS_DONE && (asked.stop || asked.checkpoint)) {
        self->status = session_save(self->run, false);
        self->status = self->status == STATUS_DONE && asked.stop ? STATUS_SIGNAL + asked.stop : self->status;
        self->last_save = omp_get_wtime();
    }
    return self->status == STATUS_DONE;
}

static int count_series(const problem *p) {
    int count = 0;
    for (int i = 0; i < p->monitor_count; i++) {
        count += p->monitors[i].runs_of_its_own;
    }
    return count;
}

static void run_series(session *run, attendant *watch) {
    const double start = omp_get_wtime(), each = (1 - watch->share) / MAX(count_series(run->p), 1);
    for (int i = 0; i < run->p->monitor_count && watch->status == STATUS_DONE; i++) {
        if (run->p->monitors[i].runs_of_its_own) {
            watch->first_share += watch->share;
            watch->share = each;
            const monitor_readings readings = readings_of(&run->rows, run->s, i);
            const series_request wanted = readings.monitor->kind->series(readings.monitor);
            run_bloch_series(&readings, wanted.plan,
                             &(run_watcher){&run->rows.journals[i], attend, watch, run->messages}, wanted.rows);
        }
    }
    run->seconds.stepping += omp_get_wtime() - start;
}

static int step_to_end(session *run) {
    enum { USUAL_RUNS_IN_A_SERIES = 20 };
    solver_facts facts = solver_describe(run->s);
    attendant watch = {run, .last_save = omp_get_wtime(), .said = run->messages->count,
                       .share = 1.0 / (1 + USUAL_RUNS_IN_A_SERIES * count_series(run->p))};
    watch.bar =
        progress_start(run->settings->quiet || !comm_is_root(), watch.last_save, watch.share * share_done(run, &facts));
    watch.bar.shared = run->settings->share_done;
    watch.status = take_snapshots(run, &facts);
    while (watch.status == STATUS_DONE && facts.half_steps < facts.total_half_steps) {
        watch.status = half_step_and_record(run, &facts);
        watch.status = watch.status ? watch.status : take_snapshots(run, &facts);
        if (facts.half_steps < facts.total_half_steps) {
            attend(&watch, share_done(run, &facts));
        } else {
            show_progress(&watch, share_done(run, &facts));
        }
    }
    run_series(run, &watch);
    progress_clear(&watch.bar);
    return watch.status;
}

/* Nothing is moved aside until it is clear that the run can write its own files. */
static int prepare_folder(session *run) {
    static const char *const names[] = {"fields.h5",    "fields.xdmf",    XDMF_VIEWS,      "energy.csv",
                                        "summary.json", "checkpoint.bin", "checkpoint.old"};
    int status = records_check_folder(&run->rows);
    for (int i = 0; i < COUNT_OF(names) && status == STATUS_DONE; i++) {
        status = folder_check(&run->out, names[i]);
    }
    if (status == STATUS_DONE && run->resumed) {
        folder_remove(&run->out, "summary.json");
    }
    return status != STATUS_DONE || run->resumed ? status
                                                 : folder_clear(&run->out, run->settings->force, run->settings->quiet);
}

static int begin(session *run, const char *path) {
    int status = comm_agree(comm_is_root() ? folder_open(&run->out, path) : STATUS_DONE);
    status = status || !run->settings->resume ? status : session_restore(run);
    if (status == STATUS_DONE && run->settings->resume && (run->resumed || !run->settings->is_stage)) {
        const phrase time = problem_amount(run->p, solver_describe(run->s).time, DURATION);
        fail(STATUS_DONE,
             run->resumed ? "resuming %s from t = %s"
                          : "%s has no checkpoint, so the run starts from the beginning, t = %s",
             path, time.text);
    }
    status = status ? status : comm_agree(comm_is_root() ? prepare_folder(run) : STATUS_DONE);
    if (status == STATUS_DONE && !run->resumed) {
        choose_strides(run);
        solver_start(run->s);
    }
    return status;
}

static int open_files(session *run) {
    const solver_facts facts = solver_describe(run->s);
    int status =
        snapshots_open(&run->snaps, (int)table_rows(&run->times_written), run->scene->time_count - run->next_time);
    status = status ? status : moments_open(&run->extras, facts.time);
    status = status ? status : records_open(&run->rows);
    status =
        status ? status : comm_agree(comm_is_root() ? write_fits(&run->out, run->p, run->scene->plots) : STATUS_DONE);
    return status == STATUS_DONE && table_rows(&run->rows.energy) == 0 ? take_stock(run, &facts) : status;
}

/* A run that chooses its own end says so itself if that came too soon. */
static void judge_tails(session *run, run_summary *summary) {
    const bool settles = run->scene->ending.open && run->p->time.decay == 0;
    const bool reported = run->scene->ending.open || run->scene->accuracy > 0;
    if (reported || run->p->cut_off_count > 0) {
        own_errors *errors = POOL_NEW(&run->out.memory, own_errors, run->p->monitor_count);
        estimate_tails(run, errors);
        summary->errors = reported ? errors : NULL;
    }
    if (!settles) {
        warn_of_cut_tails(&run->cut_off, &run->rows, run->s, run->scene->accuracy, run->messages);
    }
    warn_of_gain(&run->rows, run->messages);
}

static void judge_results(const session *run, own_errors *errors) {
    for (int i = 0; errors != NULL && i < run->p->monitor_count; i++) {
        errors[i].sources = source_error(run->p, run->s, &run->p->monitors[i]);
        errors[i].imbalance = records_imbalance(&run->rows, run->s, i);
    }
}

/* The last checkpoint comes before the monitors' closing sample, so that the run can be extended. */
static int finish(session *run, int status, run_summary *summary) {
    if (status == STATUS_DONE && isfinite(run->scene->checkpoint_seconds) && !run->settings->is_stage) {
        status = session_save(run, true);
    }
    if (status == STATUS_DONE) {
        summary->error = solver_error(run->s);
        judge_tails(run, summary);
        status = records_finish(&run->rows, run->s, run->scene->title, run->messages);
        judge_results(run, status == STATUS_DONE ? summary->errors : NULL);
    } else if (status != STATUS_SYSTEM) {
        records_flush(&run->rows);
    }
    int closing = status == STATUS_SYSTEM ? STATUS_DONE : snapshots_finish(&run->snaps);
    closing = closing || status == STATUS_SYSTEM ? closing : snapshots_finish(&run->extras.file);
    status = status ? status : closing;
    const bool synchronises = status == STATUS_DONE && comm_is_root() && session_is_precious(run);
    return comm_agree(synchronises ? folder_synchronise(&run->out) : status);
}

static void draw(session *run, run_result *result) {
    overview_draw(&run->out, run->s, run->p, run->scene->title, &run->history);
    if (comm_is_root()) {
        save_source_spectra(&run->out, run->p);
    }
    if (comm_is_root() && !run->settings->is_stage) {
        write_run_scripts(&run->out, false);
        result->drawn = !run->settings->undrawn && draw_pictures(&run->out, false);
    }
}

static void carry_out(session *run, run_result *result) {
    run_summary *summary = &result->summary;
    const timings before = run->seconds;
    const double ready = omp_get_wtime();
    int status = open_files(run);
    status = finish(run, status ? status : step_to_end(run), summary);
    if (status == STATUS_NUMERICAL && solver_had_restart(run->s)) {
        summary->status = status;
        return;
    }
    run->seconds.setup += ready - run->start;
    run->seconds.output += omp_get_wtime() - ready - (run->seconds.stepping - before.stepping);
    *summary = (run_summary){status,         run->settings->kernels->name, solver_describe(run->s),
                             run->last,      records_energy(&run->rows),   summary->error,
                             peak_memory(),  run->serial_seconds,          run->seconds,
                             summary->errors};
    comm_max(&summary->peak_memory, 1);
    const int written =
        comm_agree(comm_is_root() ? summary_write(&run->out, run->scene, summary, run->messages) : STATUS_DONE);
    summary->status = status ? status : written;
    summary->errors = NULL;
    show_messages(run->settings, run->messages);
    if (run->scene->plots && (summary->status == STATUS_DONE || summary->status == STATUS_NUMERICAL)) {
        draw(run, result);
    }
}

/* One try at the run, with a solver that it leaves to the caller. */
static run_result attempt(const scenario *scene, const run_settings *settings, const char *path, report *messages,
                          solver *s, double start) {
    const problem *p = &scene->problem;
    session run = {scene,
                   p,
                   settings,
                   messages,
                   .s = s,
                   .start = start,
                   .times_written.columns = 1,
                   .history = overview_history(p)};
    run_result result = {.summary = {.status = STATUS_INPUT, .error = NAN}};
    warn_of_dark_frequencies(p, messages);
    check_corners(scene, false, messages);
    warn_of_monitors_in_sources(p, s, messages);
    show_messages(settings, messages);
    run.snaps = snapshots_plan(scene, run.s, &run.out);
    run.extras = moments_plan(scene, run.s, &run.out, settings->judged);
    run.rows = records_new(p, &run.out);
    run.rows.will_gain_errors = settings->is_stage;
    run.cut_off = tails_new(p);
    run.ahead = forecasts_new(p);
    result.summary.status = begin(&run, path);
    result.started = result.summary.status == STATUS_DONE;
    if (result.started) {
        carry_out(&run, &result);
    }
    if (result.summary.status > STATUS_SIGNAL) {
        fail(STATUS_DONE, "interrupted at t = %s, with a checkpoint; add --resume to go on",
             problem_amount(p, result.summary.facts.time, DURATION).text);
    }
    free(run.times_written.values.data);
    free(run.history.values.data);
    records_free(&run.rows);
    tails_free(&run.cut_off);
    forecasts_free(&run.ahead);
    snapshots_free(&run.snaps);
    snapshots_free(&run.extras.file);
    folder_close(&run.out);
    return result;
}

/* A try that turns unstable gives way to a more careful one. That replaces its files, unless they hold the work of an
 * earlier run. */
run_result run_scenario(scenario *scene, const run_settings *settings, const char *path, report *messages) {
    const double start = omp_get_wtime();
    run_settings now = *settings;
    run_result result = {.summary = {.status = STATUS_INPUT, .error = NAN}};
    signals_catch();
    if (settings->resume) {
        keep_to_sums_of_checkpoint(scene, path);
    }
    solver *s = solver_new(&scene->problem, settings->kernels, settings->threads, messages);
    while (s != NULL) {
        result = attempt(scene, &now, path, messages, s, start);
        if (result.summary.status != STATUS_NUMERICAL || !solver_had_restart(s)) {
            break;
        }
        s = solver_go_back(s);
        now.force = !now.resume;
        now.resume = false;
    }
    show_messages(settings, messages);
    solver_free(s);
    return result;
}

void describe_method(const problem *p, text *to) {
    const method *how = &p->method;
    for (int axis = 0; axis < p->dimensions; axis++) {
        text_add(to, "%s%lld", axis ? " x " : "", (long long)p->axes[axis].cells);
    }
    text_add(to, " cells, m = %d", how->low);
    if (how->tolerance > 0) {
        text_add(to, " to %d, tolerance %g", how->high, how->tolerance);
    }
    text_add(to, "%s", how->kind->remark);
}
